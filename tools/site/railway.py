"""The railway part of a site file: what stands beside the line, and how it behaves."""

from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from ..files.problems import InputError, Problem
from ..files.table import Chainage, Name, Table, Text, WrongKeyError
from .line import Line
from .relays import Relays

Speed = Annotated[float, Field(ge=1, le=450)]
Length = Annotated[float, Field(ge=0, le=1000)]


class Track(Table):
    speed_kmh: Speed
    """The speed of the fastest train."""
    heads: Annotated[dict[Name, Chainage], Field(max_length=80)] = {}
    """Each counting head and its chainage in metres. Chainage rises from side A to side B."""
    loops: Annotated[list[Name], Field(max_length=80)] = []
    """The heads whose two sensor loops have their currents measured."""
    continues_as: Name | None = None
    """The track that this one runs into on side B, if its name changes there."""


class Run(Table):
    shorter_m: Annotated[float, Field(ge=0, le=10_000)]
    """How much shorter this way to the road is."""
    speed_kmh: Speed
    """The highest speed over it."""


class Side(Table):
    head: str | None = None
    """The switch-on head. One on a joined track is written TRACK.HEAD."""
    station_m: Chainage | None = None
    """The chainage of the points whose contacts, with an exit route, switch on."""
    circuit_m: Chainage | None = None
    """The far end of a track circuit that reaches to the island."""
    no_trains: Literal[True] | None = None
    """No train ever comes from this side."""
    treadle_m: Chainage | None = None
    """A treadle that works only towards the road. It may stand alone or beside one of the above."""
    tone_m: Chainage | None = None
    """From where a train's tone is sure to be received. Likewise."""
    halt_m: Chainage | None = None
    """A halt within the approach, at which the acceptance sheet and the soak stop trains."""
    hold_departing: bool = False
    """With a head or a circuit: a train running away holds the road until it has left."""
    other_runs: Annotated[list[Run], Field(max_length=16)] = []
    """Shorter ways from the switch-on point to the road, such as over a crossover."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        kinds = ("head", "station_m", "circuit_m", "no_trains")
        overlaid = self.treadle_m is not None or self.tone_m is not None
        if overlaid and self.no_trains:
            raise WrongKeyError("no_trains", "this side announces trains. Remove no_trains.")
        if not overlaid or any(getattr(self, it) is not None for it in kinds):
            self.need_one_of(*kinds)
        return self


class CrossingTrack(Table):
    island: Annotated[list[str], Field(min_length=2, max_length=2)] | None = None
    """The two heads beside the road, the one on side A first."""
    island_m: Annotated[list[Chainage], Field(min_length=2, max_length=2)] | None = None
    """Or the two ends of a track circuit over the road."""
    side_a: Side
    """How trains from the low chainage switch on."""
    side_b: Side
    """How trains from the high chainage switch on."""
    opposed: Annotated[
        list[Literal["approach_a", "island", "approach_b"]], Field(max_length=3)
    ] = []
    """The circuits that come as a pair of clear and occupied contacts, as from an evaluator."""
    shunt_delay_s: Annotated[float, Field(ge=0, le=4.9)] = 1.5
    """A circuit must read clear for this long, against a loss of shunt."""
    leaving_limit_s: Annotated[float, Field(ge=10, le=3600)] = 600
    """A circuit that stays occupied for this long behind a train closes the road."""
    tone_acknowledge: Literal["short", "unshort"] = "short"
    """The acknowledgement shorts the rails, or removes a standing short."""
    tone_release_s: Annotated[float, Field(ge=0.1, le=2)] = 0.4
    """The receiver that loses the tone to the acknowledgement releases this late."""

    @model_validator(mode="after")
    def _one_island(self) -> Self:
        self.need_one_of("island", "island_m")
        return self

    @property
    def has_tone(self) -> bool:
        return any(side.tone_m is not None for side in self.sides().values())

    def sides(self) -> dict[str, Side]:
        return {"side_a": self.side_a, "side_b": self.side_b}


class RoadUser(Table):
    name: Text
    """The heading of its column in the calculation."""
    kmh: Annotated[float, Field(ge=0.5, le=130)]
    """Its speed over the crossing."""
    stopping_m: Length = 0
    """Its stopping distance."""
    length_m: Length = 0
    """Its length."""
    on_foot: bool = False
    """A pedestrian, for whom both zones are the crossing's length."""


