"""Flank protection, shunting and the road of junction-station."""

from functools import partial

import pytest

from support import stations
from support.playing import command, fault, repair
from support.stations import run

play = partial(stations.play, site="junction-station")
ROAD = command(1, "route 3 east-out")


def test_a_trains_route_lights_the_shunting_signal_that_it_passes():
    played = play(200, command(1, "route west-in 3"), run("west-in", 0, (2280, 100), start_s=3))
    assert (played.at("A.aspect", 3), played.at("M1.aspect", 3)) == ("caution", "shunt")
    assert played.times("M1.aspect", "stop")[-1] == pytest.approx(
        played.first("P3.occupied", 1), abs=0.4
    )
    assert (played.stages("route west-in 3")[-1], played.accidents, played.faults) == (
        "released",
        {},
        set(),
    )


def test_flank_points_and_the_derailer_are_thrown_and_locked():
    before = command(0, "points W1 reverse"), command(0, "points K1 reverse")
    played = play(
        25,
        *before,
        command(6, "route west-in 3"),
        command(15, "points K1 reverse"),
        command(16, "shunt yard WS"),
    )
    assert [played.at(f"{it}.position", 25) for it in ("W1", "K1")] == ["normal"] * 2
    assert [it[1] for it in played.refusals] == ["points-locked", "route-conflict"]
    assert played.first("A.aspect", "caution") > 10


@pytest.mark.parametrize("loss", ["K1.wire", "W15.trailed", "P9.rail", "D4.red", "D5.white.welded"])
def test_lost_flank_protection_drops_the_signal(loss):
    played = play(10, command(1, "route west-in 3"), fault(5, loss))
    assert (played.at("A.aspect", 4.9), played.at("A.aspect", 6)) == ("caution", "stop")


def test_a_locomotive_shunts_from_the_siding_to_vehicles_on_a_station_track():
    loco = run("siding", 1810, (1100, 25), 30, (1900, 25))
    parts = command(1, "shunt yard WS"), command(150, "shunt WS 4"), run("4", 1950, driver=None)
    played = play(400, loco, *parts)
    assert played.at("M2.aspect", 7) == played.at("M1.aspect", 157) == "shunt"
    assert [played.stages(it)[-1] for it in ("shunt yard WS", "shunt WS 4")] == ["released"] * 2
    assert (played.accidents, played.refusals, played.faults) == ({}, [], set())


def test_a_runaway_from_the_siding_is_derailed():
    assert play(20, run("siding", 1810, (1750, 18), driver=None)).accidents == {"derailments": 1}


def test_the_road_is_closed_and_proved_before_the_signal_clears_and_opens_behind_the_train():
    played = play(150, ROAD, run("3", 2280, (3400, 60), None))
    assert played.first("lights", 1) + 16 <= played.first("Z1.position", "moving")
    assert played.first("Z2.position", "down") < played.first("C3.aspect", "clear")
    over_s = played.first("station.on_road", 1), played.times("station.on_road", 0)[-1]
    assert played.values("Z1.position", *over_s) == {"down"}
    assert (played.at("lights", 150), played.faults) == (0, set())


@pytest.mark.parametrize("loss", ["Z1.jam", "CS1.fuse"])
def test_no_signal_over_a_road_that_does_not_close(loss):
    assert play(120, fault(0, loss), ROAD).values("C3.aspect") == {"stop"}


def test_a_road_signal_that_fails_drops_the_signal():
    played = play(60, ROAD, fault(40, "CS1.fuse"), repair(50, "CS1.fuse"))
    assert (played.at("C3.aspect", 39), played.values("C3.aspect", 43)) == ("clear", {"stop"})


def test_no_timer_and_no_power_cut_opens_the_road_of_a_locked_route():
    played = play(900, ROAD, command(40, "stop C3"), fault(100, "power"), repair(110, "power"))
    assert played.values("lights", 2) == {1}
    assert played.values("Z1.position", 30) == {"down"}


def test_a_vehicle_with_no_route_closes_the_road():
    played = play(5, run("3", 2700, driver=None, start_s=1))
    assert played.first("lights", 1) == pytest.approx(1.1, abs=0.2)


def test_a_variant_takes_its_own_way():
    train = run("3", 2280, (3400, 40), None)
    played = play(200, command(1, "route 3 east-out variant 1"), train)
    assert played.values("P14.occupied") == {0, 1}
    assert (played.stages("route 3 east-out variant 1")[-1], played.accidents) == ("released", {})


@pytest.mark.parametrize("lost", ["P7.rail", "W15.trailed"])
def test_the_shunting_signal_ahead_of_a_train_drops_with_what_lies_beyond_it(lost):
    train = run("west-in", 900, (1100, 36), start_s=3, driver=None)
    played = play(30, command(1, "route west-in 3"), train, fault(25, lost))
    assert [played.at(f"{it}.aspect", 24) for it in ("A", "M1")] == ["stop", "shunt"]
    assert played.at("M1.aspect", 25.4) == "stop"


def towards_vehicles(to_m):
    engine = run("west-in", 1120, driver=None)
    engine["moves"] = [{"wait_s": 12}, {"to_m": to_m, "kmh": 25}]
    return run("4", 1950, driver=None), engine, command(1, "shunt WS 4")


def test_a_loss_of_shunt_just_short_of_standing_vehicles_releases_nothing():
    lost = fault(100, "P9.shunt"), command(130, "points W9 reverse"), repair(150, "P9.shunt")
    played = play(250, *towards_vehicles(1590), *lost)
    assert played.refusals == [("points W9 reverse", "points-locked")]
    assert played.stages("shunt WS 4")[-1] != "released"


def test_a_movement_that_has_joined_them_gives_its_last_points_back_after_a_minute():
    played = play(250, *towards_vehicles(1800))
    left_s = played.times("P9.occupied", 0)[-1]
    assert played.when("shunt WS 4", "released") == pytest.approx(left_s + 61.5, abs=0.5)
