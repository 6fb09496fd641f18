"""The scan, its beat, its stored documents and a planned stop."""

import pytest

from support.portable.crossing import WRAP, Cabinet, plainly
from support.sites import site
from wayside.firmware.config import Configuration
from wayside.firmware.loop import Loop
from wayside.firmware.sealed import DamagedError
from wayside.hal import ticks
from wayside.hal.interfaces import Clock

SEALED = site("gmajnice-single").sealed["main"]


@pytest.fixture
def cabinet():
    cabinet = Cabinet(SEALED.decode(), 0)
    cabinet.commission()
    return cabinet


def run_for(cabinet, seconds):
    for _ in range(round(seconds * 100)):
        cabinet.tick(plainly)


def test_a_planned_stop_closes_the_road_in_the_normal_way_first(cabinet):
    cabinet.scan.commands.close_down()
    run_for(cabinet, 15.9)
    assert (cabinet.level("lights.dark"), cabinet.level("Z1.clutch")) == (0, 1)
    run_for(cabinet, 10)
    assert not cabinet.scan.may_stop()
    run_for(cabinet, 0.5)
    assert cabinet.scan.may_stop()


def test_madison_a_stop_for_an_update_is_refused_while_a_train_is_there(cabinet):
    cabinet.roll("left.VM1")
    cabinet.scan.commands.close_down()
    for head in ("left.IM3", "left.IM13"):
        run_for(cabinet, 30)
        assert not cabinet.scan.may_stop()
        cabinet.roll(head)
    run_for(cabinet, 5)
    assert cabinet.scan.may_stop()
    assert (cabinet.level("lights.dark"), cabinet.level("Z1.raise")) == (0, 0)


def test_a_silent_module_does_not_move_a_flash(cabinet):
    cabinet.line.modules[5].silent = True
    rises = cabinet.passage(plainly)["lights.blank_a"][::2]
    assert rises == list(range(500, 55_000, 1000))


def test_the_watchdog_is_renewed_only_by_a_whole_scan(cabinet):
    renewals = []
    cabinet.renew = lambda: renewals.append(1)
    run_for(cabinet, 0.1)
    cabinet.write = lambda levels: 1 / 0
    with pytest.raises(ZeroDivisionError):
        run_for(cabinet, 0.1)
    assert len(renewals) == 10


@pytest.mark.parametrize("start_ms", [3, WRAP - 47])
def test_a_late_scan_neither_shifts_the_beat_nor_is_made_up_for(start_ms):
    class Stepped(Clock):
        now = start_ms
        scans = ()

        def now_ms(self):
            return self.now % WRAP

        def now_us(self):
            return self.now * 1000 % WRAP

        def sleep_until(self, start_ms, length_ms):
            self.now += max(0, length_ms - ticks.since(self.now_ms(), start_ms))

        def run(self, now_ms):
            self.scans += (self.now - start_ms,)
            self.now += 34 if len(self.scans) == 3 else 2

        def poll(self, now_ms):
            pass

    stepped = Stepped()
    loop = Loop(stepped, stepped, 10)
    for _ in range(7):
        loop.scan()
        loop.wait()
    assert stepped.scans == (0, 10, 20, 55, 60, 70, 80)
    assert loop.longest_scan_us == 34_000


def test_cambrian_a_configuration_cut_short_or_changed_anywhere_is_refused():
    for place in range(0, len(SEALED), 7):
        flipped = SEALED[:place] + bytes([SEALED[place] ^ 1]) + SEALED[place + 1 :]
        for damaged in (SEALED[:place], flipped):
            with pytest.raises(DamagedError):
                Configuration(damaged)


@pytest.mark.parametrize(
    ("data", "words"),
    [(None, "missing"), (b"", "empty"), (SEALED.replace(b" 4\n", b" 5\n", 1), "format 5")],
    ids=["missing", "empty", "newer"],
)
def test_a_configuration_has_no_defaults(data, words):
    with pytest.raises(DamagedError, match=words):
        Configuration(data)
