"""A few trains in a site that begins and ends at rest."""

from random import Random

from ...field.station.walker import Walker
from ...sim.target import Target
from ...site.station.joins import joined_lines
from .desk import Desk
from .roamer import LOCOMOTIVE, Roamer, vehicles
from .signaller import Signaller

# With no wheel turning for this long, the trains are lifted off.
PATIENCE_S = 400
TIDYING_ROUNDS = 4
POWER_CUT_CHANCE = 0.004
# By how a signaller behaves: the chance of a random command each time that he looks up.
MANNERS = {"orderly": 0, "careless": 0.08, "reckless": 0.5}


class Traffic:
    def __init__(self, target: Target, random: Random) -> None:
        self._target, self._random = target, random
        self._railway = railway = target.site.file.railway
        self.desk = Desk(target)
        self._signaller = Signaller(target, self.desk, random)
        self.entrances = {
            line: (station, it)
            for station in railway.station.values()
            for line, it in station.lines.items()
            if station.entry_from(line) and line not in joined_lines(station, railway.line)
        }
        # So many trains can wait each way without filling a station.
        self._room = min(
            max(1, sum(it.kind == "exit" for it in station.signals.values()) // 4)
            for station in railway.station.values()
        )
        self._shunts = any(
            it.shunts for each in railway.station.values() for it in each.signals.values()
        )
        self._far_entries = [
            it.removesuffix(".proceed") for it in target.field.inputs if it.endswith(".proceed")
        ]
        self.roamers: list[Roamer] = []

    def present(self) -> list[Roamer]:
        return [it for it in self.roamers if it.train.present]

    def moving(self) -> list[tuple[Walker, int]]:
        return [(it.walker, it.way) for it in self.present() if not it.driver.overran]

    def run(self, trains: int, manner: str, failed: list) -> None:
        """Until the trains have left or are stuck, or something is in `failed`."""
        desk, random = self.desk, self._random
        desk.begin()
        self.roamers = []
        places: list[float] = []
        moved_s = 0.0
        while (len(self.roamers) < trains or self.present()) and not failed:
            if len(self.roamers) < trains and (random.random() < 0.1 or not self.present()):
                self._admit(random.choice(sorted(self.entrances)))
            self._free_lines()
            if present := self.present():
                roamer = random.choice(present)
                self._signaller.route(roamer, [it for it in present if it is not roamer])
            if random.random() < MANNERS[manner]:
                self._signaller.meddle()
            if MANNERS[manner] and random.random() < POWER_CUT_CHANCE:
                desk.cut_power(random.choice(sorted(self._railway.station)), random.uniform(1, 30))
            desk.wait(random.uniform(0.5, 8))
            if (now := [it.train.head_m for it in self.present()]) != places:
                places, moved_s = now, desk.now_s
            elif desk.now_s - moved_s > PATIENCE_S:
                break

    def let_routes_go(self) -> None:
        stations = self._railway.station.values()
        self.desk.wait(
            max(it.request_s + it.overlap_s for it in stations) if self.desk.stages else 30
        )

    def clear_up(self) -> str:
        """Gives what is still not at rest."""
        stuck = self.present()
        for it in stuck:
            it.train.lift_off()
        while self.present():
            self.desk.wait(5)
        self._free_lines()
        for attempt in range(TIDYING_ROUNDS):
            self._signaller.tidy(bool(stuck) and not attempt)
            longest_s = max(it.release_s for it in self._railway.station.values())
            self.desk.wait(longest_s + 5 if self.desk.stages else 25)
            if not self._unrest():
                break
        return self._unrest()

    def _unrest(self) -> str:
        field = self._target.field
        assert field.stations
        found = [f"{phrase} is {stage}" for phrase, stage in self.desk.stages.items()]
        found += [
            f"{n} reports {it.status}"
            for n, it in field.cases.items()
            if it.status not in ("", "normal")
        ]
        found += [
            f"{n} is not normal" for n, it in field.stations.machines.items() if it.position != 0
        ]
        return ", ".join(found + ["the road is closed"] * bool(field.seen.get("lights")))

    def _admit(self, line: str) -> None:
        """As the neighbour's block would."""
        station, end = self.entrances[line]
        desk, ways = self.desk, [it.way for it in self.present()]
        alike, opposing = ways.count(-end.way), ways.count(end.way)
        if opposing > self._room or alike >= self._room + (not opposing):
            return
        first = station.track[end.track].end_section(end.way)
        if self._is_taken(line) or self._target.field.seen[f"{first}.occupied"]:
            return
        if end.end.departures:
            desk.set(f"{line}.blocked", True)
            desk.wait(2)
        if not self._is_taken(line):
            consist = self._random.choice(sorted(vehicles()) + [LOCOMOTIVE] * 6 * self._shunts)
            self.roamers.append(
                Roamer(self._target.field, self._railway, self._random, line, consist)
            )

    def _free_lines(self) -> None:
        """What the neighbours do that are not described."""
        wanted = {
            signal.name
            for it in self.present()
            for rail, signal in it.ahead()
            if rail in it.walker.under
        }
        for name in self._far_entries:
            self.desk.set(f"{name}.proceed", name in wanted)
        for line, (_, end) in self.entrances.items():
            if end.end.departures and not self._is_on(line):
                self.desk.set(f"{line}.blocked", False)

    def _is_on(self, line: str) -> bool:
        return any(rail.track == line for it in self.present() for rail in it.walker.under)

    def _is_taken(self, line: str) -> bool:
        stages = self.desk.stages
        leaving = (
            it.line == line and stages[it.phrase] != "setting" for _, it in self.desk.active()
        )
        return any(leaving) or self._is_on(line)
