"""A monitor at a relay crossing: silent on every good passage, and right about each bad one."""

import pytest

from support.boards import BOTH, make_target
from support.playing import (
    HALT,
    IM13,
    POINTS,
    VM1,
    command,
    departure,
    fault,
    play,
    repair,
    scenario_of,
    through,
    train,
    turn,
)
from support.sites import site
from wayside.tools.examples import SCENARIOS
from wayside.tools.files.document import Document
from wayside.tools.sim.expectations import judge
from wayside.tools.sim.player import Player
from wayside.tools.sim.scenario import Scenario
from wayside.tools.site.load import load_site

SITE = "gmajnice-monitor"
CONTACTS = site(SITE).file.railway.relays.contacts
SUPPLY = {"X501/15": "rectifier-lost", "X501/19": "rectifier-lost", "X501/17": "mains-lost"}
# These move in no good passage.
STILL = {*SUPPLY, "X502/15", "X502/17", "X502/19", "X502/21"}
MOVING = [pin for pin in CONTACTS if pin not in STILL]
BOTH_TRACKS = [through(), through(track="right", start_s=100)]


def watch(duration_s, *parts, **options):
    return play(duration_s, *parts, site=SITE, **options)


def verdicts(run):
    return [verdict for _, verdict in run.noted("passage")]


def twins_of(pin):
    return [it for it in CONTACTS if it != pin and CONTACTS[it].step == CONTACTS[pin].step]


def beside(contact):
    """Signals that go dark while a barrier is not shown upright may well be the real fault."""
    return ["signals_on"] * (contact.shows == "upright")


def test_it_reads_34_contacts_from_modules_and_drives_nothing():
    wiring = site(SITE).configuration().wiring
    [bus] = wiring["buses"]
    points = [point for it in bus["modules"] for block in it["inputs"] for point in block["points"]]
    assert len({point["name"] for point in points}) == 34
    assert (wiring["outputs"], wiring["heartbeat"]) == ([], None)
    assert not any(module["outputs"] for module in bus["modules"])


def test_the_field_follows_the_order_of_a_good_passage():
    run = watch(80, through())
    order = ["X501/02", "X501/05", "X501/09", "X502/01", "X501/21", "X502/08", "X502/12", "X501/12"]
    moved = [run.first(pin, 1 - CONTACTS[pin].rest) for pin in order]
    back = {pin: run.times(pin, CONTACTS[pin].rest)[-1] for pin in order}
    assert moved == sorted(set(moved))
    assert (moved[5] - moved[4], moved[6] - moved[5]) == pytest.approx((16, 10), abs=0.1)
    assert back["X501/21"] - moved[7] == pytest.approx(3, abs=0.1)
    assert back["X502/08"] - back["X502/12"] == pytest.approx(7, abs=0.1)
    assert back["X501/21"] < back["X502/12"] < back["X502/08"] < back["X502/01"] < back["X501/05"]


GOOD = {
    "slow-freight": [through(40, axles="freight-two-axle")],
    "line-speed": [through(160, axles="ice3")],
    "stopping": [train(VM1 - 30, (HALT, 80), 60, (POINTS, 80))],
    "departure": [*departure(1), train(POINTS, (VM1 - 300, 80), start_s=1)],
    "by-hand": [turn(5, True, "manual_switch"), turn(60, False, "manual_switch")],
    "by-hand-briefly": [turn(5, True, "manual_switch"), turn(9, False, "manual_switch")],
    "by-hand-over-a-train": [
        through(),
        turn(20, True, "manual_switch"),
        turn(80, False, "manual_switch"),
    ],
}


@pytest.mark.parametrize("name", GOOD)
def test_a_good_passage_raises_nothing(name):
    run = watch(300, *GOOD[name])
    assert (run.noted("fault"), verdicts(run)) == ([], ["in-order"])


@pytest.mark.parametrize("track", ["left", "right"])
def test_nor_does_a_second_train_at_any_moment_of_the_first(track):
    for tenths in range(150 * (track == "left"), 700, 7):
        run = watch(150, through(), through(track=track, start_s=tenths / 10))
        assert (run.noted("fault"), set(verdicts(run))) == ([], {"in-order"}), tenths


@pytest.mark.parametrize("kind", ["stuck", "slow", "wire"])
@pytest.mark.parametrize("pin", MOVING)
def test_each_bad_contact_is_named_and_nothing_else_is(pin, kind):
    run = watch(200, fault(0, f"{pin}.{kind}"), *BOTH_TRACKS)
    contact = CONTACTS[pin]
    blamed = {subject for subject, _ in run.noted("fault")}
    if twins_of(pin):
        assert run.noted("fault") == [(f"{pin} {contact.relay}", "twins-disagree")]
    else:
        assert contact.step in blamed
        # Without its contact, the road cannot be shown to be protected.
        assert blamed <= {contact.step, "road", f"{contact.of}.down", *beside(contact)}
    assert "out-of-order" in verdicts(run) or run.values("monitor.status", 190) != {"normal"}


