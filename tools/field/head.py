"""A wheel sensor with its evaluation board."""

from .spot import Spot, micrometres
from .wires import Wires

REST_MA = 5.0
DAMPED_MA = 3.0
SHORT_MA = 15.0
DRIFTED_MA = 5.9


class Head:
    """Two systems that overlap, so a rolling wheel gives four evenly spaced edges."""

    def __init__(
        self, wires: Wires, name: str, chainage_m: float, spacing_mm: int, looped: bool
    ) -> None:
        self._wires = wires
        self._name = name
        self._axles = [0, 0]
        self._visited: list[int] = []  # the systems in the order in which they changed
        self._cut = wires.fault(f"{name}.wire", self._show)
        self._deaf = wires.fault(f"{name}.deaf", self._show)
        self._stuck = wires.fault(f"{name}.stuck", self._show)
        self._loops = [
            {
                it: wires.fault(f"{name}.{system}.{it}", self._show)
                for it in ("open", "short", "drift")
            }
            for system in ("ab" if looped else "")
        ]
        middle, half = micrometres(chainage_m), spacing_mm * 500
        self.spots = [
            Spot(middle - 3 * half, middle + half, lambda change: self._feel(0, change)),
            Spot(middle - half, middle + 3 * half, lambda change: self._feel(1, change)),
        ]
        for way in (0, 1):
            wires.pulses.put((name, way), 0)
        self._show()

    def _feel(self, system: int, change: int) -> None:
        self._axles[system] += change
        self._show_system(system)
        self._visited.append(system)
        if not any(self._axles):
            first, last = self._visited[0], self._visited[-1]
            self._visited.clear()
            if first != last and not (self._cut.on or self._deaf.on or self._stuck.on):
                self._wires.pulses.put(
                    (self._name, first), self._wires.pulses[self._name, first] + 1
                )

    def _show(self) -> None:
        self._wires.contacts.put(f"{self._name}.ok", int(not self._cut.on))
        self._show_system(0)
        self._show_system(1)

    def _show_system(self, system: int) -> None:
        damped = bool(self._axles[system] and not self._deaf.on) or (self._stuck.on and not system)
        self._wires.damped.put((self._name, system), None if self._cut.on else damped)
        if self._loops:
            faults = self._loops[system]
            current_ma = DAMPED_MA if damped else DRIFTED_MA if faults["drift"].on else REST_MA
            if faults["open"].on or faults["short"].on or self._cut.on:
                current_ma = SHORT_MA if faults["short"].on else 0
            self._wires.measured.put(f"{self._name}.{'ab'[system]}", current_ma)
