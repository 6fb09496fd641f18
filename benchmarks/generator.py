"""The pulse generator's image and its client, on stock MicroPython in the emulator at 125 MHz."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count, pairwise
from pathlib import Path

from figure import Figure

from support.generators import EmulatedDevice, Host, even_edges, train_edges
from wayside.tools.files.problems import BenchError

TRAINS = (("ice3", 450), ("hslm-a1", 430))
MINUTE_US = 60_000_000
SUSTAINED_S = 5
GAIN_PPM = 50


@contextmanager
def _host(gain_ppm: int = 0) -> Iterator[Host]:
    with tempfile.TemporaryDirectory() as folder:
        device = EmulatedDevice(Path(folder))
        try:
            yield Host(device, gain_ppm=gain_ppm)
        finally:
            device.switch_off()


def _sustains(rate: int) -> bool:
    """A backlog over 5 ms is taken for drift, and so shows before the generator runs dry."""
    with _host() as host:
        try:
            errors_us = host.play(even_edges(rate * SUSTAINED_S, 1_000_000 // rate))
        except BenchError:
            return False
    return max(errors_us) - min(errors_us) <= 1


def _worst_step_us(errors_us: list[int]) -> int:
    return max(abs(later - earlier) for earlier, later in pairwise(errors_us))


def measure() -> list[Figure]:
    with _host() as host:
        errors_us = host.play(train_edges(*TRAINS))
    failed = next(rate for rate in count(6000, 1000) if not _sustains(rate))
    rate = failed - 1000 if failed > 6000 else 0
    return [
        Figure("two trains: edges", len(errors_us), ""),
        Figure("worst error from edge to edge", _worst_step_us(errors_us), "us", at_most=1),
        Figure("worst lag behind the host", max(map(abs, errors_us)), "us", at_most=5000),
        # Eight heads, each with an axle every 2.5 m at 450 km/h, give 1600 edges a second.
        Figure(f"rate sustained for {SUSTAINED_S} s", rate, "edges/s", at_least=1600),
    ]


def long_run(minutes: int) -> list[Figure]:
    """The same trains each minute, with drift. The board's microseconds wrap after 17.9 minutes."""
    passages = [train_edges(*TRAINS, from_us=(it + 1) * MINUTE_US) for it in range(minutes)]
    with _host(GAIN_PPM) as host:
        errors_us = host.play([edge for passage in passages for edge in passage], step_us=100_000)
    size = len(passages[0])
    each = [errors_us[first : first + size] for first in range(0, len(errors_us), size)]
    return [
        Figure(f"{minutes} minutes: edges", len(errors_us), ""),
        Figure("worst error from edge to edge in a passage", max(map(_worst_step_us, each)), "us"),
        Figure("worst lag behind the host", max(map(abs, errors_us)), "us", at_most=5000),
    ]


if __name__ == "__main__":
    figures = long_run(int(sys.argv[1])) if sys.argv[1:] else measure()
    print(*figures, sep="\n")
    sys.exit(not all(it.met for it in figures))
