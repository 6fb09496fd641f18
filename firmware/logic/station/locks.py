"""One row of the control table: what a route holds, and how its train gives that back."""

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


class Locks(Kept):
    """Each lock has a step: the place of the section with which it goes, or else the overlap's."""

    def __init__(self, rack: Rack, row: list, parts: "Any", stored: int) -> None:
        phrase, key, mast, end, way, self.train, sections, overlap, space = row[:9]
        points, running, guards, escorts, self.road_step, self.diverges = row[9:]
        self.whole = 2 * len(sections) + (OVERLAP if overlap or (end >= 0 and self.train) else 0)
        super().__init__(rack, phrase, key, len(bin(self.whole)) - 2, stored)
        self.mast: Mast = parts.masts[mast]
        self.end: Mast | None = parts.masts[end] if end >= 0 else None
        self.way: Way | None = parts.ways[way] if way >= 0 else None
        self.sections: list[TrackSection] = [parts.sections[it] for it in sections]
        self._overlap: list[TrackSection] = [parts.sections[it] for it in overlap]
        self._space: list[TrackSection] = [parts.sections[it] for it in space]
        self.points: list[tuple[Points, int, int]] = [
            (parts.points[it], position, step) for it, position, step in points
        ]
        self._running = running  # how many of those, from the first, its train runs over
        self._guards: list[tuple[Mast, int]] = [(parts.masts[it], step) for it, step in guards]
        self.escorts: list[tuple[Mast, int]] = [(parts.masts[it], step) for it, step in escorts]
        # A shunting movement may run up to vehicles.
        self.to_vehicles = not self.train and len(sections) > 1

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

    def can_be_run_over(self) -> bool:
        """As far as it is still held."""
        first = self.released()
        for place in range(self._running):
            points, position, step = self.points[place]
            if step >= first and points.position != position:
                return False
        return True

    def obstacle(self) -> str:
        """The name of the first part that keeps its signal at stop."""
        for points, position, _ in self.points:
            if points.position != position:
                return points.name
        for section in self.sections:
            if not (section.clear or (self.to_vehicles and section is self.sections[-1])):
                return section.name
        for section in self._overlap:
            if not section.clear:
                return section.name
        for section in self._space:
            if not section.clear:
                return section.name
        for mast, _ in self._guards:
            if not mast.shows & AT_STOP:
                return mast.title
        if self.end and not self.end.shows & SOUND:
            return self.end.title
        return "" if self.mast.shows & SOUND else self.mast.title
