"""Each set of points and each derailer, worked singly."""

from collections.abc import Iterator

from ...testing.signaller import POSITIONS
from ..limits import EARLY_S, REACTION_S
from ..script import LAST_ACTION, NOW
from .script import StationScript
from .subject import WATCHED_S, StationSubject, lying

EMERGENCIES = "points.emergency_throws"
PAUSE_S = 0.5


def throws(it: StationSubject) -> Iterator[StationScript]:
    for name in it.station.machines:
        script = it.script(f"{name}: each way, and turned")
        for lie in (1, 0):
            script.give(f"points {name} {POSITIONS[lie]}", mark=f"to {lie}")
            _arrives(it, script, name, lie)
            it.lamps(script, {f"{name}.normal": 1 - lie, f"{name}.reverse": lie})
        if others := {f"{each}.motor": "off" for each in it.station.machines if each != name}:
            script.stays("No other motor has run", others, "to 1")
        # A quicker machine has arrived before its buttons can be pressed again.
        if it.station.throw_s >= 3:
            script.give(f"points {name} reverse")
            script.wait(0.5)
            script.give(f"points {name} normal", mark="turned")
            _motor(it, script, name, "off", "Its motor stops", mark="paused")
            back = {f"{name}.motor": "normal"}
            script.within("It turns after", back, it.limits.timed(PAUSE_S), "paused")
            limit = it.limits.between(0, it.station.throw_s + PAUSE_S + REACTION_S)
            script.within("They lie normal again", lying({name: 0}), limit, "turned")
            script.wait(it.station.throw_s)
        script.shows("Nothing is reported", it.normal)
        yield script
        yield _obstructed(it, name)


def _obstructed(it: StationSubject, name: str) -> StationScript:
    script = it.script(f"{name}: an obstacle at the blade")
    script.fault("Put an obstacle between blade and rail.", f"{name}.obstructed")
    script.give(f"points {name} reverse")
    _motor(it, script, name, "reverse", "Its motor starts", mark="motor")
    off, limit = {f"{name}.motor": "off"}, it.limits.timed(it.station.throw_limit_s)
    script.within("It is cut after", off, limit, "motor", mark="cut")
    script.shows("A failure is reported", it.failed)
    it.lamps(script, {f"{name}.normal": 0, f"{name}.reverse": 0})
    script.stays("It stays off", off, "cut", it.station.throw_limit_s)
    script.give(f"points {name} normal")
    script.shows("They can be thrown back", lying({name: 0}))
    script.wait(it.station.throw_s)
    script.shows("The report ends", it.normal)
    return script


def emergencies(it: StationSubject) -> Iterator[StationScript]:
    for name in it.station.machines:
        script = it.script(f"{name}: occupied")
        it.occupy(script, it.station.machine_sections[name])
        script.wait(REACTION_S)
        script.give(f"points {name} reverse", "section-occupied")
        _still(script, name, 0)
        script.count(f"points {name} reverse emergency", EMERGENCIES)
        _arrives(it, script, name, 1)
        yield script
        yield _trailed(it, name)
        if route := next((each for each in it.routes if name in each.positions), None):
            script, lie = it.script(f"{name}: locked by {route.title}"), route.positions[name]
            it.set(script, route)
            script.give(f"points {name} {POSITIONS[1 - lie]} emergency", "points-locked")
            script.give(f"local {name} on", "points-locked")
            _still(script, name, lie)
            yield script


def _trailed(it: StationSubject, name: str) -> StationScript:
    script = it.script(f"{name}: trailed")
    script.fault("Trail them.", f"{name}.trailed")
    script.within("A failure is reported", it.failed, it.report)
    it.lamps(script, {f"{name}.trailed": 1, f"{name}.normal": 0})
    script.fault("Reset the machine on site.", f"{name}.trailed", on=False)
    script.stays("The report stays", it.failed, NOW, WATCHED_S)
    script.give(f"points {name} reverse", "points-trailed")
    script.count(f"points {name} reverse emergency", EMERGENCIES)
    _arrives(it, script, name, 1)
    script.shows("The report ends", it.normal)
    return script


def on_site(it: StationSubject) -> Iterator[StationScript]:
    for name in it.station.machines:
        yield _local(it, name)
        script = it.script(f"{name}: cranked")
        script.set("Insert the crank.", f"{name}.crank")
        script.within("A failure is reported", it.failed, it.report)
        script.give(f"points {name} reverse", "points-cranked")
        script.set("Wind them over.", f"{name}.wind_reverse")
        script.do(
            "Go on until they lock.",
            lambda session, _, name=name: session.first(
                lying({name: 1}), session.now_s, session.now_s + 10 * it.station.throw_s
            ),
        )
        script.set("Stop winding.", f"{name}.wind_reverse", False)
        script.set("Take the crank out.", f"{name}.crank", False)
        script.stays("They are not as ordered, and the report stays", it.failed, NOW, WATCHED_S)
        script.give(f"points {name} reverse")
        script.wait(it.station.throw_s)
        script.shows("The report ends", {**it.normal, **lying({name: 1})})
        yield script


def _local(it: StationSubject, name: str) -> StationScript:
    script, has_button = it.script(f"{name}: worked locally"), it.has(f"{name}.button")
    if has_button:
        script.press("Press their button without permission.", f"{name}.button")
        _still(script, name, 0)
    script.give(f"local {name} on")
    it.lamps(script, {f"{name}.local": 1})
    script.give(f"points {name} reverse", "points-local")
    needing = (
        each for each in it.routes if all(name in one.positions for one in it.alternatives(each))
    )
    if route := next(needing, None):
        script.give(route.phrase, "points-local")
    if has_button:
        script.press("Press their button.", f"{name}.button")
        _arrives(it, script, name, 1)
    script.give(f"local {name} off")
    it.lamps(script, {f"{name}.local": 0})
    script.give(f"points {name} {POSITIONS[not has_button]}")
    _arrives(it, script, name, int(not has_button))
    return script


def contactors(it: StationSubject) -> Iterator[StationScript]:
    machines = list(it.station.machines)
    welds = [(f"{it.case}.motors.welded", name) for name in machines[:1]]
    welds += [
        (f"{name}.{each}.welded", name)
        for name in machines
        for each in ("to_normal", "to_reverse", "unlock", "feed")
    ]
    for name in machines:
        script = it.script(f"At {name}")
        for fault in (weld for weld, at in welds if at == name):
            script.fault(f"Weld {fault.removesuffix('.welded')}.", fault, mark="welded")
            script.within("A failure is reported", it.failed, it.report)
            script.give(f"points {name} reverse", "no-motors")
            script.stays("No points move", lying(dict.fromkeys(machines, 0)), "welded", WATCHED_S)
            script.fault("Change it.", fault, on=False)
            script.within("The report ends", it.normal, it.report)
        yield script


def _arrives(it: StationSubject, script: StationScript, name: str, lie: int) -> None:
    limit = it.limits.between(it.station.throw_s - EARLY_S, it.station.throw_s + REACTION_S)
    script.within(f"{name} lies {POSITIONS[lie]}", lying({name: lie}), limit)
    script.wait(REACTION_S)


def _motor(
    it: StationSubject, script: StationScript, name: str, way: str, text: str, mark: str
) -> None:
    script.within(text, {f"{name}.motor": way}, it.limits.reaction(), mark=mark)


def _still(script: StationScript, name: str, lie: int) -> None:
    script.stays("They do not move", lying({name: lie}), LAST_ACTION, WATCHED_S)
