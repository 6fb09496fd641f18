"""What the checker makes of a line."""

import json

import pytest

from support import lines
from support.programs import wayside
from wayside.firmware.logic.rack import Journal
from wayside.firmware.logic.railway import Railway
from wayside.tools.files.problems import InputError
from wayside.tools.site.points import input_points, output_points

B2 = 'towards_b.B2 = { at_m = 11_500, case = "B2" }'
REFUSALS = {
    "block-line": [
        (
            "speed_kmh = 120",
            "speed_kmh = 160",
            "B2 is 1500 m beyond B1, but braking from 160 km/h takes 1779 m",
        ),
        ("braking_mps2 = 0.6", "fall_permille = 25", "takes 1666 m"),
        ("braking_mps2 = 0.6", "fall_permille = 60", "these brakes stop no train"),
        ("at_m = 11_500", "at_m = 11_501", "B2 is 49 m beyond it, and must be 50 to 300 m"),
        ("at_m = 11_500", "at_m = 11_200", "350 m beyond it"),
        ("at_m = 11_500", "at_m = 11_600", "50 m before it"),
        ("at_m = 14_500", "at_m = 14_540", "of E is 10 m beyond it"),
        ('["H2", "H3"]', '["H3", "H2"]', "S2 runs backwards"),
        ('["H2", "H3"]', '["H2", "H2"]', "could read clear under a train"),
        ('["H2", "H3"]', '["H2", "H33"]', 'no head "H33". Did you mean H3'),
        (
            'S2.heads = ["H2", "H3"]',
            "S2.circuit_m = [11_550, 13_000]",
            "S3 begins at 13050 m, and S2 ends at 13000 m",
        ),
        (
            'S2.heads = ["H2", "H3"]',
            'S2 = { heads = ["H2", "H3"], opposed = true }',
            "opposed is for a track circuit",
        ),
        (B2, "", "2 signals before the entry signal protect 3 sections"),
        (', kind = "entry"', "", 'must have kind = "entry"'),
        (B2, B2.replace('"B2"', '"B3"'), "B2 is in case B3, and the signal before it in B1"),
        (B2, B2.replace('"B2"', '"B4"'), "there is no case B4"),
        (B2, B2.replace(" }", ', kind = "exit" }'), "an exit signal stands beyond another kind"),
        ('cases = ["B1", "B2", "B3"]', 'cases = ["B3", "B2", "B1"]', "list the cases from side A"),
        (
            'cases = ["B1", "B2", "B3"]',
            'cases = ["B1", "B2", "B2", "B3"]',
            "B2 names a case and something else",
        ),
        ('panels = ["B1", "B3"]', 'panels = ["B2"]', "B2 in panels is no station"),
        ("sections.S1", "sections.panel", "panel is a word that Wayside uses"),
        ("at_m = 11_500", "at_m = 11.5", "B2 at 11.5 m is far from every section"),
        ('panel.sealed = "one.IN1"\n', "", "panel.reset.S1 works only with panel.sealed"),
        ('panels = ["B1", "B3"]', "", "B1 has no panel. Add it to `panels`"),
        ("sections.S1", "sections.B1", "B1 names two things"),
        ('"automatic"', '"consent"', "consent needs one section from station to station, not 3"),
        ('"automatic"', '"lock-and-block"', "lock-and-block has no sections"),
        ("[railway.line]\n", '[railway.line]\ncrossing_case = "B2"\n', "has no .railway.crossing"),
        ('role = "block"\n', "", 'Write role = "block"'),
        ('link.B2-B3.port = "UART1"\n', "", "B2 and B3 share no link"),
        ('{ via = "B2" }', '{ via = "B3" }', "is no counting head or neighbouring case"),
        ('wheels.up.H3 = { via = "B3" }\n', "", "up.H3 .* is not wired"),
        ('B1.red_off = "GPIO5"', 'B1.red_off = "one.K1"', "too fast or too vital for a bus"),
        ('B1.red.lit = "GPIO11"\n', "", "B1.red.lit .* is not wired"),
        ('announcing_bell = "GPIO9"\n', "", "announcing_bell .* is not wired"),
        (
            'B1.red.lit = "GPIO11"',
            'B1.red.lit = { at = "GPIO11", debounce_ms = 200 }',
            "proving_s = 0.3 must be twice that",
        ),
        (
            'E.proceed = "GPIO15"',
            'E.proceed = { at = "GPIO15", debounce_ms = 490 }',
            "B3 would follow E up to 510 ms late",
        ),
    ],
    "consent-line": [('working = "consent"', "", 'consent needs working = "consent"')],
    "single-line": [
        ("[21_600, 23_200]", "[21_600, 23_401]", "1801 m long, over the 1800 m of a track circuit"),
        (
            'case = "west", kind = "exit"',
            'case = "west"',
            "a single track begins with a station's exit signal",
        ),
        (
            'case = "west", kind = "exit"',
            'case = "K1", kind = "exit"',
            'needs its station: case = "west"',
        ),
        (
            'case = "east", kind = "entry"',
            'case = "K2", kind = "entry"',
            'needs its station: case = "east"',
        ),
        (
            'S1.clear = "GPIO14"',
            'S1.clear = { at = "GPIO14", debounce_ms = 90 }',
            "XW must show stop within 100 ms",
        ),
    ],
}


