"""The track as a graph, and the things on it that feel a wheel."""

from ..site.railway import Railway
from .detectors import Circuit, ToneReceivers, Treadle
from .head import Head
from .spot import Spot, micrometres
from .wires import Wires

USUAL_SPACING_MM = 60


class Presence:
    """Traces whether a train is really there, whatever is detected."""

    def __init__(self, wires: Wires, signal: str, from_m: float, to_m: float) -> None:
        self._seen = wires.seen
        self._signal = signal
        self._trains = 0
        self.spot = Spot(micrometres(from_m), micrometres(to_m) + 1, self._feel, whole_train=True)
        self._feel(0)

    def _feel(self, change: int) -> None:
        self._trains += change
        self._seen.put(self._signal, int(self._trains > 0))


class Layout:
    """Tracks are the nodes, and `continues_as` joins them."""

    def __init__(self, wires: Wires, railway: Railway, spacings_mm: dict[str, int] | None) -> None:
        """With no spacings, the detection belongs to relays that are modelled elsewhere."""
        self._railway = railway
        self._spots: dict[str, list[Spot]] = {name: [] for name in railway.track}
        chainages = railway.heads()
        self.tones: dict[str, ToneReceivers] = {}
        for name in () if spacings_mm is None else railway.heads_in_use():
            spacing_mm = (spacings_mm or {}).get(name, USUAL_SPACING_MM)
            head = Head(wires, name, chainages[name], spacing_mm, name in railway.looped_heads())
            self._spots[name.split(".")[0]] += head.spots
        for name in railway.crossing_tracks():
            road_m = railway.crossing.chainage_m
            self._spots[name].append(Presence(wires, f"{name}.on_road", road_m, road_m).spot)
            self._add_detectors(wires, name)

    def add_spot(self, track: str, spot: Spot) -> None:
        self._spots[track].append(spot)

    def spots_from(self, track: str) -> list[Spot]:
        """Everything that a train on this track can come to."""
        return [spot for each in self._railway.joined(track) for spot in self._spots[each]]

    def _add_detectors(self, wires: Wires, name: str) -> None:
        crossing = self._railway.crossing
        track, spots = crossing.track[name], self._spots[name]
        for section, ends in self._railway.circuits(name).items():
            spots.append(Circuit(wires, f"{name}.{section}", *ends, section in track.opposed).spot)
        if track.has_tone:
            standing_short = track.tone_acknowledge == "unshort"
            self.tones[f"{name}.tone"] = ToneReceivers(wires, f"{name}.tone", standing_short)
        for it in self._railway.switch_on_points(name):
            if it.kind == "treadle":
                spots.append(Treadle(wires, it.name, it.chainage_m, it.way).spot)
            elif it.kind == "tone":
                spots.append(self.tones[it.name].reach(it.chainage_m, crossing.chainage_m, it.way))
