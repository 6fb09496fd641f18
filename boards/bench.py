"""The bench: a Linux board whose descriptors are pipes and ptys in one folder."""

from pathlib import Path

from ..hal.interfaces import SerialPort
from ..hal.linux.lines_pipes import PipeLines
from .catalogue import LOOPBACK
from .linux import LinuxPlatform


def bus_path(folder: Path, bus: dict) -> Path:
    """A link to the bus's pty, or a file that holds its TCP port."""
    return folder / f"bus-{bus['name']}"


def console_path(folder: Path, end: str) -> Path:
    """A link to the pty at the controller's end of the console's cable, or at the user's."""
    return folder / ("console" if end == "user" else "console-inside")


class BenchPlatform(LinuxPlatform):
    def __init__(self, folder: Path, state: Path, watchdog: Path | None) -> None:
        super().__init__(PipeLines(folder), state, watchdog)
        self._folder = folder

    def serial_port(self, bus: dict) -> SerialPort:
        # A pty refuses parity.
        return super().serial_port(
            bus | {"port": str(bus_path(self._folder, bus)), "parity": "none"}
        )

    def network_address(self, bus: dict) -> tuple[str, int]:
        """Never the site's own address: a rehearsal must not drive real modules."""
        return LOOPBACK, int(bus_path(self._folder, bus).read_text())
