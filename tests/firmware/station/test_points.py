"""A point machine of loop-station: 4 s for a throw, and 10 s until its motor is cut."""

from itertools import combinations

import pytest

from support.playing import command, fault, press, repair, turn
from support.stations import play, run

THROW = command(1, "points W1 reverse")


def test_a_throw_moves_only_those_points_and_is_shown():
    played = play(10, THROW)
    assert played.first("W1.position", "reverse") - played.first(
        "W1.position", "moving"
    ) == pytest.approx(4)
    assert played.values("W2.position") == {"normal"}
    assert [played.at(f"loop.panel.W1.{it}", 10) for it in ("normal", "reverse")] == [0, 1]
    assert played.faults == set()


def test_a_throw_can_be_reversed_midway_after_a_pause():
    played = play(12, THROW, command(3, "points W1 normal"))
    assert "reverse" not in played.values("W1.position")
    assert played.first("W1.motor", "normal") - played.times("W1.motor", "off")[0] >= 0.4
    assert (played.at("W1.position", 12), played.faults) == ("normal", set())


def test_obstructed_points_have_their_motor_cut_and_can_be_thrown_back():
    played = play(
        30,
        fault(0, "W1.obstructed"),
        command(1, "route west 2"),
        command(15, "cancel west 2"),
        command(16, "points W1 normal"),
    )
    assert played.times("W1.motor", "off")[0] == pytest.approx(11.1, abs=0.2)
    assert (played.at("W1.position", 12), played.at("status", 12)) == ("lost", "failure")
    assert (played.values("A.aspect"), played.faults) == ({"stop"}, {("W1", "points-late")})
    assert (played.at("W1.position", 30), played.at("status", 30)) == ("normal", "normal")


def test_occupied_points_need_a_counted_emergency_throw():
    played = play(
        20,
        fault(0, "WP.rail"),
        THROW,
        command(2, "route west 2"),
        command(5, "cancel west 2"),
        command(10, "points W1 reverse emergency"),
    )
    assert played.refusals == [("points W1 reverse", "section-occupied")]
    assert played.values("W1.position", 0, 10) == {"normal"}
    assert (played.at("W1.position", 20), played.at("points.emergency_throws", 20)) == (
        "reverse",
        1,
    )


def test_locked_points_do_not_move_in_an_emergency_either():
    played = play(20, command(0, "route west 1"), command(5, "points W1 reverse emergency"))
    assert played.refusals == [("points W1 reverse emergency", "points-locked")]
    assert (played.values("W1.position"), played.at("points.emergency_throws", 20)) == (
        {"normal"},
        0,
    )


def test_a_throw_is_finished_though_a_vehicle_reaches_the_section():
    played = play(10, THROW, run("west", 1040, (1060, 36), start_s=1.5, driver=None))
    assert played.at("W1.position", 6) == "reverse"


def test_a_train_trails_points_and_only_an_emergency_throw_restores_them():
    parts = [run("2", 1300, (900, 72), None, driver=None), repair(30, "W1.trailed")]
    parts += [fault(32, "power"), repair(34, "power"), command(40, "points W1 reverse")]
    parts += [command(41, "route west 1"), command(50, "points W1 normal emergency")]
    played = play(60, *parts)
    assert played.at("W1.position", 6) == "lost"
    assert played.refusals == [("points W1 reverse", "points-trailed")]
    assert (played.values("A.aspect", 0, 54), played.at("A.aspect", 60)) == ({"stop"}, "caution")


def test_an_emergency_throw_does_not_restore_points_that_are_still_trailed():
    parts = (
        fault(0, "W1.trailed"),
        command(1, "points W1 reverse emergency"),
        command(20, "route west 2"),
    )
    assert play(40, *parts).values("A.aspect") == {"stop"}


def test_the_crank_drops_the_signal_and_cuts_the_motor():
    parts = command(1, "route west 1"), turn(5, True, "W1.crank"), turn(6, True, "W2.crank")
    assert play(10, *parts).values("A.aspect", 5.4) == {"stop"}
    played = play(20, THROW, turn(2, True, "W1.crank"), command(5, "points W1 normal"))
    assert played.values("W1.motor", 2.01) == {"off"}
    assert played.refusals == [("points W1 normal", "points-cranked")]


def test_points_that_were_cranked_over_count_once_the_desk_agrees():
    hands = ("W1.crank", "W1.wind_reverse")
    played = play(
        60, turn(1, True, *hands), turn(40, False, *hands), command(50, "points W1 reverse")
    )
    assert (played.at("W1.position", 45), played.at("status", 45)) == ("reverse", "failure")
    assert (played.values("W1.position", 34), played.at("status", 60)) == ({"reverse"}, "normal")


def test_the_local_button_works_only_with_the_desks_permission():
    parts = [*press(1, "W1.button"), command(5, "local W1 on"), *press(7, "W1.button")]
    parts += [
        command(15, "route west 2"),
        command(16, "points W1 normal"),
        command(17, "local W1 off"),
    ]
    played = play(30, *parts, *press(20, "W1.button"))
    assert (played.values("W1.position", 0, 7), played.values("W1.position", 12)) == (
        {"normal"},
        {"reverse"},
    )
    assert [it[1] for it in played.refusals] == ["points-local"] * 2


def test_locked_points_cannot_be_given_away_and_a_stuck_button_throws_nothing():
    played = play(10, command(1, "route west 1"), command(3, "local W1 on"))
    assert played.refusals == [("local W1 on", "points-locked")]
    played = play(10, turn(0, True, "W1.button"), command(3, "local W1 on"))
    assert played.values("W1.position") == {"normal"}


WELDS = ["W1.to_reverse.welded", "W1.unlock.welded", "W1.feed.welded", "loop.motors.welded"]


@pytest.mark.parametrize("welds", list(combinations(WELDS, 2)))
def test_no_two_welded_contactors_move_locked_points(welds):
    parts = [command(0, "route 1 west"), *(fault(5, it) for it in welds)]
    played = play(20, *parts, command(8, "points W2 reverse"))
    assert played.values("W1.position") == {"normal"}
    assert played.refusals == [("points W2 reverse", "no-motors")]
    assert played.at("status", 7) == "failure"


@pytest.mark.parametrize("welds", list(combinations(WELDS, 2)))
def test_nor_do_they_while_other_points_are_thrown(welds):
    parts = [command(0, "route 1 west"), *(fault(9, it) for it in welds)]
    played = play(20, *parts, command(8, "points W2 reverse"))
    assert played.values("W1.position") == {"normal"}


def test_a_stray_voltage_and_a_dead_motor_give_no_proceed():
    parts = fault(0, "W1.motor"), command(1, "route west 2"), fault(2, "W1.reverse.stray")
    assert play(50, *parts).values("A.aspect") == {"stop"}


def test_a_reversed_throw_is_finished_though_a_vehicle_arrives_during_its_pause():
    vehicle = run("west", 1000, (1400, 36), driver=None)
    played = play(30, command(2, "points W1 reverse"), command(4.6, "points W1 normal"), vehicle)
    assert 4.6 < played.first("WP.occupied", 1) < 5.1
    assert (played.at("W1.position", 12), played.accidents) == ("normal", {})
