"""A route of loop-station, from its request to its release. Times are the manual's."""

import pytest

from support.playing import command, fault, repair, turn
from support.stations import fully_wired, play, run

ENTRY = command(1, "route west 1")


def arriving(start_s=10, to_m=1800, kmh=36):
    """With no driver, at 10 m/s: in WP after 15 s, and on the station track after 35 s."""
    return run("west", 900, (to_m, kmh), start_s=start_s, driver=None)


def test_at_rest_every_signal_is_at_stop_and_the_points_lie_normal():
    played = play(5)
    assert {played.at(f"{it}.aspect", 5) for it in ("A", "B", "C1", "C2", "D1", "D2")} == {"stop"}
    assert played.values("W1.position") == played.values("W2.position") == {"normal"}
    assert played.values("status") == {"normal"}


def test_a_request_throws_the_points_of_route_and_overlap_before_the_signal_clears():
    played = play(10, command(1, "route west 2"))
    lying_s = max(played.first(f"{it}.position", "reverse") for it in ("W1", "W2"))
    assert 5 <= lying_s < played.first("A.aspect", "caution") < lying_s + 1
    assert played.stages("route west 2") == ["setting", "locked", "cleared"]


@pytest.mark.parametrize(
    ("track", "parts", "entry", "leaving"),
    [
        ("1", [], "clear", "clear"),
        ("1", [turn(0, True, "east.next_at_stop")], "clear", "caution"),
        ("2", [], "caution", "caution"),
    ],
)
def test_aspects_follow_the_next_signal_and_the_points(track, parts, entry, leaving):
    through = command(1, f"route west {track}"), command(10, f"route {track} east")
    played = play(15, *through, *parts)
    assert played.at("A.aspect", 9) == "caution"
    assert (played.at("A.aspect", 15), played.at(f"C{track}.aspect", 15)) == (entry, leaving)


@pytest.mark.parametrize(
    "pair", [("route west 1", "route east 1"), ("route east 2", "route west 1")]
)
def test_of_two_conflicting_requests_at_one_moment_only_the_first_succeeds(pair):
    played = play(10, *(command(1, it) for it in pair))
    assert played.refusals == [(pair[1], "route-conflict")]
    assert [played.at(f"{it}.aspect", 10) for it in "AB"].count("stop") == 1


def test_the_signal_drops_at_the_first_joint_and_sections_are_released_in_order():
    played = play(110, ENTRY, arriving())
    assert 25 <= played.times("A.aspect", "stop")[-1] <= 25.5
    # The tail leaves WP at 47 s, and the head has been on track 1 for 60 s at 105 s.
    assert 48.5 <= played.times("loop.panel.WP.locked", 0)[-1] <= 49.1
    assert 105 <= played.times("loop.panel.EP.locked", 0)[-1] <= 105.5
    assert played.stages("route west 1")[-2:] == ["in-use", "released"]
    assert (played.faults, played.at("route.releases", 110)) == (set(), 0)


def test_points_behind_a_train_are_free_while_those_of_its_overlap_are_not():
    throws = [command(at_s, f"points {it} reverse") for at_s in (40, 55) for it in ("W1", "W2")]
    played = play(65, ENTRY, arriving(), *throws)
    assert [it[1] for it in played.refusals] == ["points-locked"] * 3
    assert (played.at("W1.position", 65), played.values("W2.position")) == ("reverse", {"normal"})


def test_the_exit_route_takes_the_overlap_over():
    played = play(70, ENTRY, arriving(), command(60, "route 1 east"))
    assert 60 <= played.when("route west 1", "released") <= 61
    assert played.values("loop.panel.EP.locked", 2) == {1}


