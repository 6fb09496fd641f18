"""The trains in a log, from a controller's axles or from a monitor's contacts."""

from dataclasses import dataclass

from ..log.entries import GAP, STATE, Entry
from ..log.legend import Legend
from ..site.railway import full_name
from .closures import Closure, Road

# Axles that have stood on the island for this long are taken for a miscount.
STANDING_LIMIT_MS = 3_600_000
_DISORDER = ("step-missing", "step-late", "out-of-turn", "not-returned", "not-protected")


@dataclass
class Train:
    entry: Entry  # its first axle on the island; for a monitor, the island's being passed
    track: str
    closure: Closure | None
    road_known: bool
    at_road_ms: int
    down_ms: int | None
    direction: str | None = None
    axles: int | None = None
    kmh: int | None = None
    end_ms: int | None = None
    remark: str = ""

    @property
    def warning_s(self) -> float | None:
        if not self.closure:
            return 0 if self.road_known else None
        since_ms = self.at_road_ms - self.closure.start.log_ms
        return round(since_ms / 1000, 2) if self.closure.seen_from_start else None

    @property
    def down_before_s(self) -> float | None:
        return None if self.down_ms is None else round((self.at_road_ms - self.down_ms) / 1000, 2)


class _Reader:
    def __init__(self, legend: Legend, trains: list[Train], closures: list[Closure]) -> None:
        self._trains = trains
        self._closures = closures
        self._road = Road(legend.railway.crossing.barriers, closures)

    def take(self, entry: Entry) -> None:
        if entry.kind == STATE:
            for name, value in entry.value.items():
                self._point(entry, name, value, False)
        elif entry.kind in ("input", "output"):
            self._point(entry, entry.subject, entry.value, True)

    def _point(self, entry: Entry, name: str, value: int | str, exact: bool) -> None:
        raise NotImplementedError

    def _add(self, entry: Entry, track: str) -> Train:
        closure = self._road.closure
        down_ms = closure.down_ms if closure else None
        self._trains.append(Train(entry, track, closure, self._road.known, entry.log_ms, down_ms))
        return self._trains[-1]


@dataclass
class _Island:
    track: str
    road_share: float  # of the way from the head on side A
    train: Train | None = None
    way: int = 0
    inside: int = 0
    crossed: int = 0
    last_ms: int = 0


class _Axles(_Reader):
    def __init__(self, legend: Legend, trains: list[Train], closures: list[Closure]) -> None:
        super().__init__(legend, trains, closures)
        railway = legend.railway
        chainages = railway.heads()
        self._speeds: dict[str, int] = {}
        self._heads: dict[str, tuple[_Island, int]] = {}
        self._ends = {
            f"{it}.{end}": (it, end) for it in railway.crossing.barriers for end in ("up", "down")
        }
        for name, track in railway.crossing.track.items():
            first, last = (full_name(name, head) for head in track.island)
            length_m = chainages[last] - chainages[first] or 1
            island = _Island(name, (railway.crossing.chainage_m - chainages[first]) / length_m)
            self._heads |= {first: (island, 1), last: (island, -1)}

    def take(self, entry: Entry) -> None:
        if entry.kind == "axle":
            if entry.subject in self._heads:
                self._count(entry, *self._heads[entry.subject])
        elif entry.kind == "speed":
            self._speeds[entry.subject] = entry.value
        elif entry.kind == "done":
            for island, _ in self._heads.values():
                if entry.subject in (island.track, f"{island.track}.island"):
                    island.train = None
        else:
            super().take(entry)

    def _point(self, entry: Entry, name: str, value: int | str, exact: bool) -> None:
        if name == "lights.dark":
            self._road.set_warned(entry, value != 1, exact)
        elif name in self._ends:
            self._road.set_end(
                entry, *self._ends[name], None if value == "stale" else int(value == 1), exact
            )

    def _count(self, entry: Entry, island: _Island, side: int) -> None:
        """`side` is +1 for the head on side A, where an axle towards side B comes in."""
        inward = entry.value * side
        if not island.train or entry.log_ms - island.last_ms > STANDING_LIMIT_MS:
            if inward <= 0:
                return
            island.train = self._add(entry, island.track)
            island.train.direction = "A to B" if side > 0 else "B to A"
            island.train.kmh = self._speeds.get(entry.subject)
            island.train.remark = "not counted out"
            island.way, island.inside, island.crossed = side, 0, 0
        train = island.train
        island.inside += inward
        island.last_ms = entry.log_ms
        if side == island.way:
            train.axles = max(train.axles or 0, island.inside + island.crossed)
        else:
            if not island.crossed:
                share = island.road_share if island.way > 0 else 1 - island.road_share
                across_ms = entry.log_ms - train.entry.log_ms
                # A train that stopped on the island may have reached the road at once.
                train.at_road_ms = train.entry.log_ms + round(share * across_ms) * (
                    across_ms < 15_000
                )
            island.crossed -= inward
        if island.inside <= 0:
            train.end_ms = entry.log_ms
            train.remark = "" if island.crossed == train.axles else "set back"
            island.train = None


class _Contacts(_Reader):
    def __init__(self, legend: Legend, trains: list[Train], closures: list[Closure]) -> None:
        super().__init__(legend, trains, closures)
        relays = legend.railway.relays
        self._contacts = relays.contacts if relays else {}
        self._steps = relays.steps() if relays else {}
        self._active: dict[str, int | None] = {}
        self._step_active: dict[str, int | None] = {}

    def take(self, entry: Entry) -> None:
        if entry.kind == "passage":
            for closure in reversed(self._closures):
                if closure.verdict:
                    break
                closure.verdict = str(entry.value)
        elif entry.kind in ("fault", "again") and entry.value in _DISORDER and self._road.closure:
            # The monitor gives its verdict at rest, which a jammed crossing never reaches.
            self._road.closure.verdict = "out-of-order"
        super().take(entry)

    def _point(self, entry: Entry, name: str, value: int | str, exact: bool) -> None:
        contact = self._contacts.get(name)
        active = None if not contact or value == "stale" else int(value != contact.rest)
        if not contact or active == self._active.get(name):
            return
        exact = exact and self._active.get(name) is not None
        self._active[name] = active
        twins = {self._active.get(pin) for pin in self._steps[contact.step]} - {None}
        # A step moves with the first of its twins. A twin that is merely seen again moves nothing.
        if not exact and len(twins) > 1:
            active = 0
        if active == self._step_active.get(contact.step) or (active is None and twins):
            return
        self._step_active[contact.step] = active
        owner = str(contact.of)
        if contact.shows == "signals_on" and active is not None:
            self._road.set_warned(entry, active == 1, exact)
        elif contact.shows == "upright":
            self._road.set_end(entry, owner, "up", None if active is None else 1 - active, exact)
        elif contact.shows == "down":
            self._road.set_end(entry, owner, "down", active, exact)
        elif contact.shows == "island_passed" and active and exact:
            self._add(entry, owner).end_ms = entry.log_ms


class Passages:
    def __init__(self) -> None:
        self.trains: list[Train] = []
        self.closures: list[Closure] = []
        self._reader: _Reader | None = None

    def take(self, entry: Entry) -> None:
        # Nothing is carried over a start or a gap.
        if not self._reader or entry.kind == GAP or (entry.kind == STATE and entry.subject):
            kind = _Contacts if entry.legend.role == "monitor" else _Axles
            self._reader = kind(entry.legend, self.trains, self.closures)
        self._reader.take(entry)
