"""Puts the console together. A board imports this last, when its configuration is freed."""

from ..firmware.console.changes import Changes
from ..firmware.console.console import Console
from ..firmware.console.events import Events
from ..firmware.console.requests import Requests
from ..firmware.loop import Loop
from ..firmware.scan import Scan
from ..hal.interfaces import Platform, Terminal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable


def add_console(
    scan: Scan,
    loop: Loop,
    platform: Platform,
    terminal: Terminal,
    facts: dict,
    installed: "Callable[[], Any] | None" = None,
) -> Console:
    """Only a board that can be updated through its console gives `installed`."""
    events = Events(scan)
    changes = Changes(scan, platform, facts.pop("inspections"), installed is not None)
    requests = Requests(scan, loop, platform.clock, events, changes, facts, installed)
    console = Console(terminal, requests, events)
    scan.attach(console)
    return console
