"""From a hung scan to safe outputs, and from a dead process to a protected road."""

import ctypes
import os
import struct
import subprocess
import sys
import time

from figure import Figure

from wayside.hal.linux import realtime
from wayside.hal.linux.failsafe import Failsafe
from wayside.tools.bench.linux import LinuxTarget
from wayside.tools.sim.player import Player
from wayside.tools.sim.scenario import Event, Scenario
from wayside.tools.site.load import load_site

HANGS = 50
# In a process of its own, since the one under test cannot run.
OBSERVER = """
import os, struct, time
while not struct.unpack("=QQ", os.read(0, 16))[0]: pass
while struct.unpack("=QQ", os.read(0, 16))[0]: pass
os.write(1, struct.pack("d", time.monotonic()))
while os.read(0, 16): pass
"""


def _hang_ms(limit_ms: int, scans: int) -> float:
    reading, writing = os.pipe()
    command = [sys.executable, "-Ic", OBSERVER]
    with subprocess.Popen(command, stdin=reading, stdout=subprocess.PIPE) as observer:
        failsafe = Failsafe(writing, 2, limit_ms, -1, -1)
        time.sleep(0.2)
        for _ in range(scans):
            time.sleep(0.0101)
            failsafe.write(1)
            failsafe.renew()
        hung = time.monotonic()
        ctypes.PyDLL(None).usleep(300_000)  # keeps the interpreter's lock
        failsafe.close(planned=False)
        os.close(writing)
        os.close(reading)
        return (struct.unpack("d", observer.communicate()[0])[0] - hung) * 1000


def _death(fault: str, name: str) -> list[Figure]:
    scenario = Scenario(duration_s=16, event=[Event(at_s=1, fault=fault)])
    trace = Player(LinuxTarget(load_site("gmajnice-single"))).play(scenario)
    [red_a], [red_b] = trace.times("CS1.a", 1), trace.times("CS1.b", 1)
    [falling], [down] = trace.times("Z1.position", "moving"), trace.times("Z1.position", "down")
    return [
        Figure(f"{name} to steady reds", max(red_a, red_b) / 1000 - 1, "s", at_most=1),
        Figure(f"{name} to barriers falling", falling / 1000 - 1, "s"),
        Figure(f"{name} to barriers down", down / 1000 - 1, "s"),
    ]


def measure() -> list[Figure]:
    limit_ms = load_site("gmajnice-single").configuration().wiring["scan_limit_ms"]
    realtime.raise_priority()
    hangs = [_hang_ms(limit_ms, 5 + hang % 7) for hang in range(HANGS)]
    os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
    worst = Figure(f"Hung scan to outputs low, worst of {HANGS}", round(max(hangs), 1), "ms", 100)
    return [worst, *_death("crash", "kill -9"), *_death("freeze", "SIGSTOP")]
