"""One clearance, one train, on the example of that name."""

import pytest

from support.lines import at, play, refusals
from support.playing import command, fault, press, repair, train, turn

EXAMPLE = "lock-and-block"
# At 25 m/s, the train passes C1 at 5 s and the entry signal at 125 s.
TRAIN = train(39_900, (43_400, 90), None, track="up", start_s=1)
SENT = [command(0, "clear C1"), TRAIN, command(20, "block up")]
RECEIVED = [turn(100, True, "EE.proceed"), turn(140, False, "EE.proceed")]
AGAIN = [command(150, "give-back up"), command(152, "clear C2")]


def test_a_train_is_sent_blocked_received_and_the_line_given_back():
    run = play(EXAMPLE, 155, *SENT, *RECEIVED, *AGAIN)
    assert [run.at("C1.aspect", it) for it in (1, 7.3, 7.5)] == ["caution", "caution", "stop"]
    assert (refusals(run), run.at("C2.aspect", 154)) == ([], "caution")
    assert [run.at("east.panel.up.given", it) for it in (30, 151)] == [1, 0]


@pytest.mark.parametrize("signal", ["C1", "C2"])
def test_a_signal_that_has_cleared_and_gone_back_locks_every_exit_signal(signal):
    run = play(
        EXAMPLE,
        9,
        command(0, "clear C1"),
        command(1, "clear C2"),
        command(2, "stop C1"),
        command(4, f"clear {signal}"),
        command(5, f"on-sight {signal}"),
    )
    assert refusals(run) == ["exit-set", "line-locked", "line-locked"]


def test_even_if_both_buttons_are_read_in_one_scan():
    run = play(
        EXAMPLE, 9, command(0, "clear C1"), *press(2, "west.panel.stop.C1", "west.panel.clear.C2")
    )
    assert run.values("C2.aspect") == {"stop"}


def test_the_line_is_blocked_only_after_a_signal_has_been_cleared_and_restored():
    orders = [
        command(1, "block up"),
        command(2, "clear C1"),
        command(3, "block up"),
        command(4, "give-back up"),
    ]
    run = play(EXAMPLE, 9, *orders, command(5, "stop C1"), command(6, "block up"))
    assert refusals(run) == ["not-cleared", "not-at-stop", "not-blocked"]


@pytest.mark.parametrize(
    ("arrival", "refusal"),
    [
        ([], "not-arrived"),
        (RECEIVED[:1], "not-at-stop"),
        ([*RECEIVED, fault(0, "EE.rail_contact.deaf")], "not-arrived"),
        ([*RECEIVED, fault(0, "EE.rail_contact.stuck")], "not-arrived"),
        ([*RECEIVED, fault(0, "EE.beyond.shunt")], "not-arrived"),
        ([*RECEIVED, fault(130, "EE.beyond.rail")], "not-arrived"),
    ],
    ids=["at-stop", "left-clear", "deaf-contact", "stuck-contact", "no-shunt", "still-on-the-rail"],
)
def test_it_is_given_back_only_for_a_train_that_came_in_under_proceed(arrival, refusal):
    assert refusals(play(EXAMPLE, 155, *SENT, *arrival, *AGAIN)) == [refusal, "line-locked"]


def test_one_arrival_gives_the_line_back_once():
    second = [command(153, "stop C2"), command(154, "block up"), command(156, "give-back up")]
    assert refusals(play(EXAMPLE, 160, *SENT, *RECEIVED, *AGAIN, *second)) == ["not-arrived"]


@pytest.mark.parametrize(
    ("lost", "from_s", "to_s"), [("west.link", 15, 145), ("power", 50, 60), ("power", 142, 144)]
)
def test_a_proper_arrival_is_honoured_after_a_loss(lost, from_s, to_s):
    run = play(EXAMPLE, 155, *SENT, *RECEIVED, fault(from_s, lost), repair(to_s, lost), *AGAIN)
    assert (refusals(run), run.at("C2.aspect", 154)) == ([], "caution")


@pytest.mark.parametrize("after_ms", range(0, 100, 10))
def test_a_power_cut_as_a_signal_clears_leaves_it_locked_if_it_ever_showed_proceed(after_ms):
    run = play(
        EXAMPLE,
        12,
        command(1, "clear C1"),
        fault(1 + after_ms / 1000, "power"),
        repair(3, "power"),
        command(10, "clear C1"),
    )
    assert len(run.times("C1.aspect", "caution")) <= 1


def test_a_signal_whose_lock_cannot_be_stored_does_not_clear():
    run = play(EXAMPLE, 9, fault(0, "west.store"), command(1, "clear C1"))
    assert (run.values("C1.aspect"), refusals(run)) == ({"stop"}, ["not-stored"])


def test_the_emergency_release_is_counted_and_logged():
    cancelled = [command(0, "clear C1"), command(2, "stop C1"), command(3, "block up")]
    run = play(
        EXAMPLE,
        12,
        *cancelled,
        *press(5, "east.panel.release.up", "east.panel.sealed"),
        command(9, "clear C1"),
    )
    assert (run.at("east.up.releases", 8), run.at("C1.aspect", 11)) == (1, "caution")
    assert [
        it.who for _, it in run.all_events if (it.kind, it.detail) == ("command", "release")
    ] == ["panel"]


def test_a_new_line_is_locked_until_it_is_released():
    run = play(
        EXAMPLE,
        12,
        command(5, "clear C1"),
        command(7, "release up"),
        command(9, "clear C1"),
        start="cold",
    )
    assert (refusals(run), run.at("C1.aspect", 11)) == (["line-locked"], "caution")


@pytest.mark.parametrize("first", [[], [*SENT, *RECEIVED]], ids=["line-free", "line-blocked"])
def test_a_train_that_runs_past_the_signal_at_stop_locks_the_line_too(first):
    runaway = train(39_900, (40_300, 90), track="up", start_s=40)
    assert refusals(play(EXAMPLE, 155, *first, runaway, *AGAIN))[-1] == "line-locked"


def test_a_lamp_that_has_been_changed_is_tried_again_with_the_next_clearance():
    failed = [fault(0, "C1.yellow"), command(1, "clear C1"), repair(3, "C1.yellow")]
    run = play(
        EXAMPLE,
        12,
        *failed,
        command(4, "block up"),
        command(6, "release up"),
        command(9, "clear C1"),
    )
    assert (run.at("C1.aspect", 11), run.at("status", 11)) == ("caution", "normal")


def test_on_a_single_track_an_arriving_train_does_not_lock_the_way_back():
    sent = [
        command(0, "clear U0"),
        train(9900, (13_500, 90), None, track="up"),
        at(20, "K0", "block up"),
    ]
    received = [
        turn(100, True, "U1.proceed"),
        turn(140, False, "U1.proceed"),
        at(150, "K1", "give-back up"),
    ]
    back = [
        at(152, "K1", "ask up"),
        at(100, "K0", "agree up"),
        at(155, "K0", "agree up"),
        command(160, "clear D1"),
    ]
    run = play("two-way-lock-and-block", 165, *sent, *received, *back)
    assert (refusals(run), run.at("D1.aspect", 164)) == (["not-asked"], "caution")


def test_nor_does_a_signal_clear_against_a_train_that_ran_past_the_other():
    runaway = train(13_200, (12_500, 90), track="up")
    assert refusals(play("two-way-lock-and-block", 30, runaway, command(25, "clear U0"))) == [
        "line-locked"
    ]
