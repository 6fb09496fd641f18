"""What an interlocking is there to prevent. Each is counted, and the trains run on."""

from collections.abc import Callable
from itertools import combinations

from ..agenda import MS, Alarm
from ..wires import Wires
from .rails import BUFFER, Link, Rail
from .walker import Walker

COLLISIONS, DERAILMENTS, THROWS = KINDS = ("collisions", "derailments", "throws_under_trains")
LOOK_US = 100 * MS

# The legs of one set of points, and the chainages between which vehicles on them touch.
Fouling = tuple[set[Rail], float, float]


class Accidents:
    def __init__(self, wires: Wires, walkers: list[Walker], foulings: list[Fouling]) -> None:
        self._seen, self._walkers, self._foulings = wires.seen, walkers, foulings
        self._looking = Alarm(wires.agenda, self.look)
        self._collided: set[frozenset[Walker]] = set()
        self.watchers: list[Callable[[str, str], None]] = []  # the kind, and where
        for kind in KINDS:
            wires.seen.put(kind, 0)

    def count(self, kind: str, where: str) -> None:
        self._seen.put(kind, int(self._seen[kind]) + 1)
        for watcher in self.watchers:
            watcher(kind, where)

    def run_over(self, link: Link) -> None:
        if link.rails[0].track == BUFFER:
            self.count(COLLISIONS, BUFFER)
        elif link.machine and not link.is_set():
            if link.derails:
                self.count(DERAILMENTS, link.machine.name)
            else:
                link.machine.trail()

    def look(self) -> None:
        """Again and again, for as long as two trains share a section or a line."""
        sharing = [it for it in combinations(self._walkers, 2) if _places(it[0]) & _places(it[1])]
        self._collided &= set(map(frozenset, sharing))
        for pair in sharing:
            if frozenset(pair) not in self._collided and (where := self._touching(*pair)):
                self._collided.add(frozenset(pair))
                self.count(COLLISIONS, where)
        if sharing:
            self._looking.after(LOOK_US)

    def _touching(self, one: Walker, other: Walker) -> str:
        lows_m, highs_m = zip(one.train.span_m(), other.train.span_m(), strict=True)
        if max(lows_m) > min(highs_m):
            return ""
        zones = [({it}, it.from_m, it.to_m) for it in one.under] + self._foulings
        for rails, from_m, to_m in zones:
            within = max(*lows_m, from_m) <= min(*highs_m, to_m)
            if within and rails & {*one.under} and (found := rails & {*other.under}):
                return min(it.section or it.track for it in found)
        return ""


def _places(walker: Walker) -> set[str | Rail]:
    return {it.section or it for it in walker.under}
