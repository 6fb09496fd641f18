"""Random traffic in episodes. Each begins and ends with the road open and the tracks clear."""

from random import Random

from ..field.train import consists
from ..files.problems import InputError, Problem, shown
from ..site.load import Site
from .demands import demands_of
from .journey import Journey
from .kinds import KINDS
from .limits import limits_of
from .motion import Span, merged
from .ways import TREADLE_PAUSE_S, Way, allowed_consists, longest_gap_m, ways_of

# How often an episode has one train, two, and so on.
SIZES = (40, 30, 15, 10, 5)
GAP_M = 30  # between a train and the one that follows it
TRIES = 500

FOLLOWS = "follows another into the approach"
MEETS = "comes while another track has a train"
IN_THE_DELAY = "comes within the switch-off delay"
WHILE_RISING = "comes while the barriers rise"


class Traffic:
    def __init__(self, site: Site, seed: int) -> None:
        self._site = site
        self._dice = Random(seed)
        self.limits = limits_of(site)
        self.ways = ways_of(site)
        self.consists = allowed_consists(site.file.railway)

    def episode(self, most_trains: int) -> list[Journey]:
        size = min(most_trains, self._dice.choices(range(1, len(SIZES) + 1), SIZES)[0])
        journeys: list[Journey] = []
        for _ in range(TRIES):
            journey = self._journey(journeys)
            if self._leaves_in_time([*journeys, journey]):
                journeys.append(journey)
            if len(journeys) == size:
                break
        if not journeys:
            message = "no train can leave a circuit within leaving_limit_s. Make that longer."
            raise InputError(Problem(str(self._site.path), None, message))
        return journeys

    def meetings(self) -> list[str]:
        """The ways in which trains can come together here."""
        crossing = self.limits.crossing
        tracks = {it.track for it in self.ways}
        found = [FOLLOWS] + [MEETS] * (len(tracks) > 1) + [IN_THE_DELAY]
        return found + [WHILE_RISING] * bool(crossing.barriers)

    def meeting(self, journey: Journey, others: list[Journey]) -> str | None:
        """What it finds as it switches on. This is read from the geometry, not from the intent."""
        on_s = demands_of(journey)[0].may.from_s
        before = [
            (other.way.track, it.may.to_s)
            for other in others
            for it in demands_of(other)
            if it.may.from_s < on_s
        ]
        if holding := {track for track, to_s in before if on_s < to_s}:
            return FOLLOWS if journey.way.track in holding else MEETS
        rising_s = on_s - self.limits.crossing.switch_off_delay_s
        ended_s = max((to_s for _, to_s in before), default=-1e9)
        if rising_s < ended_s:
            return IN_THE_DELAY
        return WHILE_RISING if rising_s < ended_s + self.limits.raising_s else None

    def left_out(self) -> list[str]:
        railway = self._site.file.railway
        found = [
            f"{name}: a gap of {longest_gap_m(axles_m):.4g} m between axles is over "
            f"longest_axle_gap_m = {shown(railway.longest_axle_gap_m)}"
            for name, axles_m in consists().items()
            if name not in self.consists
        ]
        for kind in KINDS:
            places: dict[str, list[str]] = {}
            for way in self.ways:
                reasons = {
                    it: kind.obstacle(self._begin(Random(0), way, it)) for it in self.consists
                }
                for reason in filter(None, dict.fromkeys(reasons.values())):
                    some = [name for name, it in reasons.items() if it == reason]
                    only = f" ({', '.join(some)})" * (len(some) < len(reasons))
                    places.setdefault(reason, []).append(way.name + only)
            for reason, names in places.items():
                everywhere = names == [it.name for it in self.ways]
                where = "" if everywhere else f", on {'; '.join(names)}"
                found.append(f"{kind.name}{where}: {reason}")
        return found + [
            f"other_runs on {key} of {name}: only a station's can be played"
            for name, track in railway.crossing.track.items()
            for key, side in track.sides().items()
            if side.other_runs and side.station_m is None
        ]

    def _begin(self, dice: Random, way: Way, consist: str) -> Journey:
        return Journey(dice, way, consist, self.consists[consist], self.limits)

    def _journey(self, earlier: list[Journey]) -> Journey:
        dice = self._dice
        follows = bool(earlier) and dice.random() < 0.3
        # A side with several runs is no busier for it.
        route = dice.choice(list(dict.fromkeys(it.route for it in self.ways)))
        route = earlier[-1].way.route if follows else route
        ways = [it for it in self.ways if it.route == route]
        way = dice.choices(ways, [3] + [1] * (len(ways) - 1))[0]
        journey = self._begin(dice, way, dice.choice(list(self.consists)))
        kinds = [it for it in KINDS if not it.obstacle(journey)]
        kind = dice.choices(kinds, [it.weight for it in kinds])[0]
        kind.make(journey)
        journey.kind = kind.name
        wished_s = 0 if follows or not earlier else self._wished_start_s(journey, earlier[-1])
        clear_s = [self._line_clear_s(journey, it) for it in earlier if it.way.track == way.track]
        journey.start_s = round(max([0.0, wished_s, *clear_s]), 3)
        return journey

    def _wished_start_s(self, journey: Journey, last: Journey) -> float:
        """It switches on during the last train's demand, or as the road opens after it."""
        from_s, to_s = self._dice.choice(demands_of(last)).may
        if self._dice.random() < 0.55:
            from_s, to_s = to_s, to_s + self.limits.reopening_s + 1
        return self._dice.uniform(from_s, to_s) - demands_of(journey)[0].may.from_s

    def _line_clear_s(self, journey: Journey, leader: Journey) -> float:
        """The earliest start on a track that another train has used."""
        way, limits = journey.way, self.limits
        # A stored train, or one in a circuit, needs a passage of its own over the island.
        apart_s = limits.crossing.switch_off_delay_s + way.clearing_s + limits.slack_s
        gone_s = leader.start_s + leader.motion.now_s + apart_s
        if leader.reverses or leader.way.route != way.route:
            return gone_s
        if way.near.points_m.keys() == {"head"}:
            apart_s = 0
        island_m = way.island_m[1] - way.island_m[0]
        behind_s = journey.motion.behind_s(leader.motion, GAP_M + island_m * bool(apart_s))
        # It appears only when the leader has freed the points, and the treadle's arm is back.
        points_m = max(way.near.points_m.values())
        freed_s = leader.motion.over(-1e9, max(points_m, leader.way.start_m))[-1].to_s
        freed_s += limits.slack_s + TREADLE_PAUSE_S * ("treadle" in way.near.points_m)
        start_s = leader.start_s + max(behind_s + apart_s, freed_s) + self._dice.expovariate(0.2)
        # A switch-off says that the whole track is clear, so nobody gives one before it is.
        return max(start_s, gone_s - (journey.switched_off_s or gone_s))

    def _leaves_in_time(self, journeys: list[Journey]) -> bool:
        """A circuit occupied behind trains for `leaving_limit_s` rightly closes the road."""
        way = journeys[-1].way
        limit_s = self.limits.crossing.track[way.track].leaving_limit_s - self.limits.slack_s
        leaving = [it for each in journeys if each.way.track == way.track for it in _leaving(each)]
        return all(to_s - from_s < limit_s for from_s, to_s in merged(leaving))


def _leaving(journey: Journey) -> list[Span]:
    way, spans = journey.way, []
    if "circuit" in way.far.points_m:
        spans += journey.motion.over(way.island_m[1], way.far.points_m["circuit"])
    if "circuit" in way.near.points_m and journey.switched_on_s is not None:
        spans += journey.motion.over(way.near.points_m["circuit"], way.island_m[0])[-1:]
    return [Span(it.from_s, it.to_s + way.clearing_s + 1).later(journey.start_s) for it in spans]
