"""A counting head as the logic sees it: counted axles and health."""

from . import faults
from .rack import Element, Rack


class Head(Element):
    STATE = ("heard",)

    def __init__(self, rack: Rack, name: str) -> None:
        super().__init__(rack, name)
        self._axles = rack.pulse(name + ".axles")  # since the last step; + is towards side B
        self._free = rack.input(name + ".free")
        self._exact = rack.input(name + ".exact")  # 0 for one step after a lost or bad edge
        self._ok = rack.input(name + ".ok")
        self.heard = 0
        # Worked out afresh in every step.
        self.axles = 0
        self.damped = False
        self.faulty = False
        self.usable = False
        self.under_a_wheel = False

    def step(self) -> None:
        inputs = self.inputs
        counting = self.fresh[self._free]
        supervised = self.fresh[self._ok]
        self.axles = inputs[self._axles]
        self.damped = counting and not inputs[self._free]
        self.faulty = (counting and not inputs[self._exact]) or (
            supervised and not inputs[self._ok]
        )
        self.usable = counting and supervised and not self.faulty
        self.under_a_wheel = self.damped and not self.faulty
        if counting:
            self.heard = 1
        if supervised and not inputs[self._ok]:
            self.report(faults.HEAD_FAULT)
        elif self.heard and not counting:
            self.report(faults.HEAD_STALE)
        elif self.fault:
            self.report(faults.NONE)
