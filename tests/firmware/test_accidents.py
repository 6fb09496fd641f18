"""Public accident reports, as we read them, replayed at Gmajnice."""

import pytest

from support.playing import (
    HALT,
    POINTS,
    VM1,
    command,
    fault,
    on_and_off,
    play,
    repair,
    through,
    train,
)

pytestmark = pytest.mark.usefixtures("one_and_two_channels")
HOUR = 3600


def test_norwich_road_a_train_that_vanishes_from_detection_keeps_the_road_closed():
    deaf = [fault(5, f"left.{head}.deaf") for head in ("VM1", "IM3", "IM13")]
    run = play(1000, train(VM1 - 15, (POINTS, 53)), *deaf)
    assert run.first("left.on_road", 1) > 120
    assert run.values("Z1.position", 28) == {"down"}
    assert run.noted("fault") == [("road", "long-closure")]


def test_llanbadarn_no_time_out_ends_a_switch_on():
    run = play(HOUR + 70, command(1, "switch-on left"), through(start_s=HOUR))
    assert run.values("Z1.position", 28, run.first("left.on_road", 0)) == {"down"}
    assert (run.at("status", HOUR), run.at("desk.bell", HOUR)) == ("disturbance", 1)
    assert (run.at("lights", HOUR + 70), run.at("status", HOUR + 70)) == (0, "normal")


def test_moreton_on_lugg_switching_one_track_off_leaves_the_other_protected():
    run = play(100, through(), through(track="right", start_s=30), *on_and_off(50, "left"))
    assert run.at("left.switch_offs", 51) == 1
    assert run.values("Z1.position", 28, run.first("right.on_road", 0)) == {"down"}


def test_butterswood_a_night_without_mains_is_reported_and_ends_with_the_road_closed():
    waiting = train(VM1 - 40, (HALT, 144), 600, (POINTS, 144), start_s=9 * HOUR - 300)
    run = play(10 * HOUR, fault(0, "mains"), waiting, repair(9 * HOUR, "mains"))
    assert run.noted("fault")[:2] == [("mains", "mains-lost"), ("battery", "battery-low")]
    assert (run.at("status", 1), run.at("status", 7 * HOUR)) == ("disturbance", "failure")
    assert (run.at("lights", 8.5 * HOUR), run.at("Z1.position", 8.5 * HOUR)) == (0, "down")
    assert (run.values("lights", 9 * HOUR), run.values("Z1.position", 9 * HOUR)) == ({1}, {"down"})


def test_severn_tunnel_a_reset_with_a_train_inside_opens_nothing_and_is_logged():
    run = play(
        300,
        fault(1, "left.VM1.wire"),
        repair(5, "left.VM1.wire"),
        train(VM1 - 40, (HALT, 144), start_s=10),
        command(30, "reset left.approach_a"),
        command(40, "reset left.approach_a sweep", by="centre"),
    )
    assert run.noted("refused") == [("left.approach_a", "last-count-inward")]
    logged = [(t_ms, it.who, it.detail) for t_ms, it in run.events if it.kind == "command"]
    assert logged == [(30_000, "site", "reset"), (40_000, "centre", "sweep")]
    assert (run.values("Z1.position", 28), run.at("left.resets", 300)) == ({"down"}, 1)


def test_colac_no_mode_that_is_left_on_can_suppress_a_warning():
    """Every input that a person can leave on, each in turn, and then a train."""
    inputs = ["manual_switch", "Z1.crank", "left.rack_on", "left.rack_off", "left.island_reset"]
    left_on = [[name] for name in inputs] + [["station.off", "station.left"]]
    for names in left_on:
        run = play(120, {"at_s": 1, "set": dict.fromkeys(names, True)}, through(start_s=60))
        assert run.values("lights", 61.1, run.first("left.on_road", 0)) == {1}, names
        assert run.at("Z2.position", run.first("left.on_road", 1)) == "down", names
        assert run.events[0][0] < 2000, names
