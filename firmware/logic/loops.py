"""A head whose two current loops are measured."""

from . import faults
from .head import Head
from .rack import Element, Rack

# A wheel also takes the current from its rest value. One that stands is seen as damped.
DRIFT_MS = 30_000


class Loop(Element):
    def __init__(self, rack: Rack, name: str) -> None:
        super().__init__(rack, name)
        self._closed = rack.input(name + ".closed")
        self._no_short = rack.input(name + ".no_short")
        self._in_tune = rack.input(name + ".in_tune")
        self._no_wheel = rack.input(name + ".no_wheel")
        self._drifting = rack.timer(DRIFT_MS)

    def step(self, head: Head) -> None:
        inputs = self.inputs
        seen = self.fresh[self._closed] and self.fresh[self._no_short]
        whole = inputs[self._closed] and inputs[self._no_short]
        if whole and not inputs[self._no_wheel]:
            head.damped = True
        off_tune = self.fresh[self._in_tune] and not inputs[self._in_tune]
        drifted = self._drifting.run_while(whole and off_tune and not (head.damped or head.axles))
        if not whole:
            head.usable = False
            if seen:
                head.faulty = True
                head.under_a_wheel = False
                self.report(faults.LOOP_SHORT if inputs[self._closed] else faults.LOOP_OPEN)
        elif drifted:
            self.report(faults.LOOP_DRIFT)
        elif inputs[self._in_tune] or self.fault != faults.LOOP_DRIFT:
            self.report(faults.NONE)


class LoopedHead(Head):
    def __init__(self, rack: Rack, name: str) -> None:
        super().__init__(rack, name)
        self._a = Loop(rack, name + ".a")
        self._b = Loop(rack, name + ".b")

    def step(self) -> None:
        Head.step(self)
        self._a.step(self)
        self._b.step(self)