@pytest.mark.parametrize("flickers", ["WP", "1", "WA WP", "WP 1", "1 WP", "WA 1 WP"])
@pytest.mark.parametrize("approaching", [False, True])
def test_flickers_of_detection_release_nothing(flickers, approaching):
    parts = [run("west", 900, driver=None)] * approaching
    for place, section in enumerate(flickers.split()):
        parts += [
            fault(10 + 4 * place, f"{section}.rail"),
            repair(11 + 4 * place, f"{section}.rail"),
        ]
    played = play(200, ENTRY, *parts, command(190, "points W1 reverse"))
    assert played.refusals == [("points W1 reverse", "points-locked")]
    assert played.values("A.aspect", 20) == {"stop"}


def test_a_train_that_loses_its_shunt_on_the_points_keeps_them_locked():
    lost = fault(30, "WP.shunt"), command(36, "points W1 reverse"), command(37, "route east 2")
    played = play(44, ENTRY, arriving(), *lost)
    assert played.values("W1.position") == {"normal"}
    assert ("WP", "section-held") in played.faults


def test_a_vanished_train_holds_its_section_until_a_counted_reset():
    parts = [run("west", 900, (1500, 72), None, driver=None, start_s=5), ENTRY]
    parts += [command(100, "route east 1"), command(150, "reset 1"), command(152, "route east 1")]
    played = play(160, *parts, command(155, "reset 1"))
    assert played.values("B.aspect", 0, 152) == {"stop"}
    assert (played.at("B.aspect", 160), played.at("section.resets", 160)) == ("caution", 1)
    assert played.refusals == [("reset 1", "not-held")]


def test_a_train_that_sets_back_out_of_its_route_releases_nothing():
    back = run("west", 900, (1150, 36), (900, 36), start_s=10, driver=None)
    played = play(200, ENTRY, back, command(190, "points W1 reverse"))
    assert played.refusals == [("points W1 reverse", "points-locked")]


@pytest.mark.parametrize(
    "loss",
    [
        *("WP.rail", "1.rail", "EP.rail", "WP.wire", "W1.wire", "W2.wire", "W1.trailed"),
        *("W2.trailed", "W1.reverse.stray", "D2.red", "C2.red", "D2.green.welded"),
    ],
)
def test_a_lost_condition_drops_the_signal_and_it_needs_a_new_request(loss):
    played = play(40, ENTRY, fault(10, loss), repair(15, loss))
    assert played.at("A.aspect", 9.9) == "caution"
    assert played.values("A.aspect", 11) == {"stop"}
    assert played.values("loop.panel.WP.locked", 2) == {1}


@pytest.mark.parametrize("loss", ["bus", "module.io4", "loop.supply", "crash", "freeze", "power"])
def test_a_lost_module_supply_or_controller_gives_stop_for_good(loss):
    played = play(40, ENTRY, fault(10, loss), repair(15, loss), command(30, "route west 1"))
    assert played.values("A.aspect", 12.5, 30) == {"stop"}
    assert played.at("A.aspect", 32) == "caution"


def test_a_lost_module_shows_no_proceed_while_it_waits_for_its_watchdog():
    assert play(15, ENTRY, fault(10, "module.io1")).values("A.aspect", 11.1) == {"stop"}


def test_an_exit_needs_its_line_and_drops_without_it():
    blocked = [turn(at_s, on, "east.blocked") for at_s, on in ((0, True), (10, False), (20, True))]
    played = play(40, command(1, "route 1 east"), *blocked, turn(25, False, "east.blocked"))
    assert [played.at("C1.aspect", it) for it in (9, 11, 20.3, 40)] == [
        "stop",
        "clear",
        "stop",
        "stop",
    ]


def test_a_request_that_is_not_fulfilled_cancels_itself():
    played = play(60, fault(0, "1.rail"), ENTRY, repair(50, "1.rail"), command(55, "route east 2"))
    assert 46 <= played.when("route west 1", "lapsed") <= 46.1
    assert (played.values("A.aspect"), played.refusals) == ({"stop"}, [])


def test_a_route_can_be_cancelled_without_a_count_only_until_it_is_locked():
    asking = [command(at_s, "route west 2") for at_s in (1, 10)]
    played = play(20, *asking, command(2, "cancel west 2"), command(15, "cancel west 2"))
    assert played.values("A.aspect", 0, 10) == {"stop"}
    assert played.refusals == [("cancel west 2", "route-locked")]
    assert (played.at("A.aspect", 20), played.at("route.releases", 20)) == ("caution", 0)


