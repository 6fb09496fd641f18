"""What a platform provides. No call here may block, apart from `Clock.sleep_until`."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable, Sequence

BLOCK_BYTES = 4096

# States of Storage and Blocks.
SAVED = 0
BUSY = 1
FAILED = 2

# The running totals of one head in WheelCounter.totals, each wrapping as `ticks` do.
FORWARD = 0  # axles towards side B
BACKWARD = 1
ERRORS = 2  # lost edges and impossible steps
DAMPED = 3  # bit 0: the system on side A; bit 1: the one on side B
SPEED_KMH = 4  # of the last axle
HEAD_FIELDS = 5


class TrippedError(Exception):
    """The watchdog has made the outputs safe. Its one argument is the cause."""


class Clock:
    def now_ms(self) -> int:
        """Never goes back, and wraps as `ticks` expects."""
        raise NotImplementedError

    def now_us(self) -> int:
        raise NotImplementedError

    def sleep_until(self, start_ms: int, length_ms: int) -> None:
        """Return once `length_ms` have passed since the reading `start_ms`."""
        raise NotImplementedError


class InputPins:
    def read(self) -> int:
        """Bit n is the level of the nth pin asked for. Raises OSError if they are gone."""
        raise NotImplementedError


class OutputPins:
    def write(self, levels: int) -> None:
        """Bit n is the level of the nth pin asked for. Low is safe."""
        raise NotImplementedError


class SerialPort:
    """Both calls raise OSError while the port is gone. The backend reopens it by itself."""

    def readinto(self, buffer: bytearray) -> int:
        """Take what has arrived, and say how many bytes that was."""
        raise NotImplementedError

    def write(self, data: bytearray) -> None:
        raise NotImplementedError


class WheelCounter:
    """Edge capture and decoding, which go on however late the scan is."""

    totals: "Sequence[int]"
    stride = HEAD_FIELDS  # from one head's totals to the next's

    def poll(self) -> int:
        """Bring `totals` up to date. Gives a number that moves when they do, or -1 if stale."""
        raise NotImplementedError


class SampleRing:
    """Hardware that stores every change of some neighbouring pins, and overwrites the oldest.

    A sample is the levels from `first_pin` up, shifted left by 16, and a number that counts down
    from 0. The same slot of `times` holds its microsecond. The length is a power of two.
    """

    first_pin: int
    first_levels: int
    samples: "Any"
    times: "Any"

    def now_us(self) -> int:
        raise NotImplementedError

    def written(self) -> int:
        """The slot that will be written next."""
        raise NotImplementedError

    def ask_for_sample(self) -> None:
        """Store one though nothing has changed."""
        raise NotImplementedError


class Terminal:
    """A person's or a program's line to the controller. A line that is gone is only silent."""

    def receive(self) -> int:
        """The next byte, or -1."""
        raise NotImplementedError

    def send(self, data: bytes | bytearray, start: int) -> int:
        """Send what there is room and time for, from `start` on. Gives how far that went."""
        raise NotImplementedError


class Signer:
    """HMAC-SHA-256."""

    code: bytearray

    def use(self, key: bytes) -> None:
        """A key of up to 64 bytes."""
        raise NotImplementedError

    def sign(self, data: bytes | bytearray, length: int) -> None:
        """Put the code of the first `length` bytes into `code`."""
        raise NotImplementedError


class Watchdog:
    def renew(self) -> None:
        """A whole scan has completed. Without this the outputs go safe, and it raises."""
        raise NotImplementedError


class Storage:
    """One small document. After a power cut it is the old one or the new one, never a mixture."""

    def load(self) -> bytes | None:
        """None if nothing was ever saved."""
        raise NotImplementedError

    def save(self, data: bytes) -> None:
        raise NotImplementedError

    def state(self) -> int:
        """SAVED, BUSY or FAILED, for the last `save`."""
        raise NotImplementedError


class Blocks:
    """Slots of BLOCK_BYTES that behave as flash: only what reads 0xFF can be written.

    A write or an erase that fails raises OSError, or shows in `state`.
    """

    count: int

    def read(self, slot: int, offset: int, buffer: bytearray) -> None:
        raise NotImplementedError

    def write(self, slot: int, offset: int, data: bytes) -> None:
        raise NotImplementedError

    def erase(self, slot: int) -> None:
        raise NotImplementedError

    def state(self) -> int:
        """SAVED once everything so far would survive a power cut; else BUSY or FAILED."""
        return SAVED


class Driver:
    """Moves values between a device and the process image."""

    def read(self, now_ms: int) -> None:
        """Before the logic steps."""

    def write(self, now_ms: int) -> None:
        """After it, in every scan, whether or not anything changed."""

    def poll(self, now_ms: int) -> None:
        """Between scans, every 2 ms or sooner."""

    def statistics(self, clock: Clock) -> "Iterable[tuple]":
        """The rows of the console's `bus`, which are taken over several scans."""
        return ()

    def ages(self, now_ms: int) -> dict[int, int]:
        """How long ago each input was read, unless that is done in every scan."""
        return {}


class Platform:
    """Opens a board's parts. Each call raises OSError with one clear line if it cannot."""

    clock: Clock
    scan_ms = 10
    last_stop = ""  # why the run before this one ended, if there was one

    def outputs(
        self, pins: list[int], heartbeat: int, timeout_ms: int
    ) -> tuple[OutputPins, Watchdog]:
        """The output pins, all low, and the watchdog that guards them."""
        raise NotImplementedError

    def bare_watchdog(self) -> Watchdog:
        """For a controller that drives nothing. It only restarts one that hangs."""
        raise NotImplementedError

    def inputs(self, pins: list[int]) -> InputPins:
        raise NotImplementedError

    def wheels(self, heads: list[dict]) -> WheelCounter:
        """Each head has `pins`, `damped_level`, `glitch_us` and `spacing_mm`."""
        raise NotImplementedError

    def serial_port(self, bus: dict) -> SerialPort:
        """The bus or link has `name`, `port`, `baud`, `parity` and `stop_bits`."""
        raise NotImplementedError

    def signer(self) -> Signer:
        raise NotImplementedError

    def network_address(self, bus: dict) -> tuple[str, int]:
        return bus["host"], bus["tcp_port"]

    def storage(self, name: str) -> Storage:
        raise NotImplementedError

    def log_blocks(self) -> Blocks:
        raise NotImplementedError

    def compact(self, names: list[str]) -> list[str]:
        """What is to be used in their place. It need only be indexed, and searched by `index`."""
        return names

    def make_room(self, package: str, *used: "dict | list") -> None:
        """The package's objects are all made. A small board may drop what they were made from."""

    def in_hand(self) -> bool:
        """Someone is showing that they have the board itself, and may replace its PIN."""
        return False
