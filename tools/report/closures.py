"""The road's side of a log: when it was warned, and how the barriers travelled."""

from dataclasses import dataclass, field

from ..log.entries import GAP, Entry


@dataclass
class Closure:
    start: Entry
    seen_from_start: bool
    end_ms: int | None = None
    broken_off_ms: int | None = None  # by a start or a gap
    after_start: bool = False
    down_ms: int | None = None  # since when every barrier has been down
    lowering_s: dict[str, float] = field(default_factory=dict)
    raising_s: dict[str, float] = field(default_factory=dict)
    verdict: str | None = None  # a monitor's

    @property
    def length_s(self) -> float | None:
        whole = self.seen_from_start and self.end_ms is not None
        return ((self.end_ms or 0) - self.start.log_ms) / 1000 if whole else None


class Road:
    """A travel time runs from one end contact opening to the other closing."""

    def __init__(self, barriers: list[str], closures: list[Closure]) -> None:
        self._closures = closures
        self._ends: dict[tuple[str, str], int | None] = {
            (name, end): None for name in barriers for end in ("up", "down")
        }
        self._left: dict[str, tuple[str, int]] = {}
        self._warned: bool | None = None
        self.closure: Closure | None = None

    @property
    def known(self) -> bool:
        return self._warned is not None

    @property
    def barrier_seen_not_down(self) -> bool:
        return any(closed == 0 for (_, end), closed in self._ends.items() if end == "down")

    def set_warned(self, entry: Entry, warned: bool, exact: bool) -> None:
        if warned == self._warned:
            return
        if warned:
            self.closure = Closure(entry, exact, after_start=entry.is_break and entry.kind != GAP)
            self._closures.append(self.closure)
        elif self.closure:
            self.closure.end_ms = entry.log_ms
            self.closure = None
        self._warned = warned

    def set_end(
        self, entry: Entry, barrier: str, end: str, closed: int | None, exact: bool
    ) -> None:
        before = self._ends.get((barrier, end), closed)
        if (barrier, end) not in self._ends or closed == before:
            return
        self._ends[barrier, end] = closed
        left = self._left.pop(barrier, None)
        # The signals may go dark in the very scan in which the last barrier is seen upright.
        closure = self.closure or (self._closures[-1] if self._closures else None)
        if exact and closed == 0 and before == 1:
            self._left[barrier] = end, entry.log_ms
        elif exact and closed and closure and left and left[0] != end:
            times = closure.lowering_s if end == "down" else closure.raising_s
            times[barrier] = (entry.log_ms - left[1]) / 1000
        if self.closure:
            if not all(closed for (_, it), closed in self._ends.items() if it == "down"):
                self.closure.down_ms = None
            elif self.closure.down_ms is None:
                self.closure.down_ms = entry.log_ms
