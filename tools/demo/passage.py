"""The demo's scenario: one train through the first track that announces trains by itself."""

from dataclasses import dataclass, replace

from ..field.train import consists
from ..files.problems import InputError, Problem, shown, suggestion
from ..sim.scenario import Event, Move, Scenario, Train
from ..site.load import Site

LEAD_IN_S = 2
LEAD_OUT_S = 2
BETWEEN_TRAINS_S = 20
STAYING_S = 86_400
# After the first wheel: Gmajnice's barriers are then half way down.
FAULT_AFTER_S = 21


@dataclass(frozen=True)
class Passage:
    scenario: Scenario
    track: str
    consist: str
    kmh: float


def plan_passage(site: Site, consist: str, kmh: float | None) -> Passage:
    if consist not in consists():
        remedy = suggestion(consist, consists())
        raise InputError(Problem("--consist", None, f"{shown(consist)} is not known. {remedy}"))
    railway = site.file.railway
    crossing = railway.crossing
    starts = [
        (name, point.chainage_m, point.way, railway.island_ends(name)[point.way > 0])
        for name in crossing.track
        for point in railway.switch_on_points(name)
        if point.kind != "station"
    ]
    if not starts:
        message = "is switched on only by stations. Use `wayside sim` with a scenario."
        raise InputError(Problem(str(site.path), None, message))
    track, first_m, way, last_m = starts[0]
    kmh = kmh or railway.track[track].speed_kmh
    speed = kmh / 3.6
    run_m = abs(last_m - first_m) + consists()[consist][-1]
    opening_s = crossing.switch_off_delay_s + (crossing.raising_s if crossing.barriers else 0)
    opening_s += crossing.track[track].shunt_delay_s * bool(railway.circuits(track))
    duration_s = LEAD_IN_S + run_m / speed + opening_s + LEAD_OUT_S
    head_m = first_m - way * speed * LEAD_IN_S
    move = Move(to_m=head_m + way * speed * duration_s, kmh=kmh)
    train = Train(track=track, head_m=head_m, consist=consist, moves=[move])
    return Passage(Scenario(duration_s=duration_s, train=[train]), track, consist, kmh)


def repeated(passage: Passage, faults: list[str]) -> Passage:
    """The same train again and again for a day. The faults come during the first."""
    [train] = passage.scenario.train
    period_s = passage.scenario.duration_s + BETWEEN_TRAINS_S
    moves = [*train.moves, Move(remove=True)]
    trains = [
        train.model_copy(update={"start_s": number * period_s, "moves": moves})
        for number in range(int(STAYING_S / period_s) + 1)
    ]
    events = [Event(at_s=LEAD_IN_S + FAULT_AFTER_S, fault=name) for name in faults]
    return replace(passage, scenario=Scenario(duration_s=STAYING_S, train=trains, event=events))
