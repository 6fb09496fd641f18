"""Routes that no train releases, and what a power cut must keep."""

from collections.abc import Iterator

from ...site.station.routes import SHUNTING, Route
from ...testing.signaller import POSITIONS
from ..limits import EARLY_S, REACTION_S, REPORT_S
from . import movements
from .points import EMERGENCIES
from .script import StationScript
from .subject import StationSubject, lying

RELEASES = "route.releases"
LAST_LOOK_S = 3


def requests(it: StationSubject) -> Iterator[StationScript]:
    for route in it.one_for_each_signal():
        script, section = it.script(f"{route.title}: cancelled, and timed out"), route.sections[0]
        script.lay(route.positions)
        it.obtain(script, route)
        script.note(it.case, RELEASES)
        for ends_by_itself in (False, True):
            it.occupy(script, section)
            script.wait(REACTION_S)
            script.give(route.phrase, mark="asked")
            if ends_by_itself:
                script.wait(it.station.request_s + REPORT_S)
                script.locked(route, False)
            else:
                script.give(f"cancel {route.ends}")
            it.occupy(script, section, on=False)
            it.stays_at_stop(script, route, it.station.shunt_delay_s + it.closing_s)
        script.risen(it.case, RELEASES, 0)
        it.occupy(script, section)
        script.wait(REACTION_S)
        script.give(route.phrase)
        script.wait(it.station.request_s - 2 * REPORT_S - route.variant * REPORT_S)
        script.give(f"cancel {route.ends}")  # so it had not ended early
        yield script


def releases(it: StationSubject) -> Iterator[StationScript]:
    for route in it.one_for_each_signal():
        rear, approach_m = _approach(it, route)
        signal = it.station.signals[route.signal]
        if route.kind != SHUNTING:
            script = it.script(f"{route.title}: nothing approaches")
            # A train comes to an exit signal only by a route, which the desk knows of.
            unseen = signal.kind == "entry" and approach_m < it.station.braking_m(signal.track)
            it.set(script, route)
            script.give(f"release {route.ends}", "not-at-stop")
            _release(it, script, route)
            _ends(it, script, route, it.station.release_s if unseen else LAST_LOOK_S)
            yield script
        script = it.script(f"{route.title}: a train approaches")
        it.set(script, route)
        script.fault("Occupy the section before its signal.", rear)
        _release(it, script, route)
        script.wait(LAST_LOOK_S + REPORT_S)
        it.held(script, dict(list(route.positions.items())[:3]))
        _ends(it, script, route, it.station.release_s)
        yield script
        script = it.script(f"{route.title}: the train runs past")
        it.set(script, route)
        script.fault("Occupy the section before its signal.", rear)
        _release(it, script, route)
        it.occupy(script, route.sections[0])
        script.wait(it.station.release_s + REPORT_S)
        if len(route.sections) > 1:  # or the train has arrived, and has released it
            script.locked(route)
            yield script


def _approach(it: StationSubject, route: Route) -> tuple[str, float]:
    """The fault that occupies the section before its signal, and how far back that reaches."""
    signal = it.station.signals[route.signal]
    if name := it.station.signal_sections[route.signal]:
        return f"{name}.rail", abs(signal.at_m - it.station.sections[name][1:][signal.way < 0])
    block = it.approach(route)
    assert block
    assert block.stretch
    fault = f"{block.head_at(0)}.wire" if block.heads else f"{block.name}.rail"
    return fault, abs(signal.at_m - block.stretch.from_m)


def _release(it: StationSubject, script: StationScript, route: Route) -> None:
    script.give(f"stop {route.signal}")
    script.wait(REPORT_S)
    script.count(f"release {route.ends}", RELEASES, mark="release")


def _ends(it: StationSubject, script: StationScript, route: Route, wait_s: float) -> None:
    limit = it.limits.between(wait_s - EARLY_S, wait_s + REPORT_S)
    script.released("It is released after", route, limit, "release")
    for name, lie in list(route.running_points.items())[:1]:
        script.give(f"points {name} {POSITIONS[1 - lie]}")
        script.wait(it.station.throw_s)
        script.shows("They are thrown", lying({name: 1 - lie}))


def held_sections(it: StationSubject) -> Iterator[StationScript]:
    arrivals = {each.sections[-1]: each for each in it.routes if each.end_signal and not each.line}
    for section, route in arrivals.items():
        script = it.script(f"{section}: a train vanishes")
        movements.open_line(it, script, route)
        it.set(script, route)
        script.give(f"reset {section}", "not-held")
        movements.send(it, script, route)
        movements.await_stand(it, script, section)
        script.fault("It loses its shunt.", f"{section}.shunt")
        script.within(
            "A failure is reported", it.failed, it.limits.report(it.station.shunt_delay_s)
        )
        script.take_back(route)
        it.power_cut(script)
        script.give(route.phrase)
        if route.kind != SHUNTING:
            it.stays_at_stop(script, route, it.closing_s)
        it.lamps(script, {f"{section}.clear": 0})
        script.count(f"reset {section}", "section.resets")
        script.shows("The report ends", it.normal)
        yield script


def power_cuts(it: StationSubject) -> Iterator[StationScript]:
    for route in it.routes:
        script = it.script(route.title)
        it.set(script, route)
        it.power_cut(script)
        it.stays_at_stop(script, route)
        script.locked(route)
        it.held(script, route.positions)
        if route.positions:
            script.stays("Its points have not moved", lying(route.positions), "cut")
        it.ask_again(script, route)
        it.clears(script, route)
        yield script
    yield _counters(it, it.routes[0])
    for name in list(it.station.machines)[:1]:
        script = it.script(f"{name}: trailed, and local")
        script.fault("Trail them.", f"{name}.trailed")
        script.wait(REPORT_S)
        script.fault("Reset the machine on site.", f"{name}.trailed", on=False)
        script.give(f"local {name} on")
        it.power_cut(script)
        script.give(f"points {name} reverse", "points-local")
        script.give(f"local {name} off")
        script.give(f"points {name} reverse", "points-trailed")
        yield script


def short_cuts(it: StationSubject) -> Iterator[StationScript]:
    for route in it.one_for_each_signal():
        script = it.script(route.title)
        it.set(script, route)
        it.power_cut(script, short=True)
        script.locked(route)
        yield script


def _counters(it: StationSubject, route: Route) -> StationScript:
    """A counter that had gone back to 0 would not rise by one."""
    script = it.script("Counters")
    for lie in (1, 0):
        it.set(script, route)
        _release(it, script, route)
        script.wait(it.station.release_s + REPORT_S)
        for name in list(it.station.machines)[:1]:
            script.lay({name: 1 - lie})
            script.count(f"points {name} {POSITIONS[lie]} emergency", EMERGENCIES)
            script.wait(it.station.throw_s + REACTION_S)
        if lie:
            noted = [RELEASES] + [EMERGENCIES] * bool(it.station.machines)
            for counter in noted:
                script.note(it.case, counter)
            it.power_cut(script)
            for counter in noted:
                script.risen(it.case, counter, 0)
    return script
