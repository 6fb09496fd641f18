"""Supervision of the supply and of the controller's own I/O and store."""

from . import faults
from .rack import Element, Rack

# Modules are armed one exchange at a time, which takes a second or two after power-up.
START_UP_MS = 10_000


class Alarm(Element):
    """Reports a fault while one contact is open."""

    def __init__(self, rack: Rack, name: str, fault: int) -> None:
        super().__init__(rack, name)
        self._ok = rack.input(name)
        self._fault = fault

    def closed(self) -> int:
        return self.inputs[self._ok]

    def step(self, excused: int = 0) -> None:
        if self.inputs[self._ok] or excused:
            if self.fault:
                self.report(faults.NONE)
        elif self.fresh[self._ok]:
            self.report(self._fault)


class Supply:
    def __init__(self, rack: Rack, rectifiers: int) -> None:
        self._mains = Alarm(rack, "mains", faults.MAINS_LOST)
        self._battery = Alarm(rack, "battery", faults.BATTERY_LOW)
        self._rectifiers = [
            Alarm(rack, "rectifier." + str(number + 1), faults.RECTIFIER_LOST)
            for number in range(rectifiers)
        ]

    def step(self) -> None:
        self._mains.step()
        self._battery.step()
        for rectifier in self._rectifiers:
            rectifier.step(self._mains.fault)


class Supervision(Element):
    STATE = ("started",)

    def __init__(self, rack: Rack) -> None:
        super().__init__(rack, "io")
        self._store = Alarm(rack, "store", faults.STORE_FAILED)
        self._log = Alarm(rack, "log", faults.LOG_FAILED)
        self._io_ok = rack.input("io_ok")
        self._start_up = rack.timer(START_UP_MS)
        self.started = 0

    def step(self) -> int:
        """Supervise, and say whether every module is armed and answering."""
        self._store.step()
        self._log.step()
        io_ok = self.inputs[self._io_ok]
        if not self.started and (io_ok or self._start_up.run_while(True)):
            self.started = 1
            self._start_up.run_while(False)
        self.report(faults.IO_LOST if self.started and not io_ok else faults.NONE)
        return io_ok
