"""A station's control table, as plain data."""

from typing import Any

from ..railway import Railway
from .conflicts import conflicts_of
from .model import Station
from .routes import Route, routes_of

_POSITIONS = ("normal", "reverse")


def control_table(railway: Railway, name: str) -> list[dict[str, Any]]:
    """Routes are numbered from 1."""
    station = railway.station[name]
    routes = list(routes_of(station, railway.road_in(name)))
    return [
        {"number": place + 1, **_row(station, route), "conflicts": _ranges(conflicts)}
        for place, (route, conflicts) in enumerate(zip(routes, conflicts_of(routes), strict=True))
    ]


def _row(station: Station, route: Route) -> dict[str, Any]:
    running = route.running_points
    own = {name: _POSITIONS[lie] for name, (lie, _) in route.points.items()}
    flank = {name: _POSITIONS[lie] for name, (lie, _) in route.flank_points.items()}
    return {
        "command": route.phrase,
        "kind": route.kind,
        "signal": route.signal,
        "end_signal": route.end_signal,
        "shunting_signals": list(route.escorts),
        "sections": route.sections,
        "points": {name: it for name, it in own.items() if name in running},
        "overlap": {
            "number": route.alternative + 1,
            "sections": route.overlap,
            "points": {name: it for name, it in own.items() if name not in running},
        },
        "flank": {
            "points": {name: it for name, it in flank.items() if name in station.points},
            "derailers": {name: it for name, it in flank.items() if name in station.derailers},
            "signals": list(route.guards),
            "sections": route.flank_space,
        },
        "road": route.road_step is not None,
    }


def _ranges(places: list[int]) -> str:
    """As "2-5 8". Listed singly, a large station's would run to millions."""
    if not places:
        return ""
    words, first, last = [], places[0], places[0] - 1
    for place in [*places, -1]:  # the last one ends the last run
        if place - last != 1:
            words.append(f"{first + 1}-{last + 1}" if last > first else str(first + 1))
            first = place
        last = place
    return " ".join(words)
