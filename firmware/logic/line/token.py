"""Something that only one of two stations can have, whatever is lost, delayed or restarted.

Each end stores one bit, and tells it only once it is stored. The leader has the token while the
bits are equal, and the other while they differ. Only the end that has it changes its bit.
"""

from ..latch import Latch
from ..patterns import OFF, ON
from ..rack import Element, Rack
from .mail import hear, tell

_UNKNOWN = -1


class Token(Element):
    STATE = ("theirs",)

    def __init__(self, rack: Rack, name: str, other: str, leads: bool, stored: int) -> None:
        super().__init__(rack, name)
        self._leads = leads
        self._set = Latch(rack, name + ".set", stored)
        self._turn = Latch(rack, name + ".turn", stored)
        self._tell_set = tell(rack, name + ".set")
        self._tell_turn = tell(rack, name + ".turn")
        self._their_set = hear(rack, other, name + ".set")
        self._their_turn = hear(rack, other, name + ".turn")
        self.theirs = _UNKNOWN  # their bit as last heard. It cannot change while we have the token
        # Worked out afresh in every step.
        self.heard = False
        self.here = self.there = False  # neither, while either end's store is new

    def step(self) -> None:
        inputs = self.inputs
        turn = self._turn
        self._set.step()
        turn.step()
        self.heard = self.fresh[self._their_set] == 1
        if self.heard:
            self.theirs = inputs[self._their_turn] if inputs[self._their_set] else _UNKNOWN
        known = self._set.on and self.theirs != _UNKNOWN and turn.value == turn.kept
        self.here = known and (turn.value == self.theirs) == self._leads
        self.there = known and not self.here
        self.outputs[self._tell_set] = ON if self._set.kept else OFF
        self.outputs[self._tell_turn] = ON if turn.kept else OFF

    def is_new(self) -> bool:
        return not self._set.value

    def begin(self, here: bool) -> None:
        """With a new store, choose the bit that leaves the token here, or there."""
        if not (self.is_new() and self.heard):
            return
        if self.theirs != _UNKNOWN:
            self._turn.set(self.theirs if here == self._leads else 1 - self.theirs)
        elif not self._leads:
            return
        self._set.set(1)

    def hand_over(self) -> None:
        if self.here:
            self.here = False
            self._turn.set(1 - self._turn.value)
