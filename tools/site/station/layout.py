"""A station's geography as a graph: what a movement meets next, and how points must lie for it."""

from collections.abc import Iterator
from typing import NamedTuple

from .model import Station

NORMAL, REVERSE = 0, 1
JOINT, END, POINTS, DERAILER, SIGNAL, LIMIT = (
    "joint",
    "end",
    "points",
    "derailer",
    "signal",
    "limit",
)


class Feature(NamedTuple):
    at_m: float
    rank: int  # a signal at a joint stands before it, as its trains run
    kind: str
    name: str = ""


class Place(NamedTuple):
    """Just before a feature, for a movement that runs this way."""

    track: str
    number: int
    way: int
    by_branch: bool = False  # it comes to points on their reverse leg


class Entered(NamedTuple):
    section: str
    at_m: float


class Lie(NamedTuple):
    machine: str
    position: int


class Move(NamedTuple):
    """Past one feature, and up to the next."""

    lie: Lie | None
    entered: Entered | None
    to: Place


class Layout:
    """Of a station whose parts join up."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self._features: dict[str, list[Feature]] = {}
        for name, track in station.track.items():
            starts_m = sorted(it[0] for it in track.sections.values())
            found = [Feature(it, 0, JOINT) for it in starts_m[1:]]
            for way in (-1, 1):
                found.append(Feature(track.end_m(way), 0, END))
                if (end := track.end(way)) and end.shunting_limit_m is not None:
                    found.append(Feature(end.shunting_limit_m, -way, LIMIT, end.line or ""))
            self._features[name] = found
        for name, it in station.machines.items():
            kind = POINTS if name in station.points else DERAILER
            self._features[it.track].append(Feature(it.at_m, 0, kind, name))
        for name, signal in station.signals.items():
            self._features[signal.track].append(Feature(signal.at_m, -2 * signal.way, SIGNAL, name))
        self._numbers: dict[str, int] = {}
        self._ends: dict[str, list[int]] = {}
        for track, features in self._features.items():
            features.sort()
            self._numbers |= {it.name: n for n, it in enumerate(features) if it.kind != LIMIT}
            self._ends[track] = [n for n, it in enumerate(features) if it.kind == END]
        self.facing = {name: station.facing(name) for name in station.points}
        self._leading_in = {
            (it.branch, -self.facing[name]): name for name, it in station.points.items()
        }
        self._legs: dict[Lie, Move] = {}
        self._moves: dict[Place, list[Move]] = {}

    def feature(self, place: Place) -> Feature:
        return self._features[place.track][place.number]

    def beyond(self, name: str, way: int) -> Place:
        """Straight on from a signal or from points."""
        part = self.station.signals.get(name) or self.station.machines[name]
        return Place(part.track, self._numbers[name] + way, way)

    def opposing(self, name: str) -> list[str]:
        """Signals that face this one across no joint, or one. Their routes may share no section."""
        own = self.station.signals[name]
        track = self.station.track[own.track]
        section = self.station.signal_sections[name]
        joint_m = track.sections[section][own.way > 0] if section else track.end_m(-own.way)
        near = (section, track.section_at(joint_m, -own.way))
        return [
            it.name
            for it in self._features[own.track]
            if it.kind == SIGNAL
            and self.station.signals[it.name].way != own.way
            and (it.at_m - own.at_m) * own.way >= 0
            and self.station.signal_sections[it.name] in near
        ]

    def leg(self, points: str, position: int) -> Move:
        """Away from their tips."""
        lie = Lie(points, position)
        if lie not in self._legs:
            self._legs[lie] = self._find_leg(lie)
        return self._legs[lie]

    def _find_leg(self, lie: Lie) -> Move:
        points, position = lie
        way = self.facing[points]
        if position == NORMAL:
            return Move(lie, None, self.beyond(points, way))
        own = self.station.points[points]
        if other := self.station.points.get(own.branch):
            return self._to_reverse_leg(own.branch, way, (own.at_m + other.at_m) / 2, lie)
        place = Place(own.branch, self._ends[own.branch][way < 0], way)
        return self.moves(place)[0]._replace(lie=lie)

    def moves(self, place: Place) -> list[Move]:
        """None at a buffer stop or a line, and two at facing points."""
        if place not in self._moves:
            self._moves[place] = list(self._find_moves(place))
        return self._moves[place]

    def _find_moves(self, place: Place) -> Iterator[Move]:
        track, number, way, by_branch = place
        at_m, _, kind, name = self.feature(place)
        onward = Place(track, number + way, way)
        if kind == END and number == self._ends[track][way > 0]:
            if points := self._leading_in.get((track, way)):
                yield self._to_reverse_leg(points, way, at_m, None)
        elif kind in (JOINT, END):
            section = self.station.track[track].section_at(at_m, -way)
            yield Move(None, Entered(section or "", at_m), onward)
        elif kind == POINTS and self.facing[name] == way:
            yield from (self.leg(name, NORMAL), self.leg(name, REVERSE))
        elif kind == POINTS:
            yield Move(Lie(name, REVERSE if by_branch else NORMAL), None, onward)
        else:
            yield Move(Lie(name, REVERSE) if kind == DERAILER else None, None, onward)

    def _to_reverse_leg(self, points: str, way: int, joint_m: float, lie: Lie | None) -> Move:
        to = Place(self.station.points[points].track, self._numbers[points], way, True)
        return Move(lie, Entered(self.station.machine_sections[points], joint_m), to)
