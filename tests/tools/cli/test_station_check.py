"""What `wayside check` shows of a station."""

import json
import re
from xml.etree import ElementTree

import pytest

from support.programs import wayside
from support.sites import site
from wayside.tools.cli.check import _not_wired
from wayside.tools.cli.control_table import print_control_table
from wayside.tools.cli.tables import print_wrapped_table
from wayside.tools.site.report import report
from wayside.tools.site.station.conflicts import conflicts_of
from wayside.tools.site.station.routes import routes_of


@pytest.fixture(scope="module")
def junction():
    return json.loads(wayside("check", "junction-station", "--json").stdout)


def by_command(found):
    return {it["command"]: it for station in found["stations"] for it in station["routes"]}


def test_the_json_has_each_route_with_all_that_it_locks(junction):
    assert (junction["kind"], junction["crossing_kind"]) == ("station", "half-barriers")
    assert junction["approaches"] == []
    assert "signals" not in junction
    route = by_command(junction)["route branch 4"]
    assert {key: it for key, it in route.items() if key not in ("number", "conflicts")} == {
        "command": "route branch 4",
        "kind": "entry",
        "signal": "F",
        "end_signal": "D4",
        "shunting_signals": [],
        "sections": ["P10", "4"],
        "points": {"W12": "normal", "W10": "normal"},
        "overlap": {"number": 1, "sections": ["P9"], "points": {"W9": "normal"}},
        "flank": {
            "points": {"W8": "normal"},
            "derailers": {"K1": "normal"},
            "signals": ["C5", "D5"],
            "sections": ["P11"],
        },
        "road": True,
    }


def test_ranges_of_numbers_give_exactly_the_conflicts(junction):
    rows = junction["stations"][0]["routes"]
    routes = list(routes_of(site("junction-station").file.railway.station["junction"]))
    assert [it["number"] for it in rows] == list(range(1, len(routes) + 1))
    for row, places in zip(rows, conflicts_of(routes), strict=True):
        runs = [list(map(int, it.split("-"))) for it in row["conflicts"].split()]
        listed = [it for run in runs for it in range(run[0], run[-1] + 1)]
        assert listed == [it + 1 for it in places]
        assert all(run[0] - 1 not in listed for run in runs)


def test_the_text_fits_a_terminal_and_loses_nothing(junction, tmp_path):
    result = wayside("check", "junction-station", "--plan", "p.SVG", cwd=tmp_path)
    assert result.returncode == 0
    assert ElementTree.parse(tmp_path / "p.SVG").getroot()[0].text == "Junction station"
    assert "Warning time needed" in result.stdout
    assert "Needs, m" not in result.stdout
    heading, _, *lines = re.search(r"^No\. .*?\n\n", result.stdout, re.M | re.S)[0].splitlines()
    assert max(map(len, lines)) <= 120
    starts = [it.start() for it in re.finditer(r"\S+", heading)]
    rows = []
    for line in filter(None, lines):
        rows += [[[] for _ in starts]] * line[0].isdigit()
        for cell, start, end in zip(rows[-1], starts, [*starts[1:], None], strict=True):
            cell += line[start:end].split()
    routes = by_command(junction)
    assert [" ".join(it[1]) for it in rows] == list(routes)
    route = routes["route branch 4"]
    *cells, conflicts = map(" ".join, rows[route["number"] - 1][2:])
    flank = "W8:N K1:N stop C5 D5 clear P11"
    assert cells == ["F", "P10 4", "W12:N W10:N", "P9 W9:N", flank, "shut"]
    assert conflicts == route["conflicts"]


def test_a_line_calls_a_stations_exit_signals_what_they_are():
    found = report(site("corridor"))
    assert [it["name"] for it in found["stations"]] == ["alder", "birch"]
    assert [(it["signal"], it["at_m"]) for it in found["signals"]] == [
        ("exits of alder", None),
        ("U1", 3700),
        ("exits of birch", None),
        ("V1", 3800),
    ]
    assert re.search(r"^exits of alder +- +S1 ", wayside("check", "corridor").stdout, re.M)


def test_a_station_with_no_road_has_no_calculation():
    found = report(site("loop-station"))
    assert found["kind"] == "station"
    assert found.keys().isdisjoint({"calculation", "crossing_kind"})


@pytest.mark.parametrize(
    ("example", "file", "words"),
    [
        ("block-line", "p.svg", "needs a site with a [railway.station.NAME]"),
        ("loop-station", "p.png", "Use .svg"),
        ("loop-station", "missing/p.svg", "cannot be written"),
    ],
)
def test_a_plan_that_cannot_be_drawn_is_refused_first(tmp_path, example, file, words):
    result = wayside("check", example, "--plan", file, cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert words in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_hundreds_of_unwired_names_are_told_by_kind():
    kinds = ("W{}.button", "S{}.red.main", "S{}.green.main", "panel.W{}", "panel.W{}.local")
    names = [kind.format(it) for it in range(50) for kind in kinds] + ["desk.bell"]
    told = "*.button (50), *.main (100), panel.* (100), desk.bell. --json lists all 251."
    assert _not_wired(names) == f"Optional, and not wired: {told}"
    assert _not_wired(names[:2]) == "Optional, and not wired: W0.button, S0.red.main"
    assert len(_not_wired([f"name{it}" for it in range(900)]).splitlines()) < 6
    assert max(map(len, _not_wired(names[:40]).splitlines())) <= 120


def test_a_table_has_no_column_for_a_road_that_is_not_there(capsys):
    print_control_table(report(site("loop-station"))["stations"][0])
    assert re.search(r"^No\. .* Flank +Conflicts$", capsys.readouterr().out, re.M)


def test_each_button_says_what_it_belongs_to():
    [controller] = report(site("loop-station"))["controllers"]
    meanings = {it["name"]: it["meaning"] for it in controller["wires"]}
    assert [meanings[f"panel.{it}"] for it in ("A", "1", "W1", "west", "group.stop")] == [
        "button of signal A",
        "button of section 1",
        "button of points W1",
        "button of line west",
        "group button: stop",
    ]


def test_wide_characters_keep_a_wrapped_table_in_line(capsys):
    print_wrapped_table(["A", "B"], [[[["東京"], ["x"]], [["y"]]], [[[]], [["z"]]]])
    assert capsys.readouterr().out.splitlines()[2:] == ["東京  y", "x", "-     z"]
