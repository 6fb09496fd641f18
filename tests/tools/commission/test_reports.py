import json
import os
import re
import signal
import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from support import sites
from support.boards import LIGHTS_ON_A_PICO
from support.programs import WAYSIDE, need, wayside
from wayside import __version__

NAME = "</style><script>document.title='x'</script> & Ü\x1b[2J"
RENAMED = ('"NPr 571.8 Gmajnice', json.dumps(NAME)[:-1])


def commission(folder, *arguments, site="gmajnice", **options):
    reports = [word for it in ("html", "xml", "json") for word in ("--report", folder / f"r.{it}")]
    result = wayside("commission", site, *reports, *arguments, **options)
    return result, json.loads((folder / "r.json").read_text(encoding="utf-8"))


def lines(data, kind):
    procedures = [it for item in data["items"] for it in item["procedures"]]
    return [line for it in procedures for line in it["lines"] if line["kind"] == kind]


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    return folder, *commission(folder, site=sites.written(folder, "gmajnice", RENAMED))


@pytest.mark.xdist_group("whole-sheet")
class TestWholeSheet:
    def test_json_names_the_site_its_checksums_and_a_simulated_target(self, whole):
        folder, result, data = whole
        checked = wayside("check", folder / "site.toml").stdout
        assert (result.returncode, data["verdict"], data["format"]) == (0, "passed", 1)
        assert (data["simulated"], data["wayside"]) == (True, __version__)
        assert list(data["checksums"]) == ["main", "twin"]
        assert all(it in checked for each in data["checksums"].values() for it in each.values())
        assert "\x1b" not in result.stdout

    def test_each_value_in_it_lies_within_its_limit(self, whole):
        for line in lines(whole[2], "check"):
            limit, value = line["limit"], line["value"]
            if "exactly" in limit:
                assert value == limit["exactly"]
            else:
                assert (limit["low"] or 0) <= value <= (limit["high"] or value)

    def test_junit_skips_what_is_open_and_never_passes_it(self, whole):
        folder, _, data = whole
        root = ElementTree.parse(folder / "r.xml").getroot()
        open_steps = len(lines(data, "person"))
        counts = [int(root.get(it)) for it in ("tests", "failures", "errors", "skipped")]
        assert counts == [len(lines(data, "check")) + open_steps, 0, 0, open_steps]
        assert len({it.get("name") for it in root.iter("testcase")}) == counts[0]

    def test_the_page_loads_nothing_and_has_a_diagram_for_each_passage(self, whole):
        tags = []
        parser = HTMLParser()
        parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
        text = (whole[0] / "r.html").read_text(encoding="utf-8")
        parser.feed(text)
        links = [it.get("href") or it.get("src") or "#" for _, it in tags]
        assert [it for it in links if not it.startswith(("#", "data:"))] == []
        assert not re.search(r"url\(|@import|<script", text)
        # Item 1 has two. Each track has one from either side, a halt and a second train.
        assert [tag for tag, _ in tags].count("svg") == 2 + 2 * 4

    def test_a_browser_prints_it_with_every_page_marked_as_simulated(self, whole):
        folder = whole[0]
        quiet = "gpu quic background-networking component-update sync".split()  # noqa: SIM905
        browser = [need("chromium"), "--headless", "--no-first-run", f"--user-data-dir={folder}/b"]
        browser += [f"--disable-{it}" for it in quiet] + ["--no-sandbox"] * (os.getuid() == 0)
        printing = ["--no-pdf-header-footer", f"--print-to-pdf={folder}/r.pdf"]
        subprocess.run([*browser, *printing, (folder / "r.html").as_uri()], check=True)
        text = subprocess.check_output([need("pdftotext"), "-layout", folder / "r.pdf", "-"])
        *pages, _ = text.decode().split("\f")
        assert all("SIMULATED" in it and f"of {len(pages)}" in it for it in pages)
        assert "<script>document.title='x'</script>" in pages[0]
        assert "Accepted by" in pages[0] + pages[1]
        assert re.search(r"Pre-ring of Z1 +15.8 to 16.8 s +16.\d\d s +passed", text.decode())


def test_only_some_items_make_an_incomplete_report(tmp_path):
    result, data = commission(tmp_path, "--only", "2 - 3, a")
    assert (result.returncode, data["verdict"]) == (0, "incomplete")
    assert [it["outcome"] for it in data["items"][:4]] == ["not-run", "passed", "passed", "not-run"]
    assert "INCOMPLETE" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_person_confirms_fails_or_leaves_open_and_numbers_are_judged_by_their_limits(tmp_path):
    answers = ["", "<b>Tester</b>", "maybe", "Yes", "dry", "high", "231,5 V", "y", "0", "n", "", ""]
    answers += ["36.7", "28.9", "-"]
    typed = "\n".join(answers) + "\n"
    result, data = commission(tmp_path, "--only", "20,23,A", "--interactive", input=typed)
    asked = [
        it for number in (19, 22, 26) for it in data["items"][number]["procedures"][0]["lines"]
    ]
    assert [(it["outcome"], it["value"]) for it in asked] == [
        ("confirmed", "dry"),
        ("confirmed", 231.5),
        ("failed", 0),
        *[("open", None)] * 2,
        ("failed", 36.7),
        ("confirmed", 28.9),
        ("not-applicable", None),
        *[("open", None)] * 3,
    ]
    assert (result.returncode, data["verdict"]) == (1, "failed")
    root = ElementTree.parse(tmp_path / "r.xml").getroot()
    assert (root.get("failures"), int(root.get("tests")) - int(root.get("skipped"))) == ("2", 2)
    assert "judged by &lt;b&gt;Tester" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_run_that_is_ended_keeps_its_report(ending, tmp_path):
    site = sites.written(tmp_path, "lights-only", *LIGHTS_ON_A_PICO)
    command = [*WAYSIDE, "commission", site, "--on", "micropython", "--only", "3-20"]
    with subprocess.Popen(
        [*command, "--report", tmp_path / "r.json"], stdout=subprocess.PIPE
    ) as run:
        next(it for it in run.stdout if b"Cranks" in it)
        run.send_signal(ending)
        run.stdout.read()
    data = json.loads((tmp_path / "r.json").read_text())
    assert (run.returncode, data["ok"], data["verdict"]) == (130, False, "incomplete")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["gmajnice", "--only", "27"], '"27" names no items'),
        (["gmajnice", "--only", "7-4"], '"7-4" names no items'),
        (["gmajnice", "--only", ""], "names no items"),
        (["gmajnice", "--report", "r.pdf"], "r.pdf: has an ending"),
        (["gmajnice", "--report", "nowhere/r.html"], "cannot be written"),
        (["gmajnice", "--on", "virtaul"], "Did you mean virtual?"),
        (["s.json", "--report", "s.json"], "is a file that this run reads"),
        (["gmajnice-monitor"], "is a monitor"),
    ],
)
def test_bad_usage_is_refused_before_anything_runs(arguments, words, tmp_path):
    result = wayside("commission", *arguments, cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert words in result.stderr
