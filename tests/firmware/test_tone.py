"""Switch-on by a tone. Each train is heard after 1 s, and its first axle passes at 33.5 s."""

import pytest

from support.playing import fault, play, train, turn

VARIANTS = pytest.mark.parametrize("variant", ["short", "unshort"])
ACKNOWLEDGE = "line.tone.acknowledge"


def toned(variant, duration_s, *parts, release_s=0.4):
    edits = [('= "short"', f'= "{variant}"'), ("release_s = 0.4", f"release_s = {release_s}")]
    return play(duration_s, *parts, site="tone-crossing", edits=tuple(edits))


def coming(way=1, start_s=0):
    return train(12_000 - 670 * way, (12_000 + 999 * way, 72), track="line", start_s=start_s)


@VARIANTS
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("short_beyond", [False, True])
def test_either_receiver_warns_and_the_acknowledgement_has_no_gap(variant, way, short_beyond):
    run = toned(variant, 99, turn(0, short_beyond, "line.tone.short_beyond"), coming(way))
    assert run.times("lights", 1) == [pytest.approx(1, abs=0.05)]
    assert run.times(ACKNOWLEDGE, 1) == [pytest.approx(1.1, abs=0.1)]
    assert run.times(ACKNOWLEDGE, 0)[-1] == pytest.approx(33.7, abs=0.25)
    assert (run.times("lights", 0)[-1], run.noted("fault")) == (pytest.approx(38.75, abs=0.1), [])


@VARIANTS
def test_a_release_shorter_than_the_hand_over_would_chatter(variant):
    assert len(toned(variant, 9, coming(), release_s=0.1).times(ACKNOWLEDGE, 1)) > 5


@VARIANTS
def test_a_tone_that_ends_early_opens_nothing(variant):
    run = toned(variant, 60, coming(), fault(10, "line.tone.generator"))
    assert (run.values("lights", 1.1, 38), run.at("lights", 40), run.at(ACKNOWLEDGE, 11)) == (
        {1},
        0,
        0,
    )


def test_a_failed_generator_leaves_only_the_island_and_a_failure():
    run = toned("short", 60, fault(0, "line.tone.generator"), coming())
    assert (run.first("lights", 1), run.noted("fault")) == (
        pytest.approx(32.75, abs=0.05),
        [("line", "unannounced-wheel")],
    )


def test_the_cab_gets_no_acknowledgement_of_a_dark_signal():
    assert toned("short", 30, fault(0, "CS1.fuse"), coming()).values(ACKNOWLEDGE) == {0}


@pytest.mark.parametrize("start_s", [10, 34, 37])
def test_a_second_train_keeps_the_road_closed(start_s):
    run = toned("short", 120, coming(), coming(start_s=start_s))
    assert (run.values("lights", 1.1, start_s + 36), run.at("lights", 120)) == ({1}, 0)


def test_and_is_remembered_though_its_tone_had_no_beginning_of_its_own():
    run = toned("short", 99, coming(), coming(start_s=20), fault(42, "line.tone.generator"))
    assert (run.values("lights", 1.1, 56), run.at("lights", 99)) == ({1}, 0)
