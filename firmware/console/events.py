"""Records as rows, for `watch` and `log`."""

from ...hal.interfaces import BLOCK_BYTES
from .. import dates
from ..log import blocks, records
from ..scan import Scan
from .framing import RequestError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterator

COLUMNS = ("time", "kind", "subject", "detail", "who")
BACKLOG_BYTES = 3000
_ENTRY_BYTES = 40
RECORDS_AT_A_TIME = 12


class Events:
    def __init__(self, scan: Scan) -> None:
        self._recorder = scan.recorder
        self._writer = scan.writer
        self._rack = scan.railway.rack
        self._sections = scan.railway.role.sections
        self._counts: list[int] = []
        self._counted = False
        self._everything = False
        self._backlog: list[tuple[bytes, int]] = []
        self._backlog_bytes = 0
        self._rows: Iterator[tuple | None] | None = None

    def watch(self, everything: bool | None) -> None:
        """None ends it. It begins with what has not been stored yet."""
        recorder = self._recorder
        recorder.watcher = None if everything is None else self._keep
        self._everything = bool(everything)
        self._backlog = []
        self._backlog_bytes = 0
        self._rows = None
        self._counts = [0] * len(self._sections)
        self._counted = False
        if recorder.watcher:
            for kind, t_ms, _, payload in recorder.chunks:
                if kind == blocks.RECORDS:
                    self._keep(payload, t_ms)
            self._keep(bytes(recorder.buffer), recorder.base_ms)

    def watching(self) -> bool:
        return self._recorder.watcher is not None

    def waiting(self) -> bool:
        return bool(self._rows or self._backlog or self._counted)

    def next_watched(self) -> tuple | None:
        recorder = self._recorder
        while self._rows or self._backlog:
            for row in self._rows or ():
                return row
            self._rows = None
            if self._backlog:
                data, t_ms = self._backlog.pop(0)
                self._backlog_bytes -= len(data) + _ENTRY_BYTES
                if not data:
                    return self._time(t_ms, recorder.offset_ms), "log", "watch", "too-slow", ""
                reader = records.Reader(data)
                self._rows = rows = self._decode(reader, t_ms, recorder.offset_ms, self._everything)
                return next(rows, None)
        # Counts are not in the log, since they follow from the axles.
        for place, section in enumerate(self._sections):
            if section.axles != self._counts[place]:
                self._counts[place] = section.axles
                time = self._time(recorder.now_ms(), recorder.offset_ms)
                return time, "count", section.name, section.axles, ""
        self._counted = False
        return None

    def stored(self, first: int, last: int, everything: bool) -> "Iterator[tuple | None]":
        ring = self._writer.ring
        yield COLUMNS
        for number in range(first, last + 1):
            fields = ring.header_of(number)
            if not fields or fields[6] != self._writer.legend_id:
                reason = "is of another site: use wayside log" if fields else "is damaged"
                yield "-", "log", "block " + str(number), reason, ""
                continue
            place = blocks.HEADER_BYTES
            offset_ms = fields[5]
            while place < BLOCK_BYTES and (start := ring.read(number, place, 2))[0] != 0xFF:
                length = blocks.chunk_length(start, 0)
                chunk = blocks.read_chunk(ring.read(number, place, length))
                if not chunk:
                    yield "-", "log", "block " + str(number), "breaks off here", ""
                    break
                place += length
                yield None
                if chunk[0] == blocks.RECORDS:
                    t_ms = fields[4] + chunk[1]
                    offset_ms = yield from self._decode(chunk[2], t_ms, offset_ms, everything)

    def block_numbers(self, words: list[str]) -> tuple[int, int]:
        ring = self._writer.ring
        oldest = ring.oldest()
        if not words:
            return max(oldest, ring.newest - 1), ring.newest
        if len(words) > 1 or not words[0].isdigit() or not oldest <= int(words[0]) <= ring.newest:
            raise RequestError("no-block", f"Give a block from {oldest} to {ring.newest}.")
        return int(words[0]), int(words[0])

    def _keep(self, data: bytes, t_ms: int) -> None:
        if self._backlog_bytes > BACKLOG_BYTES:
            self._backlog = [(b"", t_ms)]
            self._backlog_bytes = _ENTRY_BYTES
        if data:
            self._backlog.append((data, t_ms))
            self._backlog_bytes += len(data) + _ENTRY_BYTES
            self._recorder.litter += 400
        self._counted = True

    def _decode(self, reader: records.Reader, t_ms: int, offset_ms: int, everything: bool) -> "Any":
        """Gives None now and then, so that no scan waits. Returns the calendar offset."""
        skipped = 0
        for t_ms, kind, place, value in reader.records(t_ms, self._recorder.scan_ms):  # noqa: B020
            self._recorder.litter += 32
            if kind == records.NOTE:
                if value[0] == "clock":
                    offset_ms = value[2] - t_ms
                    value = value[:2] + ("set", value[3])
                yield (self._time(t_ms, offset_ms),) + value
            elif everything and (kind == records.POINT or kind == records.READING):
                yield (self._time(t_ms, offset_ms),) + self._point(kind, place, value)
            else:
                skipped += 1
                if not skipped % RECORDS_AT_A_TIME:
                    yield None
        return offset_ms

    def _point(self, kind: int, place: int, value: int) -> tuple:
        rack = self._rack
        order = self._recorder.order
        if place >= len(order):
            return "output", rack.output_names[place - len(order)], pattern_text(value), ""
        name = rack.input_names[order[place]]
        pulse = order[place] in rack.pulses
        if kind == records.READING:
            return "speed" if pulse else "reading", name, value, ""
        return "input", name, "stale" if value < 0 and not pulse else value, ""

    def _time(self, t_ms: int, offset_ms: int) -> str:
        if offset_ms:
            return dates.text_of(t_ms + offset_ms)
        return "+" + dates.time_of_day(t_ms // 1000, t_ms % 1000)


def pattern_text(pattern: int) -> int | str:
    return pattern & 1 if pattern in (0, 1, 0x3FF) else "flashing"
