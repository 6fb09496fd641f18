"""A short train that is worked through a route."""

from collections.abc import Sequence
from itertools import pairwise

from ...field.agenda import SECOND, microseconds
from ...field.train import Move, Run, Wait
from ...site.station.routes import SHUNTING, Route
from ...testing import commands, lines, signaller
from ...testing.session import Session
from ..script import moment
from ..sheet import Marks
from .script import StationScript
from .subject import StationSubject

# One coach, which fits into the shortest section allowed.
COACH = (0, 2.5, 12.5, 15)
SHUNTING_KMH, TRAIN_KMH = 20, 40
_BEFORE_M, _INSIDE_M, _SHORTEST_SECTION_M = 5, 30, 20


def places(it: StationSubject, route: Route) -> list[tuple[str, float]]:
    """Each section and where it is entered. An exit's train goes on into a line of the site."""
    found = list(zip(route.sections, route.joints_m, strict=True))
    if (block := it.block(route.line)) and block.stretch:
        found.append((block.name, block.stretch.from_m))
    return found


def speed_kmh(it: StationSubject, route: Route) -> float:
    tracks = (it.station.track[it.station.sections[name][0]] for name in route.sections)
    return min(
        SHUNTING_KMH if route.kind == SHUNTING else TRAIN_KMH, *(t.speed_kmh for t in tracks)
    )


def send(it: StationSubject, script: StationScript, route: Route, stand_s: float = 0) -> None:
    """It stands so long wholly in each section, and stays in the last.

    Marks "into NAME" and "in NAME" for each.
    """
    signal = it.station.signals[route.signal]
    way, entered = signal.way, places(it, route)
    kmh = speed_kmh(it, route)
    # Where the next signal leaves no room for it, it draws past that.
    last_m = way * max(way * route.end_m, way * entered[-1][1] + _SHORTEST_SECTION_M)
    stands_m = [
        from_m + way * min(_INSIDE_M, (abs(to_m - from_m) + COACH[-1]) / 2)
        for from_m, to_m in pairwise([*(at_m for _, at_m in entered), last_m])
    ]
    track, from_m = signal.track, signal.at_m - way * _BEFORE_M
    if it.approach(route):
        track, from_m = lines.start_of(it.railway, route.origin, way)

    def start(session: Session, marks: Marks) -> None:
        target = session.target
        at_us = target.agenda.now_us + target.notice_us
        target.add_train(at_us, track, from_m, COACH, _moves(stands_m, kmh, stand_s))
        for step, ((name, joint_m), stand_m) in enumerate(zip(entered, stands_m, strict=True)):
            for mark, at_m in ((f"into {name}", joint_m), (f"in {name}", stand_m)):
                marks[mark] = at_us / SECOND + abs(at_m - from_m) * 3.6 / kmh + step * stand_s
        session.trains_gone_s = max(session.trains_gone_s, marks[f"in {entered[-1][0]}"])

    stands = f", and stands for {stand_s:g} s in each section" * bool(stand_s)
    script.do(f"A coach runs through the route at {kmh:g} km/h{stands}.", start)


def open_line(it: StationSubject, script: StationScript, route: Route) -> None:
    """A line in the site must have seen the train come, so it is sent from the other end."""
    if not (block := it.approach(route)):
        return
    origin = it.railway.the_line.origin(block.way)
    first = it.railway.the_line.track[block.track].ways()[block.way]
    exits = [name for name, each in first.items() if each.kind == "exit"]

    def send_off(session: Session, _: Marks) -> None:
        if leaving := signaller.exit_onto(it.railway, origin, block.track):
            signaller.set_route(session, origin, leaving)
        else:
            commands.obtain(session, block.track, block.way)
            for name in exits[:1]:
                commands.give(session, origin, f"clear {name}")
                session.wait(commands.TURNING_S)

    script.do(f"Open track {block.track} for a train from {origin}.", send_off)


def await_stand(it: StationSubject, script: StationScript, section: str) -> None:
    """And until the section behind it counts as clear."""
    settled_s = it.station.shunt_delay_s + (it.limits.reaction().high or 0)
    script.do(
        f"It stands in {section}.",
        lambda session, marks: session.wait_until(
            moment(session, marks, f"in {section}") + settled_s
        ),
    )


def _moves(stands_m: Sequence[float], kmh: float, stand_s: float) -> list[Move]:
    moves: list[Move] = []
    for at_m in stands_m:
        moves += [Run(at_m, kmh)] + [Wait(microseconds(stand_s))] * bool(stand_s)
    return moves[:-1] if stand_s else moves
