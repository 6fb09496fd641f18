"""Track circuits, treadles and opposed contacts. A train at 72 km/h makes 20 m a second."""

from functools import partial

import pytest

from support.logs import record
from support.playing import command, fault, on_and_off, repair, train
from support.playing import play as play_on
from wayside.tools.replay.replay import replay
from wayside.tools.report.report import report

NO_TREADLE = (("side_a.treadle_m", "# side_a.treadle_m"), ("line.treadle_a", "# line.treadle_a"))
ONLY_TREADLE = (
    ("side_a.circuit_m", "# side_a.circuit_m"),
    ("line.approach_a", "# line.approach_a"),
)
COUNTED_ISLAND = (
    ("speed_kmh = 80", "speed_kmh = 80\nheads = { I1 = 11_985, I2 = 12_015 }"),
    ("island_m = [11_985, 12_015]", 'island = ["I1", "I2"]'),
    ('line.island.clear = "GPIO4"\n', ""),
    (
        "heartbeat =",
        'wheels.line = { I1 = ["GPIO9", "GPIO10"], I2 = ["GPIO20", "GPIO21"] }\nheartbeat =',
    ),
)
KINDS = {"both": (), "circuit": NO_TREADLE, "treadle": ONLY_TREADLE, "axles": COUNTED_ISLAND}
play = partial(play_on, site="track-circuits", edits=NO_TREADLE)


def from_a(*moves, **options):
    """On the approach after 1 s, at the island after 32.75 s, and off it at 35.25 s."""
    return train(11_330, *(moves or [(13_500, 72)]), track="line", **options)


def from_b(**options):
    return train(12_670, (10_500, 72), track="line", **options)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("passing", [from_a, from_b])
def test_a_train_closes_the_road_and_running_away_does_not(kind, passing):
    run = play(200, passing(), edits=KINDS[kind])
    assert run.times("lights", 1) == [pytest.approx(1, abs=0.05)]
    delays_s = 2 if kind == "axles" else 3.5
    assert run.times("lights", 0)[-1] == pytest.approx(35.25 + delays_s, abs=0.1)
    assert run.noted("fault") == []


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("start_s", [10, 22.5, 32.5, 34, 34.5, 35, 35.5, 36])
def test_a_following_train_keeps_it_closed(kind, start_s):
    run = play(200, from_a(), from_a(start_s=start_s), edits=KINDS[kind])
    assert (run.values("lights", 1.1, start_s + 36), run.noted("fault")) == ({1}, [])
    assert run.at("lights", start_s + 41) == 0


def test_one_that_vanishes_while_the_first_is_on_the_island_is_not_taken_for_it():
    run = play(69, from_a(), from_a(start_s=35), fault(36.5, "line.approach_a.shunt"))
    assert (run.values("lights", 1.1), run.noted("fault")[0][1]) == ({1}, "train-vanished")


@pytest.mark.parametrize(("at_s", "length_s"), [(5, 3), (25, 0.1)], ids=["too-soon", "too-brief"])
def test_an_islands_relay_that_drops_unlike_any_train_does_not_cancel_one(at_s, length_s):
    drop = [fault(at_s, "line.island.rail"), repair(at_s + length_s, "line.island.rail")]
    parts = [from_a(), *drop, fault(2, "line.tone.generator")]
    run = play(60, *parts, site="tone-crossing", edits=())
    assert (run.values("lights", 1.1, 38), run.at("lights", 60)) == ({1}, 0)


@pytest.mark.parametrize(
    ("length_s", "found"), [(1.4, []), (1.6, [("line.approach_a", "train-vanished")])]
)
def test_a_short_loss_of_shunt_is_ridden_out(length_s, found):
    loss = [fault(10, "line.approach_a.shunt"), repair(10 + length_s, "line.approach_a.shunt")]
    run = play(60, from_a(), *loss)
    assert (run.values("lights", 1.1, 36), run.noted("fault")) == ({1}, found)
    assert (run.at("lights", 60), run.at("status", 60)) == (0, "normal")


def test_norwich_road_a_train_that_vanishes_is_reported_and_the_road_stays_closed():
    slow = from_a((11_500, 72), 120, (13_500, 72))
    run = play(200, slow, fault(5, "line.approach_a.shunt"))
    assert (run.values("lights", 1.1, 157), run.values("status", 7, 157)) == ({1}, {"failure"})
    assert (run.at("lights", 200), run.at("status", 200)) == (0, "normal")


def test_fort_totten_a_train_that_vanishes_from_the_island_holds_the_road():
    run = play(500, from_a((12_010, 72)), fault(60, "line.island.shunt"))
    assert (run.values("lights", 1.1), run.noted("fault")) == (
        {1},
        [("line.island", "train-vanished")],
    )


def test_a_train_that_sets_back_needs_a_switch_off():
    run = play(300, from_a((11_990, 72), (11_000, 72)), *on_and_off(200, "line"))
    assert (run.values("lights", 1.1, 200), run.at("lights", 210)) == ({1}, 0)


def test_a_circuit_that_stays_down_behind_a_train_closes_the_road_and_no_switch_off_opens_it():
    run = play(900, from_a(), fault(40, "line.approach_b.rail"), *on_and_off(700, "line"))
    assert run.times("lights", 1)[1] == pytest.approx(34.25 + 600, abs=0.1)
    assert (run.values("lights", 635), run.noted("fault")[0][1]) == ({1}, "still-occupied")


def test_a_train_that_comes_while_the_island_is_down_is_not_taken_for_one_that_leaves():
    down = [fault(0, "line.island.rail"), repair(15, "line.island.rail")]
    assert play(40, *down, from_b(start_s=5)).values("lights", 0.1) == {1}


def test_the_treadle_warns_of_a_train_that_never_shunts_the_approach():
    run = play(60, fault(0, "line.approach_a.shunt"), from_a(), edits=())
    assert (run.values("lights", 1.1, 36), run.at("lights", 60)) == ({1}, 0)


def test_a_treadle_whose_wire_is_cut_holds_the_road_whatever_passes():
    parts = [fault(0, "line.treadle_a.wire"), from_a(), *on_and_off(100, "line")]
    assert play(200, *parts, edits=ONLY_TREADLE).values("lights", 0.1) == {1}


@pytest.mark.parametrize("level", [0, 1])
def test_an_opposed_pair_that_agrees_is_a_failure(level):
    run = play(
        9, {"at_s": 1, "hold": {"line.approach_b.clear": level, "line.approach_b.occupied": level}}
    )
    assert (run.values("lights", 1.1), run.noted("fault")[0][1]) == ({1}, "contacts-alike")


def test_an_occupied_island_refuses_a_switch_off_and_a_sweep_awaits_a_train():
    run = play(60, from_a((12_010, 72)), *on_and_off(50, "line"))
    assert run.noted("refused") == [("line", "island-occupied")]
    run = play(100, command(1, "reset line.island sweep"), from_a(start_s=30))
    assert (run.values("lights", 1.1, 66), run.at("lights", 100)) == ({1}, 0)


def test_its_log_lists_the_trains_and_replays():
    log = record(300, from_a(), from_b(start_s=150), site="track-circuits").log()
    found = report(log)
    assert [it["warning_s"] for it in found["trains"]] == pytest.approx([31.75] * 2, abs=0.05)
    assert (found["findings"], replay(log).differences) == ([], [])
