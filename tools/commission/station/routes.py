"""Every route, from its request until its train has released it."""

from collections.abc import Iterator

from ...site.station.routes import ENTRY, SHUNTING, Route
from ...testing.commands import DONE
from ...testing.session import PRESS_S
from ...testing.signaller import POSITIONS
from ..limits import EARLY_S, REACTION_S, REPORT_S
from ..line.subject import aspects
from ..script import BEFORE, NOW
from ..sheet import Diagram
from . import movements
from .script import StationScript
from .subject import BETWEEN_EXITS_S, CLEARED, StationSubject, lying


def routes(it: StationSubject) -> Iterator[StationScript]:
    for route in it.routes:
        script = it.script(route.title)
        movements.open_line(it, script, route)
        _setting(it, script, route)
        _passage(it, script, route)
        _ending(it, script, route)
        script.no_accident()
        script.shows("Nothing is reported", it.normal)
        occupied = [f"{name}.occupied" for name in (*route.sections, *route.overlap)]
        script.procedure.diagram = Diagram(
            [f"{route.signal}.aspect", *occupied, *lying(route.positions)]
        )
        yield script


def _setting(it: StationSubject, script: StationScript, route: Route) -> None:
    positions, at_stop = route.positions, aspects([route.signal], "stop")
    # Among overlaps, a request takes the one that needs no throw.
    thrown = positions if len(it.alternatives(route)) == 1 else {}
    script.lay({name: 1 - lie for name, lie in thrown.items()})
    it.prepare(script, route)
    script.give(route.phrase, mark="asked")
    pressing_s = route.variant * _command_s(it)
    ready_s = pressing_s + max(
        it.station.throw_s * bool(thrown), BETWEEN_EXITS_S * bool(route.line)
    )
    if thrown:
        limit = it.limits.between(it.station.throw_s - EARLY_S, ready_s + REACTION_S)
        script.within("Its points lie right", lying(thrown), limit, mark="laid")
    closing_s = it.closing_s * (route.road_step is not None)
    it.clears(script, route, it.limits.between(0, ready_s + closing_s + 2 * REPORT_S))
    if thrown:
        script.stays("It showed stop until they did", at_stop, "asked", BEFORE + "laid")
    others = [name for name in it.station.signals if name not in (route.signal, *route.escorts)]
    showing = aspects(others, "stop") | aspects([*route.escorts], "shunt")
    whites = "".join(f", and {name} shunt" for name in route.escorts)
    script.stays(f"Every other signal shows stop{whites},", showing, NOW, 1)
    if it.road:
        crossed = route.road_step is not None
        text = f"The road is {'closed' if crossed else 'open'}"
        script.stays(text, it.closed if crossed else {"lights": 0}, CLEARED)
    if it.has(f"{route.signal}.train_stop_off"):
        script.shows("Its train stop is lifted", {f"{route.signal}.train_stop": 0})
    it.held(script, positions)
    script.locked(route)


def _passage(it: StationSubject, script: StationScript, route: Route) -> None:
    """Whether points are locked shows in what becomes of a throw."""
    entered, steps = [name for name, _ in movements.places(it, route)], _steps(route)
    if len(entered) > len(route.sections):
        steps = {name: min(step, len(route.sections) - 1) for name, step in steps.items()}
    by_step = [[name for name in steps if steps[name] == step] for step in range(len(entered))]
    settled_s = it.station.shunt_delay_s + 3 * REACTION_S
    movements.send(it, script, route, settled_s + 2 * max(map(len, by_step)) * _command_s(it))
    into, at_stop = f"into {entered[0]}", aspects([route.signal], "stop")
    aspect = aspects([route.signal], it.aspect(route))
    script.stays("The aspect is kept until the first joint", aspect, CLEARED, BEFORE + into)
    script.within(f"{route.signal} then shows stop", at_stop, it.stop, into, mark="stop")
    for step, section in enumerate(entered):
        movements.await_stand(it, script, section)
        is_last = section == entered[-1]
        if not is_last:
            it.held(script, {name: route.positions[name] for name in by_step[step]})
            it.lamps(script, {f"{name}.locked": int(at >= step) for at, name in enumerate(entered)})
        elif _has_overlap(route):
            it.held(
                script, {name: lie for name, lie in route.positions.items() if steps[name] >= step}
            )
        for name in by_step[step - 1] if step else ():
            _free(it, script, route, name, section)
    script.stays(f"{route.signal} has stayed at stop", at_stop, "stop")


