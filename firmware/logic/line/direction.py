"""Which way trains run on a single track."""

from ..latch import Latch
from ..patterns import OFF, ON
from ..rack import Element, Rack
from .mail import hear, tell
from .token import Token

# Reports of a train that moves from one section to the next may come a frame apart.
STEADY_MS = 2000


class Direction(Element):
    """At a station. Having the token is not enough: it must also have seen the line clear since."""

    STATE = ("shown",)

    def __init__(self, rack: Rack, track: str, other: str, on_side_a: bool, stored: int) -> None:
        super().__init__(rack, track)
        self.token = Token(rack, track + ".direction", other, on_side_a, stored)
        self.holding = Latch(rack, track + ".holding", stored)
        self._tell_sends = tell(rack, track + ".sends")
        self._tell_receives = tell(rack, track + ".receives")
        self._they_send = hear(rack, other, track + ".sends")
        self._steady = rack.timer(STEADY_MS)
        self.shown = 0
        # Worked out afresh in every step.
        self.sends = self.receives = self.line_clear = False

    def step(self, line_clear: bool, they_are_quiet: int) -> None:
        token = self.token
        holding = self.holding
        token.step()
        holding.step()
        self.line_clear = self._steady.run_while(line_clear and token.heard)
        they_send = self.inputs[self._they_send]
        if token.heard and (they_send or not token.here):
            holding.set(0)
        elif token.here and self.line_clear and they_are_quiet:
            holding.set(1)
        if self.line_clear:
            token.begin(False)
        self.sends = token.here and holding.on
        self.receives = token.there
        self.outputs[self._tell_sends] = ON if self.sends else OFF
        self.outputs[self._tell_receives] = ON if self.receives else OFF
        shown = 1 if self.sends else 2 if self.receives else 0
        if shown != self.shown:
            self.shown = shown
            self.rack.journal.note("direction", self.name, self.state())

    def stuck(self) -> bool:
        """Only a line that does not read clear keeps this end from having a direction."""
        return not (self.line_clear or self.sends) and (self.token.here or self.token.is_new())

    def force(self) -> None:
        self.token.begin(False)
        if self.token.here:
            self.holding.set(1)

    def hand_over(self) -> None:
        self.sends = False
        self.holding.set(0)
        self.token.hand_over()

    def state(self) -> str:
        return "sending" if self.sends else "receiving" if self.receives else "not set"


class FarDirection:
    """Between the stations. Either one's word will do, so a cut stops only the signal before it."""

    def __init__(self, rack: Rack, track: str, ends: list[str]) -> None:
        self._inputs = rack.inputs
        self._a_sends = hear(rack, ends[0], track + ".sends")
        self._a_receives = hear(rack, ends[0], track + ".receives")
        self._b_sends = hear(rack, ends[1], track + ".sends")
        self._b_receives = hear(rack, ends[1], track + ".receives")

    def way(self) -> int:
        inputs = self._inputs
        towards_b = inputs[self._a_sends] | inputs[self._b_receives]
        return towards_b - (inputs[self._b_sends] | inputs[self._a_receives])
