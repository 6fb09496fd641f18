"""The section behind a signal. It is clear only if its last train was seen to move on."""

from .. import faults
from ..patterns import OFF, ON
from ..rack import Element, Rack
from ..section import Section
from .mail import tell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..section import Section
    from .ahead import Ahead


class Block(Element):
    def __init__(self, rack: Rack, section: str) -> None:
        super().__init__(rack, section + ".sequence")
        self.section_name = section
        self.counted: list[Section] = []  # its section, if that counts axles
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
