"""Trains sent along a route, and the moments that follow from the geometry."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..field.agenda import SECOND, microseconds
from ..field.train import Move, Removal, Run, Wait
from ..site.railway import Railway
from ..site.station import routes as interlocked
from . import signaller
from .routes import Route
from .session import Session

# Two coaches, with no gap that the shortest section allowed could fall into.
TEST_TRAIN = (0, 2.5, 17.5, 20, 25, 27.5, 42.5, 45)
WHEEL_KMH = 20
CLEAR_M = 5  # of anything that feels a wheel
_RUN_UP_S = 1


@dataclass(frozen=True)
class Journey:
    """Moments on the bench's clock."""

    announced_s: float  # its first axle is at the switch-on point
    stops_s: float
    starts_s: float
    arrives_s: float  # at the road
    clears_s: float  # its last axle leaves what holds the road
    gone_s: float


@dataclass(frozen=True)
class Departure:
    """From a station of the site, whose interlocking works the crossing's two contacts."""

    case: str
    route: interlocked.Route
    section: str  # of its last points
    joint_m: float  # where a train enters that


def departure_of(railway: Railway, route: Route) -> Departure | None:
    case = railway.line.origin(route.way) if railway.line and route.station else ""
    if not (leaving := signaller.exit_onto(railway, case, route.track)):
        return None
    station = railway.station[case]
    own = station.track[station.lines[route.track].track]
    section = own.section_at(station.last_points_m(route.track), route.way) or ""
    return Departure(case, leaving, section, leaving.joints_m[leaving.sections.index(section)])


def send(
    session: Session,
    route: Route,
    kmh: float | None = None,
    stand_s: float = 0,
    axles_m: Sequence[float] = TEST_TRAIN,
    only_m: float | None = None,
) -> Journey:
    """It stands at the halt, or else half way. With `only_m` it is lifted after so far."""
    way, kmh, length_m = route.way, kmh or route.kmh, axles_m[-1]
    speed = kmh / 3.6
    track, start_m = route.track, route.start_m
    from_m = start_m - way * speed * _RUN_UP_S
    if departure := departure_of(session.railway, route):
        signal = session.railway.station[departure.case].signals[departure.route.signal]
        track, start_m, from_m = signal.track, departure.joint_m, signal.at_m - way * CLEAR_M
        signaller.set_route(session, departure.case, departure.route)
    stop_m = route.halt_m or (route.points[-1].chainage_m + route.island_m[0]) / 2
    to_m = route.end_m + way * (length_m + CLEAR_M)
    if only_m is not None:
        to_m = route.start_m + way * only_m
    moves: list[Move] = [Run(stop_m, kmh), Wait(microseconds(stand_s))] if stand_s else []
    start_s = _add(session, track, from_m, axles_m, [*moves, Run(to_m, kmh)])

    def at_s(head_m: float) -> float:
        return start_s + abs(head_m - from_m) / speed + stand_s * (head_m * way > stop_m * way)

    gone_s = at_s(to_m)
    if not departure and (station := route.station):
        passed_s = min(gone_s, at_s(station.chainage_m + way * length_m))
        # The interlocking holds its points for a few seconds however short the train.
        released_s = max(passed_s, at_s(station.chainage_m) + 3)
        session.set(f"{station.name}.exit_route")
        for moment_s, name, on in (
            (at_s(station.chainage_m), "points_occupied", True),
            (released_s, "exit_route", False),
            (released_s, "points_occupied", False),
        ):
            switch = session.target.field.inputs[f"{station.name}.{name}"]
            session.target.agenda.at(microseconds(moment_s), lambda it=switch, on=on: it.set(on))
        gone_s = max(gone_s, released_s)
    session.trains_gone_s = max(session.trains_gone_s, gone_s)
    return Journey(
        announced_s=at_s(start_m),
        stops_s=at_s(stop_m),
        starts_s=at_s(stop_m) + stand_s,
        arrives_s=at_s(route.road_m),
        clears_s=at_s(route.held_to_m + way * length_m),
        gone_s=gone_s,
    )


def roll_wheel(
    session: Session, track: str, places_m: Sequence[float], stand_s: float = 0
) -> float:
    """One axle from place to place, standing at each inner one. Gives when it sets off."""
    stand = Wait(microseconds(stand_s))
    moves = [move for it in places_m[1:] for move in (Run(it, WHEEL_KMH), stand)][:-1]
    start_s = _add(session, track, places_m[0], [0], moves)
    rolling_s = abs(places_m[-1] - places_m[0]) / (WHEEL_KMH / 3.6)
    gone_s = start_s + rolling_s + stand_s * (len(places_m) - 2)
    session.trains_gone_s = max(session.trains_gone_s, gone_s)
    return start_s


def _add(
    session: Session, track: str, head_m: float, axles_m: Sequence[float], moves: Sequence[Move]
) -> float:
    target = session.target
    at_us = target.agenda.now_us + target.notice_us
    target.add_train(at_us, track, head_m, axles_m, [*moves, Removal()])
    return at_us / SECOND
