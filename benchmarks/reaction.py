"""From a first wheel's first edge at 160 km/h to lit lamps, through the real process."""

import statistics
import tempfile

from figure import Figure, percentile

from support.playing import VM1, train
from support.sites import written
from wayside.tools.bench.linux import LinuxTarget
from wayside.tools.sim.player import Player
from wayside.tools.sim.scenario import Scenario
from wayside.tools.site.load import load_site

WHEELS = 200
# No multiple of the scan, so the wheels fall on every phase of it.
EVERY_S = 1.30137


def measure() -> list[Figure]:
    # Each wheel begins on the first edge, crosses the head and backs out, which opens the road.
    moves = ((VM1 + 1, 160), 0.1, (VM1 - 1, 160))
    starts_s = [1 + number * EVERY_S for number in range(WHEELS)]
    trains = [train(VM1 - 0.090001, *moves, start_s=it, axles=[0]) for it in starts_s]
    scenario = Scenario.model_validate({"duration_s": starts_s[-1] + 1, "train": trains})
    with tempfile.TemporaryDirectory() as folder:
        quick = ("switch_off_delay_s = 3", "switch_off_delay_s = 1")
        trace = Player(LinuxTarget(load_site(written(folder, "gmajnice-single", quick)))).play(
            scenario
        )
    # The trace rounds down, so this rounds up.
    lit_ms = [t_ms + 1 for t_ms in trace.times("lights", 1)]
    delays = [round(lit - 1000 * start_s, 1) for lit, start_s in zip(lit_ms, starts_s, strict=True)]
    return [
        Figure("Median", round(statistics.median(delays), 1), "ms"),
        Figure("99th percentile", percentile(delays, 99), "ms", at_most=20),
        Figure(f"Worst of {WHEELS}", max(delays), "ms"),
    ]
