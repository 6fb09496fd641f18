"""Lamps, bells, barriers, the three states and the desk, as the field sees them."""

import pytest

from support.playing import (
    BUS_S,
    command,
    fault,
    on_and_off,
    play,
    press,
    repair,
    through,
    train,
    turn,
)

pytestmark = pytest.mark.usefixtures("one_and_two_channels")
WARN = [('on_disturbance = "report"', 'on_disturbance = "warn"')]
CLOSE = command(0.995, "switch-on left")


def test_the_reds_alternate_sixty_times_a_minute_without_drift():
    run = play(601.2, CLOSE)
    for signal in ("CS1", "CS2", "CS3"):
        assert run.times(f"{signal}.a", 1) == [1 + second for second in range(601)]
        assert run.times(f"{signal}.b", 1) == run.times(f"{signal}.a", 0)


def test_bells_strike_with_each_flash_until_every_barrier_is_down():
    run = play(60, CLOSE, fault(20, "Z2.jam"), repair(25, "Z2.jam"))
    strokes = run.times("CS1.bell", 1)
    assert strokes == [1 + index / 2 for index in range(len(strokes))]
    assert abs(strokes[-1] - run.first("Z2.position", "down")) <= 0.5


def test_the_boom_light_burns_whenever_the_boom_is_off_upright():
    run = play(70, through())
    assert run.times("Z1.light", 1) == run.times("Z1.position", "moving")[:1]
    assert run.times("Z1.light", 0) == run.times("Z1.position", "up")


@pytest.mark.parametrize("cause", ["power", "crash", "freeze"])
@pytest.mark.parametrize("closing", [[], [CLOSE]])
def test_without_the_controller_the_reds_burn_steadily_and_then_the_barriers_fall(cause, closing):
    run = play(60, *closing, fault(5.2, cause))
    assert run.values("CS1.a", 5.8) == run.values("CS3.b", 5.8) == {1}
    assert run.first("Z1.position", "moving") >= 5.2 + 3
    assert (run.values("Z1.position", 19), run.values("status", 5.8)) == ({"down"}, {"failure"})


def test_with_the_bus_silent_the_road_closes_by_pins_and_gravity():
    run = play(60, fault(1, "bus"))
    assert 1 < run.first("lights", 1) <= 2.02
    assert run.trace.per_minute("CS1.a") == 60
    assert run.values("Z1.position", 0, 18) == {"up"}
    assert (run.values("Z1.position", 32), run.values("status", 3.1)) == ({"down"}, {"failure"})


def test_a_short_gap_on_the_bus_changes_nothing():
    run = play(20, fault(1, "bus"), repair(1.5, "bus"))
    assert (run.values("lights"), run.values("status")) == ({0}, {"normal"})


@pytest.mark.parametrize(
    ("faults", "status"),
    [
        (["CS1.a.main"], "disturbance"),
        (["CS3.b.reserve"], "disturbance"),
        (["CS1.a.main", "CS1.b.main"], "disturbance"),
        (["CS1.a.main", "CS1.a.reserve"], "failure"),
        (["mains"], "disturbance"),
        (["rectifier.1"], "disturbance"),
        (["Z1.boom"], "disturbance"),
        (["battery"], "failure"),
    ],
)
def test_a_defect_at_rest_is_reported_while_it_lasts_and_leaves_the_road_open(faults, status):
    run = play(30, *(fault(1, it) for it in faults), *(repair(20, it) for it in faults))
    assert run.values("status", 1 + BUS_S, 20) == {status}
    assert (run.at("status", 20 + BUS_S), run.values("lights")) == ("normal", {0})


def test_the_reserve_filament_takes_over():
    run = play(12, fault(0, "CS1.a.main"), fault(0, "CS2.a.main"), fault(0, "CS2.a.reserve"), CLOSE)
    assert run.times("CS1.a", 1) == run.times("CS3.a", 1)
    assert (run.values("CS2.a"), run.values("CS2.b")) == ({0}, {0, 1})
    assert ("CS2", "signal-dark") not in run.noted("fault")


def test_a_signal_that_did_not_light_is_a_failure_until_it_is_seen_lit():
    run = play(200, fault(0, "CS2.fuse"), through(), repair(80, "CS2.fuse"), through(start_s=100))
    assert (run.values("status", 4, 101), run.values("status", 102)) == ({"failure"}, {"normal"})


def test_a_boom_broken_while_closed_is_a_failure():
    run = play(90, through(), fault(30, "Z1.boom"))
    assert run.values("status", 30 + BUS_S) == {"failure"}


