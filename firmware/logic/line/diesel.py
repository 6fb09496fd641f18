"""A station's standby diesel."""

from .. import faults
from ..patterns import OFF, ON
from ..rack import Element, Rack
from ..supervision import Alarm
from . import words

DIESEL_AFTER_MS = 5000
DIESEL_START_MS = 30_000
DIESEL_RUN_ON_MS = 60_000

_BY_MAINS, _STARTED, _STOPPED = range(3)


class Diesel(Element):
    """It follows the mains. A start by hand holds until a stop, and that until the mains is on."""

    STATE = ("mode", "needed")

    def __init__(self, rack: Rack) -> None:
        super().__init__(rack, "diesel")
        self._mains = rack.input_names.index("mains")
        self._running = rack.input("diesel.running")
        self._fuel = Alarm(rack, "diesel.fuel", faults.FUEL_LOW)
        self._run = rack.output("diesel.run")
        self._mains_off = rack.timer(DIESEL_AFTER_MS)
        self._mains_on = rack.timer(DIESEL_RUN_ON_MS)
        self._starting = rack.timer(DIESEL_START_MS)
        self.mode = _BY_MAINS
        self.needed = 0

    def step(self) -> None:
        mains = self.inputs[self._mains]
        self._fuel.step()
        if self._mains_off.run_while(not mains):
            self.needed = 1
        if self._mains_on.run_while(mains and self.needed) or (mains and self.mode == _STOPPED):
            self.needed = 0
            self._mains_on.run_while(False)
        if mains and self.mode == _STOPPED:
            self.mode = _BY_MAINS
        run = self.mode == _STARTED or (self.needed and self.mode == _BY_MAINS)
        self.outputs[self._run] = ON if run else OFF
        late = self._starting.run_while(run and not self.inputs[self._running])
        self.report(faults.DIESEL_FAILED if late else faults.NONE)

    def refusal(self, verb: str) -> str:
        return ""

    def carry_out(self, verb: str) -> None:
        self.mode = _STARTED if verb == words.START else _STOPPED
