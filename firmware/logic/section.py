"""The axles between two counting heads."""

from . import faults
from .head import Head
from .rack import Element, Rack

SIDE_A = 0
SIDE_B = 1
AXLE_LIMIT = 2000

UNKNOWN = 0
DISTURBED = 1
AWAITING_SWEEP = 2
BEING_SWEPT = 3
KNOWN = 4
_PHASE_NAMES = ("unknown", "disturbed", "awaiting-sweep", "being-swept")

_FAULT_OF = (
    faults.COUNT_UNKNOWN,
    faults.COUNT_DISTURBED,
    faults.COUNT_UNKNOWN,
    faults.COUNT_UNKNOWN,
    faults.NONE,
)


class Section(Element):
    """Axles cannot pass each other, so two counts tell from which end each one came."""

    STATE = ("phase", "from_a", "from_b", "last_inward", "doubted")

    def __init__(self, rack: Rack, name: str, head_a: Head, head_b: Head) -> None:
        super().__init__(rack, name)
        self.head_a = head_a
        self.head_b = head_b
        self.phase = UNKNOWN
        self.from_a = 0
        self.from_b = 0
        self.last_inward = 0
        self.doubted = 0  # axles that a sweep took off the count, and that may still be inside
        # Worked out afresh in every step.
        self.axles = 0
        self.trusted = False
        self.damped = False

    def enter(self, side: int, axles: int) -> None:
        room = AXLE_LIMIT - self.from_a - self.from_b
        if axles > room:
            axles = room
            self.phase = DISTURBED
        if side == SIDE_A:
            self.from_a += axles
        else:
            self.from_b += axles
        self.last_inward = 1
        self._note_count()

    def leave(self, side: int, axles: int) -> bool:
        """Count axles out, and say whether any of them left the way it came."""
        near = self.from_a if side == SIDE_A else self.from_b
        far = self.from_b if side == SIDE_A else self.from_a
        backing = min(axles, near)
        through = min(axles - backing, far)
        if backing + through < axles:
            # An unknown section may well hold more than it has seen come in.
            if self.phase != UNKNOWN:
                self.phase = DISTURBED
            self.doubted = max(0, self.doubted - (axles - backing - through))
        elif self.phase == AWAITING_SWEEP:
            # A train that was inside would leave first, and pass for the one that sweeps.
            if through > self.doubted:
                self.phase = BEING_SWEPT
            self.doubted = max(0, self.doubted - through)
        self.from_a -= backing if side == SIDE_A else through
        self.from_b -= through if side == SIDE_A else backing
        self.last_inward = 0
        self._note_count()
        return backing > 0

    def judge(self) -> None:
        """Draw the conclusions, once this step's axles are counted."""
        head_a = self.head_a
        head_b = self.head_b
        self.axles = self.from_a + self.from_b
        self.damped = head_a.damped or head_b.damped
        if head_a.faulty or head_b.faulty:
            self.phase = DISTURBED
        elif self.phase == BEING_SWEPT and not self.axles:
            self.phase = KNOWN
        self.trusted = self.phase == KNOWN and head_a.usable and head_b.usable
        if self.fault != _FAULT_OF[self.phase]:
            self.report(_FAULT_OF[self.phase])

    def heads_free(self) -> int:
        return self.head_a.usable and self.head_b.usable and not self.damped

    def state(self) -> str:
        if self.phase != KNOWN:
            return _PHASE_NAMES[self.phase]
        return "occupied" if self.axles or self.damped else "clear" if self.trusted else "unknown"

    def sweeping(self) -> bool:
        return self.phase == AWAITING_SWEEP or self.phase == BEING_SWEPT

    def reset(self, sweep: bool) -> None:
        self.doubted = min(AXLE_LIMIT, self.doubted + self.from_a + self.from_b) if sweep else 0
        self.from_a = self.from_b = 0
        if sweep:
            # `last_inward` stays, or a sweep would unlock a direct reset that was refused.
            self.phase = AWAITING_SWEEP
        else:
            self.phase = KNOWN
            self.last_inward = 0
        self._note_count()

    def _note_count(self) -> None:
        self.rack.journal.note("count", self.name, self.from_a + self.from_b)
