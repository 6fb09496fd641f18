"""Consent between stations, on consent-line."""

import pytest

from support.lines import at, play, refusals
from support.playing import command, fault, repair, train, turn

GRANTED = [at(1, "west", "ask main"), at(2, "east", "consent main")]


def eastbound(start_s):
    """At 20 m/s. It is in the section from 5 s to 206 s after its start."""
    return train(29_900, (34_400, 72), None, track="main", start_s=start_s)


def test_an_exit_signal_clears_only_after_asking_and_consent_and_for_one_train():
    tries = [command(it, "clear XW") for it in (0.5, 1.5, 5, 100, 250)]
    run = play("consent-line", 260, *GRANTED, *tries, eastbound(6))
    assert refusals(run) == ["no-consent"] * 4
    assert run.times("XW.aspect", "caution") == [pytest.approx(5, abs=0.1)]
    assert run.values("XW.aspect", 11.1) == {"stop"}


def test_the_next_consent_waits_until_the_train_has_wholly_arrived():
    tries = [at(it, "east", "consent main") for it in (100, 211.5, 215)]
    run = play(
        "consent-line",
        220,
        *GRANTED,
        command(5, "clear XW"),
        eastbound(6),
        at(20, "west", "ask main"),
        *tries,
        command(218, "clear XW"),
    )
    assert (refusals(run), run.at("XW.aspect", 219)) == (["line-not-clear"] * 2, "caution")


def test_a_train_may_follow_the_other_way_on_a_consent_of_its_own():
    back = [at(215, "east", "ask main"), at(216, "west", "consent main"), command(220, "clear XE")]
    run = play("consent-line", 225, *GRANTED, command(5, "clear XW"), eastbound(6), *back)
    assert (refusals(run), run.at("XE.aspect", 222)) == ([], "caution")


@pytest.mark.parametrize(
    ("before", "refusal"),
    [
        ([at(1.5, "west", "cancel main")], "not-asked"),
        ([turn(0, True, "EE.proceed")], "not-at-stop"),
        ([fault(0, "EE.dark")], "not-at-stop"),
        ([fault(0, "XE.green.welded")], "exit-set"),
        ([fault(0, "XW.green.welded")], "exit-set"),
        ([at(1, "east", "ask main")], "both-asking"),
        ([fault(0, "main.HE.wire")], "line-not-clear"),
    ],
)
def test_no_consent_unless_everything_allows_it(before, refusal):
    run = play("consent-line", 6, *before, *GRANTED, command(5, "clear XW"))
    assert refusals(run) == [refusal, "no-consent"]


def test_an_unused_consent_is_given_back_without_a_count():
    run = play(
        "consent-line",
        12,
        *GRANTED,
        at(4, "west", "cancel main"),
        command(5, "clear XW"),
        at(7, "east", "ask main"),
        at(8, "west", "consent main"),
    )
    assert (refusals(run), run.at("west.main.releases", 11)) == (["no-consent"], 0)


@pytest.mark.parametrize(
    "restored",
    [
        [command(6, "stop XW")],
        [fault(6, "west.power"), repair(7, "west.power"), command(12, "reset S")],
    ],
)
def test_one_whose_signal_has_cleared_needs_the_counted_release(restored):
    after = [command(15, "clear XW"), at(16, "west", "cancel main"), at(17, "west", "release main")]
    run = play(
        "consent-line",
        25,
        *GRANTED,
        command(5, "clear XW"),
        *restored,
        *after,
        command(20, "clear XW"),
    )
    assert refusals(run) == ["line-locked", "line-locked", "no-consent"]
    assert (run.values("XW.aspect", 6.1), run.at("west.main.releases", 24)) == ({"stop"}, 1)


def test_an_emergency_consent_takes_one_train_on_sight_over_a_failed_section():
    orders = [at(3, "east", "release main"), command(5, "clear XW"), command(6, "on-sight XW")]
    again = [command(20, "stop XW"), command(21, "on-sight XW")]
    run = play("consent-line", 25, fault(0, "main.HW.wire"), GRANTED[0], *orders, *again)
    assert (refusals(run), run.values("XW.aspect")) == (
        ["section-occupied", "line-locked"],
        {"stop"},
    )
    assert [run.at("XW.train_stop", it) for it in (10, 24)] == [0, 1]


def test_but_never_against_a_train_that_has_been_counted_in():
    against = [at(120, "east", "ask main"), at(121, "west", "release main")]
    run = play("consent-line", 125, *GRANTED, command(5, "clear XW"), eastbound(6), *against)
    assert refusals(run) == ["line-not-clear"]
