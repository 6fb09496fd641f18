"""A station's control table, as plain data."""

import re
from typing import Any

from ..railway import Railway
from .conflicts import conflict_rows
from .model import Station
from .routes import Route

_POSITIONS = ("normal", "reverse")


def control_table(railway: Railway, name: str) -> list[dict[str, Any]]:
    """Routes are numbered from 1."""
    station, routes = railway.station[name], railway.routes[name]
    return [
        {"number": place + 1, **_row(station, route), "conflicts": _ranges(row)}
        for place, (route, row) in enumerate(zip(routes, conflict_rows(routes), strict=True))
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


def _ranges(row: str) -> str:
    """As "2-5 8". Listed singly, a large station's would run to millions."""
    runs = map(re.Match.span, re.finditer("1+", row))
    return " ".join([f"{at + 1}-{last}" if last - at > 1 else str(last) for at, last in runs])
