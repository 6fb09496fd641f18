"""The proceed lamps' supply, their day and night voltage, and the standby diesel."""

from .. import faults
from ..patterns import OFF, ON
from ..rack import Element, Rack
from ..supervision import Alarm
from . import words
from .mail import hear, tell

BREAK_MS = 2000
DIESEL_AFTER_MS = 5000
DIESEL_START_MS = 30_000
DIESEL_RUN_ON_MS = 60_000

_BY_MAINS, _STARTED, _STOPPED = range(3)


class SignalSupply(Element):
    """Breaks count as one until the supply has been back for long enough to prove a lamp."""

    STATE = ("breaking", "broken")

    def __init__(self, rack: Rack, proving_ms: int) -> None:
        super().__init__(rack, "supply")
        self._on = rack.input("supply")
        self._break = rack.timer(BREAK_MS)
        self._steady = rack.timer(proving_ms)
        self.breaking = self.broken = 1
        self.on = 0

    def step(self) -> None:
        self.on = on = self.inputs[self._on]
        if not on:
            self.breaking = 1
        if self._steady.run_while(on):
            self.breaking = self.broken = 0
        too_long = self._break.run_while(self.breaking) and not on
        if too_long or not self.fresh[self._on]:
            self.broken = 1
        if too_long and self.fresh[self._on]:
            self.report(faults.SUPPLY_LOST)
        elif not self.broken:
            self.report(faults.NONE)


class Night(Element):
    """It is night while either station says so. Whatever is lost, the lamps get brighter."""

    STATE = ("wanted",)

    def __init__(self, rack: Rack, stations: list[str]) -> None:
        super().__init__(rack, "lamps")
        self._theirs = [hear(rack, it, "night") for it in stations]
        self._tell = tell(rack, "night")
        self._dim = rack.output("night")
        self.wanted = 0

    def step(self) -> None:
        self.outputs[self._tell] = ON if self.wanted else OFF
        self.outputs[self._dim] = ON if self.wanted or self._elsewhere() else OFF

    def refusal(self, verb: str) -> str:
        stays = verb == words.DAY and self._elsewhere() and not self.wanted
        return words.NIGHT_ELSEWHERE if stays else ""

    def carry_out(self, verb: str) -> None:
        self.wanted = 1 if verb == words.NIGHT else 0

    def _elsewhere(self) -> bool:
        for index in self._theirs:
            if self.inputs[index]:
                return True
        return False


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
