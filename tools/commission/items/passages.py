"""A train from its switch-on to the crossing's rest."""

from collections.abc import Callable, Iterator

from ...testing import journeys, signaller
from ...testing.routes import Route
from ...testing.session import Session
from ..limits import FLASH_PAUSE, REACTION_S, STROKE_PAUSE
from ..script import BEFORE, LAST_ACTION, NOW, Script, moment
from ..sheet import Diagram, Limit, Marks, Measured
from ..subject import DOWN, LIT, UP, Subject

HALT_S = 30
ANNOUNCED, ARRIVES, CLEARS = "train announced", "train at the road", "train clear"
_STOPS, STARTS, _GONE = "train stops", "train starts", "train gone"
_NEAR, _NEARER = "train near", "train nearly at the island"
DRAWN_MARKS = (ANNOUNCED, _STOPS, STARTS, ARRIVES, CLEARS)


def time_bases(subject: Subject, stand_s: float) -> Iterator[Script]:
    for way in (1, -1):
        if route := next((it for it in subject.routes if it.way == way), None):
            title = f"No automatic switch-off, {route.direction} on {route.track}"
            yield _passage(subject, route, title, stand_s)


def passages(subject: Subject, route: Route) -> Iterator[Script]:
    yield _passage(subject, route, "At line speed")
    if route.halt_m is not None:
        yield _passage(subject, route, "With a stop at the halt", HALT_S)
    if departure := journeys.departure_of(subject.railway, route):
        yield _departure_alone(subject, route, departure)
    elif route.station:
        yield _route_alone(subject, route.station.name)


def _departure_alone(subject: Subject, route: Route, departure: journeys.Departure) -> Script:
    script, (case, leaving) = (
        Script("Neither contact switches on by itself"),
        (departure.case, departure.route),
    )
    script.do(
        f"At {case}, set {leaving.phrase}.",
        lambda it, _: signaller.set_route(it, case, leaving),
        "set",
    )
    script.wait(2)
    script.do("Take it back.", lambda it, _: signaller.take_back(it, case, leaving))
    script.fault(f"Shunt {departure.section}.", f"{departure.section}.rail")
    script.wait(2)
    script.fault("Undo that.", f"{departure.section}.rail", on=False)
    script.stays("The crossing has stayed at rest", subject.rest, "set")
    if route.station:
        script.fault("Cut the cable from the station.", f"{route.station.name}.cable")
        subject.lights_come_on(script)
    return script


def _route_alone(subject: Subject, station: str) -> Script:
    script = Script("Neither contact switches on by itself")
    for name, text in (
        ("exit_route", "Set the exit route"),
        ("points_occupied", "Occupy the points"),
    ):
        script.set(f"{text}.", f"{station}.{name}")
        script.stays("The crossing stays at rest", subject.rest, LAST_ACTION, 2)
        script.set("Take that back.", f"{station}.{name}", False)
        script.wait(1)
    return script


def _passage(subject: Subject, route: Route, title: str, stand_s: float = 0) -> Script:
    script, limits = Script(title), subject.limits
    send(script, route, stand_s)
    script.stays("At rest until the train is announced", subject.rest, LAST_ACTION, ANNOUNCED)
    subject.lights_come_on(script, ANNOUNCED, LAST_ACTION)
    _lowering(subject, script)
    closed = DOWN if subject.down else LIT
    if stand_s:
        script.stays("The road stays closed while the train stands", subject.closed, closed, STARTS)
    script.span("Warning time", limits.at_least(_warning_s(subject, route)), LIT, ARRIVES)
    if subject.down:
        script.span("Barriers down before the train", Limit(low=0), DOWN, ARRIVES)
    script.stays("The road stays closed until the train is clear", subject.closed, closed, CLEARS)
    _opening(subject, script, route)
    script.pause("The longest pause in any red's flashing", subject.lamps, FLASH_PAUSE, LIT, "dark")
    script.pause(
        "The longest pause of any bell",
        subject.bells,
        STROKE_PAUSE,
        LIT,
        DOWN if subject.down else "dark",
    )
    for text, signal, proved in subject.permissions(route.track):
        since = DOWN if proved == "closed" and subject.down else LIT
        script.stays(
            f"{text} is off until the road is {proved}", {signal: 0}, LAST_ACTION, BEFORE + since
        )
        script.stays(f"{text} is on as the train comes near", {signal: 1}, _NEAR, _NEARER)
        script.stays(f"{text} is off again", {signal: 0}, "dark", 2)
    bells_end = "every barrier is down" if subject.down else "the lights are out"
    script.check(
        f"The last stroke of a bell, from when {bells_end}",
        limits.between(-0.7, REACTION_S),
        lambda it, at: (
            _last_stroke_s(subject, it, at) - moment(it, at, DOWN if subject.down else "dark")
        ),
    )
    # A stand that is longer than the site's limit rightly raises an alarm.
    alarmed = _longest_closure_s(subject, route, stand_s) >= subject.crossing.long_closure_s
    rest = {"lights": 0, **subject.up} if alarmed else subject.rest
    script.stays("At rest straight after the passage", rest, "dark", 2)
    script.do("Let the train run out.", lambda it, at: it.wait_until(at[_GONE] + 1), "out")
    script.stays("Running out has no effect", rest, "dark")
    if not alarmed:
        script.stays("Nothing is reported", {"status": "normal"}, ANNOUNCED, NOW)
    script.procedure.diagram = Diagram(drawn(subject, route))
    return script


