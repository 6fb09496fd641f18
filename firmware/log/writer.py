"""Takes the recorder's chunks to the ring, with at most one piece of work after each scan."""

import hashlib

from ...hal.interfaces import BLOCK_BYTES, FAILED, SAVED
from ..logic.railway import Railway
from . import blocks
from .recorder import ALIVE_MS, Recorder
from .records import TICK_MS, put, put_signed
from .ring import Ring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterator

FLUSH_MS = 2000
FLUSH_BYTES = 256
PIECE_BYTES = 384
VALUES_AT_A_TIME = 48
WAITING_LIMIT = 4096  # bytes of records, while the store fails
# Each try may spoil an old block, so a store that keeps failing is tried less and less often.
FIRST_PAUSE_MS = 1000
LONGEST_PAUSE_MS = 3_600_000
# A counted operation waits this long for its record, and no longer.
URGENT_MS = 500
_NEEDED = (blocks.BEGIN, blocks.LEGEND)  # to read what comes later


class Writer:
    def __init__(self, recorder: Recorder, ring: Ring, railway: Railway, legend: bytes) -> None:
        self._recorder = recorder
        self.ring = ring
        self._railway = railway
        self.legend = legend
        self.legend_id = hashlib.sha256(legend).digest()[:8]
        # However large the site, legends take an eighth of the ring at most.
        self._legend_every = 8 * (1 + len(legend) // BLOCK_BYTES)
        self._checkpoint_every = 2
        self._checkpoint_due = False
        self._checkpoint: Iterator[None] | None = None
        self._pause_ms = self._paused_ms = self._urgent_ms = 0
        self._begun = self._gave_up = False
        self.failing = False
        recorder.chunks.append((blocks.BEGIN, 0, 0, b""))

    def step(self, elapsed_ms: int, waited_ms: int) -> None:
        """`waited_ms` is the time since the logic last stepped."""
        recorder = self._recorder
        self._paused_ms = max(0, self._paused_ms - elapsed_ms)
        if self._gave_up:
            recorder.chunks.append((blocks.GAP, recorder.base_ms, recorder.offset_ms, b""))
            self._gave_up = False
        if recorder.urgent:
            self._urgent_ms += elapsed_ms
        if self._checkpoint:
            for _ in self._checkpoint:
                return
            self._checkpoint = None
        if recorder.buffer and (
            recorder.urgent or recorder.age_ms >= FLUSH_MS or len(recorder.buffer) >= FLUSH_BYTES
        ):
            recorder.cut()
            if self._pause_ms:
                self._limit_waiting()
        if not self._paused_ms:
            try:
                self._work(waited_ms)
            except (OSError, MemoryError):
                self._pause_ms = min(2 * self._pause_ms or FIRST_PAUSE_MS, LONGEST_PAUSE_MS)
                self._paused_ms = self._pause_ms
        state = self.ring.store.state()
        self.failing = state == FAILED or self._pause_ms > 0
        if recorder.urgent and (
            self.failing or self._urgent_ms >= URGENT_MS or (state == SAVED and self._caught_up())
        ):
            recorder.urgent = False
            self._urgent_ms = 0

    def give_up(self) -> None:
        """The heap is full. Records are lost, and the log says so, but the crossing goes on."""
        self._recorder.drop()
        chunks = self._recorder.chunks
        while chunks and chunks[-1][0] not in _NEEDED:
            chunks.pop()
        self._checkpoint = None
        self._gave_up = self._checkpoint_due = self.failing = True
        self._pause_ms = self._paused_ms = FIRST_PAUSE_MS

    def finish(self) -> None:
        """Store what is left, since no scan will follow."""
        recorder = self._recorder
        for _ in self._checkpoint or ():
            pass
        recorder.stamp()
        recorder.cut()
        try:
            while recorder.chunks:
                self._store_next()
        except OSError:
            pass

    def due_ms(self) -> int:
        """Time until there is work, if nothing happens."""
        recorder = self._recorder
        if self._checkpoint or recorder.urgent or recorder.noted:
            return 0
        due_ms = FLUSH_MS - recorder.age_ms if recorder.buffer else ALIVE_MS - recorder.since_ms
        ring = self.ring
        if recorder.chunks or self._checkpoint_due or (ring.short_of_room() and self._at_rest()):
            return min(due_ms, self._paused_ms)
        return due_ms

    def _at_rest(self) -> bool:
        return self._railway.role.at_rest()

    def _caught_up(self) -> bool:
        for chunk in self._recorder.chunks:
            if chunk[0] == blocks.RECORDS:
                return False
        return not self._recorder.buffer

    def _work(self, waited_ms: int) -> None:
        if self._recorder.chunks:
            self._store_next()
        elif self._checkpoint_due:
            # Not after a step, which has had its share of this period.
            if waited_ms:
                self._begin_checkpoint(waited_ms)
        elif self.ring.short_of_room() and not self._pause_ms:
            self.ring.make_room(self._at_rest())

    def _store_next(self) -> None:
        ring = self.ring
        chunks = self._recorder.chunks
        kind, t_ms, offset_ms, payload = chunks[0]
        if ring.append(kind, t_ms, payload):
            chunks.pop(0)
            self._pause_ms = 0
        elif not ring.has_room():
            ring.make_room(True)
        else:
            ring.begin_block(self._recorder.scan_ms, t_ms, offset_ms, self.legend_id)
            if self._begun and not ring.newest % self._checkpoint_every:
                self._checkpoint_due = True
            wanted = not (self._begun and ring.newest % self._legend_every)
            if wanted and not self._legend_waits():
                self._queue(blocks.LEGEND, t_ms, offset_ms, self.legend)
            self._begun = True

    def _legend_waits(self) -> bool:
        return blocks.LEGEND in [chunk[0] for chunk in self._recorder.chunks]

    def _limit_waiting(self) -> None:
        chunks = self._recorder.chunks
        if sum([len(it[3]) + 64 for it in chunks if it[0] != blocks.LEGEND]) > WAITING_LIMIT:
            newest = chunks[-1]
            legend = [it for it in chunks if it[0] == blocks.LEGEND]
            chunks[:] = legend + [(blocks.GAP, newest[1], newest[2], b""), newest]
            self._checkpoint_due = True

    def _begin_checkpoint(self, waited_ms: int) -> None:
        """The whole state, from which a replay can go on when older blocks have gone."""
        recorder = self._recorder
        recorder.stamp()
        recorder.cut()
        state = self._railway.snapshot()
        inputs = bytes([recorder.states[index] for index in recorder.order])
        lists = ((waited_ms // TICK_MS,), state, inputs, tuple(recorder.patterns))
        self._checkpoint = self._encode(lists, recorder.now_ms(), recorder.offset_ms)
        self._checkpoint_due = False
        recorder.litter += 30 * len(state)

    def _encode(self, lists: "Any", t_ms: int, offset_ms: int) -> "Iterator[None]":
        data = bytearray()
        for values in lists:
            put(data, len(values))
            for place in range(len(values)):
                put_signed(data, values[place])
                if not (place + 1) % VALUES_AT_A_TIME:
                    yield
        self._checkpoint_every = 2 + len(data) // 400
        self._queue(blocks.CHECKPOINT, t_ms, offset_ms, data)

    def _queue(self, kind: int, t_ms: int, offset_ms: int, data: bytes | bytearray) -> None:
        """In pieces, each of which says where it belongs."""
        for start in range(0, len(data), PIECE_BYTES):
            piece = bytearray()
            put(piece, start)
            put(piece, len(data))
            piece.extend(data[start : start + PIECE_BYTES])
            self._recorder.chunks.append((kind, t_ms, offset_ms, bytes(piece)))
        self._recorder.litter += 6 * len(data)