@pytest.mark.parametrize("pin", MOVING)
def test_a_contact_that_welds_is_found_too(pin):
    run = watch(260, *BOTH_TRACKS, through(start_s=180))
    moved_s = run.times(pin, 1 - CONTACTS[pin].rest)[0]
    run = watch(260, *BOTH_TRACKS, through(start_s=180), fault(moved_s + 0.1, f"{pin}.stuck"))
    contact = CONTACTS[pin]
    wanted = (
        (f"{pin} {contact.relay}", "twins-disagree")
        if twins_of(pin)
        else (contact.step, "not-returned")
    )
    assert next(it for it in run.noted("fault") if it[0] not in beside(contact)) == wanted


@pytest.mark.parametrize(
    ("cause", "found", "status"),
    [
        (fault(22, "Z1.jam"), [("Z1.down", "step-missing"), ("road", "not-protected")], "failure"),
        (
            fault(0, "Z2.jam"),
            [("Z2.upright", "step-missing"), ("road", "not-protected")],
            "failure",
        ),
        (fault(35, "Z1.jam"), [("Z1.down", "not-returned")], "failure"),
        (fault(0, "relays.pre_ring"), [("Z1.upright", "out-of-turn")], "disturbance"),
        (fault(0, "relays.release"), [("left.island_passed", "step-missing")], "failure"),
        (fault(0, "left.switch_on.deaf"), [("road", "not-protected")], "failure"),
        (
            fault(0, "CS2.fuse"),
            [("signals_proved", "step-missing"), ("road", "not-protected")],
            "failure",
        ),
        (fault(0, "left.island.deaf"), [("crossing", "long-closure")], "disturbance"),
        (fault(0, "rectifier.2"), [("rectifier.2", "rectifier-lost")], "disturbance"),
        (fault(0, "mains"), [("mains", "mains-lost")], "disturbance"),
        (fault(0, "CS1.a.main"), [("disturbance", "crossing-disturbed")], "disturbance"),
    ],
    ids=lambda it: it["fault"] if isinstance(it, dict) else "",
)
def test_each_fault_of_the_crossing_is_told_for_what_it_is(cause, found, status):
    run = watch(1000, through(), cause)
    assert set(found) <= set(run.noted("fault")), run.noted("fault")
    assert run.at("monitor.status", 999) == status


def test_the_mains_is_not_blamed_on_the_rectifiers():
    assert "rectifier-lost" not in str(watch(20, fault(1, "mains")).noted("fault"))


def test_a_finding_stays_until_it_is_acknowledged():
    cause = [fault(0, "X501/23.stuck"), repair(70, "X501/23.stuck")]
    run = watch(300, *cause, *BOTH_TRACKS, command(200, "acknowledge"))
    assert verdicts(run) == ["out-of-order", "in-order"]
    assert (run.values("monitor.status", 10, 199), run.at("monitor.status", 201)) == (
        {"disturbance"},
        "normal",
    )


@pytest.mark.parametrize("cause", ["module.in2", "bus", "power"])
@pytest.mark.parametrize("at_s", [0.5, 10, 20, 43])
def test_its_own_trouble_is_a_failure_and_is_not_blamed_on_the_crossing(cause, at_s):
    run = watch(200, *BOTH_TRACKS, fault(at_s, cause), repair(at_s + 4, cause))
    assert run.at("monitor.status", at_s + 3) == "failure"
    assert {code for _, code in run.noted("fault")} <= {"io-lost"}
    assert verdicts(run) == ["in-order"]


def test_72_hours_without_a_train_are_a_disturbance_until_one_comes():
    late_s = 73 * 3600
    run = watch(late_s + 100, train(VM1 - 40, (IM13 + 99, 144), start_s=late_s))
    assert run.times("monitor.status", "disturbance") == [pytest.approx(72 * 3600, abs=30)]
    assert run.at("monitor.status", late_s + 99) == "normal"


@pytest.mark.parametrize("kind", BOTH)
def test_a_board_judges_as_the_simulator_does(kind):
    scenario = Document(SCENARIOS["monitor-faults"]).validate(Scenario, 1)
    if kind == "rp2040":
        scenario = scenario_of(35, through(), fault(0, "X501/23.stuck"), fault(22, "Z2.jam"))
    player = Player(make_target(kind, load_site(SITE, "iono-rp")))
    trace = player.play(scenario)
    found = [(it.subject, it.detail) for _, it in player.events if it.kind == "fault"]
    assert {("X501/23 VRL11", "twins-disagree"), ("Z2.down", "step-missing")} <= set(found)
    assert all(judge(expectation, trace).passed for expectation in scenario.expect)
