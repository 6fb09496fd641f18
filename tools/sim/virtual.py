"""The target on a stepped clock. It runs the real scan, and skips those that would do nothing."""

from collections import defaultdict

from ...boards.assembly import assemble
from ...firmware.scan import Scan
from ...hal import ticks
from ...hal.image import Image
from ...hal.interfaces import Driver, Platform
from ..field.agenda import MS, Alarm
from ..site.load import Site
from .target import Target
from .virtual_bus import VirtualBus, VirtualModule
from .virtual_platform import VirtualBlocks, VirtualPlatform, VirtualStorage, VirtualWheels


class VirtualTarget(Target):
    scan_ms = 10
    log_blocks = 512  # as on a Linux board

    def __init__(self, site: Site, controller: str | None = None) -> None:
        super().__init__(site, controller)
        wiring = self.config.wiring
        self._stores = defaultdict(lambda: VirtualStorage(self.store_fault))
        self.blocks = VirtualBlocks(self.log_blocks, self.log_fault)
        self._last_stop = ""
        self._modules = {
            module["name"]: VirtualModule(self.field, bus, module, self._wake)
            for bus in wiring["buses"]
            for module in bus["modules"]
        }
        self._debounce_ms = {point["name"]: point["debounce_ms"] for point in wiring["inputs"]}
        self._next_scan = Alarm(self.agenda, self._scan)
        self._scanned_us = -1
        self._debouncing_until_us = 0
        self._controller: tuple[Scan, VirtualWheels] | None = None
        self.field.terminals.watchers.append(self._on_contact)
        self.field.wheel_levels.watchers.append(self._on_edge)

    def run_until(self, end_us: int) -> None:
        self.agenda.run_until(end_us)

    def stored_log(self) -> bytes:
        if self._controller:
            self._wake()
            self.run_until(self.agenda.now_us + self.scan_ms * MS)
            self._controller[0].finish()
        return bytes(self.blocks.data)

    def _boot(self) -> None:
        platform = VirtualPlatform(self.field, self.config.wiring, self._stores, self.blocks)
        platform.scan_ms, platform.last_stop = self.scan_ms, self._last_stop
        self._controller = assemble(self.config, platform, self, self._bus_driver), platform.counter
        self._wake()

    def _bus_driver(self, image: Image, platform: Platform, bus: dict) -> Driver:
        return VirtualBus(image, [self._modules[module["name"]] for module in bus["modules"]])

    def _halt(self, frozen: bool) -> None:
        self._controller = None
        self._last_stop = "scan-late" if frozen else "power-cut-or-killed"
        self._next_scan.cancel()
        self.field.failsafe_relay.set_beating(False)
        for module in self._modules.values():
            module.attach(None)

    def _send(self, line: str) -> None:
        if self._controller:
            self._controller[0].commands.add(line)
            self._wake()

    def _silence(self, module: str, silent: bool) -> None:
        self._modules[module].silence(silent)

    def _on_contact(self, name: str, value: int) -> None:
        if name in self._debounce_ms:
            until_us = self.agenda.now_us + (self._debounce_ms[name] + self.scan_ms) * MS
            self._debouncing_until_us = max(self._debouncing_until_us, until_us)
            self._wake()

    def _on_edge(self, line: tuple[str, int], level: int) -> None:
        if self._controller:
            self._controller[1].edge(*line, level)
            self._wake()

    def _wake(self) -> None:
        self._scan_from(self.agenda.now_us)

    def _scan_from(self, earliest_us: int) -> None:
        """Scan on the first beat from then on, unless a scan is due sooner."""
        period_us = self.scan_ms * MS
        beat_us = -(-max(earliest_us, self._scanned_us + 1) // period_us) * period_us
        if self._next_scan.due_us is None or beat_us < self._next_scan.due_us:
            self._next_scan.after(beat_us - self.agenda.now_us)

    def _scan(self) -> None:
        if self._controller:
            scan, wheels = self._controller
            self._scanned_us = now_us = self.agenda.now_us
            scan.run(now_us // MS & ticks.MASK)
            scan.do_chores()
            busy = wheels.unsettled or now_us < self._debouncing_until_us
            self._scan_from(now_us + (0 if busy else scan.idle_ms() * MS))
