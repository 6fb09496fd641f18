"""Mains, rectifiers and the battery behind them."""

from .ageing import Ageing
from .agenda import Action, Alarm, microseconds
from .wires import Wires

LOW_AT = 4  # the battery's contact opens with a quarter of its charge left


class Supply:
    """The battery drains while no rectifier works, and charges at the same rate."""

    def __init__(self, wires: Wires, rectifiers: int, battery_h: float, changed: Action) -> None:
        self._wires = wires
        self._changed = changed
        self._mains = wires.fault("mains", self._update)
        self._rectifiers = {
            name: wires.fault(name, self._update)
            for name in (f"rectifier.{number}" for number in range(1, rectifiers + 1))
        }
        self._weak = wires.fault("battery", self._update)
        Ageing(wires, "battery", "battery")
        self._alarm = Alarm(wires.agenda, self._update)
        self._full_us = self._charge_us = microseconds(battery_h * 3600)
        self._since_us = 0
        self._charging = self.on = True
        self._update()

    def _update(self) -> None:
        wires = self._wires
        passed_us = wires.agenda.now_us - self._since_us
        self._since_us = wires.agenda.now_us
        charge_us = self._charge_us + (passed_us if self._charging else -passed_us)
        self._charge_us = charge_us = max(0, min(self._full_us, charge_us))
        working = {name: not (it.on or self._mains.on) for name, it in self._rectifiers.items()}
        self._charging = any(working.values()) if working else not self._mains.on
        low_us = self._full_us // LOW_AT
        self._alarm.cancel()
        if not self._charging and charge_us:
            self._alarm.after(charge_us - low_us if charge_us > low_us else charge_us)
        wires.contacts.put("mains", int(not self._mains.on))
        for name, works in working.items():
            wires.contacts.put(name, int(works))
        charged = self._charging or charge_us > low_us
        wires.contacts.put("battery", int(charged and not self._weak.on))
        if self.on != (self._charging or charge_us > 0):
            self.on = not self.on
            self._changed()
