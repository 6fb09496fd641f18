"""Each mistake is refused on its own line, with its cause and a remedy."""

import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.sites import edited, setting, written
from wayside.tools.files.problems import InputError
from wayside.tools.site.load import load_site

# The old text, the new text on whose line the complaint must stand, and what it must say.
MISTAKES = [
    ("VM1 = 570_054", "VM1 = 570.054", ["over the limit of 15000 m", "in metres"]),
    ("chainage_m = 571_817.75", "chainage_m = 571+817.75", ["chainage in metres"]),
    ('side_a.head = "VM1"', "side_a.no_trains = false", ["leave the key out"]),
    ('bell = "GPIO19"', 'bell = { at = "GPIO19", invert = true }', ["None can be inverted"]),
    ('left.VM1 = ["GPIO4", "GPIO5"]', 'left.VM1 = "GPIO4"', ["Give both systems"]),
    ('port = "/dev/serial/by-id/usb-RS485-adapter"', 'host = "plc:502"', ["tcp_port"]),
    (
        'lights.dark = "GPIO16"',
        'lights.dark = "GPIO2"',
        ["Use one of GPIO16, GPIO20, GPIO21, GPIO23"],
    ),
    ("pre_ring_s = 16", "pre_rign_s = 16", ["pre_rign_s", "Did you mean pre_ring_s?"]),
    ("pre_ring_s = 16", "pre_ring_s = 9", ["pre_ring_s = 9 is under the 16 s this road needs"]),
    ("pre_ring_s = 16", "pre_ring_s = 26", ["pre_ring_s = 26", "25 or less"]),
    ("pre_ring_s = 16", 'pre_ring_s = "16"', ["not a number", "without quotes"]),
    ("pre_ring_s = 16", "pre_ring_s = nan", ["pre_ring_s = nan"]),
    ("pre_ring_s = 16", "pre_ring_s = true", ["not a number"]),
    ("pre_ring_s = 16", "pre_ring_s = 16,5", ["decimals with a point"]),
    ("lowering_s = 10", "lowering_s = 10 s", ["Leave the unit out"]),
    ('kind = "half-barriers"', "kind = \u201clights\u201d", ["typographic quotes"]),
    ('kind = "half-barriers"', 'kind = "full"', ['"lights", "half-barriers" or "two-trains"']),
    ("format = 1", "format = 2", ["newer", "Update Wayside"]),
    ("raising_s = 7", "lowering_s = 7", ["given twice"]),
    ('["CS1", "CS2"', '["=1+1", "CS2"', ['"=1+1"', "letters, digits"]),
    ('["CS1", "CS2"', '["mains", "CS2"', ["mains is a word that Wayside uses"]),
    ("VM1 = 570_054", "VM1 = 570_056", ["1761.75 m", "need 1762.67 m", "Move"]),
    ('island = ["IM3", "IM13"]', 'island = ["IM13", "IM3"]', ["must stand before"]),
    ('side_a.head = "VM1"', 'side_a.head = "VM2"', ['no head "VM2"', "VM1"]),
    ("rectifiers = 2", "motor_cut_s = 11", ["Use 12 or more"]),
    ('bell = "GPIO19"', 'bell = "GPIO10"', ["GPIO10 is used twice", "right.VM1", "free terminal"]),
    ('battery = "track.IN8"', 'battery = "track.IN7"', ["track.IN7 is used twice", "mains"]),
    ('bell = "GPIO19"', 'bell = "GPIO3"', ["no safe output terminal", "GPIO20"]),
    ('bell = "GPIO19"', 'bell = "drives.K5"', ["too fast or too vital for a bus"]),
    ('bell = "GPIO19"', 'bel = "GPIO19"', ["Did you mean bell?"]),
    ('"drives.K1"', '"drives.K7"', ['no output "K7"', "K1, K2"]),
    ('"drives.K1"', '"drive.K1"', ["Did you mean drives?"]),
    ('mains = "track.IN7"', 'mains = { at = "track.IN7", between = [1, 2] }', ["measures nothing"]),
    ('mains = "track.IN7"', 'mains = "track.COUNT1"', ["Add between"]),
    ('mains = "track.IN7"', 'mains = { at = "GPIO20", invrt = true }', ["Did you mean invert?"]),
    ('"wb-mcm8", unit = 5', '"wb-mcm8", unit = 1', ["taken by drives"]),
    ('"wb-mcm8", unit = 5', '"wb-mcm9", unit = 5', ["Did you mean wb-mcm8?"]),
    ('board = "raspberry-pi"', 'board = "pi"', ["raspberry-pi, iono-pi"]),
    (
        'left.VM1 = ["GPIO4", "GPIO5"]',
        'left.VM1 = { pins = ["GPIO4", "GPIO5"], glitch_us = 700 }',
        ["Use 675 or less"],
    ),
    ("baud = 115_200", "stale_after_ms = 500\nbaud = 115_200", ["stale_after_ms = 500", "702 ms"]),
    ("baud = 115_200", "watchdog_ms = 500\nbaud = 115_200", ["watchdog_ms = 500", "702 ms"]),
]


def refusal(tmp_path, *edits, example="gmajnice-single"):
    with pytest.raises(InputError) as caught:
        load_site(written(tmp_path, example, *edits))
    return caught.value.problems


