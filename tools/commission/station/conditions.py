"""Every condition of every route, lost under its clear signal."""

from collections.abc import Iterator

from ...site.station.routes import SHUNTING, Route
from ...testing.signaller import POSITIONS
from ..items.reports import PROVING_S
from ..limits import REACTION_S
from ..line.power import BREAK_LIMIT_S
from ..line.subject import ROUTE_STOP_S, aspects
from ..script import NOW
from ..sheet import Limit
from .script import StationScript
from .subject import WATCHED_S, StationSubject, lying


def sections(it: StationSubject) -> Iterator[StationScript]:
    for route in it.routes:
        script = _begun(it, route)
        own = list(route.sections)
        if route.kind == SHUNTING and len(own) > 1:
            it.occupy(script, own.pop())
            white = aspects([route.signal], "shunt")
            script.stays("It may end among vehicles, so the white burns on", white, NOW, WATCHED_S)
            it.occupy(script, route.sections[-1], on=False)
            script.wait(it.station.shunt_delay_s + REACTION_S)
        for role, names in (
            ("route", own),
            ("overlap", route.overlap),
            ("flank", route.flank_space),
        ):
            for name in names:
                _lose(it, script, route, f"Shunt {name}, in its {role}.", [f"{name}.rail"], it.stop)
        yield script


def points(it: StationSubject) -> Iterator[StationScript]:
    for route in (each for each in it.routes if each.positions):
        script = _begun(it, route)
        for name, lie in route.positions.items():
            other = POSITIONS[1 - lie]
            _lose(it, script, route, f"Cut the detection of {name}.", [f"{name}.wire"], it.stop)
            text = f"Feed the {other} detection of {name} too."
            _lose(it, script, route, text, [f"{name}.{other}.stray"], it.stop)
            script.set(f"Insert the crank of {name}.", f"{name}.crank")
            _drops(script, route, it.stop, f"the crank of {name}")
            script.set("Take it out.", f"{name}.crank", False)
            _only_on_request(it, script, route)
            _trail(it, script, route, name)
        yield script


def _trail(it: StationSubject, script: StationScript, route: Route, name: str) -> None:
    script.fault(f"Trail {name}.", f"{name}.trailed")
    _drops(script, route, it.stop, f"{name}.trailed")
    script.fault("Reset the machine on site.", f"{name}.trailed", on=False)
    script.give(route.phrase)
    it.stays_at_stop(script, route)
    script.take_back(route)
    script.lay({name: route.positions[name]})
    it.set(script, route)


def signals(it: StationSubject) -> Iterator[StationScript]:
    for route in it.routes:
        script = _begun(it, route)
        relied_on = dict.fromkeys(route.guards, "which guards it")
        relied_on |= {route.end_signal: "the next signal"} if route.end_signal else {}
        for name, role in relied_on.items():
            _lose(it, script, route, f"Put out {name}, {role}.", it.reds(name), it.proved)
        script.give(f"stop {route.signal}")
        _drops(script, route, it.limits.reaction(), "stop")
        script.locked(route)
        _only_on_request(it, script, route)
        yield script


def surroundings(it: StationSubject) -> Iterator[StationScript]:
    """The supply, the road and the line."""
    for route in it.routes:
        script = _begun(it, route)
        if it.has("supply"):
            limit = it.limits.between(0, BREAK_LIMIT_S + ROUTE_STOP_S)
            script.fault("Cut the proceed supply.", f"{it.case}.supply")
            _drops(script, route, limit, "the supply")
            script.wait(BREAK_LIMIT_S + REACTION_S)  # a red may burn beside the white
            script.fault("Restore it.", f"{it.case}.supply", on=False)
            _only_on_request(it, script, route)
        if route.road_step is not None:
            _road(it, script, route)
        if route.line:
            _line(it, script, route)
        yield script


def _road(it: StationSubject, script: StationScript, route: Route) -> None:
    crossing = it.railway.crossing
    for name in crossing.signals:
        limit = it.limits.reaction(PROVING_S)
        _lose(it, script, route, f"Unfuse {name}.", [f"{name}.fuse"], Limit(0, limit.high))
    for contact in (f"{name}.down" for name in crossing.barriers):
        script.do(f"Open {contact}.", lambda session, _, at=contact: session.hold(at, 0))
        _drops(script, route, it.limits.reaction(), contact)
        script.do("Close it again.", lambda session, _, at=contact: session.hold(at, None))
        _only_on_request(it, script, route)


def _line(it: StationSubject, script: StationScript, route: Route) -> None:
    if block := it.block(route.line):
        fault = f"{block.head_at(0)}.wire" if block.heads else f"{block.name}.rail"
        script.fault(f"Disturb {block.name}, on the line.", fault)
        _drops(script, route, it.limits.reaction(), block.name)
        script.fault("Undo that.", fault, on=False)
        it.stays_at_stop(script, route, it.station.shunt_delay_s)
        return
    blocked = f"{route.line}.blocked"
    script.set(f"Line {route.line} takes no train.", blocked)
    _drops(script, route, it.stop, "the line")
    script.give(route.phrase)
    it.stays_at_stop(script, route)
    script.give(f"stop {route.signal}")
    script.set("It is free again.", blocked, False)
    _only_on_request(it, script, route)


def modules(it: StationSubject) -> Iterator[StationScript]:
    """Each module and each route at least once. Any module puts every signal to stop."""
    found = [(name, bus) for bus in it.wiring.bus.values() for name in bus.modules]
    for place in range(max(len(found), len(it.routes)) if found else 0):
        route, (name, bus) = it.routes[place % len(it.routes)], found[place % len(found)]
        script, fault = it.script(f"{route.title}: module {name}"), f"{it.case}.module.{name}"
        it.set(script, route)
        script.fault(f"Silence {name}.", fault)
        silent_s = max(bus.stale_after_ms, bus.watchdog_ms) / 1000
        _drops(script, route, it.limits.between(0, silent_s + ROUTE_STOP_S), name)
        script.within("A failure is reported", it.failed, it.limits.report(silent_s))
        script.wait(WATCHED_S)
        script.fault("Let it answer again.", fault, on=False)
        it.stays_at_stop(script, route, WATCHED_S)
        script.locked(route)
        if route.positions:
            script.stays("Its points have not moved", lying(route.positions), "cleared")
        yield script


def _begun(it: StationSubject, route: Route) -> StationScript:
    script = it.script(route.title)
    it.set(script, route)
    return script


def _lose(
    it: StationSubject,
    script: StationScript,
    route: Route,
    text: str,
    faults: list[str],
    limit: Limit,
) -> None:
    """Then it is lost again, to show that the signal does not clear without it."""
    script.fault(text, *faults)
    _drops(script, route, limit, faults[0])
    script.fault("Undo that.", *faults, on=False)
    it.stays_at_stop(script, route, it.station.shunt_delay_s)
    if it.by_consent(route):
        it.ask_again(script, route)
    else:
        script.fault(text, *faults)
        script.wait((limit.high or 0) + REACTION_S)
        script.give(route.phrase)
        it.stays_at_stop(script, route)
        script.fault("Undo that.", *faults, on=False)
    it.clears(script, route)


def _drops(script: StationScript, route: Route, limit: Limit, cause: str) -> None:
    script.within(f"{route.signal} shows stop for {cause}", aspects([route.signal], "stop"), limit)


def _only_on_request(it: StationSubject, script: StationScript, route: Route) -> None:
    it.stays_at_stop(script, route)
    it.ask_again(script, route)
    it.clears(script, route)
