"""The next signal, as the one in rear needs to know it."""

from .. import faults
from ..head import Head
from ..latch import Latch
from ..patterns import OFF, ON
from ..rack import Element, Rack
from .mail import hear, tell

RESTORING_MS = 2000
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


class Entry(OwnSignal):
    """A station's entry signal, which its interlocking works. Its contacts are only read."""

    STATE = ("exposed", "was_empty")

    def __init__(
        self, rack: Rack, config: dict, head: "Head | None", proving_ms: int, stored: int
    ) -> None:
        name = config["name"]
        super().__init__(rack, name)
        self._way = config["way"]
        self._head = head
        self._proceed = rack.input(name + ".proceed")
        self._stop = rack.input(name + ".stop")
        self._beyond_clear = -1 if head else rack.input(name + ".beyond.clear")
        self._changing_over = rack.timer(proving_ms)
        # A restart puts our own signals to stop, but not this one. Only a lasting fault is stored.
        self._left_clear = Latch(rack, name + ".left_clear", stored)
        self._not_restored = rack.timer(RESTORING_MS)
        self.was_empty = 0
        self.at_stop = False

    def step(self) -> None:
        from_proceed = self.inputs[self._proceed]
        from_stop = self.inputs[self._stop]
        seen = self.fresh[self._proceed] and self.fresh[self._stop]
        self.proceed = bool(seen and from_proceed > from_stop)
        self.at_stop = bool(seen and from_stop > from_proceed)
        out = self._changing_over.run_while(seen and from_proceed == from_stop)
        if seen:
            wrong = faults.WRONG_LAMP if from_proceed else faults.SIGNAL_OUT
            self.report(wrong if out else faults.NONE)
        self.sound = bool(seen and not out)
        if self._head:
            passed = self._head.axles * self._way > 0
        else:
            self.empty = self.inputs[self._beyond_clear] == 1
            self.occupied = self.fresh[self._beyond_clear] == 1 and not self.empty
            passed = self.occupied and self.was_empty == 1
            self.was_empty = 1 if self.empty else 0
        left_clear = self._left_clear
        left_clear.step()
        self.cover(passed or left_clear.value == 1, self.at_stop)
        left_clear.set(
            self.exposed & (self._not_restored.run_while(self.exposed) | left_clear.value)
        )

    def worst_fault(self) -> int:
        return self.fault

    def state(self) -> str:
        return "proceed" if self.proceed else "stop" if self.at_stop else "dark"
