"""Gmajnice on stock MicroPython in the emulator at 125 MHz, with an ICE 3 on each track."""

import json
import os
import re
import statistics
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from figure import Figure, percentile
from reaction import delays_ms, spread

from support.playing import IM13, VM1
from wayside.firmware.config import Configuration
from wayside.firmware.console.framing import frame
from wayside.tools.field.agenda import SECOND
from wayside.tools.field.train import Run, consists
from wayside.tools.image.image import LOG_BLOCKS, sha256
from wayside.tools.image.shrink import shrunk
from wayside.tools.lockstep.board_unit import BoardUnit
from wayside.tools.lockstep.rp2040 import Rp2040Target, Rp2040Unit
from wayside.tools.service.messages import Event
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


def _firmware() -> Path:
    return Path(os.environ["WAYSIDE_FIRMWARE"]).resolve()


class ProbedUnit(Rp2040Unit):
    moments_ms: dict[str, list[float]]

    def _take(self, reply: dict) -> None:
        wiring = self.config.wiring
        outputs = sum(1 << it["pin"] for it in wiring["outputs"]) | 1 << wiring["heartbeat"]
        happened = {
            "driven": reply["driven"] & outputs == outputs,
            "heartbeat": (reply["pins"] ^ self._outputs) >> wiring["heartbeat"] & 1,
            "cycle": any(it == 0 and frame.startswith("0502") for it, frame in reply.get("tx", ())),
        }
        for name in filter(happened.get, happened):
            self.moments_ms[name].append(self.agenda.now_us / 1000)
        super()._take(reply)


class Probed(Rp2040Target):
    """Notes when things happen at the first channel's pins."""

    def __init__(self, example: str) -> None:
        self.moments_ms: dict[str, list[float]] = defaultdict(list)
        super().__init__(load_site(example, "pico"), None, _firmware())
        self.printed = bytearray()
        self.lead.console_listeners.append(self.printed.extend)
        self.links_lost = 0
        self.listeners.append(self._count_losses)

    def _count_losses(self, event: Event) -> None:
        self.links_lost += event.kind == "link" and event.detail != "ready"

    def _make_unit(self, config: Configuration, leads: bool, several: bool) -> BoardUnit:
        if not leads:
            return super()._make_unit(config, leads, several)
        unit = ProbedUnit(self.field, config, leads, several, self.site, _firmware())
        unit.moments_ms = self.moments_ms
        return unit

    def until(self, values: dict) -> None:
        while not values.items() <= self.field.seen.items():
            self.run_until(self.agenda.now_us + SECOND // 50)
            assert self.agenda.now_us < 200 * SECOND, self.printed[-500:]
            assert b"halted" not in self.printed[-99:], self.printed[-500:]

    def ask(self, request: str) -> bytes:
        self.printed.clear()
        self.lead.type(frame("b", request))
        while not re.search(rb"\$b \{.*\n", self.printed):
            self.run_until(self.agenda.now_us + SECOND // 500)
        return bytes(self.printed)

    def values(self, request: str) -> dict:
        return dict(map(json.loads, re.findall(rb"\$b (\[.*)\*", self.ask(request))))

    def commission(self) -> None:
        self.until({"status": "disturbance"})
        self.run_until(self.agenda.now_us + SECOND)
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


def _passage(example: str, kmh: int) -> list[Figure]:
    with Probed(example) as board:
        board.commission()
        from_ms = board.agenda.now_us / 1000
        board.links_lost = 0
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
        Figure(f"{kmh} km/h: links lost", board.links_lost, "", at_most=0),
        Figure("Free heap", round(status["heap_free"] / 1000, 1), "kB", at_least=32),
        Figure("Reset to outputs driven low", round(board.moments_ms["driven"][0]), "ms", 1000),
        Figure("Reset to the first scan", round(board.moments_ms["heartbeat"][0]), "ms"),
    ]


def _recording() -> list[Figure]:
    board = Probed("gmajnice-single")
    # Added to the last module that is imported, so that the start leaves the heap as it would.
    image, path = board.lead.image, "wayside/boards/diagnostics"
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


def _reaction() -> list[Figure]:
    delays = delays_ms(
        "gmajnice-remote", lambda it: Rp2040Target(it, None, _firmware()), 25, "pico"
    )
    return spread("Remote wheel to lamps", delays, 200, 200)


def measure() -> list[Figure]:
    with ProcessPoolExecutor(2) as pool:
        recording = pool.submit(_recording)
        reaction = pool.submit(_reaction)
        runs = {
            it: pool.submit(_passage, *it) for it in (("gmajnice", 160), ("gmajnice-remote", 450))
        }
        passages = [
            replace(it, name=f"{run[0]}: {it.name}") for run in runs for it in runs[run].result()
        ]
    return passages + reaction.result() + recording.result()
