"""A log as a list of things that happened, by name and with their times."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

from ...firmware.log import blocks, records
from ..files.problems import printable
from ..service.messages import Event
from .legend import Legend
from .reading import Log, Part
from .times import LATEST_MS, time_text

POINT_KINDS = frozenset(("input", "output", "axle", "speed", "reading"))
# Not for showing: the inputs and outputs as a dict, from a start or a checkpoint.
STATE = "state"
GAP = "gap"
_BETWEEN_RUNS_MS = 1000
_OWN_KINDS = POINT_KINDS | {STATE, GAP}


class Entry(NamedTuple):
    log_ms: int  # never goes back, whatever the calendar does
    kind: str
    subject: str
    value: Any
    who: str
    run: int
    uptime_ms: int
    offset_ms: int | None  # from the uptime to the calendar
    block: int
    legend: Legend

    @property
    def unix_ms(self) -> int | None:
        if self.offset_ms is None or not 0 <= self.uptime_ms + self.offset_ms <= LATEST_MS:
            return None
        return self.uptime_ms + self.offset_ms

    @property
    def is_break(self) -> bool:
        """A start or a gap: what was known before it may no longer hold."""
        return self.kind == GAP or (self.kind == STATE and bool(self.subject))

    @property
    def time(self) -> str:
        return time_text(self.run, self.uptime_ms, self.unix_ms)

    def __str__(self) -> str:
        if self.kind == "axle":
            side = "B" if self.value > 0 else "A"
            return f"{self.subject}: axles towards side {side}: {abs(self.value)}"
        if self.kind in POINT_KINDS:
            return f"{self.kind} {self.subject} = {self.value}"
        if self.kind == GAP:
            return f"records are missing here: {self.value}"
        return str(Event(self.kind, self.subject, self.value, self.who))


def entries(log: Log) -> Iterator[Entry]:
    """In the order in which they happened. Those before a run's first setting of the clock, or
    with none at all, are dated from that setting or from the download."""
    first_offsets = _first_offsets(log)
    last: Entry | None = None
    run = block = -1
    base_ms = 0
    offset_ms: int | None = None
    for part in log.parts():
        header, legend = part.block.header, part.legend
        if header.run != run or part.kind == blocks.BEGIN:
            run, offset_ms = header.run, first_offsets.get(header.run)
            base_ms = _run_start_ms(last, offset_ms, part.t_ms)
        if header.number != block and not part.block.borrowed:
            offset_ms = header.offset_ms or offset_ms
        block = header.number
        least_ms = last.log_ms if last else 0
        for t_ms, kind, subject, value, who in _named(part):
            if kind == "clock":
                offset_ms = value - t_ms
            log_ms = base_ms + t_ms if base_ms + t_ms > least_ms else least_ms
            last = Entry(log_ms, kind, subject, value, who, run, t_ms, offset_ms, block, legend)
            yield last


def _named(part: Part) -> Iterator[tuple[int, str, str, Any, str]]:
    legend = part.legend
    names, inputs = legend.points, len(legend.inputs)
    if part.kind == blocks.RECORDS:
        for t_ms, kind, place, value in part.content:
            if kind == records.POINT:
                name = names[place]
                if place >= inputs:
                    yield t_ms, "output", name, value if 0 <= value <= 1 else "flashing", ""
                elif name.endswith(".axles"):
                    yield t_ms, "axle", name[:-6], value, ""
                else:
                    yield t_ms, "input", name, "stale" if value < 0 else min(1, value), ""
            elif kind == records.READING:
                if (name := names[place]).endswith(".axles"):
                    yield t_ms, "speed", name[:-6], value, ""
                else:
                    yield t_ms, "reading", name, value / legend.per_unit.get(name, 1), ""
            elif kind == records.NOTE and value[0] not in _OWN_KINDS:
                yield t_ms, *(printable(it) if isinstance(it, str) else it for it in value)  # pyright: ignore[reportReturnType]
        if part.content[-1][1] == records.SCAN:  # a sign of life
            yield part.content[-1][0], STATE, "", {}, ""
    elif part.kind == blocks.CHECKPOINT:
        values = [
            "stale" if it < 0 else it if it <= 1 else "flashing" for it in part.content.points
        ]
        state = {it: value for it, value in zip(names, values, strict=True) if it[-6:] != ".axles"}
        yield part.t_ms, STATE, "", state, ""
    elif part.kind == blocks.BEGIN:
        state = {it: "stale" if at < inputs else 0 for at, it in enumerate(names)}
        yield part.t_ms, STATE, "start", {it: state[it] for it in state if it[-6:] != ".axles"}, ""
    else:
        yield part.t_ms, GAP, "log", "store-failed" if part.kind == blocks.GAP else "damaged", ""


def _run_start_ms(last: Entry | None, offset_ms: int | None, t_ms: int) -> int:
    if last is None:
        return -t_ms
    off_ms = _BETWEEN_RUNS_MS
    if offset_ms is not None and last.unix_ms is not None:
        off_ms = max(off_ms, offset_ms + t_ms - last.unix_ms)
    return last.log_ms + off_ms - t_ms


def _first_offsets(log: Log) -> dict[int, int]:
    sightings = log.file.download.sightings if log.file.download else []
    found = {it.run: it.unix_ms - it.uptime_ms for it in sightings}
    for run, group in groupby(log.blocks, lambda block: block.header.run):
        in_run = [block for block in group if block.opens_run or not block.borrowed]
        undated = [block for block in in_run if not block.header.offset_ms]
        offsets = [
            value[2] - t_ms
            for part in (log.parts(undated[-1:]) if undated else ())
            if part.kind == blocks.RECORDS
            for t_ms, kind, _, value in part.content
            if kind == records.NOTE and value[0] == "clock"
        ] + [block.header.offset_ms for block in in_run if block.header.offset_ms]
        if offsets:
            found[run] = offsets[0]
    return found
