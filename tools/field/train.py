"""A train: axles that move along the track and are felt by what lies on it."""

import tomllib
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from .agenda import Agenda
from .spot import MICROMETRES, Spot, micrometres


@dataclass(frozen=True)
class Run:
    to_m: float
    kmh: float


@dataclass(frozen=True)
class Wait:
    length_us: int


@dataclass(frozen=True)
class Removal:
    """The train is lifted off the track, as a road-rail machine may be."""


Move = Run | Wait | Removal


@cache
def consists() -> dict[str, list[float]]:
    data = tomllib.loads(Path(__file__).with_name("consists.toml").read_text(encoding="utf-8"))
    return {name: consist["axles_m"] for name, consist in data.items()}


class Train:
    def __init__(
        self,
        agenda: Agenda,
        spots: list[Spot],
        head_m: float,
        axles_m: Sequence[float],
        moves: Sequence[Move],
    ) -> None:
        self._agenda = agenda
        self._moves = iter(moves)
        self._from_um = self._to_um = micrometres(head_m)
        self._from_us = self._to_us = 0
        self.present = False
        self.ran_over: set[str] = set()  # the tracks and lines, where there are points
        first = next((it.to_m for it in moves if isinstance(it, Run) and it.to_m != head_m), None)
        facing = -1 if first is not None and first < head_m else 1
        self._offsets_um = [-facing * micrometres(each) for each in axles_m]
        # For each spot, the places of the first axle at which the spot feels this train.
        self._windows = [
            (spot.from_um - high_um, spot.to_um - low_um, spot.felt, spot.way)
            for spot in spots
            for low_um, high_um in self._parts(spot, facing)
        ]
        # A driven train makes many short moves, each of which must find its few borders quickly.
        self._borders = sorted(
            (
                (border_um, change, felt, way)
                for low_um, high_um, felt, way in self._windows
                for border_um, change in ((low_um, 1), (high_um, -1))
            ),
            key=lambda it: it[0],
        )
        self._places_um = [it[0] for it in self._borders]
        self.tail_m = -facing * max(axles_m)
        self.path: list[tuple[int, float]] = []  # the time and the first axle, as each move ends

    @property
    def head_m(self) -> float:
        """Where the first axle is when the present move has ended."""
        return self._to_um / MICROMETRES

    def follow(self, moves: Iterator[Move]) -> None:
        """In place of its own. Each is asked for when the last has ended."""
        self._moves = moves

    def appear(self) -> None:
        self._stand(1)
        self._next_move()

    def lift_off(self) -> None:
        """When its present move ends, whatever it would have done next."""
        if self.present:
            self._moves = iter(())
            self._agenda.at(max(self._to_us, self._agenda.now_us), self._vanish)

    def _vanish(self) -> None:
        if self.present:
            self._stand(-1)

    def now_m(self) -> float:
        """Where the first axle is."""
        return self.span_m()[self.tail_m < 0]

    def span_m(self) -> tuple[float, float]:
        """The chainages of its end axles, the lower first."""
        head_um = self._to_um
        if self._agenda.now_us < self._to_us:
            part = (self._agenda.now_us - self._from_us) / (self._to_us - self._from_us)
            head_um = self._from_um + part * (self._to_um - self._from_um)
        ends = (head_um + min(self._offsets_um), head_um + max(self._offsets_um))
        return ends[0] / MICROMETRES, ends[1] / MICROMETRES

    def _parts(self, spot: Spot, facing: int) -> list[tuple[int, int]]:
        if spot.facing:
            return [(0, 0)] if spot.facing == facing else []
        if spot.whole_train:
            return [(min(self._offsets_um), max(self._offsets_um))]
        return [(it, it) for it in self._offsets_um]

    def _stand(self, change: int) -> None:
        self.present = change > 0
        for low_um, high_um, felt, only_way in self._windows:
            if low_um <= self._to_um < high_um and not only_way:
                felt(change)

    def _next_move(self) -> None:
        self._from_um = self._to_um
        self._from_us = self._agenda.now_us
        self.path.append((self._from_us, self.head_m))
        match next(self._moves, None):
            case Run(to_m, kmh):
                self._to_um = micrometres(to_m)
                self._run(kmh / 3.6)
            case Wait(length_us):
                self._to_us = self._from_us + length_us
            case Removal():
                self._stand(-1)
                return
            case None:
                return
        self._agenda.at(self._to_us, self._next_move)

    def _run(self, speed: float) -> None:
        """Metres a second are micrometres a microsecond."""
        start_um, end_um = self._from_um, self._to_um
        self._to_us = self._from_us + round(abs(end_um - start_um) / speed)
        way = 1 if end_um > start_um else -1
        first, last = sorted(bisect_right(self._places_um, it) for it in (start_um, end_um))
        for border_um, change, felt, only_way in self._borders[first:last][::way]:
            if only_way != -way:
                when_us = self._from_us + round(abs(border_um - start_um) / speed)
                self._agenda.at(when_us, partial(felt, change * way))
