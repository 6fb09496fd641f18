"""block-line on three emulated Picos, each with both its ports busy."""

import json
import re
from concurrent.futures import ProcessPoolExecutor

from block import H1, H2, H3, H4, SKIPPING_KMH, reactions
from figure import Figure

from support.boards import firmware
from wayside.firmware.console.framing import frame
from wayside.tools.field.agenda import MS, SECOND
from wayside.tools.field.train import Removal, Run, consists
from wayside.tools.lockstep.board_unit import BoardUnit
from wayside.tools.lockstep.rp2040 import Rp2040Target
from wayside.tools.sim.player import Player
from wayside.tools.site.load import load_site

TRAIN_M = 200


def _target(example: str = "block-line") -> Rp2040Target:
    return Rp2040Target(load_site(example), None, firmware())


def console_values(target: Rp2040Target, unit: BoardUnit, request: str) -> dict:
    printed = bytearray()
    unit.console_listeners.append(printed.extend)
    unit.type(frame("b", request))
    while not re.search(rb"\$b \{.*\n", printed):
        target.run_until(target.agenda.now_us + 20 * MS)
    return dict(map(json.loads, re.findall(rb"\$b (\[.*)\*", printed)))


def _scans(example: str) -> list[Figure]:
    """On block-line, an ICE 3 passes each head at 160 km/h. On single-line, the direction turns."""
    target = _target(example)
    player, lost = Player(target), []
    figures = []
    with player.switched_on():
        player.bring_to_rest()
        target.listeners.append(lambda it: lost.append(it) if it.kind == "link" else None)
        if example == "block-line":
            heads_m = (H1, H2, H3, H4)
            moves = [
                m for it in heads_m for m in (Run(it - 1, SKIPPING_KMH), Run(it + TRAIN_M + 1, 160))
            ]
            target.field.add_train("up", H1 - 2, consists()["ice3"], [*moves, Removal()])
            target.run_until(target.agenda.now_us + 23 * SECOND)
            assert target.field.seen["B1.aspect"] == "clear"
        else:
            for station, command in (
                ("east", "ask main"),
                ("west", "agree main"),
                ("east", "clear XE"),
            ):
                target.command(command, station)
                target.run_until(target.agenda.now_us + 3 * SECOND)
            assert target.field.seen["XE.aspect"] == "clear"
        for name, unit in target.units.items():
            found = console_values(target, unit, "scan") | console_values(target, unit, "version")
            figures += [
                Figure(
                    f"{example}, {name}: longest scan since reset",
                    found["longest_us"] / 1000,
                    "ms",
                    10,
                ),
                Figure(
                    f"{example}, {name}: free heap",
                    round(found["heap_free"] / 1000),
                    "kB",
                    at_least=24,
                ),
            ]
    return [*figures, Figure(f"{example}: links lost", len(lost), "", at_most=0)]


def _reactions() -> list[Figure]:
    return reactions(_target(), 15)


def measure() -> list[Figure]:
    with ProcessPoolExecutor(2) as pool:
        runs = [
            pool.submit(_scans, "block-line"),
            pool.submit(_scans, "single-line"),
            pool.submit(_reactions),
        ]
        return [figure for it in runs for figure in it.result()]
