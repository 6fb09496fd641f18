"""Lamps, their fallback and the train stop, on block-line."""

import pytest

from support.lines import driven, play, refusals
from support.playing import command, fault, repair, train, turn

GREEN = turn(0, True, "E.proceed")
COLOURS = ("red", "yellow", "green")
# A lamp is proved within 0.3 s, and the signal in rear follows within 0.5 s.
SETTLED_S = 1.5


def aspects(run, at_s):
    return [run.at(f"B{it}.aspect", at_s) for it in (1, 2, 3)]


def test_the_last_signal_repeats_the_entry_signal():
    run = play(
        "block-line", 20, turn(5, True, "E.proceed"), fault(10, "E.dark"), repair(15, "E.dark")
    )
    assert aspects(run, 4) == ["clear", "clear", "caution"]
    assert aspects(run, 9) == ["clear", "clear", "clear"]
    assert aspects(run, 14) == ["clear", "caution", "stop"]
    assert aspects(run, 19) == ["clear", "clear", "clear"]


@pytest.mark.parametrize(
    ("broken", "shown", "in_rear"),
    [
        (["green"], "caution", "clear"),
        (["green", "yellow"], "stop", "caution"),
        (["green", "yellow", "red"], "stop", "caution"),
        (["green", "yellow", "red", "aux_red"], "dark", "stop"),
    ],
)
def test_each_lamp_falls_back_to_the_next_and_returns_when_changed(broken, shown, in_rear):
    faults = [it for lamp in broken for it in (fault(2, f"B2.{lamp}"), repair(10, f"B2.{lamp}"))]
    run = play("block-line", 15, GREEN, *faults)
    assert aspects(run, 4) == aspects(run, 9) == [in_rear, shown, "clear"]
    assert (run.at("status", 9), run.at("B2.train_stop", 9)) == ("failure", int(shown != "caution"))
    assert run.at("B2.aux_red", 9) == (broken[-1] == "red")
    assert (aspects(run, 14), run.at("status", 14)) == (["clear"] * 3, "normal")


@pytest.mark.parametrize("part", [*(f"{it}.main" for it in COLOURS), "aux_red"])
def test_a_main_filament_or_the_auxiliary_red_is_missed_at_once_and_changes_no_aspect(part):
    run = play("block-line", 6, GREEN, fault(2, f"B2.{part}"))
    assert (run.values("B2.aspect", 1), run.at("status", 3)) == ({"clear"}, "disturbance")
    code = "aux-red-out" if part == "aux_red" else "main-filament"
    assert run.noted("fault", "B1") == run.noted("fault", "B3") == [("B2", code)]


def test_a_yellow_that_failed_unseen_shows_when_it_is_next_needed():
    run = play("block-line", 9, GREEN, fault(1, "B3.yellow"), turn(5, False, "E.proceed"))
    assert (run.at("B3.aspect", 4), aspects(run, 5 + SETTLED_S)) == (
        "clear",
        ["clear", "caution", "stop"],
    )


@pytest.mark.parametrize("lamp", ["green", "yellow"])
def test_a_proceed_lamp_that_stays_lit_behind_a_train_keeps_both_signals_at_stop(lamp):
    run = play(
        "block-line",
        200,
        GREEN,
        fault(1, f"B2.{lamp}.welded"),
        train(9990, (15_000, 120), track="up"),
    )
    assert run.values("B2.red", 48) == run.values("B2.train_stop", 48) == {1}
    assert run.values("B1.aspect", 3) == {"stop"}
    assert ("B2", "wrong-lamp") in run.noted("fault", "B3")


def test_a_red_relay_that_is_stuck_up_proves_nothing_until_it_is_mended():
    run = play(
        "block-line",
        20,
        GREEN,
        fault(1, "B2.red.relay"),
        repair(8, "B2.red.relay"),
        command(12, "acknowledge"),
    )
    assert (run.values("B2.train_stop", 1.1, 11), run.values("B1.aspect", 2.5, 11)) == (
        {1},
        {"stop"},
    )
    assert (aspects(run, 15), run.at("status", 15)) == (["clear"] * 3, "normal")


def test_the_train_stop_is_lifted_only_by_a_proved_proceed_and_not_dropped_between_two():
    run = play("block-line", 20, *(turn(it, it % 4 == 2, "E.proceed") for it in range(2, 20, 2)))
    assert (run.values("B3.aspect"), run.values("B3.train_stop")) == ({"caution", "clear"}, {0})


def test_the_speed_check_is_lifted_only_at_clear():
    run = play("block-line", 9, fault(3, "B1.green"))
    assert [run.at("B1.speed_check", it) for it in (2, 8)] == [0, 1]


@pytest.mark.parametrize("loss", ["power", "crash", "freeze"])
def test_a_dead_case_shows_red_with_its_train_stop_active_and_stops_the_one_in_rear(loss):
    run = play("block-line", 6, GREEN, fault(2, f"B2.{loss}"))
    assert (aspects(run, 3), run.at("B2.train_stop", 3)) == (["stop", "stop", "clear"], 1)


def test_day_and_night_change_no_aspect_and_a_lost_link_means_day():
    run = play(
        "block-line",
        20,
        GREEN,
        command(2, "lamps night", controller="B3"),
        command(4, "lamps day", controller="B1"),
        fault(10, "B2.link"),
    )
    assert [run.at(f"B{it}.night", 9) for it in (1, 2, 3)] == [1, 1, 1]
    assert (run.values("B2.aspect", 1, 10), refusals(run)) == ({"clear"}, ["night-elsewhere"])
    assert [run.at(f"B{it}.night", 12) for it in (1, 2, 3)] == [0, 0, 1]


def test_an_authority_is_counted_and_lets_one_train_past_the_train_stop():
    reckless = [driven(9000, 9800 + 1000, it, driver="ignores") for it in (5, 50)]
    run = play("block-line", 120, fault(0, "B1.supply"), command(4, "on-sight B1"), *reckless)
    assert (run.values("B1.aspect", 3), run.at("B1.B1.on_sights", 5)) == ({"stop"}, 1)
    assert (run.at("B1.train_stop", 34), run.at("B1.train_stop", 37)) == (0, 1)
    assert run.times("up.trips", 1) == [pytest.approx(80, abs=0.1)]


@pytest.mark.parametrize(("cause", "lasts_s"), [("B2.supply", 300), ("up.H2.wire", 60)])
def test_an_unused_authority_lapses_and_sooner_where_no_train_would_be_seen(cause, lasts_s):
    run = play("block-line", 320, fault(0, cause), command(5, "on-sight B2"))
    assert run.times("B2.train_stop", 0) == [pytest.approx(5.3, abs=0.3)]
    assert run.times("B2.train_stop", 1)[-1] == pytest.approx(5.3 + lasts_s, abs=0.3)


def test_an_authority_that_cannot_be_counted_is_not_given():
    run = play(
        "block-line", 15, fault(0, "B2.supply"), fault(0, "B1.store"), command(5, "on-sight B2")
    )
    assert (run.values("B2.train_stop", 3), refusals(run)) == ({1}, ["not-stored"])


def test_a_stop_wins_over_an_authority_that_is_still_on_its_way():
    for delay_s in (0, 0.02, 0.05, 0.1, 0.2):
        run = play(
            "block-line",
            9,
            fault(0, "B3.supply"),
            command(5, "on-sight B3"),
            command(5 + delay_s, "stop B3"),
        )
        assert run.values("B3.train_stop", 6) == {1}
