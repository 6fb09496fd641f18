"""Every scan of one Gmajnice passage on the unix MicroPython, with the real bus driver."""

import statistics

from figure import Figure, percentile

from support.programs import micropython
from support.sites import site

RUNS = 9


def measure() -> list[Figure]:
    sealed = site("gmajnice-single").sealed["main"].decode()
    runs = [micropython("crossing", "time_scans", sealed, heap="2M") for _ in range(RUNS)]
    # The passage is the same each time, so each scan's least time drops the host's interruptions.
    scans, polls = (
        [min(times) for times in zip(*part, strict=True)] for part in zip(*runs, strict=True)
    )
    return [
        Figure("Scan, median", statistics.median(scans), "us", at_most=100),
        Figure("Scan, 99th percentile", percentile(scans, 99), "us", at_most=100),
        Figure("Scan, longest", max(scans), "us", at_most=100),
        Figure("Bus work between two scans, mean", round(statistics.mean(polls), 1), "us"),
    ]