def test_a_site_may_light_the_signals_for_a_disturbance():
    run = play(60, fault(1, "CS1.a.main"), repair(40, "CS1.a.main"), edits=WARN)
    assert (run.values("lights", 1 + BUS_S, 40), run.at("lights", 41)) == ({1}, 0)
    assert run.at("status", 30) == "disturbance"


def test_such_a_site_makes_any_boom_damage_a_failure():
    assert play(5, fault(1, "Z1.boom"), edits=WARN).at("status", 5) == "failure"


def test_a_jammed_barrier_is_a_failure_and_the_other_still_closes():
    run = play(40, fault(0, "Z1.jam"), CLOSE)
    assert 0 <= run.first("status", "failure") - (1 + 16 + 12) <= BUS_S
    assert run.first("Z1.motor", "off") - run.first("Z1.motor", "lower") == pytest.approx(15)
    assert (run.at("Z1.position", 40), run.at("Z2.position", 40)) == ("up", "down")


def test_the_lights_stay_on_until_every_barrier_is_upright():
    run = play(200, through(), fault(40, "Z2.jam"))
    assert (run.at("Z1.position", 200), run.values("lights", 2)) == ("up", {1})
    assert run.at("status", 200) == "failure"


def test_a_barrier_that_drops_by_itself_lights_the_signals_and_is_a_failure():
    run = play(5, fault(1, "Z1.clutch"))
    assert (run.at("lights", 1 + BUS_S), run.at("status", 1 + BUS_S)) == (1, "failure")


def test_the_crank_switches_the_signals_on_and_cuts_that_motor():
    run = play(120, turn(1, True, "Z1.crank"), turn(60, False, "Z1.crank"))
    assert (run.values("lights", 1 + BUS_S, 63), run.values("Z1.motor", 0, 60)) == ({1}, {"off"})
    assert run.at("Z2.position", 30) == "down"
    assert (run.at("lights", 120), run.at("status", 120)) == (0, "normal")


def test_each_new_fault_is_counted_and_rings_until_acknowledged():
    run = play(40, fault(1, "CS1.a.main"), command(10, "acknowledge"), fault(20, "rectifier.2"))
    assert [run.at("desk.bell", t) for t in (9, 11, 21)] == [1, 0, 1]
    assert [run.at("faults", t) for t in (0, 9, 21)] == [0, 1, 2]
    assert (run.values("desk.disturbance", 2), run.values("desk.normal", 2)) == ({1}, {0})


def test_the_desk_lamps_follow_a_passage():
    run = play(70, through())
    lamps = ("desk.normal", "desk.lights", "desk.open", "desk.closed")
    assert [run.values(lamp, 0, 1) for lamp in lamps] == [{1}, {0}, {1}, {0}]
    assert [run.values(lamp, 2, 16) for lamp in lamps] == [{1}, {1}, {1}, {0}]
    assert [run.values(lamp, 18, 26) for lamp in lamps] == [{1}, {1}, {0, 1}, {0, 1}]
    assert [run.values(lamp, 28, 48) for lamp in lamps] == [{1}, {1}, {0}, {1}]


def test_the_failure_lamp_flashes():
    assert play(30, fault(1, "battery")).trace.per_minute("desk.failure", 3000) == 60


@pytest.mark.parametrize(
    "buttons", [["station.on"], ["station.left"], ["station.on", "centre.left"]]
)
def test_a_command_takes_a_group_button_and_a_track_button_of_one_desk(buttons):
    assert play(5, *press(1, *buttons)).values("lights") == {0}


def test_either_desk_may_command_and_the_log_says_which_did():
    run = play(
        20, *press(1, "station.on", "station.right"), *press(10, "centre.off", "centre.right")
    )
    given = [(it.who, it.detail, it.subject) for _, it in run.events if it.kind == "command"]
    assert given == [("station", "switch-on", "right"), ("centre", "switch-off", "right")]
    assert (run.values("right.by_hand", 2, 10), run.values("left.by_hand")) == ({1}, {0})
    assert run.at("lights", 20) == 0


def test_a_button_that_is_stuck_at_power_up_resets_nothing():
    stuck = turn(0, True, "left.rack_off", "right.rack_off")
    assert play(60, stuck, start="cold").values("lights") == {1}


def test_without_barriers_bell_and_lights_last_until_three_seconds_after_the_train():
    run = play(60, train(11_360, (13_000, 72), track="main"), site="lights-only")
    dark = run.first("lights", 0)
    assert dark == pytest.approx((12_010 + 19.875 - 11_360) / 20 + 3, abs=0.03)
    assert dark - run.first("main.on_road", 0) <= 5
    assert run.times("CS1.bell", 1)[-1] >= dark - 0.5


