from itertools import pairwise

import pytest

from support.lines import at, play
from support.playing import command, fault, repair, train, turn

GREEN = turn(0, True, "E.proceed")
HOUR_S = 3600


@pytest.mark.parametrize("cause", ["B2.supply", "B2.supply.voltage"])
@pytest.mark.parametrize(("length_s", "kept"), [(1.98, True), (2.02, False)])
def test_a_break_under_2_s_keeps_a_proceed_aspect_and_a_longer_one_gives_stop(
    cause, length_s, kept
):
    run = play("block-line", 12, GREEN, fault(2, cause), repair(2 + length_s, cause))
    assert (run.values("B2.red", 1) == {0}, run.values("B1.aspect", 1) == {"clear"}) == (kept, kept)
    assert (run.values("status") == {"normal"}, run.values("B2.train_stop") == {0}) == (kept, kept)
    assert (run.at("B2.aspect", 6), run.at("status", 6)) == ("clear", "normal")


def test_breaks_that_follow_each_other_closely_count_as_one():
    breaks = [
        it for t_s in (2, 3.6) for it in (fault(t_s, "B2.supply"), repair(t_s + 1.5, "B2.supply"))
    ]
    assert play("block-line", 9, *breaks).times("B2.red", 1) == [pytest.approx(4, abs=0.05)]


def test_a_train_takes_the_signal_to_stop_during_a_break():
    run = play(
        "block-line",
        9,
        fault(2, "B1.supply"),
        train(10_020, (10_200, 108), track="up", start_s=1.5),
    )
    assert run.first("B1.aspect", "stop") == pytest.approx(2.5, abs=0.05)


def test_each_source_is_reported_while_there_is_power_and_the_reds_outlast_the_case():
    run = play("block-line", 17 * HOUR_S, GREEN, fault(1, "B2.mains"))
    reports = [
        (round(t_ms / 1000 / HOUR_S), it.detail)
        for t_ms, it in run.all_events
        if (it.controller, it.kind, it.subject) == ("B3", "fault", "B2.supply")
    ]
    assert reports == [(0, "mains-lost"), (6, "battery-low")]
    assert run.values("B2.aspect", 1, 8 * HOUR_S) == {"clear"}
    assert (
        run.values("B2.aux_red", 8.01 * HOUR_S, 16 * HOUR_S),
        run.at("B2.aspect", 16.1 * HOUR_S),
    ) == ({1}, "dark")
    assert run.values("B1.aspect", 8.01 * HOUR_S) == {"stop"}


def test_the_diesel_takes_over_for_24_hours_and_no_changeover_changes_a_state():
    run = play("single-line", 26 * HOUR_S, command(0, "clear XW"), fault(10, "west.mains"))
    assert run.times("west.diesel", 1) == [pytest.approx(10 + 5 + 10, abs=0.5)]
    assert run.values("XW.aspect", 1, 25 * HOUR_S) == {"clear"}
    assert run.at("XW.aspect", 25.1 * HOUR_S) == "stop"
    assert [it[1] for it in run.noted("fault", "west")] == [
        "mains-lost",
        "fuel-low",
        "diesel-failed",
        "battery-low",
    ]


def test_it_runs_on_for_a_minute_and_obeys_the_desk():
    mains = [fault(100, "west.mains"), repair(130, "west.mains"), fault(300, "west.mains")]
    desk = [command(1, "diesel start"), command(30, "diesel stop"), command(330, "diesel stop")]
    run = play("single-line", 400, *mains, *desk)
    assert run.times("west.diesel", 1) == pytest.approx([11, 115, 315], abs=0.5)
    assert run.times("west.diesel", 0) == pytest.approx([30, 190, 330], abs=0.5)


def rings(run, case):
    edges = [t_ms / 1000 for t_ms, _ in run.trace.changes(f"{case}.announcing_bell")[1:]]
    return [round(later - it, 0) for it, later in pairwise(edges)]


def test_one_ring_announces_a_train_from_the_lines_start_however_long_it_is():
    run = play("block-line", 200, train(10_040, (11_000, 20), track="up", axles="ice3"))
    assert rings(run, "B2") == [3]


def test_two_rings_announce_one_the_other_way_and_an_arrival_rings_none():
    turned = [at(1, "east", "ask main"), at(3, "west", "agree main"), command(6, "clear XE")]
    run = play("single-line", 200, *turned, train(24_900, (19_500, 108), track="main", start_s=8))
    assert rings(run, "east") == [3, 1, 3]


def test_two_departures_at_once_are_told_apart():
    trains = [train(40_050, (40_500, 90), track="up"), train(43_260, (42_500, 90), track="down")]
    assert rings(play("lock-and-block", 30, *trains), "west") in ([3, 4, 3, 1, 3], [3, 1, 3, 4, 3])
