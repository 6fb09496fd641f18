"""One turn of the controller: read, step, write, renew the watchdog. Then it is recorded."""

from ..hal import ticks
from ..hal.image import Image
from ..hal.interfaces import Driver, Storage, Watchdog
from .command_queue import CommandQueue
from .counters import RETRY_MS, Counters
from .flasher import Flasher
from .log.recorder import Recorder
from .log.writer import Writer
from .logic.railway import Railway
from .logic.timer import TICK_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .key import Key


class Scan:
    def __init__(
        self,
        railway: Railway,
        image: Image,
        drivers: list[Driver],
        watchdog: Watchdog,
        storage: Storage,
        recorder: Recorder,
        writer: Writer,
    ) -> None:
        self.railway = railway
        self.image = image
        self.recorder = recorder
        self.writer = writer
        self.key: Key | None = None  # if it has a link
        self.drivers: list[Driver] = []
        self._reading: list[Driver] = []
        self._writing: list[Driver] = []
        self._polled: list[Driver] = []
        for driver in drivers:
            self.attach(driver)
        self._watchdog = watchdog
        self._counters = Counters(railway.rack, image, storage)
        self._flasher = Flasher(railway.rack.outputs, image, railway.role.dark)
        self.commands = CommandQueue(railway.role)
        self._log_ok = image.input_index("log")
        image.set_input(self._log_ok, 1)
        self._elapsed_ms = 0
        self._stepped = False
        self._command: tuple | None = None
        self._last_ms = -1
        self._spare_ms = 0  # less than a tick, carried to the next scan
        self._waited_ms = 0  # since the logic last stepped
        self._due_ms = 0

    def run(self, now_ms: int) -> None:
        """A whole scan. The logic is stepped only when something could change its mind."""
        self._elapsed_ms = elapsed_ms = self._whole_ticks(now_ms)
        for driver in self._reading:
            driver.read(now_ms)
        image = self.image
        self._waited_ms += elapsed_ms
        self._command = command = self.commands.next
        self.commands.next = None
        stirred = image.changed or command or 0 < self._due_ms <= self._waited_ms
        self._stepped = stepped = bool(stirred) or not self._due_ms
        if stepped:
            image.changed = False
            self.railway.step(self._waited_ms, command)
            self._waited_ms = 0
            # After a change, 0 asks for the second step that settles the logic.
            self._due_ms = 0 if stirred else self.railway.due_ms()
        self._flasher.step(elapsed_ms, stepped)
        image.flash_at_ms = ticks.since(now_ms, self._spare_ms)
        for driver in self._writing:
            driver.write(now_ms)
        self._watchdog.renew()

    def do_chores(self) -> None:
        """What may allocate, and so is done after each scan and not in it."""
        try:
            self.recorder.record(self.image, self._elapsed_ms, self._stepped, self._command)
            self.writer.step(self._elapsed_ms, self._waited_ms)
        except MemoryError:
            self.writer.give_up()
        self.image.set_input(self._log_ok, 0 if self.writer.failing else 1)
        self._counters.step(self._last_ms)
        if self.railway.rack.store_wanted and not self.recorder.urgent:
            self._counters.save(self._last_ms)
        if self.commands.waiting:
            self.commands.advance()

    def poll(self, now_ms: int) -> None:
        for driver in self._polled:
            driver.poll(now_ms)

    def attach(self, driver: Driver) -> None:
        # On a board even an empty call takes 30 us, so only what a driver defines is called.
        self.drivers.append(driver)
        kind = type(driver)
        if kind.read is not Driver.read:
            self._reading.append(driver)
        if kind.write is not Driver.write:
            self._writing.append(driver)
        if kind.poll is not Driver.poll:
            self._polled.append(driver)

    def may_stop(self) -> bool:
        return self.railway.role.may_stop()

    def finish(self) -> None:
        """After the last scan's chores: store the rest of the log."""
        self.recorder.record(self.image, 0, False, None)
        self.writer.finish()

    def calm_ms(self) -> int:
        """For how long no output is due to change."""
        if self.image.changed or self.commands.next:
            return 0
        return min(self._due_ms - self._waited_ms, self._flasher.due_ms())

    def idle_ms(self) -> int:
        """For how long scans would do nothing if no input changed. A simulator skips this."""
        if self.commands.waiting or self._counters.saving or self.railway.rack.store_wanted:
            return 0
        idle_ms = min(self.calm_ms(), self.writer.due_ms())
        return min(idle_ms, RETRY_MS) if self._counters.failing else idle_ms

    def _whole_ticks(self, now_ms: int) -> int:
        passed_ms = self._spare_ms
        if self._last_ms >= 0:
            passed_ms += ticks.since(now_ms, self._last_ms)
        self._last_ms = now_ms
        self._spare_ms = passed_ms % TICK_MS
        return passed_ms - self._spare_ms
