"""A station's buttons and lamps."""

import pytest

from support.playing import command, fault, press, repair, turn
from support.stations import fully_wired, play, run


def push(at_s, *buttons, station="loop"):
    return press(at_s, *(f"{station}.panel.{it}" for it in buttons))


def given(played):
    return [it.subject for _, it in played.all_events if (it.kind, it.who) == ("command", "panel")]


def test_two_trains_cross_by_the_buttons_alone():
    east, west = run("west", 0, (3400, 40), None), run("east", 3200, (0, 80), None, start_s=100)
    buttons = [
        *push(5, "A", "2"),
        *push(185, "B", "1"),
        *push(190, "D1", "west"),
        *push(260, "C2", "east"),
    ]
    played = play(420, east, west, *buttons)
    assert (played.accidents, played.refusals, played.faults) == ({}, [], set())
    assert played.at("1.occupied", 225) == played.at("2.occupied", 225) == 1
    assert [played.stages(it)[-1] for it in given(played)] == ["released"] * 4


@pytest.mark.parametrize(
    ("buttons", "phrase"),
    [
        (("group.points", "W2"), "points W2 reverse"),
        (("group.emergency", "W2"), "points W2 reverse emergency"),
        (("group.local", "W1"), "local W1 on"),
        (("group.stop", "B"), "stop B"),
        (("group.call-on", "A"), "call-on A"),
        (("group.call-on", "C2"), "on-sight C2"),
        (("group.release", "1"), "release east 1"),
        (("group.cancel", "1"), "cancel east 1"),
        (("group.reset", "2"), "reset 2"),
    ],
)
def test_a_group_button_and_a_parts_own_give_a_command(buttons, phrase):
    assert given(play(5, command(0, "route east 1"), *push(2, *buttons))) == [phrase]


@pytest.mark.parametrize("buttons", [("A",), ("A", "B"), ("A", "1", "2"), ("A", "east")])
def test_other_presses_do_nothing(buttons):
    assert given(play(5, *push(1, *buttons))) == []


def test_a_stuck_button_is_reported_and_gives_no_second_command():
    parts = (
        turn(1, True, "loop.panel.group.emergency"),
        *push(3, "W1"),
        *push(9, "W2"),
        *push(15, "W2"),
    )
    played = play(20, *parts)
    assert given(played) == ["points W1 reverse emergency"]
    assert ("panel.buttons", "button-stuck") in played.faults


@pytest.mark.parametrize("loss", ["power", "bus"])
def test_buttons_that_are_found_pressed_do_nothing(loss):
    held = turn(4, True, "loop.panel.A", "loop.panel.1")
    assert given(play(12, fault(1, loss), held, repair(6, loss))) == []


def test_the_variant_button_chooses_another_way_and_then_lapses():
    junction = fully_wired("junction-station")
    variant, route = ["group.variant"], ["C3", "east-out"]
    for pause_s, phrase in ((2, "route 3 east-out variant 1"), (12, "route 3 east-out")):
        parts = (
            *push(1, *variant, station="junction"),
            *push(1 + pause_s, *route, station="junction"),
        )
        assert given(play(15, *parts, site=junction)) == [phrase]


def test_a_fault_rings_the_bell_and_silencing_it_leaves_the_lamp_on():
    played = play(20, fault(1, "W1.wire"), *push(5, "acknowledge"), repair(15, "W1.wire"))
    seen = [
        (played.at("loop.panel.bell", it), played.at("loop.panel.fault", it))
        for it in (0.5, 4, 10, 20)
    ]
    assert seen == [(0, 0), (1, 1), (0, 1), (0, 0)]


def test_the_lamps_show_an_approaching_train_and_each_stage_of_a_route():
    train = run("west", 100, (900, 72), driver=None)
    played = play(20, train, command(10, "route west 2"), site=fully_wired("loop-station"))
    assert [played.at("loop.panel.west.approaching", it) for it in (4, 6)] == [0, 1]
    assert played.values("loop.panel.A.route", 11, 13.5) == {0, 1}
    lit = ("A.route", "A.proceed", "W1.locked", "W1.reverse", "2.locked", "2.clear", "B.stop")
    assert {it: played.values(f"loop.panel.{it}", 16) for it in lit} == {it: {1} for it in lit}
    dark = ("A.stop", "A.failed", "W1.normal", "W1.local", "1.locked", "WA.clear")
    assert {it: played.values(f"loop.panel.{it}", 16) for it in dark} == {it: {0} for it in dark}
