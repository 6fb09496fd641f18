"""The command line, on a line of block cases."""

import json
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from support.manual import DOCS
from support.programs import wayside

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    folder = tmp_path_factory.mktemp("line")
    wayside("init", "following-trains", "s.toml", cwd=folder)
    scenario = folder / "s.toml"
    reset = '[[event]]\nat_s = 150\ncommand = "reset S2"\n'
    scenario.write_text(scenario.read_text().replace('title = "', 'title = "<b>&') + reset)
    options = ["--diagram", "d.svg", "--log", "B1.wlog"]
    assert wayside("sim", "block-line", "s.toml", *options, cwd=folder).returncode == 0
    return folder


def test_the_diagram_has_each_train_and_each_aspect_and_a_title_that_stays_text(played):
    picture = ElementTree.parse(played / "d.svg")
    assert len(picture.findall(f".//{SVG}polygon")) == 3
    assert picture.find(f"{SVG}text").text.startswith("<b>&Three trains")
    titles = [it.text for it in picture.iter(f"{SVG}title")]
    assert [it.split(" from")[0] for it in titles if it.startswith("B1")][:3] == [
        "B1: clear",
        "B1: stop",
        "B1: caution",
    ]


def test_a_cases_log_replays_and_reports_its_faults_and_counted_commands(played):
    assert wayside("replay", played / "B1.wlog").returncode == 0
    assert wayside("replay", played / "B1.wlog", "--site", "block-line").returncode == 0
    found = json.loads(wayside("log", "report", played / "B1.wlog", "--json").stdout)
    assert ("B3", "green-out") in [(it["subject"], it["fault"]) for it in found["faults"]]
    assert [it["outcome"] for it in found["operations"]] == ["done"] * 3 + ["refused, needs-sweep"]
    assert "Counted command" in wayside("log", "report", played / "B1.wlog").stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["replay", "B1.wlog", "--site", "gmajnice"], "has no case B1"),
        (["replay", "B1.wlog", "--scenario", "new.toml"], "no scenario can be written"),
        (["soak", "block-line"], "has a line and no station"),
        (["demo", "--site", "block-line"], "--diagram"),
        (["sim", "gmajnice", "departure", "--diagram", "x.svg"], "needs a site with a"),
        (["sim", "block-line", "s.toml", "--diagram", "x.png"], "Use .svg"),
        (["build", "block-line", "--out", "image"], "Give --controller"),
    ],
)
def test_what_does_not_go_with_a_line_says_so(played, arguments, words):
    result = wayside(*arguments, cwd=played)
    assert (result.returncode, words in result.stderr) == (2, True), result.stderr


@pytest.mark.parametrize(
    ("site", "part", "words"),
    [
        (
            "single-line",
            '[[event]]\nat_s = 1\ncommand = "ask main"',
            "could be given at west or east",
        ),
        (
            "single-line",
            '[[event]]\nat_s = 1\ncommand = "clear XW"\ncontroller = "east"',
            "takes clear XE",
        ),
        (
            "block-line",
            '[[event]]\nat_s = 1\ncommand = "switch-on up"',
            "takes acknowledge, lamps, on-sight",
        ),
        ("block-line", '[[expect]]\nat_s = 1\nis."B1.aspect" = "green"', 'never "green"'),
        (
            "gmajnice",
            '[[train]]\ntrack = "left"\nhead_m = 570000\naxles_m = [0]\ndriver = "obeys"',
            "no signals for a driver",
        ),
    ],
)
def test_a_scenarios_mistakes_are_named(tmp_path, site, part, words):
    (tmp_path / "s.toml").write_text(f"duration_s = 5\n{part}\n")
    result = wayside("sim", site, tmp_path / "s.toml")
    assert (result.returncode, words in result.stderr) == (2, True), result.stderr


def test_the_manuals_bench_test_for_a_line_passes(tmp_path):
    code = (DOCS / "bench-tests.md").read_text("utf-8").split("```python\n")[2].split("```")[0]
    (tmp_path / "test_mine.py").write_text(code)
    command = [
        sys.executable,
        "-P",
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        "--wayside-site=single-line",
    ]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (result.returncode, "1 passed" in result.stdout) == (0, True), result.stdout
