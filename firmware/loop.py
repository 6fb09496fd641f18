"""Keeps the scan on its beat, and serves the buses in between. Neither half allocates."""

from ..hal import ticks
from ..hal.interfaces import Clock
from .scan import Scan

POLL_MS = 1


class Loop:
    """Call `scan`, then do the chores, then `wait`."""

    def __init__(self, scan: Scan, clock: Clock, period_ms: int) -> None:
        self._scan = scan
        self._clock = clock
        self._period_ms = period_ms
        self._beat_ms = -1
        self.last_scan_us = self.longest_scan_us = 0
        self.late_scans = 0  # by a whole period or more

    def scan(self) -> None:
        clock = self._clock
        now_ms = clock.now_ms()
        if self._beat_ms < 0:
            self._beat_ms = now_ms
        # A late scan moves the beat on by whole periods, so there is no drift and no catching up.
        late_ms = ticks.since(now_ms, self._beat_ms)
        if late_ms >= 2 * self._period_ms:
            self.late_scans = ticks.add(self.late_scans, 1)
        self._beat_ms = ticks.add(self._beat_ms, late_ms - late_ms % self._period_ms)
        started_us = clock.now_us()
        self._scan.run(now_ms)
        self.last_scan_us = ticks.since(clock.now_us(), started_us)
        if self.last_scan_us > self.longest_scan_us:
            self.longest_scan_us = self.last_scan_us

    def wait(self) -> None:
        clock = self._clock
        now_ms = clock.now_ms()
        while True:
            self._scan.poll(now_ms)
            clock.sleep_until(now_ms, POLL_MS)
            now_ms = clock.now_ms()
            if ticks.since(now_ms, self._beat_ms) >= self._period_ms:
                return
