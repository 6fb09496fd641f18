"""When a train must keep the road closed, and when it may. From the geometry alone."""

from typing import NamedTuple

from .journey import Journey
from .limits import SCANS_S
from .motion import Span, merged


class Demand(NamedTuple):
    """They differ by a head's reach and by the time that the news takes."""

    must: Span
    may: Span


def demands_of(journey: Journey) -> list[Demand]:
    """In the episode's time."""
    way = journey.way
    musts, mays = _spans(journey, -way.reach_m), _spans(journey, way.reach_m)
    found = []
    for may in mays:
        # A wheel that rocks on a head can split what is certain, but not what is possible.
        inside = [it for it in musts if may.from_s <= it.from_s <= may.to_s]
        longest = Span(may.from_s, may.to_s + way.clearing_s)
        found += [
            Demand(
                Span(it.from_s + way.late_s + SCANS_S, it.to_s).later(journey.start_s),
                longest.later(journey.start_s),
            )
            for it in inside
        ]
    return found


def held_after_setting_back(journeys: list[Journey]) -> list[Span]:
    """A train that comes back out of a counted section makes the one ahead hold the road."""
    found = []
    for journey in (it for it in journeys if "head" in it.way.far.points_m):
        way = journey.way
        exit_m, far_m = way.island_m[1], way.far.points_m["head"] + way.reach_m
        others = [
            it.later(other.start_s)
            for other in journeys
            if other is not journey and other.way.route == way.route
            for it in other.motion.over(exit_m, far_m)
        ]
        own = [it.later(journey.start_s) for it in journey.motion.over(exit_m, far_m)]
        for back_s in (journey.start_s + it for it in journey.motion.backs_over(exit_m)):
            if any(it.from_s <= back_s <= it.to_s for it in others):
                empty_s = next(it.to_s for it in merged(others + own) if it.to_s >= back_s)
                found.append(Span(back_s, empty_s))
    return found


def on_the_road(journey: Journey) -> list[Span]:
    return [it.later(journey.start_s) for it in journey.motion.over(0, 0)]


def _spans(journey: Journey, margin_m: float) -> list[Span]:
    """With each end of the protected stretch moved outwards by the margin."""
    way, motion = journey.way, journey.motion
    first_m, last_m = way.island_m
    held_to_m = (way.far.holds_departing and way.far.section_m) or last_m
    spans = motion.over(way.start_m - margin_m, held_to_m + margin_m)
    if journey.switched_off_s is not None:
        return [Span(spans[0].from_s, journey.switched_off_s)]
    if journey.switched_on_s is None:
        return spans
    # Having set back over the road, it is running away on the side from which it came.
    held_to_m = (way.near.holds_departing and way.near.section_m) or first_m
    ends_s = motion.over(held_to_m - margin_m, last_m)[-1].to_s
    first = Span(spans[0].from_s, min(spans[0].to_s, journey.switched_on_s))
    return merged([first, Span(journey.switched_on_s, ends_s)])
