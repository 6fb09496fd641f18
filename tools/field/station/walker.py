"""Which rails one train stands on. Its leading end goes wherever the points lie."""

import math
from collections import Counter, deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

from ..spot import Spot, micrometres
from ..train import Train
from .rails import Link, Rail, Rails, onward

_FAR_UM = 10**15


class Walker:
    """`entering` hears of each link that it runs over, and `changed` of each rail, as +1 or -1."""

    def __init__(
        self,
        rails: Rails,
        entering: Callable[[Link], None],
        changed: Callable[["Walker", Rail, int], None],
    ) -> None:
        self._rails, self._entering, self._changed = rails, entering, changed
        self.train: Train
        self.under: deque[Rail] = deque()  # from side A to side B
        borders_um = [-_FAR_UM, *map(micrometres, rails.borders_m), _FAR_UM]
        self._borders_m = [-math.inf, *rails.borders_m, math.inf]
        self._covered: set[int] = set()
        # They overlap, so that even one axle is always on some rail.
        self.spots = [
            Spot(from_um, to_um + 1, partial(self._feel, place), whole_train=True)
            for place, (from_um, to_um) in enumerate(pairwise(borders_um))
        ]

    def gated(self, line: str, spot: Spot) -> Spot:
        """A spot of this line, which a train on the track beside it must not work."""
        felt = Counter[bool]()

        def feel(change: int) -> None:
            ends = (self.under[0].links.get(-1), self.under[-1].links.get(1)) if self.under else ()
            near = [*self.under, *(it.rails[0] for it in ends if it)]
            on_it = self._rails.lines[line] in near if change > 0 else felt[True] > 0
            felt[on_it] += change
            if on_it:
                spot.felt(change)

        return replace(spot, felt=feel)

    def place(self, train: Train, track: str) -> None:
        """Before it appears. Beyond that track, the points say where it stands."""
        self.train = train
        low_um, high_um = map(micrometres, train.span_m())
        self._covered = {
            place
            for place, it in enumerate(self.spots)
            if it.from_um <= high_um and low_um < it.to_um
        }
        self.under.append(self._rails.rail_at(track, train.head_m))
        self._changed(self, self.under[0], 1)
        self._settle(rolling=False)

    def ahead(self, way: int) -> Iterator[tuple[Link | None, Rail]]:
        """From its rearmost rail on: over those that it stands on, and then as the points lie."""
        *behind, front = list(self.under)[::way]
        yield from ((None, it) for it in behind)
        yield from onward(front, way)

    def _feel(self, place: int, change: int) -> None:
        (self._covered.add if change > 0 else self._covered.discard)(place)
        self._settle(rolling=True)

    def _settle(self, rolling: bool) -> None:
        under = self.under
        low_m = self._borders_m[min(self._covered)] if self._covered else math.inf
        high_m = self._borders_m[max(self._covered) + 1] if self._covered else -math.inf
        for way, end, reached_m in ((1, -1, high_m), (-1, 0, low_m)):
            while self._covered and under[end].end_m(way) * way < reached_m * way:
                link = under[end].links[way]
                (under.append if way > 0 else under.appendleft)(link.next_rail())
                self._changed(self, under[end], 1)
                if rolling:
                    self._entering(link)
        while under and under[0].to_m <= low_m:
            self._changed(self, under.popleft(), -1)
        while under and under[-1].from_m >= high_m:
            self._changed(self, under.pop(), -1)
