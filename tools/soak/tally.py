"""What traffic has run, and the times that the road saw."""

from collections import Counter
from typing import Any

from ..sim.trace import Trace
from .journey import Journey
from .kinds import KINDS
from .spread import Spread
from .traffic import Traffic

BANDS_S = (0, 10, 20, 30, 40, 50, 60, 90, 120, 180, 300, 600, 900)
BANDS_KMH = (0, 20, 40, 60, 80, 100, 120, 160, 200, 300)


class Tally:
    def __init__(self, traffic: Traffic) -> None:
        self._traffic = traffic
        self.trains = 0
        # Everything begins at 0, so that what never occurred is seen in the report.
        self._counts = {
            "kinds": Counter({it.name: 0 for it in KINDS}),
            "meetings": Counter(dict.fromkeys(traffic.meetings(), 0)),
            "ways": Counter({it.name: 0 for it in traffic.ways}),
            "consists": Counter(dict.fromkeys(traffic.consists, 0)),
        }
        self._speed, self._warning, self._down, self._closed = (Spread() for _ in range(4))

    def add(self, journeys: list[Journey], trace: Trace) -> None:
        self.trains += len(journeys)
        for journey in journeys:
            self._counts["kinds"][journey.kind] += 1
            self._counts["ways"][journey.way.name] += 1
            self._counts["consists"][journey.consist] += 1
            if meeting := self._traffic.meeting(journey, journeys):
                self._counts["meetings"][meeting] += 1
            self._speed.add(journey.motion.speeds_kmh[0])
        crossing = self._traffic.limits.crossing
        for track in crossing.track:
            for t_ms in trace.times(f"{track}.on_road", 1):
                self._warning.add(_lasted_s(trace, "lights", 1, t_ms))
                if crossing.barriers:
                    booms = [f"{it}.position" for it in crossing.barriers]
                    self._down.add(min(_lasted_s(trace, it, "down", t_ms) for it in booms))
        for t_ms in trace.times("lights", 0):
            self._closed.add(_lasted_s(trace, "lights", 1, t_ms - 1) + 0.001)

    def summary(self) -> dict[str, Any]:
        return {
            "traffic": {name: dict(counts) for name, counts in self._counts.items()},
            "spread": {
                "warning_s": self._warning.summary(BANDS_S),
                "down_before_s": self._down.summary(BANDS_S),
                "closed_s": self._closed.summary(BANDS_S),
                "speed_kmh": self._speed.summary(BANDS_KMH),
            },
        }


def _lasted_s(trace: Trace, signal: str, value: int | str, t_ms: int) -> float:
    """For how long the signal has had this value, which is 0 if it has another."""
    if trace.at(signal, t_ms) != value:
        return 0
    return (t_ms - max(trace.times(signal, value, 0, t_ms), default=0)) / 1000
