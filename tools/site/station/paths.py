"""Where a signal can lead: the ways to each destination, and the overlaps beyond a stop signal."""

import heapq
from collections import Counter
from typing import NamedTuple

from .layout import (
    DERAILER,
    END,
    JOINT,
    LIMIT,
    NORMAL,
    POINTS,
    SIGNAL,
    Entered,
    Layout,
    Lie,
    Move,
    Place,
)

# The basic way and three variants.
WAY_LIMIT = 4
# Of the ways to one place that are followed further. It bounds the time for a maze of crossovers.
SEARCH_LIMIT = 32
OVERLAP_M = 100


class Path(NamedTuple):
    """Of two, the lesser has fewer points reverse, or else keeps straight on for longer."""

    turns: int = 0
    positions: tuple[int, ...] = ()
    sections: tuple[str, ...] = ()
    met: tuple[Entered | Lie | str, ...] = ()  # a name is that of a shunting signal for this way

    def after(self, move: Move) -> "Path":
        met = self.met + tuple(it for it in (move.lie, move.entered) if it)
        sections = self.sections + ((move.entered.section,) if move.entered else ())
        positions = (move.lie.position,) if move.lie else ()
        return Path(self.turns + sum(positions), self.positions + positions, sections, met)

    def returns(self, move: Move) -> bool:
        """To a section that it has left. Its train could then not be followed."""
        return bool(move.entered and move.entered.section in self.sections)

    def order(self) -> tuple:
        return self[:2]


def paths_from(layout: Layout, signal: str, shunting: bool) -> dict[Place, list[Path]]:
    """By where they end: at a signal, a shunting limit, a buffer stop or a line."""
    signals = layout.station.signals
    way = signals[signal].way
    start = layout.beyond(signal, way)
    reaching = {start: [Path()]}
    waiting = [(0.0, 0, start)]
    found = {}
    # Chainage only ever rises, so all ways to a place are known by the time it is the nearest.
    while waiting:
        place = heapq.heappop(waiting)[2]
        paths = _promising(layout, place, reaching.pop(place))
        _, _, kind, name = layout.feature(place)
        if kind == DERAILER and not shunting:
            continue
        ours = kind == SIGNAL and signals[name].way == way
        at_limit = kind == LIMIT and shunting and layout.station.lines[name].way == way
        if at_limit or not layout.moves(place) or (ours and (shunting or signals[name].is_main)):
            found[place] = paths[:WAY_LIMIT]
            continue
        if ours:
            paths = [it._replace(met=(*it.met, name)) for it in paths]
        for move in layout.moves(place):
            onward = [it.after(move) for it in paths if not it.returns(move)]
            if onward and move.to not in reaching:
                order = layout.feature(move.to).at_m * way, move.to.number * way
                heapq.heappush(waiting, (*order, move.to))
            if onward:
                reaching.setdefault(move.to, []).extend(onward)
    return found


def _promising(layout: Layout, place: Place, paths: list[Path]) -> list[Path]:
    """The best first. A worse one stays if the better ones have used a section that it has not."""
    paths.sort(key=Path.order)
    if len(paths) <= WAY_LIMIT or layout.feature(place).kind != POINTS:
        return paths
    at_m, sections = layout.feature(place).at_m, layout.station.sections
    kept, alike = [], Counter[frozenset[str]]()
    for path in paths:
        ahead = frozenset(it for it in path.sections if sections[it][1] <= at_m <= sections[it][2])
        alike[ahead] += 1
        if alike[ahead] <= WAY_LIMIT:
            kept.append(path)
    return kept[:SEARCH_LIMIT]


class Overlaps(NamedTuple):
    """`obstacle` and `length_m` tell of the longest that was too short."""

    paths: list[Path]
    obstacle: str
    length_m: float


def overlaps_beyond(layout: Layout, signal: str) -> Overlaps:
    """One for each way in which facing points can lie within it, up to four."""
    station = layout.station
    own = station.signals[signal]
    found, short = [], [(0.0, "")]
    waiting: list[tuple[Place | None, Path]] = [(layout.beyond(signal, own.way), Path())]
    visits = Counter[Place]()
    while waiting and len(found) < WAY_LIMIT:
        place, path = waiting.pop()
        if place is None:
            found.append(path)
            continue
        visits[place] += 1
        if visits[place] > SEARCH_LIMIT:
            continue
        at_m, _, kind, name = layout.feature(place)
        distance_m = round((at_m - own.at_m) * own.way, 3)
        moves = layout.moves(place)
        if distance_m >= OVERLAP_M:
            found.append(_with_fouled_points(layout, place, path, own.at_m))
        elif kind == DERAILER or not moves:
            end = station.track[place.track].end(own.way)
            obstacle = f"line {end.line}" if kind == END and end and end.line else "a buffer stop"
            short.append((distance_m, f"derailer {name}" if kind == DERAILER else obstacle))
        else:
            for move in reversed(moves):
                if move.entered and round((move.entered.at_m - own.at_m) * own.way, 3) >= OVERLAP_M:
                    # It ends on a branch, short of the joint.
                    waiting.append((None, path.after(move._replace(entered=None))))
                elif not path.returns(move):
                    waiting.append((move.to, path.after(move)))
    length_m, obstacle = max(short)
    return Overlaps(sorted(found, key=Path.order), obstacle, length_m)


def _with_fouled_points(layout: Layout, place: Place, path: Path, signal_m: float) -> Path:
    """Trailing points count from where their legs come too close, which is before their tips."""
    reach_m = OVERLAP_M + layout.station.fouling_m
    while True:
        at_m, _, kind, name = layout.feature(place)
        if kind in (JOINT, END) or round((at_m - signal_m) * place.way, 3) >= reach_m:
            return path
        straight = layout.moves(place)[NORMAL]
        if kind == POINTS and layout.facing[name] != place.way:
            path = path.after(straight)
        place = straight.to
