"""A single track, on single-line. A new line begins with the direction at west."""

import pytest

from support.lines import at, play, refusals
from support.playing import command, fault, repair, train, turn

EASTWARD = {"U1": "clear", "U2": "caution", "D2": "dark", "D1": "stop"}
WESTWARD = {"U1": "dark", "U2": "stop", "D2": "clear", "D1": "caution"}
ASK, AGREE = at(1, "east", "ask main"), at(3, "west", "agree main")


def shown(run, at_s):
    return {it: run.at(f"{it}.aspect", at_s) for it in EASTWARD}


def eastbound(start_s=0.0):
    """At 30 m/s. It is on the line from 4 s to 165 s after its start."""
    return train(19_880, (25_200, 108), None, track="main", start_s=start_s)


def test_only_the_set_directions_signals_are_lit_and_the_one_before_the_opposite_entry():
    run = play("single-line", 12, ASK, AGREE, command(8, "clear XW"), command(9, "clear XE"))
    assert (shown(run, 2), shown(run, 7)) == (EASTWARD, WESTWARD)
    assert (run.values("XW.aspect"), run.at("XE.aspect", 11)) == ({"stop"}, "clear")
    assert (refusals(run), run.values("D2.train_stop", 0, 3)) == (["no-direction"], {1})


def test_the_panels_show_the_request_and_the_direction():
    run = play("single-line", 9, ASK, AGREE)
    lamps = [
        f"{it}.panel.main.{lamp}"
        for it in ("west", "east")
        for lamp in ("may_send", "asking", "asked", "given")
    ]
    assert [run.at(it, 2.5) for it in lamps] == [1, 0, 1, 0, 0, 1, 0, 1]
    assert [run.at(it, 8) for it in lamps] == [0, 0, 0, 1, 1, 0, 0, 0]


@pytest.mark.parametrize(
    ("before", "refusal"),
    [
        ([at(2, "east", "cancel main")], "not-asked"),
        ([command(0, "clear XW")], "exit-set"),
        ([command(0, "on-sight XW")], "exit-set"),
        ([turn(0, True, "west.main.exit_route")], "exit-set"),
        ([turn(0, True, "east.main.exit_route")], "exit-set"),
        ([fault(0, "XW.red"), fault(0, "XW.aux_red")], "exit-set"),
        ([fault(0, "S2.rail")], "line-not-clear"),
        ([fault(0, "S2.rail"), repair(0.5, "S2.rail")], "line-not-clear"),
        ([fault(1.5, "K1.link")], "no-answer"),
    ],
)
def test_the_direction_stays_unless_everything_allows_a_change(before, refusal):
    run = play("single-line", 9, *before, ASK, AGREE)
    assert (refusals(run), run.values("D2.train_stop")) == ([refusal], {1})


def test_nor_does_it_change_at_any_moment_of_a_trains_run():
    tries = [at(it / 2, "west", "agree main") for it in range(2, 360)]
    run = play(
        "single-line", 185, command(0, "clear XW"), at(0, "east", "ask main"), eastbound(), *tries
    )
    assert run.first("S3.occupied", 0) + 2 < run.first("U1.aspect", "dark") < 175


@pytest.mark.parametrize(
    "restored",
    [
        [command(5, "stop XW")],
        [fault(5, "S1.rail"), repair(5.3, "S1.rail"), command(9, "reset S1")],
    ],
)
def test_an_exit_signal_restored_in_front_of_a_train_holds_the_direction_for_90_s(restored):
    tries = [at(it, "west", "agree main") for it in (20, 94.5, 95.5)]
    run = play("single-line", 100, command(0, "clear XW"), ASK, *restored, *tries)
    assert (refusals(run), shown(run, 99)) == (["exit-set"] * 2, WESTWARD)


@pytest.mark.parametrize("lost", ["power", "west.power", "east.power", "K1.power", "link"])
@pytest.mark.parametrize("change", [[], [ASK, AGREE]])
def test_the_direction_outlasts_a_power_cut(lost, change):
    run = play("single-line", 25, *change, fault(10, lost), repair(15, lost))
    assert shown(run, 24) == (WESTWARD if change else EASTWARD)
    assert run.at(f"{'east' if change else 'west'}.panel.main.may_send", 24) == 1


