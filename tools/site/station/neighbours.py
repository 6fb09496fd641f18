"""The sections that a train can move on to from each, and the points that must lie for that."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from .layout import NORMAL, REVERSE, Lie
from .model import Station


class Neighbour(NamedTuple):
    section: str
    joining: list[Lie]  # of the points next to the joint, those whose leg ends there


def neighbours_of(station: Station, joined: dict[str, str]) -> dict[str, list[Neighbour]]:
    """`joined` has the first section of each line that the controller sees.

    A section beside any other line has none, since trains leave it unseen.
    """
    found: dict[str, list[Neighbour]] = {it: [] for it in station.sections}
    for one, other, joining in _joints(station):
        for own, beside in ((one, other), (other, one)):
            if (it := Neighbour(beside, sorted(joining))) not in found[own]:
                found[own].append(it)
    for line, (track, way, _) in station.lines.items():
        if line in joined:
            found[station.track[track].end_section(way)].append(Neighbour(joined[line], []))
    for line, (track, way, _) in station.lines.items():
        if line not in joined:
            found[station.track[track].end_section(way)] = []
    return found


def _joints(station: Station) -> Iterator[tuple[str, str, list[Lie]]]:
    for name, track in station.track.items():
        for one, other in pairwise(sorted(track.sections, key=track.sections.__getitem__)):
            yield one, other, _trailing(station, name, one, -1) + _trailing(station, name, other, 1)
    for name, own in station.points.items():
        joining = [Lie(name, REVERSE)]
        if own.branch in station.points:
            other = station.machine_sections[own.branch]
            joining.append(Lie(own.branch, REVERSE))
        else:
            way = station.facing(name)
            other = station.track[own.branch].end_section(-way)
            joining += _trailing(station, own.branch, other, way)
        yield station.machine_sections[name], other, joining


def _trailing(station: Station, track: str, section: str, way: int) -> list[Lie]:
    """The first points that a train meets in the section, if it comes on their normal leg."""
    within = [
        name
        for name, it in station.points.items()
        if it.track == track and station.machine_sections[name] == section
    ]
    first = min(within, key=lambda it: station.points[it].at_m * way, default=None)
    return [Lie(first, NORMAL)] if first and station.facing(first) != way else []
