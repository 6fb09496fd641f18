"""The soak of a station passes sound logic, and finds bugs that are planted in it."""

import json

import pytest

from support import sites, station_lines
from support.planting import instead, spoilt_rows
from support.programs import wayside
from wayside.firmware.logic.station import interlocking, locks, passage, points, route
from wayside.tools.soak.checks import LOCK_UP, UNSAFE
from wayside.tools.soak.plan import Plan
from wayside.tools.soak.station.soak import StationSoak


def soaked(site, folder, trains, seed=1):
    plan = Plan(trains / 200, seed, most_failures=1, folder=folder)
    soak = StationSoak(sites.site(site) if isinstance(site, str) else site, plan)
    soak.run()
    return soak.report()


def test_the_loop_passes_and_every_route_is_used(tmp_path):
    result = wayside("soak", "loop-station", "--days", "0.25", "--json", cwd=tmp_path)
    report = json.loads(result.stdout)
    assert (result.returncode, report["trains"], report["days"]) == (0, 50, 0.25)
    assert min(report["traffic"]["routes"].values()) > 0
    assert {"route-conflict", "points-locked"} <= report["refusals"].keys()
    assert {"release", "call-on", "points", "power cut"} <= report["commands"].keys()
    assert report["traffic"]["ends"]["left by itself"] > 35


@pytest.mark.parametrize("site", ["junction-station", "corridor", *station_lines.SHAPES])
def test_other_stations_pass(site, tmp_path):
    loaded = station_lines.site(site) if site in station_lines.SHAPES else site
    report = soaked(loaded, tmp_path, 6)
    assert (report["failures"], report["ok"], report["proceeds"] > 6) == ([], True, True)


def test_a_seed_gives_the_same_report_in_another_process(tmp_path):
    options = ["soak", "loop-station", "--days", "0.04", "--seed"]
    first, again, other = (
        wayside(*options, it, cwd=tmp_path, fresh=it != "2").stdout for it in "112"
    )
    assert first == again != other
    assert "route west 1" in first


def no_conflicts(patch):
    """The signals that a route needs at stop would otherwise still keep it apart."""
    instead(locks.Locks, "conflicts", lambda *_: False)(patch)
    spoilt_rows(lambda it: setattr(it, "_guards", ()))(patch)


def points_always_move(patch):
    instead(points.Points, "refusal", lambda *_: "")(patch)
    instead(points.Points, "throw", lambda sound, it, position, _: sound(it, position, True))(patch)


def road_unproved(sound, it, io_ok, supplied, _):
    sound(it, io_ok, supplied, True)


BUGS = {
    "no-conflicts": (no_conflicts, UNSAFE),
    "occupancy-ignored": (instead(locks.Locks, "obstacle", lambda *_: ""), UNSAFE),
    "points-always-move": (points_always_move, UNSAFE),
    "clear-over-the-branch": (spoilt_rows(lambda it: setattr(it, "diverges", 0)), UNSAFE),
    "never-released": (instead(passage.Passage, "release_behind", lambda *_: None), LOCK_UP),
    "release-never-ends": (instead(route.Route, "_await_release", lambda *_: None), LOCK_UP),
    "road-unproved": (instead(interlocking.Interlocking, "judge", road_unproved), UNSAFE),
}


@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_is_found(bug, monkeypatch, tmp_path):
    plant, kind = BUGS[bug]
    plant(monkeypatch)
    report = soaked("junction-station" if "road" in bug else "loop-station", tmp_path, 60)
    [failure] = report["failures"]
    assert (report["ok"], failure["breaches"][0]["kind"]) == (False, kind)
    assert failure["recurs"] or kind != UNSAFE


def test_a_failures_scenario_passes_on_sound_logic(monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        BUGS["clear-over-the-branch"][0](patch)
        [failure] = soaked("loop-station", tmp_path, 20)["failures"]
    assert "its way diverges" in failure["breaches"][0]["found"]
    assert (
        "1 of 1 expectations met"
        in wayside("sim", "loop-station", failure["file"], fresh=True).stdout
    )
