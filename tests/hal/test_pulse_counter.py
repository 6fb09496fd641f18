"""The C thread, fed through a real pipe."""

import ctypes
import os
import subprocess

import pytest

from support.programs import eventually
from support.wheels import BACKWARD, FORWARD, Kernel, heads, timed
from wayside.hal.linux.pulse_counter import PulseCounter

pytestmark = pytest.mark.xdist_group("real-time")


class Fed:
    def __init__(self, wiring, levels=0):
        self._reading, self.writing = os.pipe()
        self.kernel = Kernel()
        self.counter = PulseCounter(self._reading, wiring, levels)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.counter.close()
        os.close(self._reading)

    def send(self, records):
        os.write(self.writing, b"".join(records))

    def totals(self, head):
        return (
            self.counter.totals[5 * head : 5 * head + 5] if self.counter.poll() >= 0 else [-1] * 5
        )


def test_axles_direction_and_speed_come_out_for_each_head():
    with Fed(heads(3)) as fed:
        fed.send(fed.kernel.records(0, timed(FORWARD * 3)))
        fed.send(fed.kernel.records(2, timed(BACKWARD * 2, gap_us=480)))
        eventually(lambda: fed.totals(2) == [0, 2, 0, 0, 450])
        assert fed.counter.totals[:10] == [3, 0, 0, 0, 160, 0, 0, 0, 0, 0]


def test_lines_that_are_low_under_a_wheel_start_from_their_real_levels():
    with Fed(heads(2, damped_level=0), levels=0b1011) as fed:
        eventually(lambda: fed.totals(1) == [0, 0, 0, 0b01, 0])
        fed.send(fed.kernel.records(0, timed([(system, 1 - it) for system, it in FORWARD])))
        eventually(lambda: fed.totals(0) == [1, 0, 0, 0, 160])


def test_no_axle_is_lost_while_the_interpreter_is_stalled(tmp_path):
    """Far more than the pipe holds must pass before the call that keeps the lock can return."""
    with Fed(heads(6)) as fed:
        edges = timed(FORWARD * 1000, gap_us=480)
        records = [fed.kernel.records(head, [edge])[0] for edge in edges for head in range(6)]
        (tmp_path / "edges").write_bytes(b"".join(records))
        script = ["sh", "-c", f"read go; exec cat {tmp_path / 'edges'}"]
        with subprocess.Popen(script, stdin=subprocess.PIPE, stdout=fed.writing) as sender:
            holding_the_lock = ctypes.PyDLL(None)
            holding_the_lock.write(sender.stdin.fileno(), b"\n", 1)
            assert holding_the_lock.waitpid(sender.pid, None, 0) == sender.pid
        eventually(lambda: all(fed.totals(head) == [1000, 0, 0, 0, 450] for head in range(6)))


@pytest.mark.parametrize("lost", [1, 2, 4, 6, 400])
def test_an_overflow_or_a_blind_gap_is_declared_even_if_whole_wheels_fell_into_it(lost):
    with Fed(heads(1)) as fed:
        records = fed.kernel.records(0, timed(FORWARD * 110))
        fed.send(records[:8] + records[8 + lost :])
        eventually(lambda: fed.totals(0)[2] > 0)


def test_a_loss_on_a_head_that_then_stays_quiet_is_declared_too():
    with Fed(heads(2)) as fed:
        fed.kernel.records(0, timed(FORWARD))
        fed.send(fed.kernel.records(1, timed(FORWARD)))
        eventually(lambda: fed.totals(0)[2] > 0)


def test_a_source_that_ends_makes_the_totals_stale_for_good():
    with Fed(heads(1)) as fed:
        eventually(lambda: fed.counter.poll() >= 0)
        os.close(fed.writing)
        eventually(lambda: fed.counter.poll() < 0)


def test_a_line_given_twice_is_refused():
    with pytest.raises(OSError, match="cannot start the pulse counter"):
        Fed(heads(1) * 2)
