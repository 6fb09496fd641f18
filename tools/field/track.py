"""The track as a graph, and the things on it that feel a wheel."""

from collections.abc import Callable
from dataclasses import dataclass

from ..site.railway import Railway
from .wires import Wires

MICROMETRES = 1_000_000


def micrometres(metres: float) -> int:
    return round(metres * MICROMETRES)


@dataclass(frozen=True)
class Spot:
    """Tells `felt` +1 when an axle comes to lie in [from, to), and -1 when it leaves."""

    from_um: int
    to_um: int
    felt: Callable[[int], None]
    whole_train: bool = False  # a train that stands over it counts, even between two axles


class Head:
    """Two systems that overlap, so a rolling wheel gives four evenly spaced edges."""

    def __init__(self, wires: Wires, name: str, chainage_m: float, wiring: dict) -> None:
        self._wires = wires
        self._name = name
        self._damped_level = wiring["damped_level"]
        self._axles = [0, 0]
        self._cut = wires.fault(f"{name}.wire", self._show)
        self._deaf = wires.fault(f"{name}.deaf", self._show)
        self._stuck = wires.fault(f"{name}.stuck", self._show)
        middle, half = micrometres(chainage_m), wiring["spacing_mm"] * 500
        self.spots = [
            Spot(middle - 3 * half, middle + half, lambda change: self._feel(0, change)),
            Spot(middle - half, middle + 3 * half, lambda change: self._feel(1, change)),
        ]
        self._show()

    def _feel(self, system: int, change: int) -> None:
        self._axles[system] += change
        self._show_system(system)

    def _show(self) -> None:
        self._wires.contacts.put(f"{self._name}.ok", int(not self._cut.on))
        self._show_system(0)
        self._show_system(1)

    def _show_system(self, system: int) -> None:
        damped = (self._axles[system] and not self._deaf.on) or (self._stuck.on and not system)
        level = self._damped_level if damped else 1 - self._damped_level
        self._wires.wheel_levels.put((self._name, system), 0 if self._cut.on else level)


class RoadSpot:
    def __init__(self, wires: Wires, track: str, chainage_m: float) -> None:
        self._seen = wires.seen
        self._signal = f"{track}.on_road"
        self._trains = 0
        middle = micrometres(chainage_m)
        self.spot = Spot(middle, middle + 1, self._feel, whole_train=True)
        self._feel(0)

    def _feel(self, change: int) -> None:
        self._trains += change
        self._seen.put(self._signal, int(self._trains > 0))


class Layout:
    """Tracks are the nodes, and `continues_as` joins them."""

    def __init__(self, wires: Wires, railway: Railway, heads: list[dict]) -> None:
        self._railway = railway
        self._spots: dict[str, list[Spot]] = {name: [] for name in railway.track}
        chainages = railway.heads()
        for wiring in heads:
            name = wiring["name"]
            self._spots[name.split(".")[0]] += Head(wires, name, chainages[name], wiring).spots
        for name in railway.crossing.track:
            self._spots[name].append(RoadSpot(wires, name, railway.crossing.chainage_m).spot)

    def add_spot(self, track: str, spot: Spot) -> None:
        self._spots[track].append(spot)

    def spots_from(self, track: str) -> list[Spot]:
        """Everything that a train on this track can come to."""
        return [spot for each in self._railway.joined(track) for spot in self._spots[each]]