def send(
    script: Script, route: Route, stand: float | Callable[[Session, Marks], float] = 0
) -> None:
    """`stand` is in seconds, or works them out when the train starts."""

    def start(session: Session, marks: Marks) -> None:
        stand_s = stand(session, marks) if callable(stand) else stand
        it = journeys.send(session, route, stand_s=stand_s)
        marks |= {ANNOUNCED: it.announced_s, ARRIVES: it.arrives_s, CLEARS: it.clears_s}
        to_road_s = abs(route.road_m - route.island_m[0]) / (route.kmh / 3.6)
        at_island_s = it.arrives_s - to_road_s
        marks |= {_GONE: it.gone_s, _NEAR: at_island_s - 1, _NEARER: at_island_s - 0.2}
        if stand_s:
            marks |= {_STOPS: it.stops_s, STARTS: it.starts_s}

    station = "its exit route and points, which are released behind it"
    by = " and ".join(station if it.kind == "station" else it.name for it in route.points)
    text = f"Run a train on {route.track} from {route.direction} at {route.kmh:g} km/h"
    text += f", announced by {by}."
    if callable(stand):
        text += " It stands until the other has gone."
    elif stand:
        text += f" It stands for {stand:g} s on the way."
    script.do(text, start)


def _lowering(subject: Subject, script: Script) -> None:
    limits = subject.limits
    for name in subject.crossing.barriers:
        moving = {f"{name}.position": "moving"}
        script.within(
            f"Pre-ring of {name}", moving, limits.timed(subject.pre_ring_s), LIT, mark=name
        )
    for name in subject.crossing.barriers:
        down, limit = {f"{name}.position": "down"}, limits.timed(subject.crossing.lowering_s)
        script.within(f"Lowering of {name}", down, limit, name)
    subject.closes(script)


def _opening(subject: Subject, script: Script, route: Route) -> None:
    crossing, limits = subject.crossing, subject.limits
    track = crossing.track[route.track]
    far = track.side_b if route.way > 0 else track.side_a
    by_circuit = far.circuit_m is not None if far.hold_departing else track.island_m
    delay = limits.reaction(crossing.switch_off_delay_s + track.shunt_delay_s * bool(by_circuit))
    if not crossing.barriers:
        text = "Switch-off delay, until the lights are out"
        script.within(text, {"lights": 0}, delay, CLEARS, after=LIT, mark="dark")
        return
    for name in crossing.barriers:
        moving = {f"{name}.position": "moving"}
        script.within(f"Switch-off delay of {name}", moving, delay, CLEARS, mark=name)
    for name in crossing.barriers:
        up, limit = {f"{name}.position": "up"}, limits.timed(crossing.raising_s)
        script.within(f"Raising of {name}", up, limit, name)
    script.check(
        "The lights go out once every barrier is upright",
        limits.reaction(),
        lambda it, at: _lights_out_s(subject, it, at),
    )


def _lights_out_s(subject: Subject, session: Session, marks: Marks) -> Measured:
    from_s = moment(session, marks, CLEARS)
    up_s = session.first(subject.up, from_s, session.now_s)
    dark_s = session.first({"lights": 0}, from_s, session.now_s + 4 * REACTION_S)
    if up_s is None or dark_s is None:
        return session.differences(subject.rest, session.now_s)
    marks |= {UP: up_s, "dark": dark_s}
    return dark_s - up_s


def _last_stroke_s(subject: Subject, session: Session, marks: Marks) -> float:
    lit_s = moment(session, marks, LIT)
    return max(max(session.rises(it, lit_s, session.now_s), default=lit_s) for it in subject.bells)


def _longest_closure_s(subject: Subject, route: Route, stand_s: float) -> float:
    crossing = subject.crossing
    run_m = abs(route.held_to_m - route.start_m) + journeys.TEST_TRAIN[-1]
    opening_s = (
        crossing.switch_off_delay_s + crossing.raising_s + crossing.track[route.track].shunt_delay_s
    )
    return run_m / (route.kmh / 3.6) + stand_s + opening_s + 2 * REACTION_S


def _warning_s(subject: Subject, route: Route) -> float:
    """The site's checker lets the detection's delay come out of the reserve."""
    run_s = abs(route.road_m - route.start_m) / (route.kmh / 3.6)
    delay = subject.target.site.delays.get((route.track, route.side, route.points[0].kind))
    return min(subject.warning_s, run_s - (delay.usual_ms / 1000 if delay else 0))


def drawn(subject: Subject, route: Route) -> list[str]:
    signs = ["sign.lamp", "sign.sounder"] * (subject.crossing.kind == "two-trains")
    lights = ["lights", *subject.lamps[:2], subject.bells[0]]
    return [f"{route.track}.on_road", *lights, *subject.up, *signs, "status"]