@pytest.mark.parametrize(("old", "new", "words"), MISTAKES)
def test_a_mistake_is_named_on_its_line(tmp_path, old, new, words):
    before = edited("gmajnice-single").partition(old)[0]
    [problem] = refusal(tmp_path, (old, new))
    assert str(problem).startswith(f"{tmp_path / 'site.toml'}:{before.count(chr(10)) + 1}: ")
    assert all(word in problem.message for word in words), problem.message


@pytest.mark.parametrize(
    ("example", "edits", "words"),
    [
        ("gmajnice-single", [('"CS2", "CS3"]', '"CS2", "Z1"]')], "Z1 names two things"),
        ("gmajnice-single", [("station_m = 573_606", "station_m = 573_580")], "need 1762.67 m"),
        (
            "gmajnice-single",
            [("shorter_m = 50, speed_kmh = 50", "shorter_m = 50, speed_kmh = 160")],
            "1716.25",
        ),
        ("gmajnice-single", [("speed_kmh = 160", "speed_kmh = 200")], "need 2203.33 m"),
        ("gmajnice-single", [("IM13 = 571_827.75", "IM13 = 571_827.7")], "at least 20 m"),
        (
            "gmajnice-single",
            [("[railway.track.left]", "[railway]\nlongest_axle_gap_m = 25\n[railway.track.left]")],
            "at least 25 m",
        ),
        ("gmajnice-single", [("chainage_m = 571_817.75", "")], "chainage_m is missing"),
        (
            "gmajnice-single",
            [("chainage_m = 571_817.75", "chainage_m = 571_900")],
            "must stand before",
        ),
        ("gmajnice-single", [('side_a.head = "VM1"', "")], "side_a is missing"),
        (
            "gmajnice-single",
            [('Z2.down = "booms.IN6"', "")],
            "Z2.down (the boom is down) is not wired",
        ),
        (
            "gmajnice-single",
            [("kmh = 5,", "kmh = 2,")],
            "pre-ring of 40 s, over the longest of 25 s",
        ),
        ("gmajnice-single", [('"half-barriers"', '"lights"')], "has no barriers"),
        ("gmajnice-single", [("baud = 115_200", "baud = 9600")], "Raise it or the baud rate"),
        ("gmajnice-single", [setting("motor_pause_s = 0.2")], "under two cycles of bus house"),
        (
            "gmajnice-single",
            [("[railway.crossing]", "[railway.track.third]\nspeed_kmh = 9\n[railway.crossing]")],
            "track third runs over the road",
        ),
        ("gmajnice-single", [("pre_ring_s = 16", "pre_ring_s = 25")], "shorten the pre-ring"),
        ("gmajnice-single", [('"drives.K2"', '"GPIO20"')], "could leave both on"),
        ("lights-only", [('"lights"', '"two-trains"')], "needs two tracks"),
        (
            "lights-only",
            [('"OC1"', '"O4"'), ('no_disturbance = "O4"', 'no_disturbance = "OC1"')],
            "is a relay",
        ),
        (
            "lights-only",
            [
                ('main.VM1.ok = "plant.IN3"', ""),
                ('["DI1", "DI2"]', '{ pins = ["DI1", "DI2"], damped = "high" }'),
            ],
            "looks like an empty track",
        ),
        ("two-trains", [('"wago-750"', '"waveshare-io-8ch"')], "module with no watchdog"),
        ("two-trains", [("between = [8, 20]", "between = [20, 8]")], "lower value first"),
        ("two-trains", [('host = "192.0.2.10"', "")], "exactly one of port, host"),
    ],
)
def test_a_site_that_breaks_a_rule_is_refused(tmp_path, example, edits, words):
    problems = refusal(tmp_path, *edits, example=example)
    assert any(words in problem.message and problem.line for problem in problems), problems


def test_an_approach_of_exactly_the_needed_length_is_enough(tmp_path):
    load_site(written(tmp_path, "gmajnice-single", ("VM1 = 570_054", "VM1 = 570_055.08")))
    assert refusal(tmp_path, ("VM1 = 570_054", "VM1 = 570_055.09"))


ODD_VALUES = [
    '""',
    '"x.y"',
    "-1",
    "0",
    "1e308",
    "9" * 30,
    "true",
    "[]",
    "[[]]",
    "{}",
    "1979-05-27",
    '"\\u001b[2J"',
]


@pytest.mark.parametrize("example", ["gmajnice-single", "two-trains"])
@given(st.data())
def test_any_line_changed_gives_a_site_or_a_placed_complaint(tmp_path_factory, example, data):
    lines = edited(example).splitlines()
    place = data.draw(st.sampled_from([n for n, it in enumerate(lines) if it[:1] not in "#"]))
    key = lines[place].partition("=")[0]
    lines[place] = data.draw(st.sampled_from(["", *(f"{key}= {value}" for value in ODD_VALUES)]))
    path = tmp_path_factory.getbasetemp() / "changed.toml"
    path.write_text("\n".join(lines))
    try:
        load_site(path)
    except InputError as error:
        assert all(str(problem).isprintable() for problem in error.problems)  # noqa: PT017
    else:
        assert tomllib.loads(path.read_text())
