"""Test trains along a line, or from a line into a station."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..field.agenda import SECOND
from ..field.driver import Driving
from ..field.train import Move, Removal, Run
from ..site.railway import Railway
from . import signaller
from .journeys import TEST_TRAIN
from .session import Session

RUN_UP_M = 40
RUN_OUT_M = 600
STAND_BEFORE_M = 10


@dataclass(frozen=True)
class Timetable:
    start_s: float
    from_m: float
    to_m: float
    kmh: float
    length_m: float

    def head_at(self, chainage_m: float) -> float:
        return self.start_s + abs(chainage_m - self.from_m) * 3.6 / self.kmh

    def tail_at(self, chainage_m: float) -> float:
        return self.head_at(chainage_m) + self.length_m * 3.6 / self.kmh


def start_of(railway: Railway, track: str, way: int) -> tuple[str, float]:
    """The track and the place before the line's first signal, which may be a station's."""
    case = railway.the_line.origin(way)
    if route := signaller.exit_onto(railway, case, track):
        signal = railway.station[case].signals[route.signal]
        return signal.track, signal.at_m - way * RUN_UP_M
    return track, _signals_m(railway, track, way)[0] - way * RUN_UP_M


def send(
    session: Session,
    track: str,
    way: int,
    driving: Driving | None = None,
    kmh: float | None = None,
    axles_m: Sequence[float] = TEST_TRAIN,
) -> Timetable:
    """The timetable holds only for a train that nothing slows."""
    railway = session.railway
    on, from_m = start_of(railway, track, way)
    kmh = kmh or railway.line_speed_kmh(track)
    to_m = _signals_m(railway, track, way)[-1] + way * (RUN_OUT_M + max(axles_m))
    moves: list[Move] = [Run(to_m, kmh), Removal()]
    if entry := signaller.entry_from(railway, railway.the_line.origin(-way), track):
        # Lifted off a station track, it would leave that held.
        to_m = entry.end_m - way * STAND_BEFORE_M
        beyond = Run(_far_end_m(railway, way, axles_m), kmh), Removal()
        moves = [*beyond] if driving and driving.obeys else [Run(to_m, kmh)]
    at_us = session.target.agenda.now_us + session.target.notice_us
    session.target.add_train(at_us, on, from_m, axles_m, moves, driving)
    timetable = Timetable(at_us / SECOND, from_m, to_m, kmh, max(axles_m))
    session.trains_gone_s = max(session.trains_gone_s, timetable.head_at(to_m))
    return timetable


def arrivals(railway: Railway) -> dict[str, str]:
    """The lines that are known by contacts and bring trains, each with its station."""
    return {
        line: case
        for case, station in railway.station.items()
        for line in station.lines
        if station.entry_from(line) and not signaller.joins_line(railway, line)
    }


def send_in(session: Session, line: str, kmh: float | None, axles_m: Sequence[float]) -> None:
    """From one of the arrivals. It runs for as far as its driver is let, and then off the site."""
    railway, target = session.railway, session.target
    station = railway.station[arrivals(railway)[line]]
    track, out, _ = station.lines[line]
    kmh = kmh or station.track[track].speed_kmh
    entry_m = station.signals[station.entry_from(line) or ""].at_m
    # Outside the station, and far enough from its entry signal to stop there.
    before_m = max(out * (station.track[track].end_m(out) - entry_m), _braking_m(railway, kmh))
    moves = [Run(_far_end_m(railway, -out, axles_m), kmh), Removal()]
    at_us = target.agenda.now_us + target.notice_us
    target.add_train(at_us, line, entry_m + out * (before_m + RUN_UP_M), axles_m, moves, Driving())


def _braking_m(railway: Railway, kmh: float) -> float:
    return (kmh / 3.6) ** 2 / (2 * min(it.braking_mps2 for it in railway.station.values()))


def _signals_m(railway: Railway, track: str, way: int) -> list[float]:
    return sorted(it.at_m for it in railway.the_line.track[track].ways()[way].values())[::way]


def _far_end_m(railway: Railway, way: int, axles_m: Sequence[float]) -> float:
    ends_m = [it.end_m(way) for each in railway.station.values() for it in each.track.values()]
    for name, track in railway.line.track.items() if railway.line else ():
        ends_m += _signals_m(railway, name, way) if way in track.ways() else []
    return way * (max(way * it for it in ends_m) + RUN_OUT_M + max(axles_m))
