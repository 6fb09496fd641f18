"""The rules of a crossing, as a scenario's expectations of some journeys."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from .demands import Demand, demands_of, held_after_setting_back, on_the_road
from .journey import Journey
from .limits import SCANS_S, Limits
from .motion import Span, merged

UNSAFE, LOCK_UP, WRONG_STATUS = "unsafe", "lock-up", "wrong status"


@dataclass(frozen=True)
class Rule:
    breach: str
    text: str


WARNING = Rule(UNSAFE, "The signals are on for the whole warning time before a train")
CLOSURE = Rule(UNSAFE, "The road stays closed while a train is near")
PRE_RING = Rule(UNSAFE, "The barriers stay up for the whole pre-ring")
ON_THE_ROAD = Rule(UNSAFE, "No train is on a road that is not protected")
SIGN = Rule(UNSAFE, "The sign is lit while a second train approaches")
REOPENING = Rule(LOCK_UP, "The road is open while no train is near")
NO_AXLES = Rule(LOCK_UP, "No axle is left in any count")
RUNS = Rule(LOCK_UP, "The controller keeps running")
SOUND = Rule(WRONG_STATUS, "Sound equipment shows no failure or disturbance")
ALARM = Rule(WRONG_STATUS, "A long closure raises the alarm")


@dataclass(frozen=True)
class Check:
    rule: Rule
    expectation: dict[str, Any]


class Checks:
    def __init__(self, limits: Limits, journeys: list[Journey]) -> None:
        self._limits, self._crossing, self._journeys = limits, limits.crossing, journeys
        self._demands = [it for journey in journeys for it in demands_of(journey)]
        delay_s = self._crossing.switch_off_delay_s - SCANS_S
        self._surely_closed = merged(
            Span(must.from_s, must.to_s + delay_s) for must, _ in self._demands
        )
        self._held = held_after_setting_back(journeys)
        self._perhaps_closed = merged(
            Span(from_s, to_s + limits.reopening_s)
            for from_s, to_s in (*(may for _, may in self._demands), *self._held)
        )
        lifted_s = max(it.start_s + it.motion.now_s + it.way.clearing_s for it in journeys)
        # By then the road is open and every section clear.
        self.at_rest_s = max(self._perhaps_closed[-1].to_s, lifted_s + limits.slack_s)

    def all(self, duration_s: float, counts: list[str]) -> list[Check]:
        found = [*self._warnings(), *self._closures(), *self._on_the_road(), *self._sign()]
        up = {"lights": 0} | self._barriers("up")
        for span in _between(self._perhaps_closed, duration_s):
            found += _always(REOPENING, span, up)
        found += _always(NO_AXLES, Span(self.at_rest_s, duration_s), dict.fromkeys(counts, 0))
        return found + list(self._status(duration_s))

    def _warnings(self) -> Iterator[Check]:
        """The delay that `wayside check` states comes out of the calculation's reserve."""
        for journey in self._journeys:
            way = journey.way
            late_s = way.late_s + SCANS_S + way.reach_m * 3.6 / way.top_kmh
            for from_s, to_s in on_the_road(journey):
                begins_s = from_s - self._limits.warning_s + late_s
                yield from _always(WARNING, Span(begins_s, to_s), {"lights": 1})

    def _closures(self) -> Iterator[Check]:
        limits = self._limits
        for span in self._surely_closed:
            yield from _always(CLOSURE, span, {"lights": 1})
            down_s = span.from_s + limits.pre_ring_s + self._crossing.lowering_s + limits.slack_s
            down_s += limits.allowance_s * self._may_be_rising(span.from_s)
            yield from _always(CLOSURE, Span(down_s, span.to_s), self._barriers("down"))
        for from_s, to_s in self._perhaps_closed:
            span = Span(from_s, min(to_s, from_s + limits.pre_ring_s - SCANS_S))
            yield from _always(PRE_RING, span, self._barriers("up"))

    def _may_be_rising(self, t_s: float) -> bool:
        reopening_s = self._limits.reopening_s
        ending = [Span(must.to_s, may.to_s) for must, may in self._demands] + self._held
        return any(from_s < t_s < to_s + reopening_s for from_s, to_s in ending)

    def _on_the_road(self) -> Iterator[Check]:
        """These need no times, and so hold even if the geometry above were wrong."""
        unprotected: list[dict[str, Any]] = [{"lights": 0}]
        unprotected += [{f"{it}.a": 0, f"{it}.b": 0} for it in self._crossing.signals]
        for position in ("up", "moving"):
            unprotected += [{f"{it}.position": position} for it in self._crossing.barriers]
        for track in dict.fromkeys(it.way.track for it in self._journeys):
            for values in unprotected:
                yield Check(ON_THE_ROAD, {"never": {f"{track}.on_road": 1} | values})

    def _sign(self) -> Iterator[Check]:
        if self._crossing.kind != "two-trains":
            return
        slack_s = self._limits.slack_s
        for first in self._journeys:
            for second in self._journeys:
                if first.way.track == second.way.track:
                    continue
                coming = _approaching(second, demands_of(second)[0])
                for there in on_the_road(first):
                    from_s = max(there.from_s, coming.from_s) + slack_s
                    to_s = min(there.to_s, coming.to_s)
                    if not self._island_in_use(second, Span(from_s, to_s)):
                        yield from _always(SIGN, Span(from_s, to_s), {"sign.lamp": 1})

    def _island_in_use(self, journey: Journey, span: Span) -> bool:
        return any(
            used.from_s - 1 < span.to_s and span.from_s < used.to_s + 1
            for other in self._journeys
            if other is not journey and other.way.track == journey.way.track
            for used in (it.later(other.start_s) for it in other.motion.over(*other.way.island_m))
        )

    def _status(self, duration_s: float) -> Iterator[Check]:
        long_s, slack_s = self._crossing.long_closure_s, self._limits.slack_s
        alarms = [
            Span(from_s + long_s - SCANS_S, to_s + slack_s)
            for from_s, to_s in self._perhaps_closed
            if to_s - from_s > long_s - SCANS_S
        ]
        for span in _between(merged(alarms), duration_s):
            yield from _always(SOUND, span, {"status": "normal"})
        if alarms:
            yield Check(SOUND, {"never": {"status": "failure"}})
        for from_s, to_s in self._surely_closed:
            span = Span(from_s + long_s + slack_s, to_s)
            yield from _always(ALARM, span, {"status": "disturbance"})

    def _barriers(self, position: str) -> dict[str, str]:
        return {f"{name}.position": position for name in self._crossing.barriers}


def _approaching(journey: Journey, demand: Demand) -> Span:
    first_m, last_m = journey.way.island_m
    island = journey.motion.over(first_m - journey.way.reach_m, last_m)
    to_s = journey.start_s + island[0].from_s if island else demand.must.to_s
    return Span(demand.must.from_s, to_s)


def _between(spans: list[Span], duration_s: float) -> list[Span]:
    edges = [0, *(t_s for span in spans for t_s in span), duration_s]
    return [Span(*it) for it in zip(edges[::2], edges[1::2], strict=True)]


def _always(rule: Rule, span: Span, values: dict[str, Any]) -> list[Check]:
    """A trace has whole milliseconds, so the span keeps one clear of each of its ends."""
    from_s = max(0, math.ceil(span.from_s * 1000) + (span.from_s > 0)) / 1000
    to_s = (math.floor(span.to_s * 1000) - 1) / 1000
    if not values or from_s > to_s:
        return []
    return [Check(rule, {"from_s": from_s, "to_s": to_s, "always": values})]