def test_a_cut_stops_only_the_signal_before_it():
    run = play("single-line", 9, fault(2, "west.link"))
    assert shown(run, 8) == EASTWARD


@pytest.mark.parametrize("lost", ["west.power", "east.power", "K1.link", "K2.power"])
@pytest.mark.parametrize("after_ms", [0, 15, 50, 150, 250])
def test_a_change_that_is_broken_off_ends_with_exactly_one_end_holding_the_line(lost, after_ms):
    broken = [fault(3 + after_ms / 1000, lost), repair(6, lost)]
    exits = [command(it, f"clear {signal}") for it in (5, 8, 16) for signal in ("XW", "XE")]
    run = play("single-line", 20, ASK, AGREE, *broken, *exits)
    assert sorted(run.values(f"{it}.train_stop") == {1} for it in ("XW", "XE")) == [False, True]


def test_a_station_that_cannot_store_the_change_gives_the_line_to_nobody():
    exits = [command(8, "clear XW"), command(8, "clear XE"), command(25, "clear XE")]
    run = play(
        "single-line", 30, fault(0, "west.store"), ASK, AGREE, *exits, repair(12, "west.store")
    )
    assert (refusals(run), run.at("XE.aspect", 27)) == (["no-direction"] * 2, "clear")


def test_a_section_that_fails_in_the_middle_of_a_change_needs_a_counted_release():
    broken = [fault(2.9, "K1.link"), fault(6, "S2.rail"), repair(8, "K1.link")]
    orders = [
        at(12, "east", "on-sight XE"),
        at(13, "west", "release main"),
        at(14, "east", "release main"),
    ]
    run = play("single-line", 20, ASK, AGREE, *broken, *orders, command(16, "on-sight XE"))
    assert (refusals(run), run.at("XE.train_stop", 18)) == (["no-direction", "nothing-locked"], 0)
    assert run.at("east.main.releases", 18) == 1


@pytest.mark.parametrize("cause", ["west.supply", "west.link", "U1.green.welded"])
def test_an_exit_signal_needs_a_new_command_after_whatever_took_it_to_stop(cause):
    run = play(
        "single-line",
        25,
        command(1, "clear XW"),
        fault(3, "S2.rail"),
        fault(4, cause),
        repair(8, cause),
        command(20, "clear XW"),
    )
    assert [run.at("XW.aspect", it) for it in (2, 7, 19, 22)] == [
        "clear",
        "stop",
        "stop",
        "caution",
    ]


@pytest.mark.parametrize("at_s", [5 + it / 100 for it in range(8)])
def test_but_a_section_further_on_only_takes_it_to_caution(at_s):
    run = play("single-line", 9, command(1, "clear XW"), fault(at_s, "S2.rail"), fault(0, "U1.red"))
    assert run.values("XW.aspect", 2) == {"clear", "caution"}


def test_the_stations_interlocking_can_hold_an_exit_signal_and_restore_it():
    locked = [turn(0, True, "XW.locked"), turn(3, False, "XW.locked"), turn(8, True, "XW.locked")]
    run = play(
        "single-line",
        12,
        *locked,
        command(1, "clear XW"),
        command(5, "clear XW"),
        turn(9, False, "XW.locked"),
    )
    assert (refusals(run), [run.at("XW.aspect", it) for it in (4, 7, 11)]) == (
        ["not-permitted"],
        ["stop", "clear", "stop"],
    )


def test_counted_sections_come_through_a_cut_though_the_train_left_before_its_entry_was_heard_of():
    passing = train(9900, (15_200, 108), None, track="up")
    turning = [at(200, "K3", "ask up"), at(202, "K0", "agree up")]
    run = play(
        "single-track-counted",
        210,
        command(0, "clear U0"),
        passing,
        fault(30, "K1.link"),
        repair(150, "K1.link"),
        *turning,
    )
    assert (refusals(run), run.at("status", 199), run.at("D2.aspect", 209)) == (
        [],
        "normal",
        "clear",
    )


def test_a_reset_is_refused_if_either_end_of_the_section_knows_of_a_train():
    inside = train(9900, (12_000, 108), track="up")
    run = play(
        "single-track-counted",
        100,
        inside,
        fault(80, "K1.power"),
        repair(82, "K1.power"),
        command(90, "reset S2"),
    )
    assert (refusals(run), run.values("U1.aspect", 56)) == (["needs-sweep"], {"stop"})
