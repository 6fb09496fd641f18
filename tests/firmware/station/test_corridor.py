"""Stations that are joined to a line, and to a crossing on it."""

from functools import partial

import pytest

from support import stations
from support.lines import at
from support.playing import command, fault, repair
from support.stations import run

play = partial(stations.play, site="corridor")
EXIT = command(1, "route 1 main")
TURN = at(1, "birch", "ask main"), at(5, "alder", "agree main")


def test_an_exit_needs_the_direction():
    played = play(60, command(1, "route 3 main"))
    assert (played.values("D3.aspect"), played.stages("route 3 main")[-1]) == ({"stop"}, "lapsed")
    assert play(15, *TURN, command(8, "route 3 main")).at("D3.aspect", 15) == "clear"


@pytest.mark.parametrize(
    "after", [[], [command(3, "stop C1")], [fault(3, "alder.power"), repair(5, "alder.power")]]
)
def test_the_line_does_not_turn_against_a_locked_exit_route(after):
    played = play(210, EXIT, *after, at(200, "birch", "ask main"), at(205, "alder", "agree main"))
    assert played.refusals == [("main", "exit-set")]


def test_the_line_turns_once_that_route_has_been_released():
    parts = command(3, "stop C1"), command(5, "release 1 main"), at(100, "birch", "ask main")
    played = play(120, EXIT, *parts, at(105, "alder", "agree main"), command(110, "route 3 main"))
    assert (played.refusals, played.at("D3.aspect", 120)) == ([], "clear")


@pytest.mark.parametrize("loss", ["S1.rail", "alder.link", "K1.power"])
def test_an_exit_drops_with_the_block_and_waits_for_a_new_request(loss):
    played = play(40, EXIT, fault(10, loss), repair(15, loss))
    assert (played.at("C1.aspect", 9), played.values("C1.aspect", 11.5)) == ("clear", {"stop"})


def test_a_second_train_leaves_only_when_the_first_section_is_clear_and_covered():
    first, second = run("1", 1880, (5200, 80)), run("2", 1880, (3500, 40))
    asking = [command(it, "route 2 main") for it in (50, 100)]
    played = play(200, first, second, EXIT, *asking)
    assert played.first("C2.aspect", "caution") > played.times("S1.occupied", 0)[0]
    assert (played.accidents, played.faults) == ({}, set())


def test_the_last_block_signal_follows_the_entry_signal():
    played = play(
        40,
        command(5, "route main 3"),
        command(15, "stop E"),
        fault(25, "E.red"),
        fault(25, "E.aux_red"),
    )
    assert [played.at("U1.aspect", it) for it in (4, 14, 24, 30)] == [
        "caution",
        "clear",
        "caution",
        "stop",
    ]


def test_a_departing_train_switches_the_crossing_on_with_the_full_warning():
    played = play(200, *TURN, command(8, "route 3 main"), run("3", 5620, (3900, 80)))
    assert played.first("lights", 1) == pytest.approx(played.first("P3.occupied", 1), abs=0.5)
    assert played.first("Z1.position", "down") < played.first("main.on_road", 1)
    assert played.at("lights", 200) == 0


@pytest.mark.parametrize("loss", ["main.cable", "birch.power"])
def test_a_dead_station_or_a_cut_cable_closes_that_road(loss):
    assert play(300, fault(1, loss)).values("lights", 2) == {1}


def test_a_train_is_sent_on_sight_into_a_section_that_reads_occupied():
    train = run("1", 1880, (2600, 40))
    played = play(
        300,
        fault(0, "S1.rail"),
        EXIT,
        command(10, "on-sight C1"),
        train,
        edits=[("C1 = { red_off", 'C1 = { on_sight = "io3.DO16", red_off')],
    )
    assert (played.values("C1.aspect"), played.at("S1.occupied", 300)) == ({"stop"}, 1)
    assert played.at("alder.signal.call_ons", 300) == 1


WESTWARD = (*TURN, at(9, "alder", "route main 1"), at(10, "alder", "route 1 west"))
FIRST_TRAINS = {
    "left-during-a-power-cut": [
        run("3", 5620, (-100, 80), None, start_s=10, driver=None),
        fault(12, "birch.power"),
        repair(30, "birch.power"),
    ],
    "left-with-the-cable-cut": [fault(6, "main.cable"), run("3", 5620, (-100, 80), None)],
}


@pytest.mark.parametrize("first", FIRST_TRAINS)
def test_the_road_is_closed_for_a_second_train_though_the_route_seems_never_released(first):
    parts = [*WESTWARD, command(8, "route 3 main"), *FIRST_TRAINS[first]]
    played = play(
        700, *parts, run("3", 5620, (3900, 80), start_s=600), command(605, "route 3 main")
    )
    assert [played.at("Z1.position", it) for it in played.times("main.on_road", 1)] == ["down"] * 2


def test_a_cut_cable_keeps_the_road_closed_behind_a_train():
    parts = FIRST_TRAINS["left-with-the-cable-cut"]
    played = play(200, *WESTWARD, command(8, "route 3 main"), *parts)
    assert played.values("Z1.position", played.first("main.on_road", 1)) == {"down"}


def test_a_locked_exit_is_a_new_setting_for_the_crossing_once_its_points_were_occupied():
    """The first departure is still stored, so no passage has made the crossing listen again."""
    parts = [command(8, "route 3 main"), fault(10, "P3.rail"), repair(11, "P3.rail")]
    parts += [command(20, "route 3 main"), run("3", 5620, (5000, 80), start_s=20)]
    played = play(70, *WESTWARD, *parts)
    assert played.times("D3.aspect", "clear")[-1] == pytest.approx(24, abs=0.3)
    assert [it.detail for _, it in played.all_events if it.kind == "departures"] == [1, 2]
