"""As a user has it: their own folder, and pytest in a process of its own."""

import re
import subprocess
import sys

import pytest

from support import sites
from support.manual import DOCS

MANUAL, _, IN_A_STATION = re.findall(
    r"```python\n(.*?)```", (DOCS / "bench-tests.md").read_text("utf-8"), re.DOTALL
)


def run(folder, tests, *options):
    (folder / "test_mine.py").write_text(tests)
    command = [sys.executable, "-P", "-m", "pytest", "-q", "-p", "no:cacheprovider", *options]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return result.returncode, result.stdout + result.stderr


@pytest.mark.parametrize("on", ["virtual", "micropython"])
def test_the_manuals_tests_pass_and_one_option_moves_them(on, tmp_path):
    sites.written(tmp_path, "gmajnice-single")
    (tmp_path / "pytest.ini").write_text("[pytest]\nwayside_site = site.toml\n")
    (tmp_path / "below").mkdir()
    status, output = run(tmp_path / "below", MANUAL, f"--wayside-on={on}")
    assert (status, "2 passed" in output) == (0, True), output
    assert "(SIMULATED)" in output


LEFT_IN_A_MESS = """
def test_leaves_a_mess(bench):
    assert (bench["W1.position"], bench["W2.position"], bench["status"]) == ("normal",) * 3
    assert bench.command("cancel west 2") == "no-route"
    assert bench.command("local W1 on") == "done"
    assert bench.command("route 1 east") == "done"
    bench.fault("W2.trailed")
"""


def test_each_test_in_a_station_begins_at_rest(tmp_path):
    tests = IN_A_STATION + LEFT_IN_A_MESS + IN_A_STATION.replace("test_a", "test_again_a")
    status, output = run(tmp_path, tests, "--wayside-site=loop-station")
    assert (status, "3 passed" in output) == (0, True), output


THROUGH_THE_CORRIDOR = """
import pytest

def test_from_outside(bench):
    for route in ("west 1", "1 main", "main 3"):
        assert bench.command(f"route {route}") == "done"
    bench.drive("west")
    bench.until({"3.occupied": 1}, within_s=400)
    bench.holds({"P4.occupied": 0, "collisions": 0, "line.status": "normal"}, for_s=120)

def test_along_the_line(bench):
    bench.drive("main")
    bench.holds({"P2.occupied": 0}, for_s=30)
    assert bench.command("route 1 main") == "done"
    bench.until({"S2.occupied": 1}, within_s=200)
    with pytest.raises(ValueError, match="Did you mean"):
        bench.drive("man")
"""


def test_a_train_is_driven_from_station_to_station(tmp_path):
    status, output = run(tmp_path, THROUGH_THE_CORRIDOR, "--wayside-site=corridor")
    assert (status, "2 passed" in output) == (0, True), output


MISTAKES = """
def test_waits_in_vain(bench):
    bench.set("manual_switch")
    bench.fault("left.IM3.wire")
    bench.until({"Z1.position": "down"}, within_s=5)

def test_does_not_hold(bench):
    assert (bench["lights"], bench["status"]) == (0, "normal")
    bench.train("right", "b", consist="metro", kmh=80, stand_s=5)
    bench.holds({"lights": 0}, for_s=5)

def test_no_such_signal(bench):
    bench.holds({"light": 0}, for_s=1)

def test_no_such_value(bench):
    bench.until({"Z1.position": "closed"}, within_s=1)

def test_no_such_track(bench):
    bench.train("lef")

def test_the_rest_of_the_api(bench):
    bench.press("station.on", "station.left")
    assert 59 < bench.per_minute("CS1.a", for_s=10) < 61
    assert {"item": "controller", "value": "twin"} in bench.console("status", "twin")
"""


def test_a_failing_test_says_why_and_the_next_begins_at_rest(tmp_path):
    status, output = run(tmp_path, MISTAKES, "--wayside-site=gmajnice")
    assert (status, "5 failed, 1 passed" in output) == (1, True), output
    assert "and found Z1.position = up" in output
    assert re.search(r"held for 1\.\d\d s, then lights = 1", output)
    assert "Did you mean lights?" in output
    assert 'Z1.position is never "closed"' in output
    assert "Did you mean left from a?" in output


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "Give --wayside-site"),
        (["--wayside-site=gmajnice", "--wayside-on=rp2040"], "needs --wayside-firmware"),
    ],
)
def test_a_missing_setting_is_named(options, words, tmp_path):
    status, output = run(tmp_path, MANUAL, *options)
    assert (status, words in output) == (2, True), output


def test_a_test_that_fails_while_the_bench_lags_is_not_blamed(tmp_path):
    tests = "def test_one(bench):\n    bench._session.target.late_us = 10**6\n    assert False"
    status, output = run(tmp_path, tests, "--wayside-site=lights-only")
    assert (status, "lagged by 1000 ms" in output) == (3, True), output


def test_a_broken_bench_ends_the_run_and_fails_no_test(tmp_path):
    tests = """
def test_one(bench):
    for unit in bench._session.target.channels:
        unit._process._child.kill()
    bench.wait(1)
"""
    status, output = run(
        tmp_path, tests, "--wayside-site=gmajnice-single", "--wayside-on=micropython"
    )
    assert (status, "the bench failed" in output, "1 failed" in output) == (3, True, False), output
