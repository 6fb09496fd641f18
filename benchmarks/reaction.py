"""From a first wheel's first edge at 160 km/h to lit lamps, through the real process."""

import math
import statistics
import tempfile
from collections.abc import Callable

from figure import Figure, percentile

from support.playing import VM1, train
from support.sites import written
from wayside.tools.bench.linux import LinuxTarget
from wayside.tools.sim.player import Player
from wayside.tools.sim.scenario import Scenario
from wayside.tools.sim.target import Target
from wayside.tools.site.load import Site, load_site

WHEELS = 200
# No multiple of a scan or a link's round, so the wheels fall on every phase of them.
EVERY_S = 1.70137


def delays_ms(
    example: str, target_for: Callable[[Site], Target], wheels: int, board: str | None = None
) -> list[float]:
    # Each wheel begins on the first edge, crosses the head and backs out, which opens the road.
    moves = ((VM1 + 1, 160), 0.3, (VM1 - 1, 160))
    starts_s = [1 + number * EVERY_S for number in range(wheels)]
    trains = [train(VM1 - 0.090001, *moves, start_s=it, axles=[0]) for it in starts_s]
    scenario = Scenario.model_validate({"duration_s": starts_s[-1] + 1, "train": trains})
    with tempfile.TemporaryDirectory() as folder:
        quick = ("switch_off_delay_s = 3", "switch_off_delay_s = 1")
        trace = Player(target_for(load_site(written(folder, example, quick), board))).play(scenario)
    # The trace rounds down, so this rounds up.
    lit_ms = [t_ms + 1 for t_ms in trace.times("lights", 1)]
    return [round(lit - 1000 * start_s, 1) for lit, start_s in zip(lit_ms, starts_s, strict=True)]


def spread(name: str, delays: list[float], usual_ms: float, worst_ms: float) -> list[Figure]:
    return [
        Figure(f"{name}, median", round(statistics.median(delays), 1), "ms"),
        Figure(f"{name}, 99th percentile", percentile(delays, 99), "ms", at_most=usual_ms),
        Figure(f"{name}, worst of {len(delays)}", max(delays), "ms", at_most=worst_ms),
    ]


def measure() -> list[Figure]:
    return spread("Wheel to lamps", delays_ms("gmajnice-single", LinuxTarget, WHEELS), 20, math.inf)
