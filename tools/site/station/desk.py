"""A station's commands, and the two buttons that give each."""

from typing import NamedTuple

from ....firmware.logic.station import words
from .model import Station
from .routes import SHUNTING, Route

VARIANT_BUTTON = "group.variant"


class Command(NamedTuple):
    phrase: str
    verb: int
    parts: list[int]  # places in the station's list of routes, signals, machines or sections
    position: int
    buttons: tuple[str, str]


def commands_of(station: Station, routes: list[Route]) -> list[Command]:
    """Those that share their buttons come in the order in which the desk chooses among them."""
    found = []
    by_phrase: dict[str, list[int]] = {}
    by_ends: dict[str, list[int]] = {}
    for place, route in enumerate(routes):
        by_phrase.setdefault(route.phrase, []).append(place)
        by_ends.setdefault(route.ends, []).append(place)
    for phrase, places in by_phrase.items():
        route = routes[places[0]]
        white = route.kind == SHUNTING and station.signals[route.signal].is_main
        start = f"shunt.{route.signal}" if white else route.signal
        found.append(Command(phrase, words.ROUTE, places, 0, (start, route.destination)))
    for ends, places in by_ends.items():
        for word, verb in (("cancel", words.CANCEL), ("release", words.RELEASE)):
            buttons = f"group.{word}", routes[places[0]].destination
            found.append(Command(f"{word} {ends}", verb, places, 0, buttons))
    for place, (name, signal) in enumerate(station.signals.items()):
        found.append(Command(f"stop {name}", words.STOP, [place], 0, ("group.stop", name)))
        if signal.is_main:
            phrase = f"{'call-on' if signal.kind == 'entry' else 'on-sight'} {name}"
            found.append(Command(phrase, words.CALL_ON, [place], 0, ("group.call-on", name)))
    for place, name in enumerate(station.machines):
        for position, (lie, say) in enumerate((("normal", "off"), ("reverse", "on"))):
            for phrase, verb, group in (
                (f"points {name} {lie}", words.THROW, "points"),
                (f"points {name} {lie} emergency", words.FORCE, "emergency"),
                (f"local {name} {say}", words.LOCAL, "local"),
            ):
                found.append(Command(phrase, verb, [place], position, (f"group.{group}", name)))
    return found + [
        Command(f"reset {name}", words.RESET, [place], 0, ("group.reset", name))
        for place, name in enumerate(station.sections)
    ]


def buttons_of(commands: list[Command]) -> list[str]:
    return list(dict.fromkeys([VARIANT_BUTTON, *(one for it in commands for one in it.buttons)]))


def is_counted(phrase: str) -> bool:
    verb, *rest = phrase.split(" ")
    return verb in ("release", "call-on", "on-sight", "reset") or rest[2:] == ["emergency"]