def test_no_release_under_a_proceed_aspect():
    played = play(20, ENTRY, command(5, "release west 1"))
    assert played.refusals == [("release west 1", "not-at-stop")]
    assert played.at("route.releases", 20) == 0


def test_no_release_while_a_welded_lamp_shows_proceed():
    parts = fault(4, "A.yellow.welded"), command(5, "stop A"), command(8, "release west 1")
    assert play(20, ENTRY, *parts).refusals == [("release west 1", "not-at-stop")]


@pytest.mark.parametrize(("approach_s", "wait_s"), [(None, 3), (0, 90), (11, 91)])
def test_an_emergency_release_is_counted_and_waits_for_an_approaching_train(approach_s, wait_s):
    train = [] if approach_s is None else [run("west", 300, driver=None, start_s=approach_s)]
    played = play(110, ENTRY, *train, command(5, "stop A"), command(10, "release west 1"))
    assert played.when("route west 1", "released") == pytest.approx(10 + wait_s, abs=0.2)
    assert played.at("route.releases", 11) == 1


def test_an_exit_is_approach_locked_by_the_entry_route_that_leads_to_it():
    parts = command(2, "route 1 east"), command(5, "stop C1"), command(10, "release 1 east")
    assert play(110, ENTRY, *parts).when("route 1 east", "released") >= 100


def test_a_train_that_overruns_during_the_wait_keeps_its_route():
    parts = command(12, "stop A"), command(13, "release west 1"), command(150, "points W1 reverse")
    played = play(160, ENTRY, arriving(to_m=1150), *parts)
    assert played.refusals == [("points W1 reverse", "points-locked")]


def test_calling_on_is_counted_lasts_a_minute_and_leaves_the_red_lit():
    played = play(80, fault(0, "1.rail"), ENTRY, command(10, "call-on A"))
    assert played.first("A.on_sight", 1) == pytest.approx(10.1, abs=0.2)
    assert played.times("A.on_sight", 0)[-1] == pytest.approx(70.1, abs=0.2)
    assert (played.values("A.aspect"), played.at("signal.call_ons", 80)) == ({"stop"}, 1)


def test_a_driver_is_called_on_into_an_occupied_track_and_stops_short():
    parts = run("1", 1800, driver=None), run("west", 900, (1850, 40)), command(30, "call-on A")
    played = play(250, ENTRY, *parts, command(240, "points W1 reverse"))
    assert played.times("WP.occupied", 1)[0] > 30
    assert (played.accidents, played.at("WP.occupied", 250), played.at("station.trips", 250)) == (
        {},
        0,
        0,
    )


@pytest.mark.parametrize(
    ("parts", "refusal"),
    [
        ([], "no-route"),
        ([ENTRY], "not-at-stop"),
        ([ENTRY, run("west", 1000, (1100, 36), start_s=2, driver=None)], "route-used"),
        ([fault(0, "W1.wire"), ENTRY], "points-undetected"),
        ([fault(0, "1.rail"), ENTRY, fault(2, "A.red"), fault(2, "A.aux_red")], "not-at-stop"),
    ],
)
def test_calling_on_is_refused(parts, refusal):
    played = play(15, *parts, command(10, "call-on A"))
    assert played.refusals == [("call-on A", refusal)]
    assert (played.values("A.on_sight"), played.at("signal.call_ons", 15)) == ({0}, 0)


@pytest.mark.parametrize("ending", [command(15, "stop A"), fault(15, "W1.wire")])
def test_calling_on_ends_at_once(ending):
    played = play(20, fault(0, "1.rail"), ENTRY, command(10, "call-on A"), ending)
    assert (played.at("A.on_sight", 14), played.values("A.on_sight", 15.4)) == (1, {0})