def _ending(it: StationSubject, script: StationScript, route: Route) -> None:
    entered = [name for name, _ in movements.places(it, route)]
    if _has_overlap(route):
        limit = it.limits.between(it.station.overlap_s - EARLY_S, it.station.overlap_s + REPORT_S)
        script.released(
            "From its arrival to the overlap's release", route, limit, f"into {entered[-1]}"
        )
    else:
        script.locked(route, False)
    for name, step in _steps(route).items():
        if step >= len(entered) - 1:
            _free(it, script, route, name, entered[-1])
    it.lamps(script, {f"{name}.locked": 0 for name in (*route.sections, *route.overlap)})


def _free(
    it: StationSubject, script: StationScript, route: Route, name: str, occupied: str
) -> None:
    outcome = "section-occupied" if it.station.machine_sections[name] == occupied else DONE
    script.give(f"points {name} {POSITIONS[1 - route.positions[name]]}", outcome)


def through_runs(it: StationSubject) -> Iterator[StationScript]:
    """Once for each signal at which an entry ends."""
    pairs = {
        route.end_signal: (route, onward)
        for route in sorted(it.routes, key=lambda each: not each.diverges)
        for onward in sorted(it.routes, key=lambda each: not each.diverges)
        if route.kind == ENTRY
        and (onward.signal, onward.kind != SHUNTING) == (route.end_signal, True)
        and not it.conflict(route, onward)
    }
    for route, onward in pairs.values():
        script = it.script(f"{route.title}, then {onward.title}")
        movements.open_line(it, script, route)
        it.set(script, route)
        it.set(script, onward)
        aspect = it.aspect(route, onward)
        script.shows(f"{route.signal} shows {aspect}", aspects([route.signal], aspect))
        if it.aspect(onward) == "clear" and onward.line and not it.block(onward.line):
            script.set("The line's first signal shows stop.", f"{onward.line}.next_at_stop")
            caution = aspects([onward.signal], "caution")
            script.within(f"{onward.signal} shows caution", caution, it.limits.reaction())
        script.give(f"stop {onward.signal}")
        script.shows(f"{route.signal} shows caution", aspects([route.signal], "caution"))
        movements.send(it, script, route)
        movements.await_stand(it, script, route.sections[-1])
        script.locked(route, False)
        script.locked(onward)
        it.held(script, onward.running_points)
        yield script


def flickers(it: StationSubject) -> Iterator[StationScript]:
    for route in it.one_for_each_signal():
        script = it.script(f"{route.title}: detection flickers with no train")
        it.set(script, route)
        for section in route.sections:
            it.occupy(script, section)
            script.wait(REACTION_S)
            it.occupy(script, section, on=False)
            script.wait(it.station.shunt_delay_s + REACTION_S)
        script.wait(max(it.station.overlap_s, it.station.release_s) + REPORT_S)
        script.locked(route)
        it.held(script, route.positions)
        yield script


def _steps(route: Route) -> dict[str, int]:
    """Points that it needs twice are held until the later release."""
    both = (route.points, route.flank_points)
    return {name: max(each[name][1] for each in both if name in each) for name in route.positions}


def _has_overlap(route: Route) -> bool:
    return route.kind == ENTRY and route.end_signal is not None


def _command_s(it: StationSubject) -> float:
    return 2 * PRESS_S + 4 * it.limits.blur_s + 0.2
