"""Each signal's lamps, and the supplies."""

from collections.abc import Iterator

from ...site.station.routes import SHUNTING, Route
from ..line.power import SHORT_BREAK_S, diesel
from ..line.subject import LineScript, aspects
from ..script import NOW
from .script import StationScript
from .subject import CLEARED, WATCHED_S, StationSubject


def lamps(it: StationSubject) -> Iterator[StationScript]:
    for route in it.one_for_each_signal():
        name = route.signal
        yield _at_stop(it, route)
        if route.kind != SHUNTING:
            yield _fallback(it, route)
        shunts = (each for each in it.routes if (each.signal, each.kind) == (name, SHUNTING))
        if white := next(shunts, None):
            script = it.script(f"{name}: its white")
            it.set(script, white)
            script.fault("Break the white.", f"{name}.white")
            script.within("It shows stop", aspects([name], "stop"), it.proved)
            script.within("A failure is reported", it.failed, it.report)
            script.wait(1)
            script.fault("Mend it.", f"{name}.white", on=False)
            it.stays_at_stop(script, white)
            yield script


def _at_stop(it: StationSubject, route: Route) -> StationScript:
    name, signal = route.signal, it.station.signals[route.signal]
    script = it.script(f"{name}: filaments, reds and a welded contact")
    colours = ["red"] + ["yellow", "green"] * signal.is_main + ["white"] * signal.shunts
    parts = [f"{name}.{colour}.{one}" for colour in colours for one in ("main", "reserve")]
    for part in filter(it.has, [*parts, f"{name}.aux_red"]):
        script.fault(f"Break {part}.", part)
        script.within("A disturbance is reported", it.disturbed, it.report)
        script.fault("Mend it.", part, on=False)
        script.within("The report ends", it.normal, it.report)
    script.fault("Break the red.", f"{name}.red")
    script.within("A failure is reported", it.failed, it.report)
    it.lamps(script, {f"{name}.failed": 1})
    if it.station.is_through(name):
        script.shows("The auxiliary red lights", {f"{name}.aux_red": 1, f"{name}.aspect": "stop"})
    script.fault("Mend it.", f"{name}.red", on=False)
    script.within("The report ends", it.normal, it.report)
    it.prepare(script, route)
    script.fault(f"Bridge the contact of the {colours[-1]}.", f"{name}.{colours[-1]}.welded")
    script.within("A failure is reported", it.failed, it.report)
    if signal.is_main:
        script.give(route.phrase)
        watched_s = it.station.throw_s + it.closing_s + WATCHED_S
        script.stays("The red burns on", {f"{name}.red": 1}, NOW, watched_s)
    return script


def _fallback(it: StationSubject, route: Route) -> StationScript:
    name = route.signal
    script = it.script(f"{name}: the fallback")
    it.set(script, route)
    onward = next(
        (
            each
            for each in it.routes
            if it.aspect(route, each) == "clear" and not it.conflict(route, each)
        ),
        None,
    )
    if onward and route.end_signal:
        it.set(script, onward)
        script.shows(f"{name} shows clear", aspects([name], "clear"))
        script.wait(1)
    if it.aspect(route, onward) == "clear":
        script.fault("Break the green.", f"{name}.green")
        script.within("The yellow lights", aspects([name], "caution"), it.proved)
        script.wait(1)
    script.fault("Break the yellow.", f"{name}.yellow")
    script.within("The red lights", {f"{name}.red": 1}, it.proved)
    script.shows("A failure is reported", it.failed)
    script.fault("Mend them.", f"{name}.yellow", f"{name}.green", on=False)
    it.stays_at_stop(script, route)
    return script


def supplies(it: StationSubject) -> Iterator[LineScript]:
    case, route = it.case, next(it.one_for_each_signal())
    script, showing = it.script("Under a clear signal"), aspects([route.signal], it.aspect(route))
    it.set(script, route)
    for source, text, reported in (
        ("mains", "Switch the mains off.", it.disturbed),
        ("battery", "Weaken the battery.", it.failed),
    ):
        if it.has(source):
            script.fault(text, f"{case}.{source}")
            script.within("It is reported", reported, it.report)
            script.fault("Undo that.", f"{case}.{source}", on=False)
            script.within("The report ends", it.normal, it.report)
    for word, level in (("night", 1), ("day", 0)) if it.has("night") else ():
        script.give(f"lamps {word}")
        script.shows(f"The lamps switch to {word}", {f"{case}.night": level})
    script.stays("The aspect has not changed", showing, CLEARED)
    if it.has("supply"):
        script.fault(f"Break the proceed supply for {SHORT_BREAK_S} s.", f"{case}.supply")
        script.wait(SHORT_BREAK_S)
        script.fault("Restore it.", f"{case}.supply", on=False)
        script.wait(WATCHED_S)
        script.stays("The aspect is kept", showing, NOW, 1)
    yield script
    if it.railway.has_diesel(case) and not it.railway.line:
        yield diesel(case)
