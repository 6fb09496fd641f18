"""A store of charge or fuel."""

from .agenda import Action, Agenda, Alarm, microseconds

LOW_AT = 4  # its contact opens with a quarter left


class Battery:
    """It drains while it feeds its load, and otherwise fills at the same rate."""

    def __init__(self, agenda: Agenda, hours: float, changed: Action) -> None:
        self._agenda = agenda
        self._alarm = Alarm(agenda, changed)
        self._full_us = self._charge_us = microseconds(hours * 3600)
        self._since_us = 0
        self._draining = False

    @property
    def empty(self) -> bool:
        return not self._charge_us

    @property
    def low(self) -> bool:
        return self._charge_us <= self._full_us // LOW_AT

    def drain(self, draining: bool) -> None:
        """Call this before reading `empty` or `low`, and again whenever `changed` is called."""
        passed_us = self._agenda.now_us - self._since_us
        self._since_us = self._agenda.now_us
        charge_us = self._charge_us + (-passed_us if self._draining else passed_us)
        self._charge_us = charge_us = max(0, min(self._full_us, charge_us))
        self._draining = draining
        self._alarm.cancel()
        if draining and charge_us:
            self._alarm.after(charge_us if self.low else charge_us - self._full_us // LOW_AT)