class Calculation(Table):
    crossing_length_m: Annotated[float, Field(gt=0, le=200)]
    """From the road signal to the far edge of the danger area."""
    signal_to_barrier_m: Length = 1
    """From the road signal to the barrier."""
    reserve_s: Annotated[float, Field(ge=0, le=60)] = 6
    """Added to every clearing time."""
    allowance_s: Annotated[float, Field(ge=0, le=60)] | None = None
    """For a train that switches on while the barriers rise. 8 on several tracks, 0 on one."""
    road_users: Annotated[list[RoadUser], Field(min_length=1, max_length=8)] = [
        RoadUser(name="15 km/h", kmh=15, stopping_m=28, length_m=18.75),
        RoadUser(name="5 km/h", kmh=5, stopping_m=2, length_m=18.75),
        RoadUser(name="on foot", kmh=4, on_foot=True),
    ]
    """The slowest governs. Left out: those of the Slovenian rule of 2016."""


class Crossing(Table):
    kind: Literal["lights", "half-barriers", "two-trains"]
    """What protects the road."""
    channels: Annotated[int, Field(ge=1, le=2)] = 1
    """With 2, two controllers work it. Either closes the road, and both must agree to open it."""
    chainage_m: Chainage
    """The middle of the road."""
    signals: Annotated[list[Name], Field(min_length=1, max_length=16)]
    """The road signals. Each has two reds and a bell."""
    barriers: Annotated[list[Name], Field(max_length=8)] = []
    """The half barriers."""
    desks: Annotated[list[Name], Field(max_length=4)] = []
    """The desks that may give commands."""
    rectifiers: Annotated[int, Field(ge=0, le=8)] = 0
    """How many rectifiers are supervised."""
    battery_h: Annotated[float, Field(ge=0.01, le=1000)] = 8
    """How long the battery lasts. For the field model and the log's report."""
    pre_ring_s: Annotated[float, Field(ge=0, le=25)] | None = None
    """From lights on to barriers starting down. Left out: from the calculation."""
    lowering_s: Annotated[float, Field(ge=2, le=30)] = 10
    """How long a barrier takes to come down."""
    raising_s: Annotated[float, Field(ge=2, le=30)] = 7
    """How long it takes to rise."""
    travel_margin_s: Annotated[float, Field(ge=0.1, le=10)] = 2
    """A barrier later than its travel time by this much is a failure."""
    motor_cut_s: Annotated[float, Field(ge=2, le=60)] = 15
    """A motor that has run for this long is cut."""
    motor_pause_s: Annotated[float, Field(ge=0.1, le=2)] = 0.5
    """The pause between raising and lowering."""
    switch_off_delay_s: Annotated[float, Field(ge=1, le=5)] = 3
    """From the end of the last demand to the road opening."""
    switch_off_hold_s: Annotated[float, Field(ge=0, le=3600)] = 0
    """A switch-off is refused for this long after the last inward wheel."""
    long_closure_s: Annotated[float, Field(ge=30, le=86_400)] = 600
    """A longer closure raises an alarm. It never opens the road."""
    on_disturbance: Literal["report", "warn"] = "report"
    """With "warn", a disturbance also lights the road signals and boom damage is a failure."""
    driver_signal: bool = False
    """Each track has a signal that tells the driver that the crossing is proved."""
    test_buttons: bool = False
    """The rack and each desk have test buttons for a disturbance and for a failure."""
    inspections_months: Annotated[
        list[Annotated[int, Field(ge=1, le=120)]], Field(max_length=8)
    ] = []
    """How often each kind of inspection falls due, in months."""
    calculation: Calculation
    """The figures of the road, for the warning time."""
    track: Annotated[dict[Name, CrossingTrack], Field(min_length=1, max_length=8)]
    """The detection of each track over the road."""

    def trial_buttons(self) -> list[str]:
        places = ("rack", *self.desks) if self.test_buttons else ()
        return [f"{place}.test_{it}" for place in places for it in ("disturbance", "failure")]


class SwitchOnPoint(NamedTuple):
    side: str
    kind: str
    name: str  # with which its inputs begin
    chainage_m: float

    @property
    def way(self) -> int:
        """Of the trains that it announces: +1 is towards side B."""
        return 1 if self.side == "side_a" else -1


