"""What a station's signaller does with routes and points."""

from collections.abc import Mapping

from ..site.railway import Railway
from ..site.station.routes import Route
from .commands import DONE, give, obtain
from .session import LOOK_S, Session, UnmeasuredError

POSITIONS = ("normal", "reverse")
# For lamps to be proved, and a report to come in.
_SETTLING_S = 1.5
_TRIES = 3


def exit_onto(railway: Railway, case: str, track: str) -> Route | None:
    """The straightest route onto a line, if that case is a station with one."""
    return _straightest(railway, case, [it for it in _routes(railway, case) if it.line == track])


def entry_from(railway: Railway, case: str, track: str) -> Route | None:
    signal = railway.station[case].entry_from(track) if case in railway.station else None
    return _straightest(railway, case, [it for it in _routes(railway, case) if it.signal == signal])


def joins_line(railway: Railway, name: str | None) -> bool:
    return bool(railway.line and name in railway.line.track)


def set_route(session: Session, case: str, route: Route) -> None:
    """With the line's direction or consent, if it needs that. Waits for its signal."""
    station = session.railway.station[case]
    if route.line and joins_line(session.railway, route.line):
        obtain(session, route.line, station.signals[route.signal].way)
    outcome = give(session, case, route.phrase)
    at_stop, limit_s = {f"{route.signal}.aspect": "stop"}, session.now_s + station.request_s
    if outcome != DONE or session.first(at_stop, session.now_s, limit_s, hold=False) is None:
        found = f"{route.signal} stays at stop" if outcome == DONE else outcome
        raise UnmeasuredError(f"{route.phrase} cannot be set: {found}")
    session.wait(_SETTLING_S)


def take_back(session: Session, case: str, *routes: Route) -> None:
    """Whatever their stage. It waits out their emergency release."""
    for _ in range(_TRIES):
        for route in _standing(session, case, routes):
            give(session, case, f"stop {route.signal}", by_buttons=False)
        if not _standing(session, case, routes):
            return
        session.wait(_SETTLING_S)
        for route in _standing(session, case, routes):
            give(session, case, f"release {route.ends}", by_buttons=False)
        limit_s = session.now_s + session.railway.station[case].release_s + 5
        while _standing(session, case, routes) and session.now_s < limit_s:
            session.wait(5 * LOOK_S)
    if left := _standing(session, case, routes):
        raise UnmeasuredError(f"{left[0].phrase} cannot be released")


def lay(session: Session, case: str, positions: Mapping[str, int]) -> None:
    """Throws those points that lie otherwise, or have a fault, and waits for them."""
    seen, faults = session.target.field.seen, session.heard.faults
    wrong = {
        name: POSITIONS[it]
        for name, it in positions.items()
        if seen[f"{name}.position"] != POSITIONS[it] or (case, name) in faults
    }
    for name, word in wrong.items():
        forced = " emergency" * (faults.get((case, name)) == "points-trailed")
        give(session, case, f"points {name} {word}{forced}", by_buttons=False)
    if wrong:
        session.wait(session.railway.station[case].throw_s + _SETTLING_S)


def tidy(session: Session, case: str) -> None:
    """Leaves no route, no held section and no local points, and all points normal."""
    station, heard = session.railway.station[case], session.heard
    session.target.command("acknowledge", case)
    session.wait(station.shunt_delay_s + _SETTLING_S)
    for name in station.sections:
        if (case, name) in heard.faults:
            give(session, case, f"reset {name}", by_buttons=False)
    take_back(session, case, *session.railway.routes[case])
    for name in station.machines:
        if heard.local.get((case, name), True):
            give(session, case, f"local {name} off", by_buttons=False)
    lay(session, case, dict.fromkeys(station.machines, 0))


def _routes(railway: Railway, case: str) -> list[Route]:
    return railway.routes.get(case, [])


def _straightest(railway: Railway, case: str, routes: list[Route]) -> Route | None:
    def crookedness(route: Route) -> tuple[bool, int]:
        return not railway.station[case].is_through(route.signal), sum(route.positions.values())

    return min(routes, key=crookedness, default=None)


def _standing(session: Session, case: str, routes: tuple[Route, ...]) -> list[Route]:
    return list(
        {it.phrase: it for it in routes if (case, it.phrase) in session.heard.routes}.values()
    )
