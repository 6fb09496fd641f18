"""The section behind a signal. It is clear only if its last train was seen to move on."""

from .. import faults
from ..circuit import Circuit
from ..head import Head
from ..latch import Latch
from ..patterns import OFF, ON
from ..rack import Element, Rack
from ..section import AXLE_LIMIT, KNOWN, SIDE_A, SIDE_B, Section
from . import words
from .mail import tell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .ahead import Ahead

_EMPTY, _ENTERED, _AHEAD_EMPTY, _MOVED_ON = range(4)


class Block(Element):
    def __init__(self, rack: Rack, section: str) -> None:
        super().__init__(rack, section + ".sequence")
        self.section_name = section
        self._tell_clear = tell(rack, section + ".clear")
        self._tell_sound = tell(rack, section + ".sound")
        self._tell_resettable = tell(rack, section + ".resettable")
        # Worked out afresh in every step.
        self.arrival = False  # something has just come in past the signal
        self.blind = True  # to the next arrival
        self.left = False  # what came in was surely a train, and no flicker
        self.occupied = False  # by a train, as far as can be told
        self.empty = False  # as detected, whatever the sequence
        self.clear = self.sound = False

    def detect(self) -> None:
        raise NotImplementedError

    def judge(self, ahead: "Ahead | None", watching: bool) -> None:
        """`watching` is false while trains run the other way."""
        raise NotImplementedError

    def refusal(self, verb: str) -> str:
        raise NotImplementedError

    def carry_out(self, verb: str) -> None:
        raise NotImplementedError

    def state(self) -> str:
        raise NotImplementedError

    def holds_a_counted_train(self) -> bool:
        return False

    def conclude(self, trusted: bool, held: int, sound: bool, resettable: bool) -> None:
        self.clear = trusted and self.empty and not held
        self.report(faults.SECTION_HELD if held and not self.occupied else faults.NONE)
        self.sound = sound and not self.fault
        outputs = self.outputs
        outputs[self._tell_clear] = ON if self.clear else OFF
        outputs[self._tell_sound] = ON if self.sound else OFF
        outputs[self._tell_resettable] = ON if resettable else OFF


class CountedBlock(Block):
    """Counting the last axle out at the far head shows that the train has moved on."""

    STATE = ("held", "owed_a", "owed_b")

    def __init__(self, rack: Rack, name: str, way: int, head_a: Head, head_b: Head) -> None:
        """`way` is that of its signal: +1 is towards side B."""
        super().__init__(rack, name)
        self.section = Section(rack, name, head_a, head_b)
        self._entry = SIDE_A if way > 0 else SIDE_B
        self.held = 0
        # Axles out at one head wait while the other is not heard, as it may owe their coming in.
        self.owed_a = self.owed_b = 0

    def detect(self) -> None:
        section = self.section
        in_a = section.head_a.axles
        in_b = -section.head_b.axles
        self.arrival = (in_a if self._entry == SIDE_A else in_b) > 0
        if in_a > 0:
            section.enter(SIDE_A, in_a)
        if in_b > 0:
            section.enter(SIDE_B, in_b)
        late = self.owed_a or self.owed_b
        self.owed_a = min(AXLE_LIMIT + 1, self.owed_a - min(0, in_a))
        self.owed_b = min(AXLE_LIMIT + 1, self.owed_b - min(0, in_b))
        if section.head_a.usable and section.head_b.usable and (self.owed_a or self.owed_b):
            inward = section.last_inward
            self._leave(SIDE_A, self.owed_a)
            self._leave(SIDE_B, self.owed_b)
            # Counts that were held up do not show which came last.
            if inward and (late or max(self.owed_a, self.owed_b) > 2) and self._in_doubt():
                section.last_inward = 1
            self.owed_a = self.owed_b = 0
        section.judge()
        self.occupied = section.axles > 0
        self.left = self.arrival
        self.blind = not (section.head_a if self._entry == SIDE_A else section.head_b).usable

    def judge(self, ahead: "Ahead | None", watching: bool) -> None:
        section = self.section
        self.empty = bool(section.heads_free()) and not section.axles
        trusted = bool(section.trusted)
        self.conclude(trusted, self.held, trusted, not section.last_inward)

    def holds_a_counted_train(self) -> bool:
        return self.occupied and self.sound

    def refusal(self, verb: str) -> str:
        if not self.section.heads_free():
            return words.HEAD_NOT_FREE
        return words.LAST_COUNT_INWARD if verb == words.RESET and self.section.last_inward else ""

    def carry_out(self, verb: str) -> None:
        self.section.reset(verb == words.SWEEP)
        self.held = 0

    def state(self) -> str:
        return "held" if self.fault else self.section.state()

    def _in_doubt(self) -> bool:
        section = self.section
        return section.phase != KNOWN or section.from_a + section.from_b > 0

    def _leave(self, side: int, axles: int) -> None:
        if axles:
            backed_out = self.section.leave(side, axles)
            if side == self._entry or not backed_out:
                self.held = 1 if backed_out else 0


class CircuitBlock(Block):
    """The next section must turn occupied while this one is, and stay so until this one clears."""

    STATE = ("stage",)

    def __init__(self, rack: Rack, name: str, config: dict, stored: int) -> None:
        super().__init__(rack, name)
        self._circuit = Circuit(rack, name, config)
        self._held = Latch(rack, name + ".held", stored)
        self.stage = _EMPTY

    def detect(self) -> None:
        circuit = self._circuit
        circuit.step()
        self._held.step()
        self.occupied = circuit.sound and not circuit.reads_clear
        self.arrival = self.occupied and self.stage == _EMPTY
        if self.arrival:
            self.stage = _ENTERED

    def judge(self, ahead: "Ahead | None", watching: bool) -> None:
        circuit = self._circuit
        if self.stage and ahead and ahead.heard:
            if ahead.empty and self.occupied:
                self.stage = _AHEAD_EMPTY
            elif ahead.occupied and self.stage == _AHEAD_EMPTY:
                self.stage = _MOVED_ON
        if self.stage and circuit.clear:
            if watching:
                self._held.set(0 if self.stage == _MOVED_ON else 1)
            self.stage = _EMPTY
        self.empty = circuit.clear
        self.blind = not circuit.sound or self.stage != _EMPTY
        self.left = self.stage == _MOVED_ON
        self.conclude(True, self._held.value, circuit.sound, True)

    def refusal(self, verb: str) -> str:
        return "" if self._circuit.clear else words.SECTION_OCCUPIED

    def carry_out(self, verb: str) -> None:
        self._held.set(0)

    def state(self) -> str:
        if not self._circuit.sound:
            return "unknown"
        return "clear" if self.clear else "held" if self.fault else "occupied"


class Threshold(Block):
    """Where the line has no detection, a short circuit beyond the exit signal restores it."""

    STATE = ("was_clear",)

    def __init__(self, rack: Rack, name: str) -> None:
        super().__init__(rack, name)
        self._clear = rack.input(name + ".clear")
        self.was_clear = 0

    def detect(self) -> None:
        clear = self.inputs[self._clear]
        self.occupied = bool(self.fresh[self._clear] and not clear)
        self.arrival = self.occupied and self.was_clear == 1
        self.was_clear = clear

    def judge(self, ahead: "Ahead | None", watching: bool) -> None:
        self.clear = self.empty = self.was_clear == 1
        self.blind = not self.clear

    def state(self) -> str:
        return "clear" if self.clear else "occupied"