class Railway(Table):
    longest_axle_gap_m: Annotated[float, Field(ge=20, le=100)] = 20
    """No section may be shorter, or it could read clear under a train."""
    track: Annotated[dict[Name, Track], Field(min_length=1, max_length=32)]
    """Each track, with its speed and its heads."""
    level_crossing: Annotated[Crossing | None, Field(alias="crossing")] = None
    """The level crossing."""
    line: Line | None = None
    """The block signalling between two stations. A site has this, a crossing, or both."""
    relays: Relays | None = None
    """For a monitor: the contacts of the relays that work the crossing."""

    @model_validator(mode="after")
    def _has_a_job(self) -> Self:
        if not (self.level_crossing or self.line):
            message = "this railway has neither [railway.crossing] nor [railway.line]. Add one."
            raise WrongKeyError("crossing", message)
        if self.relays and self.line:
            message = "a monitor's relays do not go with a line. Give it a site of its own."
            raise WrongKeyError("relays", message)
        return self

    @property
    def crossing(self) -> Crossing:
        """For what makes sense only where there is one."""
        if not self.level_crossing:
            raise InputError(Problem("the site", None, "has no level crossing, which this needs."))
        return self.level_crossing

    @property
    def the_line(self) -> Line:
        if not self.line:
            raise InputError(Problem("the site", None, "has no [railway.line], which this needs."))
        return self.line

    def inspections_months(self) -> list[int]:
        parts = (self.level_crossing, self.line)
        return list(dict.fromkeys(it for part in parts if part for it in part.inspections_months))

    def crossing_tracks(self) -> dict[str, CrossingTrack]:
        return self.level_crossing.track if self.level_crossing else {}

    def heads(self) -> dict[str, float]:
        """Chainages by full name, TRACK.HEAD."""
        return {
            f"{name}.{head}": chainage_m
            for name, track in self.track.items()
            for head, chainage_m in track.heads.items()
        }

    def heads_in_use(self) -> list[str]:
        return self.crossing_heads() + self.line_heads()

    def line_heads(self) -> list[str]:
        found = [
            full_name(name, head)
            for name, track in (self.line.track if self.line else {}).items()
            for section in track.sections.values()
            for head in section.heads or ()
        ]
        return list(dict.fromkeys(found))

    def crossing_heads(self) -> list[str]:
        return [
            full_name(name, head)
            for name, track in self.crossing_tracks().items()
            for head in (track.side_a.head, *(track.island or ()), track.side_b.head)
            if head is not None
        ]

    def looped_heads(self) -> list[str]:
        return [f"{name}.{head}" for name, track in self.track.items() for head in track.loops]

    def island_ends(self, name: str) -> list[float]:
        track = self.crossing.track[name]
        return track.island_m or [self.heads()[full_name(name, it)] for it in track.island or ()]

    def circuits(self, name: str) -> dict[str, tuple[float, float]]:
        """The ends of each section of this track that is a track circuit."""
        track = self.crossing.track[name]
        first_m, last_m = self.island_ends(name)
        ends = {
            "approach_a": (track.side_a.circuit_m, first_m),
            "island": (first_m if track.island_m else None, last_m),
            "approach_b": (last_m, track.side_b.circuit_m),
        }
        return {it: (a, b) for it, (a, b) in ends.items() if a is not None and b is not None}

    def switch_on_points(self, name: str) -> list["SwitchOnPoint"]:
        found = []
        for key, side in self.crossing.track[name].sides().items():
            head = side.head and full_name(name, side.head)
            kinds = {
                "head": (head, self.heads().get(head or "")),
                "station": (self.stations().get((name, key)), side.station_m),
                "circuit": (f"{name}.approach_{key[-1]}", side.circuit_m),
                "treadle": (f"{name}.treadle_{key[-1]}", side.treadle_m),
                "tone": (f"{name}.tone", side.tone_m),
            }
            found += [
                SwitchOnPoint(key, kind, owner, chainage_m)
                for kind, (owner, chainage_m) in kinds.items()
                if owner and chainage_m is not None
            ]
        return found

    def stations(self) -> dict[tuple[str, str], str]:
        """What the contacts of each track's station side are called."""
        return {
            (name, key): f"{name}.{key}" if opposite.station_m is not None else name
            for name, track in self.crossing.track.items()
            for key, side, opposite in (
                ("side_a", track.side_a, track.side_b),
                ("side_b", track.side_b, track.side_a),
            )
            if side.station_m is not None
        }

    def line_speed_kmh(self, name: str) -> float:
        """Of the fastest train that can come onto this track."""
        return max(self.track[each].speed_kmh for each in self.joined(name))

    def joined(self, name: str) -> list[str]:
        """The tracks that a train on this one can reach, itself first."""
        links = [(one, each.continues_as) for one, each in self.track.items() if each.continues_as]
        reached = [name]
        for here in reached:
            beyond = [b for a, b in links if a == here] + [a for a, b in links if b == here]
            reached += [other for other in dict.fromkeys(beyond) if other not in reached]
        return reached


def full_name(track: str, head: str) -> str:
    return head if "." in head else f"{track}.{head}"
