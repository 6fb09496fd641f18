"""Track circuits, treadles and tone receivers."""

from .agenda import MS, SECOND, Alarm
from .spot import Spot, micrometres
from .wires import SlowRelease, Wires

TREADLE_RETURN_US = 2 * SECOND
# While the rails are switched, neither receiver has the tone.
HAND_OVER_US = 150 * MS


class Circuit:
    def __init__(self, wires: Wires, name: str, from_m: float, to_m: float, opposed: bool) -> None:
        self._contacts = wires.contacts
        self._name = name
        self._opposed = opposed
        self._trains = 0
        self._no_shunt = wires.fault(f"{name}.shunt", self._show)
        self._down = wires.fault(f"{name}.rail", self._show)
        self._cut = wires.fault(f"{name}.wire", self._show)
        self.spot = Spot(micrometres(from_m), micrometres(to_m), self._feel, whole_train=True)
        self._show()

    def _feel(self, change: int) -> None:
        self._trains += change
        self._show()

    def _show(self) -> None:
        occupied = self._down.on or (self._trains > 0 and not self._no_shunt.on)
        self._contacts.put(f"{self._name}.clear", int(not occupied and not self._cut.on))
        if self._opposed:
            self._contacts.put(f"{self._name}.occupied", int(occupied and not self._cut.on))


class Treadle:
    """Its arm returns slowly, and only a wheel towards the road presses it."""

    def __init__(self, wires: Wires, name: str, chainage_m: float, way: int) -> None:
        self._contacts = wires.contacts
        self._name = name
        self._arm = SlowRelease(wires.agenda, TREADLE_RETURN_US, self._show)
        self._deaf = wires.fault(f"{name}.deaf", self._show)
        self._cut = wires.fault(f"{name}.wire", self._show)
        at_um = micrometres(chainage_m)
        self.spot = Spot(at_um, at_um + 1, self._feel, way=way)
        self._show()

    def _feel(self, change: int) -> None:
        self._arm.feed(change > 0 and not self._deaf.on)
        self._show()

    def _show(self) -> None:
        self._contacts.put(f"{self._name}.free", int(not (self._arm.up or self._cut.on)))


class ToneReceivers:
    """Shorted rails carry a current and no voltage, and open ones the reverse."""

    def __init__(self, wires: Wires, name: str, standing_short: bool) -> None:
        self._wires = wires
        self._name = name
        self._standing_short = standing_short
        self._generators = 0
        self._acknowledged = False
        self._handing_over = Alarm(wires.agenda, self._show)
        self._dead = wires.fault(f"{name}.generator", self._show)
        self._deaf = {it: wires.fault(f"{name}.{it}", self._show) for it in ("voltage", "current")}
        self._shorted_beyond = wires.input(f"{name}.short_beyond", self._show)
        self._show()

    def reach(self, far_m: float, road_m: float, way: int) -> Spot:
        from_um, to_um = sorted(map(micrometres, (far_m, road_m)))
        return Spot(from_um, to_um, self._feel, facing=way)

    def acknowledge(self, energised: bool) -> None:
        if energised != self._acknowledged:
            self._acknowledged = energised
            if not self._shorted_beyond.on:
                self._handing_over.after(HAND_OVER_US)
            self._show()

    def _feel(self, change: int) -> None:
        self._generators += change
        self._show()

    def _show(self) -> None:
        tone = self._generators and not self._dead.on and self._handing_over.due_us is None
        shorted = self._shorted_beyond.on or self._acknowledged != self._standing_short
        for receiver, deaf in self._deaf.items():
            heard = tone and shorted == (receiver == "current") and not deaf.on
            self._wires.contacts.put(f"{self._name}.no_{receiver}", int(not heard))
