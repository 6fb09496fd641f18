"""The desk's lamps and buttons, where they are wired."""

from collections.abc import Iterator

from ...site.station.desk import commands_of
from ..limits import REACTION_S
from ..line.subject import aspects
from ..script import LAST_ACTION
from .script import StationScript
from .subject import WATCHED_S, StationSubject


def desk(it: StationSubject) -> Iterator[StationScript]:
    yield from _sections(it)
    yield from _routes(it)
    yield from _alarm(it)
    yield from _buttons(it)


def _sections(it: StationSubject) -> Iterator[StationScript]:
    script, station = it.script("Sections and lines"), it.station
    approaches = {
        line: station.signal_sections[entry]
        for line in station.lines
        if (entry := station.entry_from(line))
    }
    for section in station.sections:
        lamps = {f"{name}.clear": int(name != section) for name in station.sections}
        lamps |= {f"{line}.approaching": int(at == section) for line, at in approaches.items()}
        if any(it.has(f"panel.{name}") for name in lamps):
            it.occupy(script, section)
            it.lamps(script, lamps)
            it.occupy(script, section, on=False)
            script.wait(station.shunt_delay_s + REACTION_S)
    by_contacts = (name for name in station.lines if not it.block(name))
    for line in (name for name in by_contacts if it.has(f"panel.{name}.may_send")):
        for level, text in ((0, f"Line {line} takes no train."), (1, "It is free again.")):
            script.set(text, f"{line}.blocked", not level)
            it.lamps(script, {f"{line}.may_send": level})
    if script.procedure.steps:
        yield script


def _routes(it: StationSubject) -> Iterator[StationScript]:
    for route in it.one_for_each_signal():
        passed, taken = {route.signal, *route.escorts}, {*route.sections, *route.overlap}
        lamps = {f"{name}.locked": int(name in taken) for name in it.station.sections}
        lamps |= {f"{name}.locked": int(name in route.positions) for name in it.station.machines}
        for name in it.station.signals:
            lamps |= {f"{name}.{each}": int(name in passed) for each in ("route", "proceed")}
            lamps |= {f"{name}.stop": int(name not in passed)}
        if any(it.has(f"panel.{name}") for name in lamps):
            script = it.script(route.title)
            it.set(script, route)
            it.lamps(script, lamps)
            script.take_back(route)
            it.lamps(script, {name: int(name.endswith(".stop")) for name in lamps})
            yield script


def _alarm(it: StationSubject) -> Iterator[StationScript]:
    if it.has("panel.bell") or it.has("panel.fault"):
        script, red = it.script("A fault"), f"{next(iter(it.station.signals))}.red"
        it.lamps(script, {"bell": 0, "fault": 0})
        script.fault(f"Break {red}.", red)
        it.lamps(script, {"bell": 1, "fault": 1})
        if it.has("panel.acknowledge"):
            script.press("Acknowledge.", f"{it.case}.panel.acknowledge")
        else:
            script.do(
                "Acknowledge.", lambda session, _: session.target.command("acknowledge", it.case)
            )
        it.lamps(script, {"bell": 0, "fault": 1})
        script.fault("Mend it.", red, on=False)
        it.lamps(script, {"fault": 0})
        yield script


def _buttons(it: StationSubject) -> Iterator[StationScript]:
    route = it.routes[0]
    pair = next(
        each.buttons for each in commands_of(it.station, it.routes) if each.phrase == route.phrase
    )
    if not all(it.has(f"panel.{name}") for name in (*pair, "group.stop")):
        return
    one, other, third = (f"{it.case}.panel.{name}" for name in (*pair, "group.stop"))
    script, at_stop = it.script("Buttons that give no command"), aspects([route.signal], "stop")
    it.prepare(script, route)
    for text, buttons in (
        (f"Press {pair[0]} alone.", [one]),
        (f"Press {pair[1]} alone.", [other]),
        ("Press both with group.stop.", [one, other, third]),
    ):
        script.press(text, *buttons)
        script.stays(f"{route.signal} stays at stop", at_stop, LAST_ACTION, WATCHED_S)
        script.locked(route, False)
    script.set(f"Hold {pair[0]}.", one)
    it.power_cut(script)
    script.press(f"Press {pair[1]} too.", other)
    script.locked(route, False)
    yield script
