"""The next signal, as the one in rear needs to know it."""

from ..patterns import OFF, ON
from ..rack import Element, Rack
from .mail import hear, tell

_BITS = (".sound", ".proceed", ".covers", ".occupied", ".empty")


class Ahead(Element):
    def __init__(self, rack: Rack, name: str) -> None:
        super().__init__(rack, name)
        # Worked out afresh in every step.
        self.heard = False
        self.sound = False  # lit, for this direction, and with no wrong lamp
        self.proceed = False  # proved
        self.covers = False  # it has been proved at stop since an axle last passed it
        self.occupied = self.empty = False  # the track just beyond it; neither if in doubt


class FarSignal(Ahead):
    def __init__(self, rack: Rack, name: str, case: str) -> None:
        super().__init__(rack, name)
        self._first = len(rack.inputs)
        for ending in _BITS:
            hear(rack, case, name + ending)

    def step(self) -> None:
        inputs = self.inputs
        first = self._first
        self.heard = self.fresh[first] == 1
        self.sound = inputs[first] == 1
        self.proceed = inputs[first + 1] == 1
        self.covers = inputs[first + 2] == 1
        self.occupied = inputs[first + 3] == 1
        self.empty = inputs[first + 4] == 1


class OwnSignal(Ahead):
    """One that this case works or reads."""

    STATE = ("exposed",)

    def __init__(self, rack: Rack, name: str) -> None:
        super().__init__(rack, name)
        self._told = len(rack.outputs)
        for ending in _BITS:
            tell(rack, name + ending)
        self.heard = True
        self.exposed = 0

    def cover(self, passed: bool, at_stop: bool) -> None:
        """Also tells all that is known."""
        if passed or at_stop:
            self.exposed = 0 if at_stop else 1
        self.covers = not self.exposed
        outputs = self.outputs
        first = self._told
        outputs[first] = ON if self.sound else OFF
        outputs[first + 1] = ON if self.proceed else OFF
        outputs[first + 2] = ON if self.covers else OFF
        outputs[first + 3] = ON if self.occupied else OFF
        outputs[first + 4] = ON if self.empty else OFF
