"""Every pair of routes."""

from collections.abc import Iterator

from ...site.station.routes import Route
from ..line.subject import aspects
from .script import StationScript
from .subject import CLEARED, StationSubject, lying


def conflicts(it: StationSubject) -> Iterator[StationScript]:
    for route in it.routes:
        refused = [other for other in _others(it, route) if not _fitting(it, route, other)]
        if not refused:
            continue
        script = it.script(f"Against {route.title}")
        it.set(script, route)
        for other in refused:
            script.give(other.phrase, "route-conflict")
        kept = {**aspects([route.signal], it.aspect(route)), **lying(route.positions)}
        script.stays("Its signal and its points have not changed", kept, CLEARED)
        script.take_back(route)
        at_stop = aspects([*it.station.signals], "stop")
        script.stays("No request was remembered", at_stop, "now", it.station.throw_s + 3)
        yield script


def compatible(it: StationSubject) -> Iterator[StationScript]:
    """Each pair once, but in both orders where one route goes on from the other."""
    for place, route in enumerate(it.routes):
        accepted = [
            other
            for other in _others(it, route)
            if _fitting(it, route, other)
            and (other in it.routes[place:] or _goes_on(route, other) or _goes_on(other, route))
        ]
        if not accepted:
            continue
        script = it.script(f"Beside {route.title}")
        it.set(script, route)
        for other in accepted:
            it.obtain(script, other)
            script.give(other.phrase)
            it.clears(script, other, beside=route)
            aspect = it.aspect(route, other)
            script.shows(f"{route.signal} shows {aspect}", aspects([route.signal], aspect))
            script.take_back(other)
        yield script


def _others(it: StationSubject, route: Route) -> list[Route]:
    """One for each other command."""
    return [each for each in it.routes if each.phrase != route.phrase and not each.alternative]


def _fitting(it: StationSubject, route: Route, other: Route) -> bool:
    return not all(it.conflict(route, each) for each in it.alternatives(other))


def _goes_on(route: Route, onward: Route) -> bool:
    return onward.signal == route.end_signal