@pytest.mark.parametrize(
    ("example", "old", "new", "words"),
    [(name, *it) for name, each in REFUSALS.items() for it in each],
)
def test_a_mistake_is_refused_with_its_place(example, old, new, words):
    with pytest.raises(InputError, match=words) as refused:
        lines.site(example, (old, new))
    assert all(it.line for it in refused.value.problems)


@pytest.mark.parametrize(("window", "fits"), [("[10.8, 13.2]", True), ("[10.5, 13.2]", False)])
def test_a_measured_supply_may_vary_by_ten_percent(window, fits):
    edits = [
        ('supply = "GPIO18"', f'supply = {{ at = "volts.IN1", between = {window} }}'),
        ("modules.two", 'modules.volts = { profile = "wb-mai6", unit = 9 }\nmodules.two'),
        ("[railway.line]\n", "[railway.line]\nproving_s = 0.5\n"),
    ]
    if fits:
        assert lines.site("block-line", *edits).notes == []
    else:
        with pytest.raises(InputError, match="more than 10 %"):
            lines.site("block-line", *edits)


def test_a_line_too_long_for_its_frames_or_its_baud_rate_is_refused():
    with pytest.raises(InputError, match="Raise it, or split the link"):
        lines.loaded(lines.wired(lines.automatic(55), baud=9600))
    with pytest.raises(InputError, match="bytes, over 255"):
        lines.loaded(lines.wired(lines.automatic(60, tracks={"up": (1,), "down": (-1,)}), 115_200))


@pytest.mark.parametrize("name", [*lines.EXAMPLES, *lines.SHAPES])
def test_the_checker_knows_exactly_the_points_that_each_case_has(name):
    site = lines.site(name)
    internal = ("stored", "store", "log", "io_ok", ".axles", ".free", ".exact")
    for case, wiring in site.file.wiring.items():
        rack = Railway(site.configuration(case).railway, Journal()).rack
        wired = [
            it
            for it in rack.input_names
            if not (it.endswith(internal) or it.startswith(("from.", "kept.")))
        ]
        assert sorted(wired) == sorted(
            input_points(site.file.railway, "block", wiring.wheels, case)
        )
        outputs = {it for it in rack.output_names if not it.startswith(("tell.", "keep."))}
        assert outputs - {"panel.bell"} == output_points(
            site.file.railway, "block", case
        ).keys() - {"panel.bell"}


def test_check_gives_each_signals_spacing_against_its_braking_distance():
    [first, *_] = json.loads(wayside("check", "block-line", "--json").stdout)["signals"]
    # 3 s at 33.3 m/s, and then 33.3 squared over twice 0.6.
    assert first["braking_m"] == pytest.approx(100 + 925.9, abs=0.1)
    assert [first[it] for it in ("signal", "length_m", "overlap_m", "next", "spacing_m")] == [
        "B1",
        1500,
        50,
        "B2",
        1500,
    ]
