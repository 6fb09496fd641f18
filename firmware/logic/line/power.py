"""The proceed lamps' supply, and their day and night voltage."""

from .. import faults
from ..patterns import OFF, ON
from ..rack import Element, Rack
from . import words
from .mail import hear, tell

BREAK_MS = 2000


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
