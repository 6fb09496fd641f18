"""Which routes exclude each other, for the printed table and the sheet.

The controller does not use this: it compares the locks that are really held.
"""

from collections import defaultdict
from collections.abc import Hashable

from .routes import SHUNTING, Route


def conflicts_of(routes: list[Route]) -> list[list[int]]:
    """For each route, the places of those that cannot be set beside it."""
    return [[it for it, mark in enumerate(row) if mark == "1"] for row in conflict_rows(routes)]


def conflict_rows(routes: list[Route]) -> list[str]:
    """For each route, a 1 in the place of each that it excludes. The last 0s are left off."""
    users: dict[Hashable, int] = defaultdict(int)
    for place, route in enumerate(routes):
        for claim in _claims(route):
            users[claim] |= 1 << place

    found = []
    for place, route in enumerate(routes):
        # An overlap lends itself to the train route that goes on from its signal.
        onward = users["train from", route.end_signal]
        in_rear = users["train to", route.signal] if route.kind != SHUNTING else 0
        others = users["signal", route.signal]
        for section in route.sections:
            others |= users["section", section] | users["overlap", section] & ~in_rear
        for section in route.overlap:
            others |= users["overlap", section] | users["section", section] & ~onward
        for name, position in route.positions.items():
            others |= users["lie", name, 1 - position]
        for signal in route.guards:
            others |= users["clears", signal]
        for signal in (route.signal, *route.escorts):
            others |= users["guard", signal]
        found.append(bin(others & ~(1 << place))[:1:-1])
    return found


def _claims(route: Route) -> list[Hashable]:
    claims: list[Hashable] = [("signal", route.signal)]
    claims += [("section", it) for it in route.sections]
    claims += [("overlap", it) for it in route.overlap]
    claims += [("lie", *it) for it in route.positions.items()]
    claims += [("guard", it) for it in route.guards]
    claims += [("clears", it) for it in (route.signal, *route.escorts)]
    if route.kind != SHUNTING:
        claims.append(("train from", route.signal))
        claims += [("train to", route.end_signal)] * bool(route.end_signal)
    return claims
