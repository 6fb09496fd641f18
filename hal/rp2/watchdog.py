"""The chip's watchdog and the heartbeat, both worked only by a whole scan."""

from machine import WDT, Pin

from ..interfaces import Watchdog

# Saving a counter may erase two sectors, which stops the chip for up to 400 ms each.
LIMIT_MS = 1500


class ChipWatchdog(Watchdog):
    def __init__(self, heartbeat: int | None) -> None:
        self._heartbeat = None if heartbeat is None else Pin(heartbeat, Pin.OUT, value=0)
        self._watchdog: WDT | None = None

    def renew(self) -> None:
        if not self._watchdog:
            # Until now main.py's longer time has covered the start.
            self._watchdog = WDT(timeout=LIMIT_MS)
        self._watchdog.feed()
        if self._heartbeat:
            self._heartbeat.toggle()
