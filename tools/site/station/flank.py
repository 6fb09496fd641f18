"""Flank protection: what keeps other movements off the leg of points that a route does not use."""

from collections.abc import Iterator
from typing import NamedTuple

from .layout import DERAILER, NORMAL, POINTS, REVERSE, SIGNAL, Layout, Lie


class Guard(NamedTuple):
    """A signal that must show stop."""

    signal: str


class Space(NamedTuple):
    """A section between the route and its protection, which must be clear."""

    section: str


Flank = list[Lie | Guard | Space]


class Flanks:
    """Most routes over a set of points find the same protection, so that is sought once."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._usual: dict[Lie, tuple[Flank, dict[str, int]]] = {}

    def of(self, lie: Lie, needed: dict[str, int]) -> Flank:
        """`needed` holds how points must lie for this route so far, and is added to."""
        if lie not in self._usual:
            lies: dict[str, int] = {}
            self._usual[lie] = list(_search(self._layout, lie, lies)), lies
        flank, lies = self._usual[lie]
        if any(needed.get(name, it) != it for name, it in lies.items()):
            return list(_search(self._layout, lie, needed))
        needed |= lies
        return flank


def _search(layout: Layout, lie: Lie, needed: dict[str, int]) -> Iterator[Lie | Guard | Space]:
    """Points that the route needs the other way give no protection, so it is sought beyond them."""
    station = layout.station
    if lie.machine not in station.points:
        return
    waiting = [(layout.leg(lie.machine, 1 - lie.position), ())]
    seen = set()
    while waiting:
        move, entered = waiting.pop()
        place = move.to
        entered += (move.entered.section,) if move.entered else ()
        if (place, entered) in seen:
            continue
        seen.add((place, entered))
        _, _, kind, name = layout.feature(place)
        protection: Lie | Guard | None = None
        if kind == SIGNAL and station.signals[name].way != place.way:
            protection = Guard(name)
        elif kind == DERAILER or (kind == POINTS and layout.facing[name] != place.way):
            away = NORMAL if kind == DERAILER or place.by_branch else REVERSE
            protection = Lie(name, away) if needed.setdefault(name, away) == away else None
        if protection:
            yield protection
            # What stands in the protection's own section may be behind it.
            yield from map(Space, entered[:-1])
        elif moves := layout.moves(place):
            yield from map(Space, entered[:-1])
            waiting += [(it, entered[-1:]) for it in reversed(moves)]
        else:
            end = station.track[place.track].end(place.way)
            entry = end and end.line and station.entry_from(end.line)
            yield from [Guard(entry)] if entry else []
            yield from map(Space, entered)
