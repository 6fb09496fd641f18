"""What the stations do after a line's power-up, until its signals work."""

from collections.abc import Callable

from ..field.agenda import SECOND
from ..service.messages import Event
from .target import Target

TRIES = 40
PAUSE_US = 2 * SECOND


def first_commands(target: Target) -> list[tuple[str, str]]:
    """With the station that gives each. Counts are unknown, and a new lock-and-block is locked."""
    line = target.site.file.railway.the_line
    found = []
    for name, track in line.track.items():
        found += [
            (line.cases[0], f"reset {it}") for it, each in track.sections.items() if each.heads
        ]
        if track.working == "lock-and-block":
            found += [(line.origin(-way), f"release {name}") for way in track.ways()]
    return found


def bring_line_to_rest(target: Target, wait: Callable[[int], None]) -> bool:
    """`wait` lets that many microseconds pass. Says whether the line has come to rest."""
    line = target.site.file.railway.the_line
    owed = first_commands(target)
    undirected = {name for name, it in line.track.items() if it.two_way}

    def hear(event: Event) -> None:
        done = event.controller, f"{event.detail} {event.subject}"
        if event.kind == "done" and done in owed:
            owed.remove(done)
        elif event.kind == "direction" and event.detail == "sending":
            undirected.discard(event.subject)

    target.listeners.append(hear)
    try:
        for _ in range(TRIES):
            wait(PAUSE_US)
            if not (owed or undirected) and target.field.seen["line.status"] == "normal":
                for station in line.stations:
                    target.command("acknowledge", station)
                return True
            # The stations' contacts fall until each has heard every case.
            if all(it.armed for it in target.cases):
                for station, command in list(owed):
                    target.command(command, station)
        return False
    finally:
        target.listeners.remove(hear)
