"""A head whose axles are pulses, one line for each way, counted by a module."""

from ..hal import ticks
from ..hal.image import Image
from ..hal.interfaces import ERRORS, HEAD_FIELDS, WheelCounter

WRAPPED = "wrapped"
IMPOSSIBLE_JUMP = "impossible-jump"
_LONGEST_MS = 3_600_000  # for the sum below to stay small


class PulseTotals(WheelCounter):
    def __init__(self, image: Image, config: dict) -> None:
        self._note = image.note
        self._name = config["name"]
        self._mask = config["mask"]
        self._hz = config["hz"]
        self.totals = self._totals = [0] * HEAD_FIELDS
        self._last = [-1, -1]
        self._read_ms = [0, 0]
        self._fresh = 0  # a bit for each way
        self._serial = 0

    def poll(self) -> int:
        return self._serial if self._fresh == 3 else -1

    def take(self, way: int, value: int, now_ms: int) -> None:
        """`way` is FORWARD or BACKWARD, and `value` the counter's low bits."""
        last = self._last[way]
        if last >= 0 and value != last:
            pulses = value - last & self._mask
            passed_ms = min(ticks.since(now_ms, self._read_ms[way]), _LONGEST_MS)
            # A reply may be a second old when it is taken, and the one before it may not.
            if pulses > (passed_ms // 1000 + 2) * self._hz:
                self.spoil(IMPOSSIBLE_JUMP)
            else:
                self._totals[way] = ticks.add(self._totals[way], pulses)
                self._serial = ticks.add(self._serial, 1)
                if value < last:
                    self._note("pulses", self._name, WRAPPED)
        self._last[way] = value
        self._read_ms[way] = now_ms
        self._fresh |= 1 << way

    def expire(self) -> None:
        """The module goes on counting, so nothing is lost yet."""
        self._fresh = 0

    def spoil(self, reason: str) -> None:
        """Pulses may have been missed."""
        if self._last[0] >= 0 or self._last[1] >= 0:
            self._last[0] = self._last[1] = -1
            self._totals[ERRORS] = ticks.add(self._totals[ERRORS], 1)
            self._serial = ticks.add(self._serial, 1)
            self._note("pulses", self._name, reason)
