"""A station's entry signal, which its interlocking works. Its contacts are only read."""

from .. import faults
from ..latch import Latch
from ..rack import Rack
from .ahead import OwnSignal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..head import Head

RESTORING_MS = 2000


class Entry(OwnSignal):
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
