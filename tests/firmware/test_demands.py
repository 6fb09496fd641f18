"""What closes the road and what opens it, with trains on the field model."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013

from support.playing import (
    BUS_S,
    HALT,
    IM3,
    IM13,
    POINTS,
    ROAD,
    VM1,
    command,
    departure,
    fault,
    on_and_off,
    play,
    press,
    repair,
    through,
    train,
    turn,
)
from wayside.tools.field.train import consists

pytestmark = pytest.mark.usefixtures("one_and_two_channels")


def from_station(start_s, to_m=IM3 - 500, **options):
    """At 40 m/s it reaches the road 44.2 s later, and has left the island after 44.9 s."""
    return train(POINTS, (to_m, 144), start_s=start_s, **options)


def test_at_rest_the_signals_are_dark_and_silent_and_the_barriers_upright():
    run = play(3600)
    for signal in ("CS1.a", "CS2.b", "CS3.bell", "Z1.light", "desk.bell"):
        assert run.values(signal) == {0}
    assert (run.values("Z2.position"), run.values("status")) == ({"up"}, {"normal"})


def test_the_fastest_train_gets_the_warning_time_of_the_design():
    run = play(60, through(160, axles="ice3"))
    lit = run.first("CS1.a", 1)
    assert 0 <= lit - 1 <= 0.02
    assert run.first("left.on_road", 1) - lit == approx(39.68, abs=0.02)
    for barrier in ("Z1", "Z2"):
        assert 0 <= run.first(f"{barrier}.position", "moving") - lit - 16 <= BUS_S
        assert 0 <= run.first(f"{barrier}.position", "down") - lit - 26 <= BUS_S
    cleared = 1 + (IM13 + 193.3 - VM1) / (160 / 3.6)
    assert 0 <= run.first("Z1.motor", "raise") - cleared - 3 <= BUS_S
    assert 0 <= run.first("lights", 0) - run.first("Z2.position", "up") <= BUS_S
    assert run.values("status") == {"normal"}


@pytest.mark.parametrize("consist", consists())
@pytest.mark.parametrize("kmh", [10, 160, 450])
def test_every_real_train_is_counted_in_and_out(consist, kmh):
    run = play(2400 / (kmh / 3.6) + 25, through(kmh, axles=consist, track="right"))
    assert max(run.values("right.approach_a.axles")) == len(consists()[consist])
    assert len(run.times("lights", 1)) == len(run.times("lights", 0)) == 1
    assert run.first("lights", 0) > run.first("right.on_road", 0) + 3
    assert run.values("status") == {"normal"}


def test_a_train_that_stops_at_the_halt_keeps_the_road_closed():
    run = play(900, train(VM1 - 50, (HALT, 80), 500, (POINTS, 80)))
    assert run.values("Z1.position", 30, run.first("left.on_road", 0)) == {"down"}
    assert run.at("lights", 900) == 0


def test_a_machine_that_backs_out_the_way_it_came_releases_the_road():
    run = play(130, train(VM1 - 10, (VM1 + 200, 18), (VM1 - 10, 18), axles=[0, 3]))
    assert 0 <= run.first("Z1.motor", "raise") - (82 + 3) <= BUS_S
    assert run.values("status") == {"normal"}


def test_a_train_that_backs_off_the_island_holds_the_road_until_it_is_out():
    run = play(300, train(VM1 - 40, (ROAD, 144), (HALT, 144), 60, (VM1 - 40, 144)))
    assert run.values("Z1.position", 28, 148) == {"down"}
    assert run.at("lights", 300) == 0


def test_a_wheel_that_rocks_on_a_head_is_counted_once():
    rocking = [(VM1 + offset, 0.5) for offset in (0, -0.06, 0.06, -0.2, 0.06, 0, 5)]
    run = play(120, train(VM1 - 0.5, *rocking, (POINTS, 144), axles=[0, 2.5]))
    assert max(run.values("left.approach_a.axles")) == 2
    assert (run.at("lights", 120), run.values("status")) == (0, {"normal"})


def test_barriers_stay_down_for_a_following_train():
    run = play(110, through(), through(start_s=35))
    assert run.values("Z1.position", 28, run.times("left.on_road", 0)[1] + 3) == {"down"}
    assert run.at("lights", 110) == 0


def test_barriers_stay_down_for_a_second_train():
    run = play(110, through(), through(start_s=40, track="right"))
    assert run.values("Z1.position", 28, run.first("right.on_road", 0) + 3) == {"down"}


@pytest.mark.parametrize("start_s", [44, 45, 46, 48, 50, 51, 52])
def test_barriers_are_down_in_time_for_a_train_that_switches_on_as_they_rise(start_s):
    run = play(120, through(160), through(160, start_s=start_s, track="right"))
    assert run.values("lights", start_s + 1.02, start_s + 41) == {1}
    assert start_s + 1 <= next(t for t in run.times("CS1.bell", 1) if t > 30) <= start_s + 1.52
    assert run.values("Z2.position", start_s + 1 + 16 + 8 + 10, start_s + 44) == {"down"}
    assert "down" not in run.values("Z2.position", start_s + 1, start_s + 1 + 26)


@pytest.mark.parametrize("contact", ["left.exit_route", "left.points_occupied"])
def test_a_route_or_occupied_points_alone_do_nothing(contact):
    other = {"left.exit_route": "right.points_occupied"}.get(contact, "right.exit_route")
    assert play(60, turn(1, True, contact, other)).values("lights") == {0}


def test_a_departure_stays_stored_and_ends_three_seconds_after_the_island_clears():
    run = play(400, *departure(1), from_station(300))
    assert run.values("Z1.position", 28, 347) == {"down"}
    cleared = 300 + (POINTS - IM3 + 19.875) / 40
    assert 0 <= run.first("Z1.motor", "raise") - cleared - 3 <= BUS_S


def test_each_setting_of_the_route_needs_its_own_passage():
    run = play(220, *departure(1), from_station(1), *departure(30), from_station(150, IM3 - 300))
    assert run.values("Z1.position", 28, 197) == {"down"}
    assert run.at("lights", 220) == 0


def test_points_occupied_twice_under_one_route_are_one_departure():
    occupations = [*press(2, "left.points_occupied"), *press(4, "left.points_occupied")]
    run = play(70, turn(1, True, "left.exit_route"), *occupations, from_station(2))
    assert run.at("lights", 70) == 0


def test_a_train_from_the_other_side_does_not_use_up_a_departure():
    assert play(200, *departure(1), through()).values("Z1.position", 28) == {"down"}


def test_a_departure_that_backs_off_the_island_is_still_awaited():
    run = play(200, *departure(1), train(POINTS, (ROAD, 144), (IM13 + 100, 144)))
    assert run.values("Z1.position", 28) == {"down"}


def test_a_train_running_away_does_not_hold_the_road_and_stays_counted():
    run = play(300, *departure(1), train(POINTS, (HALT, 144), 100, (VM1 - 100, 144)))
    assert run.values("lights", 60) == {0}
    assert (run.at("left.approach_a.axles", 150), run.at("left.approach_a.axles", 300)) == (4, 0)
    assert run.values("status") == {"normal"}


def test_a_site_may_hold_the_road_for_a_train_running_away():
    hold = ('side_a.head = "VM1"', 'side_a.hold_departing = true\nside_a.head = "VM1"')
    moves = ((HALT, 144), 100, (VM1 - 100, 144))
    run = play(300, *departure(1), train(POINTS, *moves), edits=[hold])
    assert run.values("Z1.position", 28, 188) == {"down"}
    assert run.at("lights", 300) == 0


def test_a_train_that_sets_back_is_protected_if_it_was_switched_on():
    moves = ((HALT, 144), 100, (POINTS, 144))
    run = play(260, *departure(1), train(POINTS, *moves), command(170, "switch-on left"))
    assert run.at("Z1.position", run.times("left.on_road", 1)[1]) == "down"
    assert (run.at("lights", 260), run.values("status")) == (0, {"normal"})


def test_what_stays_in_an_approach_holds_the_road_once_an_axle_has_come_back_out_of_it():
    ahead = train(POINTS, (HALT, 144), 200, (VM1 - 100, 144))
    behind = train(POINTS, (IM3 - 5, 144), (IM13 + 50, 20), (VM1 - 100, 144), start_s=100)
    run = play(320, *departure(1), ahead, *departure(101), behind)
    # The second has gone after 205 s, and the first leaves the halt after 280 s.
    assert (run.at("lights", 95), run.values("Z1.position", 130, 285)) == (0, {"down"})
    assert (run.at("lights", 320), run.values("status")) == (0, {"normal"})


def test_a_wheel_on_the_island_while_open_switches_on_and_is_a_failure():
    run = play(90, from_station(0), command(80, "acknowledge"))
    assert run.first("lights", 1) == approx((POINTS - IM13) / 40, abs=0.02)
    assert run.values("status", 45, 80) == {"failure"}
    assert run.noted("fault") == [("left", "unannounced-wheel")]
    assert run.at("status", 90) == "normal"


def test_a_switch_on_ends_when_a_train_has_passed_on_that_track():
    run = play(200, command(1, "switch-on left"), through(track="right"), from_station(100))
    assert run.values("Z1.position", 28, 147) == {"down"}
    assert (run.at("lights", 200), run.at("left.by_hand", 200)) == (0, 0)


def test_a_switch_off_needs_the_switch_on_of_the_same_track_first():
    stranded = train(VM1 - 40, (HALT, 144), None)
    run = play(
        90,
        stranded,
        command(30, "switch-off left"),
        command(31, "switch-on right"),
        command(32, "switch-off left"),
        command(33, "switch-off right"),
        *on_and_off(60, "left"),
    )
    assert run.noted("refused") == [("left", "not-switched-on")] * 2
    assert run.values("Z1.position", 28, 63) == {"down"}
    assert [run.at(it, 90) for it in ("lights", "left.switch_offs", "right.switch_offs")] == [
        0,
        1,
        1,
    ]


def test_a_switch_off_is_refused_and_not_counted_with_an_axle_on_the_island():
    run = play(
        120, train(VM1 - 40, (ROAD, 144)), *on_and_off(60, "left"), *press(70, "left.rack_off")
    )
    assert run.noted("refused") == [("left", "island-occupied")] * 2
    assert (run.values("Z1.position", 28), run.values("left.switch_offs")) == ({"down"}, {0})


def test_the_rack_switches_off_without_the_first_step():
    run = play(60, train(VM1 - 40, (HALT, 144), None), *press(30, "left.rack_off"))
    assert (run.at("lights", 60), run.at("left.switch_offs", 60)) == (0, 1)


def test_a_switch_off_that_cannot_be_counted_opens_nothing():
    run = play(90, fault(0, "store"), *on_and_off(1, "left"), repair(60, "store"))
    assert run.noted("refused") == [("left", "not-stored")]
    assert (run.at("status", 50), run.at("status", 90)) == ("disturbance", "normal")
    assert run.values("lights", 2) == {1}


def test_the_manual_switch_closes_the_road_until_it_is_taken_back():
    run = play(
        90,
        turn(1, True, "manual_switch"),
        *on_and_off(30, "left"),
        turn(60, False, "manual_switch"),
    )
    assert run.values("Z1.position", 28, 63) == {"down"}
    assert run.at("lights", 72) == 0


def test_after_power_up_the_road_stays_closed_until_every_track_is_reset():
    run = play(200, *on_and_off(60, "left"), *on_and_off(120, "right"), start="cold")
    assert (run.values("lights", 0, 123), run.values("Z1.position", 0, 123)) == ({1}, {"down"})
    assert (run.at("status", 100), run.at("status", 200)) == ("disturbance", "normal")
    assert run.at("lights", 131) == 0


def test_counters_survive_a_power_cut():
    run = play(
        60, *on_and_off(1, "left"), fault(10, "power"), repair(20, "power"), *on_and_off(30, "left")
    )
    assert run.at("left.switch_offs", 60) == 2


@pytest.mark.parametrize("head", ["VM1", "IM3", "IM13"])
def test_a_cut_sensor_cable_closes_the_road_until_repair_and_reset(head):
    wire = f"left.{head}.wire"
    run = play(
        150, fault(1, wire), *on_and_off(40, "left"), repair(60, wire), *on_and_off(120, "left")
    )
    assert (run.values("lights", 1.1, 123), run.values("status", 1.3, 120)) == ({1}, {"failure"})
    assert (run.at("lights", 150), run.at("status", 150)) == (0, "normal")


def test_a_cut_sensor_cable_is_caught_without_a_fault_contact():
    run = play(10, fault(1, "left.VM1.wire"), edits=[('left.VM1.ok = "track.IN1"', "")])
    assert (run.at("lights", 1.1), run.at("status", 2)) == (1, "failure")


def test_one_stuck_sensor_line_cannot_hide_a_train():
    run = play(60, fault(0, "left.VM1.stuck"), through(160, start_s=5))
    assert run.at("Z1.position", run.first("left.on_road", 1)) == "down"


def test_a_gap_in_the_station_contacts_needs_a_reset():
    run = play(
        90, fault(1, "module.drives"), repair(10, "module.drives"), *on_and_off(60, "left", "right")
    )
    assert run.values("lights", 2.1, 63) == {1}
    assert run.at("lights", 90) == 0


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["left", "right"]),
            st.sampled_from(sorted(consists())),
            st.integers(60, 160),
            st.integers(0, 90),
            st.booleans(),
        ),
        min_size=1,
        max_size=4,
    )
)
def test_the_barriers_are_down_whenever_any_timetable_puts_a_train_on_the_road(timetable):
    parts = []
    free_s = {"left": 1, "right": 1}
    for track, consist, kmh, gap_s, from_a in timetable:
        start_s = free_s[track] + gap_s
        ends = (VM1 - 1, IM13 + 420) if from_a else (POINTS, VM1 - 420)
        parts += [] if from_a else departure(start_s, track)
        parts.append(
            train(ends[0], (ends[1], kmh), None, track=track, start_s=start_s, axles=consist)
        )
        free_s[track] = start_s + abs(ends[1] - ends[0]) / (kmh / 3.6)
    end_s = max(free_s.values()) + 12
    run = play(end_s, *parts)
    for track in free_s:
        spans = zip(run.times(f"{track}.on_road", 1), run.times(f"{track}.on_road", 0), strict=True)
        for arrives_s, clears_s in spans:
            assert run.values("Z1.position", arrives_s - 5, clears_s + 3) == {"down"}
    assert (run.at("lights", end_s), run.values("status")) == (0, {"normal"})


def test_a_route_that_stays_set_through_a_switch_off_switches_on_again():
    false_start = [turn(1, True, "left.exit_route"), *press(2, "left.points_occupied")]
    run = play(90, *false_start, *on_and_off(10, "left"), turn(60, True, "left.points_occupied"))
    assert (run.at("lights", 59), run.values("lights", 60 + BUS_S)) == (0, {1})


def test_a_switch_off_cannot_open_the_road_for_a_train_on_the_points_with_its_route_set():
    leaving = turn(0, True, "left.exit_route", "left.points_occupied")
    run = play(90, leaving, *on_and_off(10, "left", "right"), start="cold")
    assert run.values("Z1.position") == {"down"}


def test_a_switch_on_is_not_used_up_by_a_train_that_is_already_on_the_island():
    run = play(150, through(), command(45.6, "switch-on left"))
    assert run.at("left.island.axles", 45.6) > 0
    assert run.values("Z1.position", 28) == {"down"}


@pytest.mark.parametrize("track", ["left", "right"])
def test_a_switch_on_never_waits_for_the_store_and_no_older_command_undoes_it(track):
    waiting = [command(2, text) for text in ("reset left.island", "switch-off left") * 20]
    run = play(
        99, fault(1, "store"), *waiting, command(3, f"switch-on {track}"), repair(4, "store")
    )
    assert run.values(f"{track}.by_hand", 3 + BUS_S) == {1}


def test_a_train_that_was_inside_does_not_pass_for_the_one_that_sweeps():
    trains = [
        train(VM1 - 40, (HALT, 80), wait_s, (POINTS, 80), start_s=start_s)
        for start_s, wait_s in ((0, 100), (150, 60))
    ]
    run = play(330, *trains, command(45, "reset left.approach_a sweep"))
    assert run.values("Z1.position", 29) == {"down"}


def test_an_island_with_a_false_count_is_swept_from_the_rack():
    ghost = train(VM1 - 40, (ROAD, 144), None, axles=[0])
    run = play(150, ghost, *press(60, "left.island_sweep"), through(start_s=80))
    assert (run.values("lights", 2, 125), run.at("lights", 150)) == ({1}, 0)


def test_the_log_says_why_a_track_holds_the_road():
    run = play(99, through(), fault(70, "right.VM1.stuck"), fault(80, "left.IM3.wire"))
    assert run.noted("demand") == [
        ("left", "train-announced"),
        ("left", "island-occupied"),
        ("right", "head-damped"),
        ("left", "detection-in-doubt"),
    ]


def test_a_cut_island_cable_is_not_taken_for_a_wheel():
    assert ("left", "unannounced-wheel") not in play(5, fault(1, "left.IM3.wire")).noted("fault")
