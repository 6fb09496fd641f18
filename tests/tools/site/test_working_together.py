"""Sites with links, far heads and other detection: what is refused, and what the delays cost."""

import pytest

from support.sites import site
from wayside.tools.files.problems import InputError
from wayside.tools.site.report import report

REMOTE, CIRCUITS, TONE = "gmajnice-remote", "track-circuits", "tone-crossing"
OUTPOST = 'link.pair.port = "RS485"'


@pytest.mark.parametrize(
    ("example", "old", "new", "words"),
    [
        ("gmajnice", "channels = 2", "channels = 1", "Write channels = 2"),
        ("gmajnice", '[wiring.twin]\nlike = "main"', "", "needs two controllers"),
        ("gmajnice", 'like = "main"', 'like = "mian"', "Did you mean main?"),
        ("gmajnice", "link.pair.port", "# link.pair.port", "share no link"),
        ("gmajnice", "usb-link-adapter", "usb-RS485-adapter", "is in use"),
        ("gmajnice", "[wiring.twin]", "[wiring.left]", "Rename the controller"),
        ("gmajnice", "isolated.own =", "# isolated.own =", "isolated.own"),
        ("gmajnice", "link.pair.port", "link.pair.baud = 4800\nlink.pair.port", "9600 or more"),
        (REMOTE, OUTPOST, f"{OUTPOST}\nlink.pair.baud = 9600", "Use one rate"),
        (REMOTE, OUTPOST, 'link.far.port = "RS485"', "shares no link with main"),
        (REMOTE, 'via = "outpost"', 'via = "twin"', "is no counting head"),
        (REMOTE, 'via = "outpost"', 'via = "outpost", glitch_us = 5', "is for a head on pins"),
        (REMOTE, "wheels.left.VM1", "wheels.right.VM1", "does not have left.VM1"),
        (REMOTE, "mains =", 'left.VM1.ok = "lamps.IN0"\nmains =', "is wired here too"),
        (REMOTE, OUTPOST, f'{OUTPOST}\nheartbeat = "DO1"', "only counts wheels"),
        (REMOTE, "track.COUNT1", "track.IN1", "counts no pulses"),
        (REMOTE, "track.COUNT1", "track.COUNT3", "track.IN3 is used twice"),
        (REMOTE, "track.COUNT1", "track.COUNT2", "used twice"),
        (REMOTE, '"track.COUNT1"', '"GPIO4"', "Write MODULE.CHANNEL"),
        (REMOTE, "right.VM1.ok", "# right.VM1.ok", "looks like an empty track"),
        ("gmajnice", "571_827.75 }", '571_827.75 }\nloops = ["VM2"]', "no head that is in use"),
        (CIRCUITS, "side_b.circuit_m = 12_650", "side_b.circuit_m = 12_400", "need 593.33 m"),
        (CIRCUITS, "side_b.circuit_m = 12_650", "side_b.circuit_m = 11_000", "must stand before"),
        (CIRCUITS, "[11_985, 12_015]", "[11_995, 12_005]", "could read clear"),
        (CIRCUITS, "shunt_delay_s = 1.5", "shunt_delay_s = 2", "not under switch_off_delay_s"),
        (
            CIRCUITS,
            "side_a.circuit_m",
            "side_a.no_trains = true\nside_a.circuit_m",
            "Remove no_trains",
        ),
        (TONE, "tone_release_s", 'opposed = ["approach_a"]\ntone_release_s', "is no circuit"),
    ],
)
def test_a_mistake_is_named_once_with_its_line(example, old, new, words):
    with pytest.raises(InputError) as refused:
        site(example, (old, new))
    [problem] = [it for it in refused.value.problems if words in it.message]
    assert problem.line


def test_a_channel_takes_from_its_like_only_what_it_does_not_give():
    edit = 'like = "main"', 'like = "main"\nheartbeat = "GPIO25"\nbus.house.port = "/dev/ttyUSB7"'
    main, twin = (site("gmajnice", edit).configuration(it).wiring for it in ("main", "twin"))
    assert [(it["heartbeat"], it["buses"][0]["port"][:8]) for it in (main, twin)] == [
        (27, "/dev/ser"),
        (25, "/dev/tty"),
    ]
    assert (twin["heads"], twin["buses"][0]["baud"]) == (main["heads"], 115_200)


def test_each_paths_worst_delay_is_set_against_the_reserve():
    rows = report(site(REMOTE))["approaches"]
    found = {it["track"]: it for it in rows if it["detection"] == "head"}
    # The head's scan, the link's limit and our scan; the bus's limit and our scan.
    assert (found["left"]["worst_delay_s"], found["right"]["worst_delay_s"]) == (0.93, 1.11)
    spare_s = (1763.75 - 1762.67) / (160 / 3.6)
    assert found["left"]["from_reserve_s"] == pytest.approx(0.93 - spare_s, abs=0.001)
    assert report(site("gmajnice"))["approaches"][0]["from_reserve_s"] == 0


def test_a_delay_that_takes_the_whole_reserve_is_refused():
    edits = [("reserve_s = 6", "reserve_s = 0.5"), ("570_054", "570_210")]
    with pytest.raises(InputError, match="930 ms late"):
        site(REMOTE, *edits)


def test_an_island_circuit_on_a_bus_too_slow_for_a_train_is_refused():
    slow = (
        ('"GPIO4"', '{ at = "rack.IN8", debounce_ms = 500 }'),
        ("= 80", "= 86"),
        ("12_015]", "12_005]"),
    )
    with pytest.raises(InputError, match="is over the island in 837 ms"):
        site(CIRCUITS, *slow, ("38_400", "4800\nstale_after_ms = 3000\nturnaround_ms = 30"))


def test_the_checker_says_when_a_tone_is_alone_and_not_when_it_is_not():
    treadle = [
        ("side_a.tone_m", "side_a.treadle_m = 11_350\nside_a.tone_m"),
        ("line.island.clear", 'line.treadle_a.free = "GPIO7"\nline.island.clear'),
    ]
    [note] = [it for it in site(TONE, *treadle).notes if "generator" in it.message]
    assert "the only detection on side_b" in note.message
