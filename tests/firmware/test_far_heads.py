"""Heads on the link and on Modbus, and their sensor loops."""

from functools import partial

import pytest

from support import sites
from support.playing import (
    HALT,
    POINTS,
    VM1,
    departure,
    fault,
    on_and_off,
    repair,
    through,
    train,
)
from support.playing import play as play_on
from wayside.tools.files.problems import InputError

play = partial(play_on, site="gmajnice-remote")
LOOPS = (
    ("IM13 = 571_827.75 }", 'IM13 = 571_827.75 }\nloops = ["VM1"]'),
    ("drives = {", 'meter = { profile = "wb-mai6", unit = 20 }\ndrives = {'),
    (
        "[wiring.main.inputs]\n",
        "[wiring.main.inputs]\n"
        + "".join(
            f'left.VM1.{loop}.{name} = {{ at = "meter.{at}", between = {window} }}\n'
            for loop, at in (("a", "IN1"), ("b", "IN2"))
            for name, window in (
                ("closed", [1, 25]),
                ("no_short", [-1, 8]),
                ("in_tune", [4.5, 5.5]),
            )
        ),
    ),
)


def test_moving_a_head_changes_only_the_wiring():
    near = sites.site("gmajnice").configuration()
    far = sites.site("gmajnice-remote", sites.setting("test_buttons = true")).configuration()
    assert near.railway_checksum == far.railway_checksum
    assert near.wiring_checksum != far.wiring_checksum


@pytest.mark.parametrize("track", ["left", "right"])
def test_trains_are_counted_in_and_out_both_ways(track):
    back = train(POINTS, (VM1 - 700, 160), track=track, start_s=100, axles="freight-two-axle")
    run = play(250, through(160, track=track, axles="ice3"), *departure(100, track), back)
    assert 1 < run.first("lights", 1) < 1.2
    assert (run.at(f"{track}.approach_a.axles", 20), run.at("lights", 99)) == (32, 0)
    assert (run.at(f"twin.{track}.approach_a.axles", 160), run.at("lights", 250)) == (46, 0)
    assert (run.at(f"{track}.approach_a.axles", 250), run.values("status")) == (0, {"normal"})


def test_a_counters_wrap_is_told_and_loses_nothing():
    run = play(20, through(track="right", axles="ice3"))
    assert (run.noted("pulses"), run.at("right.approach_a.axles", 20)) == (
        [("right.VM1", "wrapped")],
        32,
    )


def test_axles_that_pass_while_the_link_is_cut_are_counted_once_it_heals():
    parts = [fault(0, "outpost.link"), through(start_s=5, axles="ice3"), repair(20, "outpost.link")]
    run = play(100, *parts)
    assert (run.values("lights", 1, 55), run.at("left.approach_a.axles", 21)) == ({1}, 32)
    assert (run.at("status", 10), run.at("status", 100), run.at("lights", 100)) == (
        "failure",
        "normal",
        0,
    )


def test_one_train_out_and_one_in_during_a_cut_do_not_cancel():
    leaving = train(POINTS, (HALT, 160), 30, (VM1 - 100, 160), None)
    cut = [fault(95, "outpost.link"), repair(130, "outpost.link")]
    run = play(160, *departure(0), leaving, *cut, through(start_s=120))
    assert (run.at("lights", 94), run.values("lights", 96)) == (0, {1})


@pytest.mark.parametrize(
    ("track", "name", "length_s"),
    [
        ("left", "outpost.power", 0.1),
        ("left", "outpost.freeze", 30),
        ("right", "module.track.restart", 1),
    ],
)
def test_a_restart_disturbs_the_heads_sections_until_they_are_reset(track, name, length_s):
    run = play(130, fault(1, name), repair(1 + length_s, name), *on_and_off(100, "left", "right"))
    assert (f"{track}.approach_a", "count-disturbed") in run.noted("fault")
    assert (run.values("lights", 3, 100), run.at("lights", 130)) == ({1}, 0)


@pytest.mark.parametrize("track", ["left", "right"])
def test_a_cut_sensor_cable_is_a_failure_from_afar_too(track):
    run = play(5, fault(1, f"{track}.VM1.wire"))
    assert ((f"{track}.VM1", "head-fault") in run.noted("fault"), run.at("lights", 2)) == (True, 1)


@pytest.mark.parametrize(
    ("name", "code", "status"),
    [
        ("a.open", "loop-open", "failure"),
        ("b.short", "loop-short", "failure"),
        ("b.drift", "loop-drift", "disturbance"),
    ],
)
def test_a_loops_open_wire_short_and_drift_are_told_apart(name, code, status):
    run = play_on(40, fault(1, f"left.VM1.{name}"), edits=LOOPS)
    assert [it for it in run.noted("fault") if "loop" in it[1]] == [(f"left.VM1.{name[0]}", code)]
    assert (run.at("status", 40), run.at("lights", 40)) == (status, int(status == "failure"))


def test_neither_a_train_nor_a_standing_wheel_is_a_drift():
    standing = train(VM1 - 5, (VM1, 5), 120, (POINTS, 60), axles="ice3")
    assert play_on(400, standing, edits=LOOPS).noted("fault") == []


def test_with_its_loops_a_counter_head_shows_a_stuck_system():
    windows = "".join(
        f'left.VM1.{loop}.no_wheel = {{ at = "meter.{at}", between = [4, 25] }}\n'
        for loop, at in (("a", "IN1"), ("b", "IN2"))
    )
    edits = [
        *LOOPS,
        ("mains =", f"{windows}mains ="),
        ('["GPIO4", "GPIO5"]', '{ counters = ["axles.COUNT1", "axles.COUNT2"] }'),
        ("drives = {", 'axles = { profile = "wb-mcm8", unit = 21 }\ndrives = {'),
    ]
    run = play_on(40, fault(1, "left.VM1.stuck"), edits=edits)
    assert (run.values("lights", 3.3), run.noted("demand")[0]) == ({1}, ("left", "head-damped"))


@pytest.mark.parametrize(
    ("edit", "words"),
    [(("meter.IN2", "meter.IN1"), "already"), (("[1, 25]", "[0, 25]"), "open wire")],
)
def test_loop_wiring_that_would_show_nothing_is_refused(edit, words):
    with pytest.raises(InputError, match=words):
        sites.site("gmajnice", *LOOPS, edit)
