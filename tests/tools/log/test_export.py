"""Filters and exports, read back by other programs' readers."""

import csv
import json
from xml.etree import ElementTree

import pytest
from vcd.reader import TokenKind, tokenize

from support.logs import Recording, record
from support.playing import fault, through
from support.programs import wayside

NOON_MS = 1_935_835_200_000  # 2031-05-06T12:00:00Z
NAME = "=1+1 <b>&[red]Č"
TYPED = ["=cmd|' /C calc'!A0", "\x1b[2J\x9b@x", "+1", "-1", "@A1"]


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    target = Recording(edits=[('"NPr 571.8 Gmajnice"', f'"{NAME}"')])
    target.at(0.001, lambda: target.scan.recorder.note("clock", "clock", NOON_MS + 10, "system"))
    for line in TYPED:
        target.at(100, lambda line=line: target.scan.recorder.note("not-understood", line))
    target.play(400, through(), through(start_s=200, track="right"), fault(150, "mains"))
    return target.save(tmp_path_factory.mktemp("log") / "a.wlog")


def shown(log, *options):
    return [
        json.loads(it) for it in wayside("log", "show", log, "--json", *options).stdout.splitlines()
    ]


def exported(log, name, *options):
    assert wayside("log", "export", log, log.with_name(name), *options).returncode == 0
    return log.with_name(name)


def test_filters_by_kind_subject_time_and_train(log):
    assert [it["subject"] for it in shown(log, "--kind", "fault", "--last", "5m")] == ["mains"]
    assert {it["subject"] for it in shown(log, "--subject", "Z?.up")} == {"Z1.up", "Z2.up"}
    axles = shown(log, "--kind", "axle", "--train", "2")
    assert {it["subject"] for it in axles} == {"right.VM1", "right.IM3", "right.IM13"}
    assert len(axles) == 12
    window = ["--from", axles[1]["time"], "--to", axles[3]["time"]]
    assert shown(log, "--kind", "axle", *window) == axles[1:4]
    assert shown(log, "--kind", "axle", "--from", "2031-05-06T14:03+02:00") == axles
    assert shown(log, "--kind", "axle", "--from", "1+00:03:00") == axles


def test_csv_and_json_lines_hold_the_same_and_no_cell_is_a_formula(log):
    with exported(log, "a.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    lines = [json.loads(it) for it in exported(log, "a.jsonl").read_text().splitlines()]
    assert [(it["time"], it["kind"]) for it in rows] == [(it["time"], it["kind"]) for it in lines]
    assert rows[0]["time"] == "2031-05-06T12:00:00.00Z"
    typed = [it["subject"] for it in rows if it["kind"] == "not-understood"]
    assert [it[0] for it in typed if "2J" not in it] == ["'"] * 4


def test_text_stays_text_at_a_terminal(log):
    for command in ("show", "report", "verify"):
        said = wayside("log", command, log).stdout
        assert not set(said) & {"\x1b", "\x9b"}
        assert ("calc" if command == "show" else NAME) in said


def test_the_waveform_has_the_pre_ring_of_16_seconds(log):
    with exported(log, "a.vcd", "--train", "1").open("rb") as file:
        tokens = list(tokenize(file))
    names = {it.var.id_code: it.var.reference for it in tokens if it.kind is TokenKind.VAR}
    now_ms, changes = 0, {}
    for token in tokens:
        if token.kind is TokenKind.CHANGE_TIME:
            now_ms = token.time_change
        elif token.kind is TokenKind.CHANGE_SCALAR and now_ms:
            changes.setdefault((names[token.data.id_code], token.data.value), now_ms)
    assert changes["Z1.lower", "1"] - changes["lights.dark", "0"] == 16_000


def test_the_picture_is_well_formed_with_a_lane_for_what_moved(log):
    picture = ElementTree.parse(exported(log, "a.svg", "--train", "1"))
    texts = [it.text for it in picture.iter("{http://www.w3.org/2000/svg}text")]
    assert texts[0].startswith(NAME)
    assert ("left.VM1.axle_to_b" in texts, "right.VM1.axle_to_b" in texts) == (True, False)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["a.xls"], ".csv"),
        (["a.csv", "--from", "yesterday"], "2030-01-31T18:30:00"),
        (["a.csv", "--last", "3 weeks"], "90s, 10m"),
        (["a.csv", "--train", "3"], "The log has 2."),
        (["a.csv", "--kind", "faults"], "Did you mean fault?"),
        (["no/folder/a.csv"], "no/folder"),
    ],
)
def test_bad_options_name_a_remedy_and_write_nothing(log, tmp_path, options, words):
    result = wayside("log", "export", log, *options, cwd=tmp_path)
    assert (result.returncode, words in result.stderr, list(tmp_path.iterdir())) == (2, True, [])


def wires(path):
    with path.open("rb") as file:
        return {it.var.reference for it in tokenize(file) if it.kind is TokenKind.VAR}


def test_a_waveform_has_only_the_kinds_that_were_asked_for(log):
    for kind in ("fault", "cleared"):
        faults = wires(exported(log, "a.vcd", "--kind", kind))
        assert {it.split(".")[0] for it in faults} == {"fault"}
    both = {"Z1.down", "Z1.lower"}
    assert wires(exported(log, "a.vcd", "--kind", "input")) & both == {"Z1.down"}
    assert wires(exported(log, "a.vcd", "--kind", "output")) & both == {"Z1.lower"}
    picture = exported(log, "a.svg", "--kind", "axle").read_text()
    assert ("axle_to_b" in picture, "stale" in picture) == (True, False)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--from", "2040-01-01"], "runs from 2031-05-06T12:00:00.00Z to "),
        (["--subject", "z1"], "Did you mean Z1?"),
        (["--kind", "inspected"], "holds no inspected"),
    ],
)
def test_an_empty_selection_says_why(log, options, words):
    for command in (["show", log], ["export", log, log.with_name("a.csv")]):
        result = wayside("log", *command, *options)
        assert (result.returncode, words in result.stderr) == (0, True), result.stderr


def test_a_date_is_refused_for_a_log_that_has_none(tmp_path):
    log = record(9, fault(5, "mains")).save(tmp_path / "log")
    for command in (
        ["log", "show", log, "--from"],
        ["log", "show", log, "--to"],
        ["replay", log, "--scenario", tmp_path / "s.toml", "--at"],
    ):
        result = wayside(*command, "2031-05-06T12:00")
        assert result.returncode == 2
        for words in (command[-1], "2031-05-06T12:00", "has no dates", "1+00:00:00"):
            assert words in result.stderr