def test_failed_lamps_fall_back_and_the_signal_in_rear_follows():
    lamps = (
        fault(10, "C1.green"),
        fault(20, "C1.yellow"),
        fault(30, "C1.red"),
        fault(40, "C1.aux_red"),
    )
    played = play(50, ENTRY, command(2, "route 1 east"), *lamps)
    seen = [(played.at("A.aspect", it), played.at("C1.aspect", it)) for it in (9, 19, 29, 39, 49)]
    assert seen == [
        ("clear", "clear"),
        ("clear", "caution"),
        ("caution", "stop"),
        ("caution", "stop"),
        ("stop", "dark"),
    ]


def test_no_signal_clears_and_no_points_move_unless_that_can_be_stored():
    played = play(60, fault(0, "store"), ENTRY, command(50, "points W2 reverse"))
    assert (played.values("A.aspect"), played.values("W2.position")) == ({"stop"}, {"normal"})


def test_an_exit_route_that_is_being_released_takes_no_overlap_over():
    parts = [command(1, "route 1 east"), command(5, "stop C1"), command(6, "route west 1")]
    parts += [command(10, "release 1 east"), run("west", 600, (1890, 80), start_s=68)]
    played = play(170, *parts, command(105, "points W2 reverse"))
    assert played.refusals == [("points W2 reverse", "points-locked")]
    arrival_s = played.first("1.occupied", 1)
    assert played.when("route west 1", "released") == pytest.approx(arrival_s + 60, abs=0.5)


def test_a_train_that_vanishes_is_held_while_another_leaves_the_track_beside_it():
    leaving = command(201, "route 2 east"), run("2", 1880, (2900, 40), None, start_s=200)
    played = play(260, ENTRY, arriving(), *leaving, fault(228, "1.shunt"))
    assert (played.at("EP.occupied", 230), played.faults) == (1, {("1", "section-held")})


def test_a_signal_drops_behind_a_train_that_its_first_section_does_not_show():
    played = play(60, fault(0, "WP.shunt"), ENTRY, arriving(to_m=1210))
    left_s = played.times("WA.occupied", 0)[-1]
    assert played.times("A.aspect", "stop")[-1] == pytest.approx(left_s + 1.5, abs=0.3)


def test_a_short_loss_of_shunt_before_a_signal_leaves_it_at_proceed():
    played = play(30, ENTRY, arriving(to_m=950), fault(20, "WA.shunt"), repair(21, "WA.shunt"))
    assert played.values("A.aspect", 2) == {"caution"}


def test_no_train_is_called_on_while_points_of_its_overlap_move():
    parts = [fault(0, "2.rail"), command(0, "points W1 reverse"), command(10, "route west 2")]
    played = play(20, *parts, command(11, "call-on A"), command(16, "call-on A"))
    assert played.refusals == [("call-on A", "points-undetected")]
    assert played.first("A.on_sight", 1) > 16


SIDING = (
    (
        "[railway.station.loop.track.1]",
        '[railway.station.loop.track.siding]\nspeed_kmh = 20\nside_a = "buffer"\n'
        "sections = { yard = [1400, 1600], SP = [1600, 1700] }\n[railway.station.loop.track.1]",
    ),
    ("W2 = { track", 'W5 = { track = "1", at_m = 1780, branch = "siding" }\nW2 = { track'),
    (
        "[railway.station.loop.signals]",
        '[railway.station.loop.derailers]\nK1 = { track = "siding", at_m = 1680 }\n'
        "[railway.station.loop.signals]",
    ),
)


def test_points_in_the_station_track_stay_locked_until_a_through_train_has_left_it():
    parts = [ENTRY, command(2, "route 1 east"), run("west", 600, (2900, 80), start_s=5)]
    parts += [command(40, "points K1 reverse"), command(41, "points W5 reverse emergency")]
    played = play(80, *parts, site=fully_wired("loop-station", *SIDING))
    assert [it[1] for it in played.refusals] == ["points-locked"] * 2
    left_s = played.times("1.occupied", 0)[-1]
    assert played.when("route west 1", "released") == pytest.approx(left_s + 1.5, abs=0.3)
