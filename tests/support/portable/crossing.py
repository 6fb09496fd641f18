"""The whole Gmajnice controller on a stepped clock, down to its Modbus frames."""

import gc
import sys
import time

from wayside.boards.assembly import assemble
from wayside.drivers import wheel_decoder
from wayside.firmware.config import Configuration
from wayside.firmware.logic.rack import Journal
from wayside.hal.interfaces import Platform
from wayside.hal.memory_blocks import MemoryBlocks

from .modules import COILS, Mr6c, WirenBoard
from .serial_line import SerialLine
from .stores import Document

WRAP = 1 << 30
OPEN_AT_REST = ("down", "lit", "rack_on", "rack_off", "island_reset", "island_sweep")


class Cabinet(Platform):
    """It is also its own pins, wheel counter and watchdog. `kept` and `blocks` outlive it."""

    def __init__(self, sealed, start_ms, kept=None, blocks=None):
        self.config = config = Configuration(sealed.encode())
        self.now_ms = start_ms
        self.pins = self.serial = 0
        self.kept = {} if kept is None else kept
        self.blocks = blocks or MemoryBlocks(8)
        self.pin_names = [point["name"] for point in config.wiring["outputs"]]
        heads = config.wiring["heads"]
        self.stride = wheel_decoder.STRIDE
        self.totals = wheel_decoder.new_state(heads, [0] * len(heads))
        self.bases = {head["name"]: index * self.stride for index, head in enumerate(heads)}
        self.line = SerialLine({})
        self.channels = {}
        for each in config.wiring["buses"][0]["modules"]:
            module = (Mr6c if each["outputs"] else WirenBoard)(lambda: self.now_ms)
            self.line.modules[each["unit"]] = module
            for block in each["inputs"] + each["outputs"]:
                for point in block["points"]:
                    self.channels[point["name"]] = (module, point["offset"])
            for point in each["inputs"][0]["points"]:
                words = point["name"].split(".")
                closed = words[-1] not in OPEN_AT_REST and words[0] not in ("station", "centre")
                self.set(point["name"], int(closed))
        self.scan = assemble(config, self, Journal())
        self.way_down_ms = 0

    def outputs(self, pins, heartbeat, timeout_ms):
        return self, self

    def wheels(self, heads):
        return self

    def storage(self, name):
        return self.kept.setdefault(name, Document())

    def log_blocks(self):
        return self.blocks

    def serial_port(self, bus):
        return self.line

    def write(self, levels):
        self.pins = levels

    def renew(self):
        pass

    def poll(self):
        return self.serial

    def set(self, name, level):
        module, number = self.channels[name]
        module.set_input(number, level)

    def level(self, name):
        if name in self.pin_names:
            return self.pins >> self.pin_names.index(name) & 1
        module, number = self.channels[name]
        return module.read(COILS, number)

    def roll(self, head):
        """One wheel at 160 km/h, which has just passed."""
        for step, (system, damped) in enumerate(((0, 1), (1, 1), (0, 0), (1, 0))):
            at_us = self.now_ms * 1000 - 6000 + 1350 * step
            wheel_decoder.edge(self.totals, self.bases[head], system + 2 * damped, at_us % WRAP)
        wheel_decoder.settle(self.totals, self.bases[head], self.now_ms * 1000 % WRAP)
        self.serial += 1

    def tick(self, call):
        """Ten milliseconds. The controller is only ever entered through `call`."""
        for step in range(10):
            self.now_ms += 1
            self.line.carry(self.now_ms)
            call(self.scan, self.now_ms % WRAP, step == 0)
            if step == 0:
                self.do_chores()
        # Both booms take 10 s down and 7 s up.
        self.way_down_ms += 7 * self.level("Z1.lower") - 10 * self.level("Z1.raise")
        self.way_down_ms = max(0, min(7000, self.way_down_ms))
        for barrier in ("Z1", "Z2"):
            self.set(barrier + ".up", int(self.way_down_ms == 0))
            self.set(barrier + ".down", int(self.way_down_ms == 7000))
        for signal in ("CS1", "CS2", "CS3"):
            self.set(signal + ".lit", 1 - self.level("lights.dark"))

    def do_chores(self):
        self.scan.do_chores()

    def commission(self):
        for tick in range(800):
            self.tick(plainly)
            if tick == 300:
                for line in ("on left", "off left", "on right", "off right"):
                    self.scan.commands.add("switch-" + line)

    def passage(self, call):
        """Eight axles, 0.2 s apart. Gives when each output changed, in ms from the first."""
        changes = {}
        levels = {}
        for t_ms in range(0, 55_000, 10):
            for head, first_ms in (("VM1", 0), ("IM3", 39_460), ("IM13", 39_910)):
                if t_ms - first_ms in range(0, 1600, 200):
                    self.roll("left." + head)
            self.tick(call)
            for name in (
                "lights.dark",
                "lights.blank_a",
                "bell",
                "Z1.lower",
                "Z1.raise",
                "status.failure",
            ):
                if self.level(name) != levels.get(name, int(name == "lights.dark")):
                    levels[name] = self.level(name)
                    changes.setdefault(name, []).append(t_ms)
        return changes


def plainly(scan, now_ms, whole):
    if whole:
        scan.run(now_ms)
    scan.poll(now_ms)


def with_the_heap_locked(scan, now_ms, whole):
    import micropython

    micropython.heap_lock()
    try:
        plainly(scan, now_ms, whole)
    finally:
        micropython.heap_unlock()


# On MicroPython, any allocation in a scan raises MemoryError.
STRICTLY = with_the_heap_locked if sys.implementation.name == "micropython" else plainly


def run_passage(sealed, start_ms):
    cabinet = Cabinet(sealed, start_ms)
    cabinet.commission()
    return cabinet.passage(STRICTLY)


def time_scans(sealed):
    """Microseconds for each scan of a passage, and for its ten polls of the bus."""
    cabinet = Cabinet(sealed, 0)
    cabinet.commission()
    scans, polls = [], []

    def timed(scan, now_ms, whole):
        if whole:
            if not len(scans) % 50:
                gc.collect()  # or the modules' garbage would be collected inside a scan
            polls.append(0)
            start = time.ticks_us()
            scan.run(now_ms)
            scans.append(time.ticks_diff(time.ticks_us(), start))
        start = time.ticks_us()
        scan.poll(now_ms)
        polls[-1] += time.ticks_diff(time.ticks_us(), start)

    cabinet.passage(timed)
    return scans, polls
