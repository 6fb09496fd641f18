"""A monitor whose own contacts mislead it, and passages that only look right."""

import pytest

from support.playing import IM13, VM1, command, fault, play, repair, through, train
from support.sites import edited, site

SITE = "gmajnice-monitor"
CONTACTS = site(SITE).file.railway.relays.contacts
SIGNALS = [pin for pin, it in CONTACTS.items() if it.shows == "signals_on"]
TWINS = [
    pin
    for pin, it in CONTACTS.items()
    if it.shows != "failure" and sum(other.step == it.step for other in CONTACTS.values()) > 1
]


def watch(duration_s, *parts, without=()):
    """`without` names contacts that the site does not have."""
    lines = edited(SITE).splitlines(keepends=True)
    cuts = [(line, "") for line in lines for pin in without if line.startswith(f'"{pin}" =')]
    return play(duration_s, *parts, site=SITE, edits=cuts)


def verdicts(run):
    return [verdict for _, verdict in run.noted("passage")]


def blamed(pin):
    return f"{pin} {CONTACTS[pin].relay}", "twins-disagree"


def flicker(at_s, *pins, length_s=0.4):
    return [fault(at_s, f"{pin}.reversed") for pin in pins] + [
        repair(at_s + length_s, f"{pin}.reversed") for pin in pins
    ]


@pytest.mark.parametrize("length_s", [0.4, 5])
@pytest.mark.parametrize("pin", TWINS)
def test_one_twin_that_moves_at_rest_is_blamed_and_is_no_train(pin, length_s):
    run = watch(100, *flicker(5, pin, length_s=length_s), through(start_s=20))
    assert (run.noted("fault"), verdicts(run)) == ([blamed(pin)], ["in-order"])
    assert len(run.noted("demand")) == 1


def test_nor_is_a_relay_without_a_twin():
    run = watch(60, *flicker(5, "X501/09", length_s=5))
    assert (run.noted("fault"), run.noted("demand")) == ([("left.switched_on", "out-of-turn")], [])


def test_one_island_twin_that_moves_before_the_barriers_are_down_is_no_train():
    run = watch(80, through(), *flicker(8, "X501/13", length_s=3))
    assert run.noted("fault") == [blamed("X501/13")]


@pytest.mark.parametrize("pin", [*SIGNALS, "X501/21", "X501/05"])
def test_a_twin_that_drops_out_for_a_moment_is_blamed(pin):
    run = watch(80, through(), *flicker(10, pin))
    assert (run.noted("fault"), verdicts(run)) == ([blamed(pin)], ["out-of-order"])


@pytest.mark.parametrize(("pin", "at_s"), [("X502/05", 10), ("X502/12", 34), ("X501/09", 10)])
def test_a_relay_that_drops_out_for_a_moment_is_out_of_turn(pin, at_s):
    run = watch(80, through(), *flicker(at_s, pin, length_s=0.3))
    assert run.noted("fault") == [(CONTACTS[pin].step, "out-of-turn")]


def test_a_barrier_that_is_down_in_under_half_its_time_is_out_of_turn():
    run = watch(80, through(), *flicker(19, "X502/12", length_s=3))
    assert run.noted("fault")[0] == ("Z1.down", "out-of-turn")


def test_a_contact_that_is_known_to_be_stuck_does_not_speak_for_dark_signals():
    first, *others = SIGNALS
    dark = [fault(10, f"{pin}.stuck") for pin in SIGNALS]
    run = watch(100, fault(1, f"{first}.reversed"), *dark, through(start_s=20))
    assert {("signals_on", "step-missing"), ("road", "not-protected")} <= set(run.noted("fault"))
    assert not {blamed(pin) for pin in others} & set(run.noted("fault"))
    assert "in-order" not in verdicts(run)


def test_a_whole_group_of_signals_that_stays_dark_is_a_failure():
    group = [pin for pin in SIGNALS if pin.startswith("X503")]
    run = watch(80, through(), *[fault(0, f"{pin}.stuck") for pin in group])
    assert set(run.noted("fault")) == {("road", "not-protected"), *map(blamed, group)}


def test_an_old_finding_does_not_take_the_blame_for_its_twin():
    old = [fault(0, "X501/13.stuck"), repair(70, "X501/13.stuck")]
    trains = [through(start_s=at_s) for at_s in (0, 100, 200)]
    run = watch(300, *old, *trains, fault(190, "X501/12.stuck"))
    assert run.noted("fault") == [blamed("X501/13"), blamed("X501/12")]


# Gmajnice's warning time is 39 s, and its switch-on point lies 1774 m before the island's end.
@pytest.mark.parametrize(("kmh", "short"), [(160, False), (200, True)])
def test_a_warning_that_is_too_short_is_found_although_the_barriers_were_down(kmh, short):
    run = watch(80, train(VM1 - 5, (IM13 + 99, kmh)))
    assert run.noted("fault") == [("warning", "short-warning")] * short


def test_a_passage_in_which_the_crossing_reports_a_failure_is_not_in_order():
    run = watch(80, through(), *flicker(10, "X502/19", "X502/21", length_s=3))
    assert verdicts(run) == ["out-of-order"]


@pytest.mark.parametrize("stuck", SIGNALS[:3])
def test_a_stuck_contact_does_not_start_the_judging_within_a_passage(stuck):
    run = watch(100, through(), fault(0, f"{stuck}.stuck"), fault(8, "bus"), repair(12, "bus"))
    assert set(run.noted("fault")) == {blamed(stuck), ("io", "io-lost")}


def test_nor_does_a_train_that_comes_just_as_the_wait_ends():
    for fiftieths in range(300, 450, 3):
        run = watch(80, fault(1, "bus"), repair(3, "bus"), through(start_s=fiftieths / 50))
        assert run.noted("fault") == [("io", "io-lost")], fiftieths


def test_a_monitor_that_cannot_judge_says_so_and_acknowledges_nothing():
    blind = [fault(70, "bus"), repair(74, "bus"), command(90, "acknowledge")]
    run = watch(220, through(), fault(35, "Z1.jam"), *blind)
    assert run.noted("refused") == [("crossing", "not-judging")]
    assert run.noted("cleared") == [("io", "io-lost")]
    assert run.noted("fault")[-1] == ("monitor", "not-judging")


def test_a_jammed_barrier_cannot_be_acknowledged_while_the_next_train_wants_it_down():
    trains = [through(), through(start_s=100)]
    run = watch(135, *trains, fault(35, "Z1.jam"), command(130, "acknowledge"))
    assert ("Z1.down", "not-returned") in set(run.noted("fault")) - set(run.noted("cleared"))


def test_without_a_switch_on_point_a_second_train_is_still_in_order():
    for tenths in range(150, 700, 7):
        trains = through(), through(start_s=tenths / 10)
        run = watch(150, *trains, without=("X501/02", "X501/03"))
        assert (run.noted("fault"), set(verdicts(run))) == ([], {"in-order"}), tenths


def test_and_a_relay_that_holds_on_is_still_found():
    run = watch(100, through(), fault(10, "X501/09.stuck"), without=("X501/02", "X501/03"))
    assert run.noted("fault") == [("left.switched_on", "not-returned")]


@pytest.mark.parametrize("lag_s", [-0.3, 1.5])
def test_a_rectifier_that_goes_and_comes_with_the_mains_is_not_blamed(lag_s):
    rectifier = flicker(5 + min(lag_s, 0), "X501/15", length_s=10 + abs(lag_s))
    run = watch(30, *flicker(5, "X501/17", length_s=10), *rectifier)
    assert run.noted("fault") == [("mains", "mains-lost")]
