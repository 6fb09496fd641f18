"""Counter modules through the real bus driver, against pymodbus."""

import pytest

from support.boards import Board
from support.playing import VM1
from wayside.drivers.pulse_totals import PulseTotals
from wayside.tools.field.train import Run, consists

ON_A_COUNTER = [
    ('right.VM1 = ["GPIO10", "GPIO11"]', 'right.VM1.counters = ["track.COUNT1", "track.COUNT2"]'),
    ('left.VM1.ok = "track.IN1"', ""),
    ('left.IM3.ok = "track.IN2"', ""),
    ("baud = 115_200", "baud = 115_200\nstale_after_ms = 1100"),
]


class Notes(list):
    def note(self, kind, subject, detail):
        self.append(detail)


@pytest.mark.parametrize(
    ("mask", "before", "after", "passed_ms", "axles", "notes"),
    [
        (0xFFFF, 65_530, 4, 100, 10, ["wrapped"]),
        (2**30 - 1, 2**30 - 1, 0, 100, 1, ["wrapped"]),
        (0xFFFF, 500, 580, 100, 80, []),
        (0xFFFF, 500, 581, 100, 0, ["impossible-jump"]),
        (0xFFFF, 500, 2500, 60_000, 2000, []),
        (2**30 - 1, 500, 499, 10**9, 0, ["impossible-jump"]),
    ],
)
def test_a_wrap_is_told_from_a_jump(mask, before, after, passed_ms, axles, notes):
    heard = Notes()
    totals = PulseTotals(heard, {"name": "VM1", "mask": mask, "hz": 40})
    totals.take(0, before, 0)
    totals.take(0, after, passed_ms)
    assert (totals.totals[0], totals.totals[2], heard) == (axles, int(not axles), notes)


@pytest.fixture
def board(tmp_path):
    with Board("micropython", tmp_path, "gmajnice-single", ON_A_COUNTER) as board:
        board.commission()
        board.events.clear()
        yield board


def test_axles_that_pass_a_silent_module_are_counted_afterwards(board):
    board.field.faults["module.track"].set(True)
    board.field.add_train("right", VM1 - 1, consists()["ice3"], [Run(VM1 + 300, 160)])
    board.run(8)
    board.field.faults["module.track"].set(False)
    board.until_seen({"right.approach_a.axles": 32})
    assert [it for _, it in board.noted("pulses")] == ["wrapped"]
    assert "count-disturbed" not in [it for _, it in board.noted("fault")]


@pytest.mark.parametrize("silent_s", [0, 90])
def test_a_restart_is_seen_even_if_the_uptime_has_since_overtaken_the_old_one(board, silent_s):
    board.field.faults["module.track"].set(silent_s > 0)
    board.field.faults["module.track.restart"].set(True)
    board.run(silent_s)
    board.field.faults["module.track"].set(False)
    board.until(lambda: "count-disturbed" in [it for _, it in board.noted("fault")])
    assert [it for _, it in board.noted("pulses")] == ["restarted"]
