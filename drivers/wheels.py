"""From a wheel counter's running totals to the axles of one scan."""

from ..hal import ticks
from ..hal.image import Image
from ..hal.interfaces import (
    BACKWARD,
    DAMPED,
    ERRORS,
    FORWARD,
    SPEED_KMH,
    Driver,
    WheelCounter,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence


class _HeadInputs:
    def __init__(self, image: Image, name: str, base: int) -> None:
        self._image = image
        self._name = name
        self._base = base
        self._axles = image.input_index(name + ".axles")
        self._free = image.input_index(name + ".free")
        self._exact = image.input_index(name + ".exact")
        self._forward = self._backward = self._errors = self._speed_kmh = 0
        self._quiet_damped = -1
        self._was_stale = False
        image.readings[self._axles] = 0

    def update(self, totals: "Sequence[int]") -> bool:
        """True means that an input was set for this scan only."""
        base = self._base
        forward = totals[base + FORWARD]
        backward = totals[base + BACKWARD]
        damped = totals[base + DAMPED]
        exact = totals[base + ERRORS] == self._errors
        if self._was_stale:
            # One train may have left and another come. The totals do not tell in which order.
            exact = exact and (forward == self._forward or backward == self._backward)
            self._was_stale = False
        quiet = exact and forward == self._forward and backward == self._backward
        if quiet and damped == self._quiet_damped:
            return False
        self._quiet_damped = damped if quiet else -1
        image = self._image
        axles = ticks.since(forward, self._forward) - ticks.since(backward, self._backward)
        image.set_input(self._axles, axles)
        image.set_input(self._free, 0 if damped else 1)
        image.set_input(self._exact, 1 if exact else 0)
        if quiet:
            return False
        # The same count in two scans running is two events, though the input is unchanged.
        image.changed = True
        self._forward = forward
        self._backward = backward
        self._errors = totals[base + ERRORS]
        if totals[base + SPEED_KMH] != self._speed_kmh:
            self._speed_kmh = image.readings[self._axles] = totals[base + SPEED_KMH]
            image.note("speed", self._name, self._speed_kmh)
        return True

    def expire(self) -> None:
        self._quiet_damped = -1
        self._was_stale = True
        self._image.expire_input(self._axles)
        self._image.expire_input(self._free)
        self._image.expire_input(self._exact)


class Wheels(Driver):
    """Totals outlive a stale spell, so the axles that passed during it are still counted."""

    def __init__(self, image: Image, counter: WheelCounter, heads: list[dict]) -> None:
        self._counter = counter
        self._heads = [
            _HeadInputs(image, head["name"], index * counter.stride)
            for index, head in enumerate(heads)
        ]
        self._settled_serial = -1

    def read(self, now_ms: int) -> None:
        serial = self._counter.poll()
        if serial < 0:
            self._settled_serial = -1
            for head in self._heads:
                head.expire()
        elif serial != self._settled_serial:
            self._settled_serial = serial
            totals = self._counter.totals
            for head in self._heads:
                if head.update(totals):
                    self._settled_serial = -1
