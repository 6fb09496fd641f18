"""The parts of any Linux board, given where its lines come from."""

import fcntl
import os
from pathlib import Path

from ..firmware import key
from ..firmware.console import pin
from ..hal.interfaces import (
    Blocks,
    InputPins,
    OutputPins,
    Platform,
    SerialPort,
    Signer,
    Storage,
    Terminal,
    Watchdog,
    WheelCounter,
)
from ..hal.linux.clock import MonotonicClock
from ..hal.linux.failsafe import Failsafe, disarm_system_watchdog, open_system_watchdog
from ..hal.linux.lines import Lines
from ..hal.linux.log_blocks import FileBlocks
from ..hal.linux.pulse_counter import PulseCounter
from ..hal.linux.serial_port import ReopeningPort
from ..hal.linux.signer import HmacSigner
from ..hal.linux.storage import FileStorage
from ..hal.linux.terminal import SerialTerminal

LAST_STOP = "last-stop"
LOG = "log"
LOG_BLOCKS = 512
# Nothing depends on a monitor's being prompt, so only a real hang restarts it.
MONITOR_LIMIT_MS = 4000


class LinuxPlatform(Platform):
    def __init__(self, lines: Lines, state: Path, watchdog: Path | None) -> None:
        self.clock = MonotonicClock()
        self._lines = lines
        self._state = state
        self._watchdog = watchdog
        self._failsafe: Failsafe | None = None
        self._blocks: FileBlocks | None = None
        self._cause_fd, self.last_stop = _take_state_folder(state)

    def outputs(
        self, pins: list[int], heartbeat: int, timeout_ms: int
    ) -> tuple[OutputPins, Watchdog]:
        failsafe = self._guard(self._lines.outputs(pins + [heartbeat]), len(pins) + 1, timeout_ms)
        return failsafe, failsafe

    def bare_watchdog(self) -> Watchdog:
        return self._guard(-1, 1, MONITOR_LIMIT_MS)

    def _guard(self, fd: int, lines: int, timeout_ms: int) -> Failsafe:
        os.ftruncate(self._cause_fd, 0)
        watchdog_fd = open_system_watchdog(self._watchdog) if self._watchdog else -1
        try:
            self._failsafe = Failsafe(fd, lines, timeout_ms, watchdog_fd, self._cause_fd)
        except OSError:
            if self._watchdog:
                disarm_system_watchdog(watchdog_fd)
            raise
        return self._failsafe

    def inputs(self, pins: list[int]) -> InputPins:
        return self._lines.inputs(pins)

    def wheels(self, heads: list[dict]) -> WheelCounter:
        fd, levels = self._lines.edges([pin for head in heads for pin in head["pins"]])
        return PulseCounter(fd, heads, levels)

    def serial_port(self, bus: dict) -> SerialPort:
        return ReopeningPort(bus["port"], bus["baud"], bus["parity"], bus["stop_bits"])

    def signer(self) -> Signer:
        return HmacSigner()

    def storage(self, name: str) -> Storage:
        return FileStorage(self._state / name, 0o600 if name in (pin.KIND, key.KIND) else 0o644)

    def log_blocks(self) -> Blocks:
        self._blocks = FileBlocks(self._state / LOG, LOG_BLOCKS)
        return self._blocks

    def in_hand(self) -> bool:
        return not os.path.lexists(self._state / pin.KIND)

    def terminal(self, console: dict) -> tuple[Terminal, bool]:
        """Also whether its port is there yet. The road does not wait for a console."""
        port = ReopeningPort(console["port"], console["baud"], "none", 1, needed=False)
        return SerialTerminal(port), port.is_open()

    def close(self, planned: bool) -> None:
        if self._failsafe:
            self._failsafe.close(planned)

    def drain_log(self) -> None:
        if self._blocks:
            self._blocks.drain()


def _take_state_folder(state: Path) -> tuple[int, str]:
    """Lock the folder, and read why the controller before this one stopped."""
    path = state / LAST_STOP
    try:
        state.mkdir(parents=True, exist_ok=True)
        first_start = not path.exists()
        fd = os.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o644)
        fcntl.flock(fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError as error:
        raise OSError(
            f"another controller is using {state}. Stop it, or give another --state."
        ) from error
    except OSError as error:
        raise OSError(
            f"cannot keep counters in {state}: {error.strerror}. Give a writable --state folder."
        ) from error
    cause = os.pread(fd, 32, 0).decode(errors="replace")
    return fd, "" if first_start else cause or "power-cut-or-killed"
