import csv
import json
from xml.etree import ElementTree

import pytest
from vcd.reader import TokenKind, tokenize

from support import stations
from support.programs import wayside
from wayside.tools.examples import SCENARIOS

SWITCH_ON = 'duration_s = 30\n[[event]]\nat_s = 0.995\ncommand = "switch-on left"\n'


@pytest.fixture
def sim(tmp_path):
    def run(text, *options):
        (tmp_path / "s.toml").write_text(text)
        return wayside("sim", "gmajnice", "s.toml", *options, cwd=tmp_path)

    return run


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_the_example_scenarios_meet_their_expectations(scenario):
    site = "gmajnice-monitor" if scenario.startswith("monitor") else "gmajnice"
    others = {"following-trains": "block-line", "change-of-direction": "single-line"}
    site = (others | stations.SCENARIOS).get(scenario, site)
    result = wayside("sim", site, scenario, "--json")
    report = json.loads(result.stdout)
    assert (result.returncode, report["ok"], len(report["expectations"]) > 1) == (0, True, True)


def test_a_failed_expectation_names_its_line_and_what_was_found(sim):
    result = sim(SWITCH_ON + '[[expect]]\nat_s = 9\nis = { Z1.position = "down" }')
    assert result.returncode == 1
    assert 's.toml:5: at 9 s: Z1.position = "down"; found Z1.position = "up"' in result.stdout


def test_a_refused_command_is_logged_and_is_no_error(sim):
    result = sim(SWITCH_ON.replace("switch-on", "switch-off"))
    assert (result.returncode, "refused, not-switched-on" in result.stdout) == (0, True)


def test_a_csv_trace_has_every_value_at_time_0_and_then_each_change_in_order(sim, tmp_path):
    sim(SWITCH_ON, "--trace", "t.csv")
    header, *rows = csv.reader((tmp_path / "t.csv").read_text().splitlines())
    assert header == ["t_ms", "signal", "value"]
    assert [int(row[0]) for row in rows] == sorted(int(row[0]) for row in rows)
    values = {signal: value for t_ms, signal, value in rows if t_ms == "0"}
    wanted = {"CS3.b": "0", "CS1.bell": "0", "Z2.position": "up", "Z1.light": "0"}
    assert (wanted | {"status": "normal", "left.switch_offs": "0"}).items() <= values.items()
    for _, signal, value in rows[len(values) :]:
        assert values[signal] != value
        values[signal] = value
    assert ["1000", "CS1.a", "1"] in rows


def test_waveforms_open_in_other_programs_and_keep_a_title_as_text(sim, tmp_path):
    title = 'title = "<script>$end \\u001b[2J [bold]\u010d"\n'
    result = sim(title + SWITCH_ON, "--trace", "t.vcd", "--trace", "t.svg")
    assert "<script>$end \\x1b[2J [bold]\u010d" in result.stdout
    with (tmp_path / "t.vcd").open("rb") as file:
        tokens = list(tokenize(file))
    wires = {it.var.reference: it.var.id_code for it in tokens if it.kind is TokenKind.VAR}
    changes = [it.data for it in tokens if it.kind is TokenKind.CHANGE_SCALAR]
    assert "".join(it.value for it in changes if it.id_code == wires["Z1.position.down"]) == "01"
    assert sum(it.value == "1" for it in changes if it.id_code == wires["CS1.a"]) == 30
    texts = [it.text for it in ElementTree.parse(tmp_path / "t.svg").iter() if it.text]
    assert {"CS1.a", "moving", "<script>$end \\x1b[2J [bold]\u010d"} <= set(texts)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ('[[event]]\nat_s = 1\nfault = "Z1.jammed"', 4, "Did you mean Z1.jam?"),
        ("[[event]]\nat_s = 1\nset = { left.exit_rout = true }", 4, "left.exit_route"),
        ('[[event]]\nat_s = 1\ncommand = "switch-on middle"', 4, "the tracks are left, right"),
        ('[[event]]\nat_s = 1\ncommand = "acknowledge"\nby = "me"', 4, "station, centre"),
        ("[[event]]\nat_s = 1", 3, "does nothing"),
        ("[event]\nat_s = 1", 2, "double brackets"),
        ('[[train]]\ntrack = "left"\nhead_m = 0\nconsist = "ice4"', 5, "Did you mean ice3?"),
        ('[[train]]\ntrack = "left"\nhead_m = 0\naxles_m = [0, 3, 2]', 5, "begin with 0 and rise"),
        (
            '[[train]]\ntrack = "left"\nhead_m = 0\naxles_m = [0]\n'
            "moves = [\n{ to_m = 5, kmh = 0 }]",
            7,
            "kmh = 0",
        ),
        ('[[expect]]\nnever = { status = "failed" }', 3, 'status is never "failed"'),
        (
            "[[expect]]\nat_s = 11\nis = { lights = 1 }",
            2,
            "11 s does not lie within duration_s = 10",
        ),
    ],
)
def test_a_mistake_in_a_scenario_is_named_on_its_line(sim, text, line, words):
    result = sim(f"duration_s = 10\n{text}")
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.startswith(f"s.toml:{line}: ")
    assert words in result.stderr


@pytest.mark.parametrize("trace", ["t.png", "missing/t.csv"])
def test_a_trace_that_cannot_be_written_is_refused_before_the_run(sim, trace):
    result = sim(SWITCH_ON, "--trace", trace)
    assert (result.returncode, result.stdout, result.stderr.startswith(trace)) == (2, "", True)


@pytest.mark.parametrize(
    ("head_m", "words"), [(571_000, "inside a section, uncounted"), (570.0, "Is it in metres?")]
)
def test_a_train_in_a_surprising_place_is_remarked_on(sim, head_m, words):
    result = sim(f'duration_s = 1\n[[train]]\ntrack = "left"\nhead_m = {head_m}\nconsist = "ice3"')
    assert (result.returncode, words in result.stderr) == (0, True)


def test_a_scenario_given_as_the_site_is_recognised():
    result = wayside("sim", SCENARIOS["departure"], "gmajnice")
    assert (result.returncode, "looks like a scenario" in result.stderr) == (2, True)
