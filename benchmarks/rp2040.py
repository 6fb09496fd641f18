"""Gmajnice on stock MicroPython in the emulator at 125 MHz, with an ICE 3 on each track."""

import json
import os
import re
import statistics
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from pathlib import Path

from figure import Figure, percentile

from support.playing import IM13, VM1
from wayside.firmware.console.framing import frame
from wayside.tools.field.agenda import SECOND
from wayside.tools.field.train import Run, consists
from wayside.tools.image.image import LOG_BLOCKS, sha256
from wayside.tools.image.shrink import shrunk
from wayside.tools.lockstep.rp2040 import Rp2040Target
from wayside.tools.site.load import load_site

# Times the recorder's two calls, and adds the figures to the console's `scan`.
STOPWATCH = b"""
from time import ticks_diff, ticks_us
from wayside.firmware.console.requests import Requests
from wayside.firmware.log.recorder import Recorder
from wayside.firmware.log.writer import Writer
record, step = Recorder.record, Writer.step
tenths = [[0] * 80, [0] * 80]
def add(which, started):
    tenths[which][min(79, ticks_diff(ticks_us(), started) // 100)] += 1
def timed_record(self, a, b, c, d):
    started = ticks_us(); record(self, a, b, c, d); add(0, started)
def timed_step(self, a, b):
    started = ticks_us(); step(self, a, b); add(1, started)
def show(self):
    for which in (0, 1):
        yield which, tenths[which]
        tenths[which] = [0] * 80
Recorder.record, Writer.step, Requests.show_scan = timed_record, timed_step, show
"""


class Probed(Rp2040Target):
    """Notes when things happen at the board's pins."""

    def __init__(self) -> None:
        firmware = Path(os.environ["WAYSIDE_FIRMWARE"]).resolve()
        super().__init__(load_site("gmajnice-single", "pico"), None, firmware)
        wiring = self.config.wiring
        self.all_outputs = (
            sum(1 << it["pin"] for it in wiring["outputs"]) | 1 << wiring["heartbeat"]
        )
        self.moments_ms: dict[str, list[float]] = defaultdict(list)
        self.printed = bytearray()
        self.usb_listeners.append(self.printed.extend)

    def _take(self, reply: dict) -> None:
        happened = {
            "driven": reply["driven"] & self.all_outputs == self.all_outputs,
            "heartbeat": (reply["pins"] ^ self._outputs) >> self.config.wiring["heartbeat"] & 1,
            "cycle": any(frame.startswith("0402") for _, frame in reply.get("tx", ())),
        }
        for name in filter(happened.get, happened):
            self.moments_ms[name].append(self.agenda.now_us / 1000)
        super()._take(reply)

    def until(self, values: dict) -> None:
        while not values.items() <= self.field.seen.items():
            self.run_until(self.agenda.now_us + SECOND // 50)
            assert self.agenda.now_us < 200 * SECOND, self.printed[-500:]
            assert b"halted" not in self.printed[-99:], self.printed[-500:]

    def ask(self, request: str) -> bytes:
        self.printed.clear()
        self.type(frame("b", request))
        while not re.search(rb"\$b \{.*\n", self.printed):
            self.run_until(self.agenda.now_us + SECOND // 500)
        return bytes(self.printed)

    def values(self, request: str) -> dict:
        return dict(map(json.loads, re.findall(rb"\$b (\[.*)\*", self.ask(request))))

    def commission(self) -> None:
        self.until({"status": "disturbance"})
        for line in ("switch-on left", "switch-off left", "switch-on right", "switch-off right"):
            self.command(line)
        self.until({"status": "normal", "lights": 0})

    def pass_trains(self, kmh: int) -> None:
        # Abreast, so that wheels pass four heads in the same scans.
        for track in ("left", "right"):
            self.field.add_train(track, VM1 - 1, consists()["ice3"], [Run(IM13 + 300, kmh)])
        self.until({"lights": 1})
        self.until({"lights": 0, "status": "normal"})

    def gaps_ms(self, name: str, from_ms: float) -> list[float]:
        return [b - a for a, b in pairwise(it for it in self.moments_ms[name] if it >= from_ms)]


def _passage(kmh: int) -> list[Figure]:
    with Probed() as board:
        board.commission()
        from_ms = board.agenda.now_us / 1000
        board.pass_trains(kmh)
        status = board.values("scan") | board.values("version")
    periods, cycles = board.gaps_ms("heartbeat", from_ms), board.gaps_ms("cycle", from_ms)
    calculated_ms = board.config.wiring["buses"][0]["cycle_ms"]
    return [
        Figure(f"{kmh} km/h: longest scan since reset", status["longest_us"] / 1000, "ms", 10),
        Figure(f"{kmh} km/h: scan period, mean", round(statistics.mean(periods), 2), "ms", 20.1),
        Figure(f"{kmh} km/h: longest time between two scans", round(max(periods), 1), "ms"),
        Figure(f"{kmh} km/h: bus cycle, mean", round(statistics.mean(cycles)), "ms", calculated_ms),
        Figure(f"{kmh} km/h: bus cycle, longest", round(max(cycles)), "ms"),
        Figure("Free heap", round(status["heap_free"] / 1000, 1), "kB", at_least=48),
        Figure("Reset to outputs driven low", round(board.moments_ms["driven"][0]), "ms", 1000),
        Figure("Reset to the first scan", round(board.moments_ms["heartbeat"][0]), "ms"),
    ]


def _recording() -> list[Figure]:
    board = Probed()
    # Added to the last module that is imported, so that the start leaves the heap as it would.
    image, path = board.image, "wayside/boards/diagnostics"
    manifest = json.loads(image["manifest.json"])
    del image[f"{path}.mpy"], manifest["files"][f"{path}.mpy"]
    image[f"{path}.py"] = shrunk("boards/diagnostics").encode() + STOPWATCH
    manifest["files"][f"{path}.py"] = sha256(image[f"{path}.py"])
    image["manifest.json"] = json.dumps(manifest).encode()
    with board:
        board.commission()
        board.ask("watch off")
        board.values("scan")
        board.pass_trains(160)
        found = board.values("scan")
        started_us = board.agenda.now_us
        length = len(board.ask("read 1 0 4096"))
        ring_s = (board.agenda.now_us - started_us) / SECOND * LOG_BLOCKS * 4096 / length
    figures = []
    for name, counts in zip(("Recording a scan", "Storing"), found.values(), strict=True):
        times_ms = [(tenths + 1) / 10 for tenths, count in enumerate(counts) for _ in range(count)]
        limit = {"at_most": 1} if name != "Storing" else {}
        figures += [
            Figure(f"{name}, mean", round(statistics.mean(times_ms), 2), "ms", **limit),
            Figure(f"{name}, 99th percentile", percentile(times_ms, 99), "ms", **limit),
            Figure(f"{name}, longest", max(times_ms), "ms"),
        ]
    return [
        *figures,
        Figure("A full ring over USB, from one block's rate", round(ring_s), "s", 180),
    ]


def measure() -> list[Figure]:
    with ProcessPoolExecutor(2) as pool:
        recording = pool.submit(_recording)
        usual, fastest = pool.map(_passage, (160, 450))
    return usual + fastest[:3] + recording.result()
