"""A track circuit's relay, or an evaluator's opposed pair of contacts."""

from . import faults
from .rack import Element, Rack

# While an opposed pair changes over, both contacts are open for a moment.
CHANGE_OVER_MS = 1000


class Circuit(Element):
    def __init__(self, rack: Rack, name: str, config: dict) -> None:
        super().__init__(rack, name + ".contacts")
        self._clear = rack.input(name + ".clear")
        self._occupied = rack.input(name + ".occupied") if config["opposed"] else -1
        self._shunt_delay = rack.timer(config["shunt_delay_ms"])
        self._alike = rack.timer(CHANGE_OVER_MS)
        # Worked out afresh in every step.
        self.sound = False
        self.reads_clear = False
        self.clear = False  # and has done for longer than a loss of shunt lasts

    def is_as_before(self) -> bool:
        """A step would change nothing. Only after one, since what it works out is not kept."""
        if self._occupied >= 0 or not (self.sound and self.fresh[self._clear]):
            return False
        return self.clear if self.inputs[self._clear] else not self.reads_clear

    def step(self) -> None:
        clear = self.inputs[self._clear]
        fresh = self.fresh[self._clear]
        occupied = 1 - clear
        if self._occupied >= 0:
            occupied = self.inputs[self._occupied]
            fresh = fresh and self.fresh[self._occupied]
        if self._alike.run_while(fresh and clear == occupied):
            self.report(faults.CONTACTS_ALIKE)
        elif fresh and clear != occupied:
            self.report(faults.NONE)
        self.sound = bool(fresh) and not self.fault
        self.reads_clear = self.sound and clear > occupied
        self.clear = self._shunt_delay.run_while(self.reads_clear)
