"""A case's health: its neighbours, its status contacts and its alarm bell."""

from .. import faults
from ..patterns import OFF, ON
from ..rack import Element, Rack
from .mail import Told, hear, tell
from .reports import SUPPLY_BITS, WORST_BITS

# A board takes 7 s to start, and a neighbour that lost power with us may be slower.
START_UP_MS = 10_000


class Neighbour(Element):
    def __init__(self, rack: Rack, case: str) -> None:
        super().__init__(rack, case + ".link")
        self._alive = hear(rack, case, "alive")

    def step(self, starting: bool) -> int:
        alive = self.inputs[self._alive]
        self.report(faults.NONE if alive or starting else faults.NEIGHBOUR_LOST)
        return alive


class Status(Element):
    """`far` tallies what other cases report. That is never told back, or it would never end."""

    STATE = ("ringing", "seen_faults")

    def __init__(self, main: Rack, own: Rack, far: Rack, neighbours: list[str], name: str) -> None:
        super().__init__(own, name)
        self._main = main
        self._far = far
        self._neighbours = [Neighbour(own, it) for it in neighbours]
        self._io_ok = main.input_names.index("io_ok")
        self._mains = main.input_names.index("mains")
        self._battery = main.input_names.index("battery")
        self._tell_alive = tell(own, "alive")
        self._tell_worst = Told(own, "worst", WORST_BITS)
        self._tell_supply = Told(own, "supply", SUPPLY_BITS)
        self._no_failure = own.output(name + ".no_failure")
        self._no_disturbance = own.output(name + ".no_disturbance")
        self._bell = own.output("panel.bell")
        self._start_up = own.timer(START_UP_MS)
        self.ringing = self.seen_faults = 0
        self.worst = 2

    def starting(self) -> bool:
        return not self._start_up.run_while(True)

    def step(self, supply_lost: int, all_heard: int) -> None:
        inputs = self.inputs
        own = self.rack
        far = self._far
        whole = inputs[self._io_ok] & all_heard
        for neighbour in self._neighbours:
            whole &= neighbour.step(self.starting())
        worst = max(self._main.worst(), own.worst())
        self.worst = max(worst, far.worst()) if whole else 2
        # The main rack's own mark of a new fault belongs to a crossing's desk.
        main_faults = self._main.failures * 64 + self._main.disturbances
        if own.new_fault or far.new_fault or main_faults > self.seen_faults:
            self.ringing = 1
        own.new_fault = far.new_fault = False
        self.seen_faults = main_faults
        if self._neighbours:
            lost = 0
            if self.fresh[self._battery] and not inputs[self._battery]:
                lost = 2
            elif self.fresh[self._mains] and not inputs[self._mains]:
                lost = 1
            self._tell_supply.put(3 if supply_lost else lost)
            self._tell_worst.put(worst)
        outputs = self.outputs
        outputs[self._tell_alive] = ON
        outputs[self._no_failure] = ON if self.worst < 2 else OFF
        outputs[self._no_disturbance] = OFF if self.worst else ON
        outputs[self._bell] = ON if self.ringing else OFF
