"""A station's sections: whether each is clear, and which route holds it."""

from .. import faults
from ..circuit import Circuit
from ..patterns import OFF, ON
from ..rack import Rack
from .kept import Kept

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .points import Points
    from .route import Route

_UNSEEN, _EMPTY, _FAILED, _ENTERED = range(4)


class TrackSection(Kept):
    """A train that came in must be seen to move on. Otherwise `value` holds it until a reset."""

    STATE = ("value", "stage")

    def __init__(self, rack: Rack, name: str, circuit: dict, stored: int) -> None:
        super().__init__(rack, name, name + ".held", 1, stored)
        self.circuit = Circuit(rack, name, circuit)
        self._lamps = rack.output("panel." + name + ".clear")
        rack.output("panel." + name + ".locked")
        # Each with the points, and their positions, that join it. None if trains can leave unseen.
        self.neighbours: list[tuple[TrackSection, tuple[tuple[Points, int], ...]]] = []
        self.stage = _UNSEEN
        # Worked out from its inputs and the routes. One not heard of is none of the three.
        self.occupied = self.reads_clear = self.clear = False
        self.holder: Route | None = None
        self.overlapper: Route | None = None

    def detect(self) -> None:
        circuit = self.circuit
        circuit.step()
        self.reads_clear = circuit.reads_clear
        self.occupied = circuit.sound and not circuit.reads_clear
        self.clear = circuit.clear and not self.value

    def judge(self) -> None:
        """Once its neighbours have been detected too."""
        if self.occupied:
            if self.stage <= _EMPTY:
                self.stage = _ENTERED if self.stage == _UNSEEN or self._train_beside() else _FAILED
        elif self.stage != _EMPTY and self.circuit.clear:
            if self.stage == _ENTERED and self.neighbours and not self._train_moved_on():
                self.keep(1)
                self.clear = False
            self.stage = _EMPTY
        if self.value or self.fault:
            self.report(faults.SECTION_HELD if self.value else faults.NONE)

    def indicate(self) -> None:
        route = self.holder or self.overlapper
        self.outputs[self._lamps] = ON if self.clear else OFF
        self.outputs[self._lamps + 1] = route.lamps if route else OFF

    def is_trusted(self) -> bool:
        return self.circuit.sound

    def is_empty(self) -> bool:
        """By its circuit alone, whether or not it is held."""
        return self.circuit.clear

    def state(self) -> str:
        if not self.circuit.sound:
            return "unknown"
        return "clear" if self.clear else "held" if self.value else "occupied"

    def _train_beside(self) -> bool:
        for each, _ in self.neighbours:
            if not each.clear:
                return True
        return False

    def _train_moved_on(self) -> bool:
        """What is beyond points that lie the other way is another train."""
        for each, joining in self.neighbours:
            reached = not each.clear
            for points, position in joining:
                if points.position == 1 - position:
                    reached = False
            if reached:
                return True
        return False
