"""The traffic and its geometry, without a controller."""

from itertools import combinations

import pytest

from support import sites
from wayside.tools.files.problems import InputError
from wayside.tools.soak.motion import Motion, Span
from wayside.tools.soak.spread import Spread
from wayside.tools.soak.traffic import Traffic


def episodes(example, count, *edits, seed=1):
    traffic = Traffic(sites.site(example, *edits), seed)
    return [traffic.episode(5) for _ in range(count)]


def ends_m(journey, t_s):
    """Worked out from the scenario's moves, as chainages."""
    train = journey.train()
    now_s, head_m = train["start_s"], train["head_m"]
    for move in train["moves"][:-1]:
        to_m = move.get("to_m", head_m)
        length_s = move.get("wait_s") or abs(to_m - head_m) * 3.6 / move["kmh"]
        if now_s <= t_s < now_s + length_s:
            head_m += (to_m - head_m) * (t_s - now_s) / length_s
            return sorted((head_m, head_m - journey.way.route.way * journey.length_m))
        now_s, head_m = now_s + length_s, to_m
    return None


def test_a_train_is_over_a_stretch_from_its_first_axle_to_its_last():
    motion = Motion(-100, 50, 36)
    motion.run(100)
    motion.wait(5)
    motion.run(-100, 72)
    assert motion.over(-10, 10) == [Span(9, 16), Span(27, 30.5)]
    assert motion.over(90, 95) == [Span(19, 25.5)]
    assert motion.over(101, 200) == []


def test_a_faster_train_waits_long_enough_not_to_catch_up():
    leader, follower = Motion(0, 100, 36), Motion(0, 100, 72)
    leader.run(1000)
    follower.run(870)
    # The leader's tail is at 900 m after 100 s, and the follower 30 m behind that after 43.5 s.
    assert follower.behind_s(leader, 30) == pytest.approx(56.5)


@pytest.mark.parametrize("example", ["gmajnice", "track-circuits"])
def test_no_train_runs_into_another(example):
    gaps_m = []
    for journeys in episodes(example, 100):
        for one, other in combinations(journeys, 2):
            if one.way.track == other.way.track:
                for t_s in range(int(other.start_s), int(one.start_s + one.motion.now_s), 2):
                    if (first := ends_m(one, t_s)) and (second := ends_m(other, t_s)):
                        gaps_m.append(max(first[0] - second[1], second[0] - first[1]))
    assert 29.9 < min(gaps_m) < 150


def test_no_train_is_faster_than_its_run_allows():
    fastest = {}
    for journey in (it for journeys in episodes("gmajnice", 200) for it in journeys):
        name = journey.way.name
        fastest[name] = max(fastest.get(name, 0), *journey.motion.speeds_kmh)
    runs = {"A to B": 160, "B to A": 160, "B to A, 50 m shorter": 50}
    assert fastest == {f"{it}, {run}": runs[run] for it in ("left", "right") for run in runs}


def test_a_consist_is_left_out_only_if_its_gaps_are_too_long_for_the_site():
    usual = Traffic(sites.site("track-circuits"), 1)
    edit = ("[railway.track.line]", "[railway]\nlongest_axle_gap_m = 26\n[railway.track.line]")
    generous = Traffic(sites.site("track-circuits", edit), 1)
    assert generous.consists.keys() - usual.consists.keys() == {"hslm-a10"}
    assert [it for it in usual.left_out() if it not in generous.left_out()] == [
        "hslm-a10: a gap of 25 m between axles is over longest_axle_gap_m = 20"
    ]


def test_a_site_that_no_train_can_leave_in_time_is_refused():
    with pytest.raises(InputError, match="leaving_limit_s"):
        episodes("track-circuits", 1, ("shunt_delay_s", "leaving_limit_s = 10\nshunt_delay_s"))


def test_a_spread_gives_exact_ends_and_counts_each_value_in_its_band():
    spread = Spread()
    for value in [39.999, 40.0, *range(41, 138), 1234.567]:
        spread.add(value)
    summary = spread.summary((0, 40, 100))
    assert [summary[it] for it in ("least", "p5", "p50", "p95", "most")] == [
        *(39.999, 43, 88, 133, 1234.567)
    ]
    assert [it["count"] for it in summary["histogram"]] == [1, 60, 39]
