"""A driver who obeys signals or ignores them, and the train stop that halts his train."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass

from .agenda import SECOND, microseconds
from .signal import Signal
from .train import Move, Run, Train, Wait
from .wires import Watched

STEP_S = 0.5
SIGHTING_M = 400
STAND_BEFORE_M = 10
ON_SIGHT_MPS = 20 / 3.6
ON_SIGHT_GAP_M = 30
OVERLAP_M = 60
CRAWL_MPS = 0.3
ACCELERATION_MPS2 = 0.5
EMERGENCY = 1.5  # times the ordinary braking
TRAIN_STOP_MPS = 120 / 3.6
AFTER_A_TRIP_US = 30 * SECOND


@dataclass(frozen=True)
class Driving:
    obeys: bool = True
    exit_signal: str | None = None  # of several side by side. None: the first in the site


class Road:
    """One track's signals, by the way that they face."""

    def __init__(
        self,
        seen: Watched[str, int | str],
        name: str,
        signals: dict[int, list[Signal]],
        braking_mps2: float,
        train_stop_m: float,
    ) -> None:
        self._seen, self._trips = seen, f"{name}.trips"
        self.signals = signals
        self.braking_mps2 = braking_mps2
        self.train_stop_m = train_stop_m
        seen.put(self._trips, 0)

    def count_trip(self) -> None:
        self._seen.put(self._trips, int(self._seen[self._trips]) + 1)


class Driver:
    """He knows the signal in sight, and what the last one showed. Speeds are in m/s."""

    def __init__(
        self, train: Train, road: Road, driving: Driving, others: Callable[[], list[Train]]
    ) -> None:
        self._train, self._road, self._driving, self._others = train, road, driving, others
        self._speed = math.inf  # a train appears at the speed of its first move
        self._way = 0
        self._expects_stop = True
        self._on_sight = False
        self._protected = False  # a signal has told him that no train is just ahead

    def drive(self, moves: Sequence[Move]) -> Iterator[Move]:
        for move in moves:
            if not isinstance(move, Run):
                self._speed = 0
                yield move
            elif not (yield from self._run(move)):
                return

    def _run(self, run: Run) -> Generator[Move, None, bool]:
        """Says whether the train goes on afterwards."""
        way = 1 if run.to_m > self._train.head_m else -1
        if self._way == -way:
            self._speed, self._expects_stop = 0, True
        self._way = way
        signals = self._signals_ahead()
        while (left_m := self._distance(run.to_m)) > 0:
            signal = signals[0] if signals else None
            if signal and self._distance(signal.at_m) <= 0:
                del signals[0]
                if not (yield from self._pass(signal, run)):
                    return False
            else:
                yield self._next_move(run, left_m, signal)
        return True

    def _signals_ahead(self) -> list[Signal]:
        facing = self._road.signals.get(self._way, [])
        exits = [it for it in facing if it.is_exit]
        own = next((it for it in exits if it.name == self._driving.exit_signal), None)
        found = [it for it in facing if not it.is_exit] + ([own] if own else exits[:1])
        ahead = (it for it in found if self._distance(it.at_m) >= 0)
        return sorted(ahead, key=lambda it: self._distance(it.at_m))

    def _next_move(self, run: Run, left_m: float, signal: Signal | None) -> Move:
        top = run.kmh / 3.6
        signal_m = self._distance(signal.at_m) if signal else math.inf
        if not self._driving.obeys:
            self._speed = top
            return self._roll(min(left_m, signal_m))
        wanted = min(top, self._allowed(signal, signal_m, min(self._speed, top)))
        if self._speed < math.inf:
            least = min(top, self._speed - EMERGENCY * self._road.braking_mps2 * STEP_S)
            wanted = max(least, min(wanted, self._speed + ACCELERATION_MPS2 * STEP_S))
        self._speed = wanted
        if wanted < min(top, CRAWL_MPS) and wanted != ACCELERATION_MPS2 * STEP_S:
            self._speed = 0
            return Wait(microseconds(STEP_S))
        length_m = wanted * STEP_S
        if wanted == top and self._protected:
            # Nothing can change his mind until he nears the signal.
            braking_m = top * STEP_S + top**2 / (2 * self._road.braking_mps2) + STAND_BEFORE_M
            length_m = max(length_m, signal_m - max(SIGHTING_M, braking_m))
        return self._roll(min(length_m, left_m, signal_m))

    def _allowed(self, signal: Signal | None, signal_m: float, speed: float) -> float:
        def before(distance_m: float, at_speed: float = 0) -> float:
            room_m = max(0, distance_m - speed * STEP_S)
            return math.sqrt(at_speed**2 + 2 * self._road.braking_mps2 * room_m)

        room_m = math.inf if self._protected else self._room_ahead_m()
        limits = [ON_SIGHT_MPS if self._on_sight else math.inf, before(room_m - ON_SIGHT_GAP_M)]
        if signal:
            in_sight = signal_m <= SIGHTING_M
            if in_sight:
                self._expects_stop = signal.aspect in ("stop", "dark")
            if room_m < signal_m + OVERLAP_M:  # what it shows is for the train in front
                limits.append(before(signal_m - STAND_BEFORE_M))
            elif in_sight and self._expects_stop and not signal.train_stop:
                limits.append(before(signal_m, ON_SIGHT_MPS))
            elif self._expects_stop:
                limits.append(before(signal_m - STAND_BEFORE_M))
        return min(limits)

    def _pass(self, signal: Signal, run: Run) -> Generator[Move, None, bool]:
        self._expects_stop = signal.aspect != "clear"
        self._on_sight = signal.aspect in ("stop", "dark") or signal.train_stop
        self._protected = not self._on_sight
        if not signal.train_stop:
            return True
        self._road.count_trip()
        speed = min(self._speed, run.kmh / 3.6)
        braking = max(speed, TRAIN_STOP_MPS) ** 2 / (2 * self._road.train_stop_m)
        while speed > 0 and (left_m := self._distance(run.to_m)) > 0:
            slower = max(0, speed - braking * STEP_S)
            self._speed = (speed + slower) / 2
            yield self._roll(min(left_m, self._speed * (speed - slower) / braking))
            speed = slower
        self._speed = 0
        if self._driving.obeys:
            yield Wait(AFTER_A_TRIP_US)
        return self._driving.obeys

    def _roll(self, length_m: float) -> Run:
        return Run(self._train.head_m + self._way * length_m, self._speed * 3.6)

    def _distance(self, to_m: float) -> float:
        return round((to_m - self._train.head_m) * self._way, 5)

    def _room_ahead_m(self) -> float:
        ends = (self._distance(end) for it in self._others() for end in it.span_m())
        return min((it for it in ends if it > 0), default=math.inf)
