"""What a route holds, by its row of the control table."""

from ..rack import Rack
from .kept import Kept
from .mast import AT_STOP, SOUND, Mast
from .points import LOCAL, Points
from .sections import TrackSection

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .ways import Way

OVERLAP = 1  # the lowest bit of what is stored. Above it is the number of sections still held


def resolved(row: list, parts: "Any") -> tuple:
    """A row of the control table, with the parts in place of their numbers."""
    phrase, mast, end, way, train, sections, overlap, space = row[:8]
    points, running, guards, escorts, road_step, diverges = row[8:]
    ends_in_points = running > 0 and points[running - 1][2] == len(sections) - 1
    return (
        phrase,
        parts.masts[mast],
        parts.masts[end] if end >= 0 else None,
        parts.ways[way] if way >= 0 else None,
        train,
        _picked(parts.sections, sections),
        _picked(parts.sections, overlap),
        _picked(parts.sections, space),
        tuple([(parts.points[it], position, step) for it, position, step in points]),
        running,
        tuple([(parts.masts[it], step) for it, step in guards]),
        tuple([(parts.masts[it], step) for it, step in escorts]),
        road_step,
        diverges,
        ends_in_points,
        2 * len(sections) + (OVERLAP if overlap or (end >= 0 and train) or ends_in_points else 0),
    )


def _picked(parts: list, places: list[int]) -> tuple:
    return tuple([parts[it] for it in places])


class Locks(Kept):
    """All routes that end in one section. Only one can hold that, so they share their state.

    Each lock has a step: the place of the section with which it goes, or else the overlap's.
    """

    def __init__(self, rack: Rack, name: str, key: str, rows: list[tuple], stored: int) -> None:
        self.rows = rows
        self._lock_bits = _bits(max([it[-1] for it in rows]))
        super().__init__(rack, name, key, self._lock_bits + _bits(len(rows) - 1), stored)
        self.place = 0  # of the row that is asked for or locked
        self.turn_to(0)

    def turn_to(self, place: int) -> None:
        """Take on that row. Only while it is idle may that be another than its own."""
        row = self.rows[place]
        self.phrase: str = row[0]
        self.mast: Mast = row[1]
        self.end: Mast | None = row[2]
        self.way: Way | None = row[3]
        self.train: int = row[4]
        self.sections: tuple[TrackSection, ...] = row[5]
        self._overlap: tuple[TrackSection, ...] = row[6]
        self._space: tuple[TrackSection, ...] = row[7]
        self.points: tuple[tuple[Points, int, int], ...] = row[8]
        self._running: int = row[9]  # how many of those, from the first, its train runs over
        self._guards: tuple[tuple[Mast, int], ...] = row[10]
        self.escorts: tuple[tuple[Mast, int], ...] = row[11]
        self.road_step: int = row[12]
        self.diverges: int = row[13]
        self.ends_in_points: bool = row[14]  # which then wait as an overlap does
        self.whole: int = row[15]
        # A shunting movement may run up to vehicles.
        self.to_vehicles = not self.train and len(self.sections) > 1

    def packed(self) -> int:
        return self.value and self.value | self.place << self._lock_bits

    def unpack(self, word: int) -> None:
        self.place = min(word >> self._lock_bits, len(self.rows) - 1)
        self.turn_to(self.place)
        self.value = min(word & (1 << self._lock_bits) - 1, self.whole)

    def released(self) -> int:
        """How many of its sections have been given back."""
        return len(self.sections) - (self.value >> 1) if self.value else 0

    def claim(self: "Any") -> bool:
        """Mark what it holds, or all if it is not locked yet. Says whether it needs the road."""
        sections = self.sections
        locked = self.value > 0
        first = self.released()
        end = len(sections) + ((self.value or self.whole) & OVERLAP)
        for step in range(first, len(sections)):
            sections[step].holder = self
        if end > len(sections):
            for section in self._overlap:
                section.overlapper = self
        for points, position, step in self.points:
            if first <= step < end:
                points.claims |= 1 << position
                points.locked = points.locked or locked
        for mast, step in self._guards:
            if first <= step < end:
                mast.guards = True
        for mast, step in self.escorts:
            if first <= step:
                mast.route = self
        if not first:
            self.mast.route = self
        if locked and self.way:
            self.way.route = self
        return locked and first <= self.road_step

    def conflicts(self) -> bool:
        """An overlap lends itself to the train route that goes on from its signal."""
        for section in self.sections:
            other = section.overlapper
            if section.holder or (other and not (self.train and other.end is self.mast)):
                return True
        for section in self._overlap:
            other = section.holder
            if section.overlapper or (other and not (other.train and other.mast is self.end)):
                return True
        for points, position, _ in self.points:
            if points.claims & 2 >> position:
                return True
        for mast, _ in self._guards:
            if mast.route:
                return True
        for mast, _ in self.escorts:
            if mast.guards:
                return True
        return self.mast.guards

    def needs_local_points(self) -> bool:
        for points, _, _ in self.points:
            if points.value & LOCAL:
                return True
        return False

    def lies_ready(self) -> bool:
        for points, position, _ in self.points:
            if points.position != position:
                return False
        return True

    def has_moving_points(self) -> bool:
        for points, _, _ in self.points:
            if points.stage:
                return True
        return False

    def can_be_run_over(self) -> bool:
        """As far as it is still held."""
        first = self.released()
        for place in range(self._running):
            points, position, step = self.points[place]
            if step >= first and points.position != position:
                return False
        return True

    def obstacle(self, first: int) -> str:
        """The name of the first part that keeps its signal at stop, from that step on."""
        for points, position, step in self.points:
            if points.position != position and step >= first:
                return points.name
        sections = self.sections
        for step in range(first, len(sections) - self.to_vehicles):
            if not sections[step].clear:
                return sections[step].name
        for section in self._overlap:
            if not section.clear:
                return section.name
        for section in self._space:
            if not (section.clear or first):
                return section.name
        for mast, step in self._guards:
            if not mast.shows & AT_STOP and step >= first:
                return mast.title
        if self.end and not self.end.shows & SOUND:
            return self.end.title
        return "" if self.mast.shows & SOUND else self.mast.title


def _bits(most: int) -> int:
    return len(bin(most)) - 2 if most else 0
