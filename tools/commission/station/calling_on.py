"""Calling on at each main signal."""

from collections.abc import Iterator

from ...site.station.routes import SHUNTING, Route
from ...testing.session import Values
from ..limits import REACTION_S, REPORT_S
from ..line.subject import aspects
from ..script import NOW
from . import movements
from .script import StationScript
from .subject import BETWEEN_EXITS_S, WATCHED_S, StationSubject

CALLS = "signal.call_ons"


def calling_on(it: StationSubject) -> Iterator[StationScript]:
    for route in (each for each in it.one_for_each_signal() if each.kind != SHUNTING):
        name, lit = route.signal, _shown(it, route, 1)
        script = it.script(f"{name}: for its time")
        script.give(_phrase(it, route), "no-route")
        _call(it, script, route)
        it.held(script, route.positions)
        if lit:
            limit = it.limits.timed(it.station.call_on_s)
            script.within("It ends after", _shown(it, route, 0), limit, "lit")
        script.stays(f"{name} has shown stop", aspects([name], "stop"), "called")
        script.locked(route)
        yield script
        script = it.script(f"{name}: not at proceed")
        it.set(script, route)
        script.give(_phrase(it, route), "not-at-stop")
        yield script
        if lit:
            yield from _endings(it, route)


def _endings(it: StationSubject, route: Route) -> Iterator[StationScript]:
    name, out = route.signal, _shown(it, route, 0)
    causes = [("its signal goes dark", it.reds(name), it.proved)]
    causes += [(f"{each} is lost", [f"{each}.wire"], it.stop) for each in route.running_points]
    for cause, faults, limit in causes:
        script = it.script(f"{name}: {cause}")
        _call(it, script, route)
        script.fault(f"Cause {', '.join(faults)}.", *faults)
        script.within("Calling on ends", out, limit)
        script.fault("Undo that.", *faults, on=False)
        script.stays("It does not come back", out, NOW, WATCHED_S)
        yield script
    # From the far end of a line, the train would come after the time is up.
    if len(route.sections) > 1 and not it.approach(route):
        script = it.script(f"{name}: the train enters")
        _call(it, script, route)
        movements.send(it, script, route)
        script.within("Calling on ends", out, it.stop, f"into {route.sections[0]}")
        yield script


def _call(it: StationSubject, script: StationScript, route: Route) -> None:
    script.lay(route.positions)
    it.obtain(script, route)
    it.occupy(script, route.sections[-1])
    script.wait(max(REACTION_S, BETWEEN_EXITS_S * bool(route.line)))
    script.give(route.phrase)
    it.stays_at_stop(script, route)
    script.count(_phrase(it, route), CALLS, mark="called")
    if lit := _shown(it, route, 1):
        limit = it.limits.between(0, it.closing_s * (route.road_step is not None) + REPORT_S)
        script.within("The train is called on", lit, limit, mark="lit")
        if route.road_step is not None:
            script.stays("The road is closed", it.closed, "lit", 1)
        script.wait(REACTION_S)


def _phrase(it: StationSubject, route: Route) -> str:
    is_entry = it.station.signals[route.signal].kind == "entry"
    return f"{'call-on' if is_entry else 'on-sight'} {route.signal}"


def _shown(it: StationSubject, route: Route, level: int) -> Values:
    """By its lamp and its train stop, as far as it has them."""
    name = route.signal
    found = {f"{name}.on_sight": level} if it.has(f"{name}.on_sight") else {}
    return found | ({f"{name}.train_stop": 1 - level} if it.has(f"{name}.train_stop_off") else {})
