"""The sheet that a site implies."""

from collections.abc import Iterable
from itertools import chain

from ..sim.target import Target
from .items import by_hand, desk, drives, heads, house, passages, reports, second_trains, signals
from .line import lamps, losses, power, sections, working
from .line import passages as line_passages
from .line.subject import LineSubject
from .script import Script
from .sheet import Item
from .station import by_eye, calling_on, conditions, conflicts, points, releases, road, routes
from .station import desk as station_desk
from .station import lamps as station_lamps
from .station.subject import StationSubject
from .subject import Subject

STAND_S = 360
ANNEX = "A"

Rows = list[tuple[str, Iterable[Script]]]


def derive(target: Target, stand_s: float = STAND_S) -> list[Item]:
    """An item that the site has nothing for keeps its number, and has no steps."""
    railway = target.site.file.railway
    crossing = Subject(target) if railway.level_crossing else None
    rows = _crossing(crossing, stand_s) if crossing else []
    rows += _line(LineSubject(target)) if railway.line else []
    for case in railway.station:
        # Only where its items could be taken for another part's.
        prefix = f"{case}: " * bool(rows or len(railway.station) > 1)
        rows += [(prefix + title, it) for title, it in _station(StationSubject(target, case))]
    numbered = [(str(number), *row) for number, row in enumerate(rows, 1)]
    numbered += [(ANNEX, "Cables", house.cables(crossing))] if crossing else []
    return [
        Item(number, title, [script.procedure for script in scripts])
        for number, title, scripts in numbered
    ]


def _station(it: StationSubject) -> Rows:
    return [
        ("Routes and their trains", routes.routes(it)),
        ("Through runs", routes.through_runs(it)),
        ("Conflicting routes", conflicts.conflicts(it)),
        ("Compatible routes", conflicts.compatible(it)),
        ("Sections lost", conditions.sections(it)),
        ("Points lost", conditions.points(it)),
        ("Signals lost", conditions.signals(it)),
        ("Supply, road or line lost", conditions.surroundings(it)),
        ("Modules lost", conditions.modules(it)),
        ("Throws", points.throws(it)),
        ("Emergency throws", points.emergencies(it)),
        ("Local working and cranks", points.on_site(it)),
        ("Welded contactors", points.contactors(it)),
        ("Cancel and time-out", releases.requests(it)),
        ("Emergency release", releases.releases(it)),
        ("Faulty detection", chain(routes.flickers(it), releases.held_sections(it))),
        ("Calling on", calling_on.calling_on(it)),
        ("Power cuts", releases.power_cuts(it)),
        ("Short power cuts", releases.short_cuts(it)),
        ("Signal lamps", station_lamps.lamps(it)),
        ("Supplies", station_lamps.supplies(it)),
        ("Desk", station_desk.desk(it)),
        ("Road in the station", road.road(it)),
        ("On the ground", by_eye.by_eye(it)),
    ]


def _line(it: LineSubject) -> Rows:
    return [
        ("Aspects", line_passages.sequence(it)),
        ("Trains along the line", line_passages.passages(it)),
        ("Signal lamps", lamps.lamps(it)),
        ("Train stops and on-sight authority", line_passages.train_stops(it)),
        ("Sections and their resets", sections.sections(it)),
        ("Lost links and cases", losses.losses(it)),
        ("Direction", working.direction(it)),
        ("Consent", working.consent(it)),
        ("Lock-and-block", working.lock_and_block(it)),
        ("Power", power.power(it)),
        ("Day and night", power.night(it)),
        ("Signals, by eye", lamps.by_eye(it)),
    ]


def _crossing(it: Subject, stand_s: float) -> Rows:
    rows: Rows = [
        ("Time bases", chain(passages.time_bases(it, stand_s), second_trains.recall(it))),
        ("Manual switch", by_hand.manual_switch(it)),
        ("Cranks", by_hand.cranks(it)),
        *(
            (
                f"Track {way.track}, {way.direction}",
                chain(passages.passages(it, way), second_trains.overlapping(it, way)),
            )
            for way in it.routes
        ),
        *((f"Desk, track {track}", by_hand.desk(it, track)) for track in it.crossing.track),
        ("Rack buttons", by_hand.rack_buttons(it)),
        ("Rack test buttons", reports.test_buttons(it)),
        ("Disturbances", reports.disturbances(it)),
        ("Failures", reports.failures(it)),
        ("Desk lamps and counters", desk.indications(it)),
        ("Desk test button for a disturbance", desk.test_button(it, "disturbance")),
        ("Desk test button for a failure", desk.test_button(it, "failure")),
        ("Wheel sensors", heads.wheel_sensors(it)),
        ("Road signals", signals.road_signals(it)),
        ("Barrier drives", drives.drives(it)),
        ("Crossing house", house.crossing_house(it)),
        ("Rack", house.rack(it)),
        ("Battery", house.battery(it)),
        ("Supply", house.supply(it)),
        ("Diagnostics", house.diagnostics(it)),
        ("Motor protection", drives.motor_protection(it)),
        ("Lamp currents and voltages", signals.currents(it)),
    ]
    if it.crossing.kind == "two-trains":
        rows.append(("TWO TRAINS sign", second_trains.sign(it)))
    return rows
