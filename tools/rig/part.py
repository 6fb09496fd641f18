"""A part of the rig that keeps its own time, in a thread."""

import threading
import time
from queue import SimpleQueue

from ..files.problems import BenchError


def now_us() -> int:
    return time.monotonic_ns() // 1000


class Shared:
    """What all parts have in common. When one fails, all stop and go safe."""

    def __init__(self) -> None:
        self.sensed: SimpleQueue[tuple[int, dict[str, int]]] = SimpleQueue()  # when, and levels
        self.readings: dict[str, float] = {}
        self.late_us = 0
        self.failure: BaseException | None = None
        self.unsafe: list[str] = []  # what could not be made safe
        self.stopping = False

    def lagged(self, late_us: int) -> None:
        self.late_us = max(self.late_us, late_us)

    def fail(self, error: BaseException) -> None:
        self.failure = self.failure or error
        self.stopping = True


class Part:
    """Only its own thread touches the device, since none of the libraries allows two."""

    blur_us = 0

    def __init__(self, shared: Shared, driven: list[str]) -> None:
        self._shared = shared
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._wake = threading.Event()
        self._lock = threading.Lock()
        self._wanted = dict.fromkeys(driven, 0)
        self._wanted_since_us: int | None = None
        self._sensed: dict[str, int] = {}
        self._sensed_us = 0
        self.ready = threading.Event()  # it is open, or has given up
        self.written = dict(self._wanted)

    def start(self) -> None:
        self._thread.start()

    def drive(self, levels: dict[str, int]) -> None:
        """Takes those lines that are its own."""
        if own := {name: level for name, level in levels.items() if name in self._wanted}:
            with self._lock:
                self._wanted |= own
                self._wanted_since_us = self._wanted_since_us or now_us()
            self._wake.set()

    def join(self) -> None:
        self._wake.set()
        if self._thread.is_alive():
            self._thread.join()

    def _open(self) -> None:
        raise NotImplementedError

    def _serve(self) -> int:
        """Does what is due, and says when to come again."""
        raise NotImplementedError

    def _write(self, levels: dict[str, int]) -> None:
        raise NotImplementedError

    def _make_safe(self) -> None:
        """Also after `_open` has failed."""
        raise NotImplementedError

    def _run(self) -> None:
        shared = self._shared
        try:
            self._open()
            self.ready.set()
            while not shared.stopping:
                self._wake.clear()
                self._write_wanted()
                self._wake.wait(max(0, self._serve() - now_us()) / 1e6)
        except BaseException as error:  # raised again in the thread that runs the test
            shared.fail(error)
        try:
            self._make_safe()
        except BenchError as error:
            shared.unsafe.append(str(error))
        finally:
            self.ready.set()

    def _write_wanted(self) -> None:
        with self._lock:
            levels, since_us = dict(self._wanted), self._wanted_since_us
            self._wanted_since_us = None
        if since_us is not None:
            self._write(levels)
            self.written = levels
            self._shared.lagged(now_us() - since_us - self.blur_us)

    def _report(self, levels: dict[str, int]) -> None:
        at_us = now_us()
        if self._sensed_us:
            self._shared.lagged(at_us - self._sensed_us - self.blur_us)
        if levels != self._sensed:
            self._shared.sensed.put((at_us, levels))
        self._sensed, self._sensed_us = levels, at_us
