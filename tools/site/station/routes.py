"""The control table, which follows from a station's geography alone."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import islice

from .flank import Flanks, Guard
from .layout import END, REVERSE, SIGNAL, Entered, Layout, Lie, Place
from .model import Station
from .paths import Path, overlaps_beyond, paths_from

ENTRY, EXIT, SHUNTING = "entry", "exit", "shunting"
ROUTE_LIMIT = 3000


@dataclass
class Route:
    """Each lock has a step: the place in `sections` of the one with which it is released.

    The overlap's step is the length of `sections`.
    """

    kind: str
    signal: str
    origin: str  # the line or the section that its trains come from
    destination: str
    variant: int  # 0 for the basic way
    end_signal: str | None
    end_m: float
    line: str | None  # onto which it leads
    sections: list[str] = field(default_factory=list)
    joints_m: list[float] = field(default_factory=list)  # where each section is entered
    overlap: list[str] = field(default_factory=list)
    points: dict[str, tuple[int, int]] = field(default_factory=dict)  # position and step
    flank_points: dict[str, tuple[int, int]] = field(default_factory=dict)
    guards: dict[str, int] = field(default_factory=dict)  # flank and opposing signals
    flank_space: list[str] = field(default_factory=list)
    escorts: dict[str, int] = field(default_factory=dict)  # shunting signals that a train passes
    road_step: int | None = None  # of the section in which it crosses a road
    # Routes that differ only in how facing points lie in the overlap have one phrase.
    alternative: int = 0

    @property
    def ends(self) -> str:
        return f"{self.origin} {self.destination}"

    @property
    def phrase(self) -> str:
        """The command that asks for it."""
        verb = "shunt" if self.kind == SHUNTING else "route"
        return f"{verb} {self.ends}" + f" variant {self.variant}" * bool(self.variant)

    @property
    def title(self) -> str:
        return self.phrase + f" (overlap {self.alternative + 1})" * bool(self.alternative)

    @property
    def running_points(self) -> dict[str, int]:
        """Those that its train runs over, without the overlap's."""
        return {name: lie for name, (lie, step) in self.points.items() if step < len(self.sections)}

    @property
    def positions(self) -> dict[str, int]:
        return {name: it[0] for name, it in (self.points | self.flank_points).items()}

    @property
    def diverges(self) -> bool:
        return REVERSE in self.running_points.values()


def routes_of(station: Station, road_m: float | None = None) -> Iterator[Route]:
    """Of a station that joins up. An entry with no sound overlap is left out.

    It stops one past the limit, and then seeks no flanks, so that a maze is refused quickly.
    """
    layout = Layout(station)
    routes = list(islice(_unprotected(layout, road_m), ROUTE_LIMIT + 1))
    flanks = Flanks(layout)
    for route in routes if len(routes) <= ROUTE_LIMIT else ():
        _protect(flanks, route)
    return iter(routes)


def _unprotected(layout: Layout, road_m: float | None) -> Iterator[Route]:
    station = layout.station
    overlaps_at = cache(lambda signal: overlaps_beyond(layout, signal).paths)
    for name, signal in station.signals.items():
        opposing = layout.opposing(name)
        for shunting in [False] * signal.is_main + [True] * signal.shunts:
            for place, paths in paths_from(layout, name, shunting).items():
                ways = (_completed(layout, name, shunting, place, it, overlaps_at) for it in paths)
                for variant, alternatives in enumerate(filter(None, map(list, ways))):
                    for route in alternatives:
                        route.variant = variant
                        route.guards = dict.fromkeys(opposing, 0)
                        route.road_step = _road_step(station, route, road_m)
                        yield route


def origin_of(layout: Layout, name: str) -> str:
    signal = layout.station.signals[name]
    end = layout.station.track[signal.track].end(-signal.way)
    return (
        end and end.line if signal.kind == "entry" else layout.station.signal_sections[name]
    ) or ""


def _completed(
    layout: Layout,
    signal: str,
    shunting: bool,
    place: Place,
    path: Path,
    overlaps_at: Callable[[str], list[Path]],
) -> Iterator[Route]:
    station = layout.station
    end_m, _, at, name = layout.feature(place)
    end = station.track[place.track].end(place.way) if at == END else None
    line = end.line if end else None
    entered = path.sections
    kind = SHUNTING if shunting else EXIT if line else ENTRY
    if line and (shunting or station.signals[signal].kind == ENTRY or not (end and end.departures)):
        return
    if not entered or (kind == ENTRY and at == END and not _is_a_bay(layout, entered[-1])):
        return
    end_signal = name if at == SIGNAL else None
    overlaps = overlaps_at(name) if end_signal and kind == ENTRY else [Path()]
    overlaps = [it for it in overlaps if set(entered).isdisjoint(it.sections)]
    for alternative, overlap in enumerate(overlaps):
        origin, destination = origin_of(layout, signal), line or entered[-1]
        route = Route(kind, signal, origin, destination, 0, end_signal, end_m, line)
        route.alternative = alternative
        _follow(route, path, overlap)
        yield route


def _is_a_bay(layout: Layout, section: str) -> bool:
    """A dead end takes trains only if they can leave it again."""
    signals = layout.station.signals
    return any(
        it.is_main and layout.station.signal_sections[name] == section
        for name, it in signals.items()
    )


def _follow(route: Route, path: Path, overlap: Path) -> None:
    for it in path.met:
        if isinstance(it, Entered):
            route.sections.append(it.section)
            route.joints_m.append(it.at_m)
        elif isinstance(it, Lie):
            route.points[it.machine] = it.position, len(route.sections) - 1
        else:
            route.escorts[it] = len(route.sections)
    for it in overlap.met:
        if isinstance(it, Entered):
            route.overlap.append(it.section)
        elif isinstance(it, Lie):
            route.points[it.machine] = it.position, len(route.sections)


def _protect(flanks: Flanks, route: Route) -> None:
    """In the order of travel, so that what is needed twice is held until the later release."""
    needed = route.positions
    space: dict[str, None] = {}
    for name, (position, step) in list(route.points.items()):
        for it in flanks.of(Lie(name, position), needed):
            if isinstance(it, Lie):
                # The overlap goes by time, perhaps while the train's tail still needs its points.
                held = route.points.get(it.machine, (0, -1))[1]
                if held < step or step < held == len(route.sections):
                    before = route.flank_points.get(it.machine, (0, step))[1]
                    route.flank_points[it.machine] = it.position, _outlasting(route, before, step)
            elif isinstance(it, Guard):
                route.guards[it.signal] = _outlasting(
                    route, route.guards.get(it.signal, step), step
                )
            else:
                space[it.section] = None
    own = {*route.sections, *route.overlap}
    route.flank_space = [it for it in space if it not in own]


def _outlasting(route: Route, earlier: int, step: int) -> int:
    """Only the last section is sure to be released after both a section and the overlap."""
    return step - 1 if earlier < step == len(route.sections) else step


def _road_step(station: Station, route: Route, road_m: float | None) -> int | None:
    signal = station.signals[route.signal]
    way = signal.way
    if road_m is None or not signal.at_m * way <= road_m * way <= route.end_m * way:
        return None
    return max(0, sum(it * way < road_m * way for it in route.joints_m) - 1)
