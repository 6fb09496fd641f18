"""Where a train is at each moment. Places are metres past the road, in the way that it faces."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple


class Span(NamedTuple):
    from_s: float
    to_s: float

    def later(self, by_s: float) -> "Span":
        return Span(self.from_s + by_s, self.to_s + by_s)


def merged(spans: Iterable[Span]) -> list[Span]:
    """In order, with those that touch made one."""
    found: list[Span] = []
    for span in sorted(spans):
        if found and span.from_s <= found[-1].to_s:
            found[-1] = Span(found[-1].from_s, max(found[-1].to_s, span.to_s))
        else:
            found.append(span)
    return found


class Motion:
    """Its time begins when the train appears, and ends when it is lifted off."""

    def __init__(self, head_m: float, length_m: float, kmh: float) -> None:
        self.length_m = length_m
        self.kmh = kmh
        self.marks = [(0.0, round(head_m, 3))]  # the first axle's time and place after each move
        self.speeds_kmh: list[float] = []  # of each move

    @property
    def now_s(self) -> float:
        return self.marks[-1][0]

    @property
    def head_m(self) -> float:
        return self.marks[-1][1]

    def run(self, to_m: float, kmh: float | None = None) -> None:
        """Rounded here as a scenario file would, so that the file plays the same."""
        to_m, kmh = round(to_m, 3), round(kmh or self.kmh, 3)
        if to_m != self.head_m:
            self.marks.append((self.now_s + abs(to_m - self.head_m) * 3.6 / kmh, to_m))
            self.speeds_kmh.append(kmh)

    def wait(self, length_s: float) -> None:
        self.marks.append((self.now_s + round(length_s, 3), self.head_m))
        self.speeds_kmh.append(0)

    def over(self, from_m: float, to_m: float) -> list[Span]:
        """When any part of the train is between two places."""
        to_m += self.length_m
        found = []
        for (t0, x0), (t1, x1) in pairwise(self.marks):
            if max(x0, x1) < from_m or min(x0, x1) > to_m:
                continue
            borders = (from_m, to_m) if x0 < x1 else (to_m, from_m)
            first, last = ((it - x0) / (x1 - x0) for it in borders) if x0 != x1 else (0, 1)
            from_s = t0 + first * (t1 - t0) if first > 0 else t0
            found.append(Span(from_s, t0 + last * (t1 - t0) if last < 1 else t1))
        return merged(found)

    def backs_over(self, place_m: float) -> list[float]:
        """Each moment from which some part of the train runs backwards over a place."""
        return [
            max(t0, it.from_s)
            for (t0, x0), (t1, x1) in pairwise(self.marks)
            for it in self.over(place_m, place_m)
            if x1 < x0 and it.from_s < t1 and t0 < it.to_s
        ]

    def behind_s(self, leader: "Motion", gap_m: float) -> float:
        """How long after the leader it must appear, never to come closer than the gap."""
        reach_m = leader.length_m + gap_m
        corners = [x for _, x in self.marks] + [x - reach_m for _, x in leader.marks]
        waits = [0.0]
        for place_m in corners:
            blocked, reached = leader.over(-1e9, place_m + gap_m + 1e-6), self.over(place_m, 1e9)
            if blocked and reached:
                waits.append(blocked[-1].to_s - reached[0].from_s)
        return max(waits)

    def moves(self, road_m: float, way: int) -> list[dict[str, Any]]:
        """As a scenario has them."""
        moves: list[dict[str, Any]] = [
            {"to_m": round(road_m + way * x1, 4), "kmh": float(kmh)}
            if kmh
            else {"wait_s": round(t1 - t0, 3)}
            for ((t0, _), (t1, x1)), kmh in zip(pairwise(self.marks), self.speeds_kmh, strict=True)
        ]
        return [*moves, {"remove": True}]
