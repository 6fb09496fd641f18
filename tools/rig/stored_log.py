"""A controller's log, read over a rig's console."""

from ...hal.interfaces import BLOCK_BYTES
from ..files.problems import BenchError
from ..sim.target import Target
from .console import Console
from .unit import RigUnit


def read_ring(target: Target, unit: RigUnit) -> bytes:
    if not unit.has_console:
        raise BenchError(f"the rig has no Wayside console of {unit.name}, so it cannot read a log.")
    console = Console(target, unit)
    # Reading the newest block stores what is in memory, which may begin another.
    console.ask(f"read {console.values('status')['newest_block']} 0 0")
    status = console.values("status")
    numbers = range(status["oldest_block"], status["newest_block"] + 1)
    blocks = (console.ask(f"read {number} 0 {BLOCK_BYTES}")[1] for number in numbers)
    return b"".join(block.ljust(BLOCK_BYTES, b"\xff") for block in blocks)