def test_the_driver_is_told_only_while_the_signals_are_proved():
    trains = [train(11_360, (13_000, 72), track="main", start_s=start_s) for start_s in (0, 100)]
    run = play(160, *trains, fault(110, "CS1.fuse"), site="lights-only")
    assert [run.at("main.proved", t) for t in (0.5, 2, 30, 60, 105, 111)] == [0, 1, 1, 0, 1, 0]


def two_trains(*starts_s):
    """Each reaches the island 42 s after its start, and has left it 2 s later."""
    ends = [("left", 29_150, 31_000), ("right", 30_850, 29_000)]
    trains = [
        train(head_m, (to_m, 72), track=track, start_s=start_s)
        for (track, head_m, to_m), start_s in zip(ends, starts_s, strict=False)
    ]
    return play(150, *trains, site="two-trains")


@pytest.mark.parametrize("starts_s", [(0,), (0, 60)])
def test_the_sign_stays_dark_for_one_train_at_a_time(starts_s):
    run = two_trains(*starts_s)
    assert run.values("sign.lamp") == run.values("sign.sounder") == {0}
    assert len(run.times("lights", 1)) == len(starts_s)


def test_the_sign_and_its_sounder_warn_of_a_further_train_until_it_reaches_the_road():
    run = two_trains(0, 20)
    for signal in ("sign.lamp", "sign.sounder"):
        assert run.times(signal, 1) == [pytest.approx(21, abs=0.03)]
        assert run.times(signal, 0) == [pytest.approx(62, abs=0.03)]
    assert run.times("lights", 0) == [pytest.approx(67, abs=0.03)]


def test_a_head_on_a_joined_track_switches_on():
    joined = [
        ("VM1 = 11_380, ", ""),
        (
            "[railway.crossing]",
            '[railway.track.line]\nspeed_kmh = 80\nheads.VM1 = 11_380\ncontinues_as = "main"\n'
            "[railway.crossing]",
        ),
        ('side_a.head = "VM1"', 'side_a.head = "line.VM1"'),
        ("main.VM1 =", "line.VM1 ="),
        ("main.VM1.ok", "line.VM1.ok"),
    ]
    run = play(60, train(11_360, (13_000, 72), track="line"), site="lights-only", edits=joined)
    assert run.first("main.on_road", 1) - run.first("lights", 1) == pytest.approx(31, abs=0.02)
    assert run.at("lights", 60) == 0


def test_a_second_reset_of_both_tracks_restores_the_crossing_after_a_power_cut():
    run = play(90, fault(1, "power"), repair(30, "power"), *on_and_off(60, "left", "right"))
    assert run.values("Z1.position", 15, 63) == {"down"}
    assert (run.at("Z1.position", 90), run.at("status", 90)) == ("up", "normal")


def test_a_switch_off_lets_a_barrier_that_was_cut_while_rising_try_again():
    run = play(140, through(), fault(45, "Z1.jam"), repair(80, "Z1.jam"), *on_and_off(120, "left"))
    assert run.values("Z1.position", 28, 120) == {"down"}
    assert (run.at("lights", 140), run.at("status", 140)) == (0, "normal")


@pytest.mark.parametrize("start_s", [47.8, 47.85, 47.9, 47.95, 48])
def test_a_train_that_switches_on_as_the_motors_start_is_no_fault(start_s):
    assert play(100, through(), through(track="right", start_s=start_s)).values("status") == {
        "normal"
    }


def test_the_sign_stays_lit_for_a_third_train():
    timetable = (("left", 0), ("right", 4), ("left", 20))
    trains = [
        train(29_150, (31_000, 72), track=track, start_s=start_s) for track, start_s in timetable
    ]
    assert play(70, *trains, site="two-trains").values("sign.lamp", 5.1, 61.9) == {1}


def test_the_sign_goes_dark_when_the_second_train_backs_out():
    backing = train(29_150, (29_200, 72), (29_100, 72), track="right", start_s=5)
    run = play(60, train(29_150, (31_000, 72)), backing, site="two-trains")
    assert (run.at("sign.lamp", 7), run.values("sign.lamp", 10)) == (1, {0})


def test_the_sign_warns_of_a_train_that_was_switched_on_by_hand():
    run = play(60, train(29_150, (31_000, 72)), command(9, "switch-on right"), site="two-trains")
    assert run.values("sign.lamp", 9.1) == {1}
