"""A lamp's current or a battery's voltage that sinks slowly, for a measuring channel to see."""

from .agenda import SECOND, Alarm
from .wires import Wires

HOUR_US = 3600 * SECOND
PERCENT_AN_HOUR = 0.25
LEAST_PERCENT = 80


class Ageing:
    """`contact` is the one whose reading sinks."""

    def __init__(self, wires: Wires, name: str, contact: str) -> None:
        self._percent = wires.strength_percent
        self._contact = contact
        self._alarm = Alarm(wires.agenda, self._sink)
        self._fault = wires.fault(f"{name}.ageing", self._begin)
        self._begin()

    def _begin(self) -> None:
        self._percent.put(self._contact, 100)
        self._alarm.cancel()
        if self._fault.on:
            self._alarm.after(HOUR_US)

    def _sink(self) -> None:
        self._percent.put(self._contact, self._percent[self._contact] - PERCENT_AN_HOUR)
        if self._percent[self._contact] > LEAST_PERCENT:
            self._alarm.after(HOUR_US)
