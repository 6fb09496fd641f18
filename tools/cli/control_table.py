"""A station's control table at a terminal."""

from typing import Any

from .tables import Cell, print_wrapped_table

_HEADINGS = [
    "No.",
    "Command",
    "Signal",
    "Sections",
    "Points",
    "Overlap",
    "Flank",
    "Road",
    "Conflicts",
]
_UNBROKEN = 24  # a command up to this long stays on one line, to be searched for
_KEY = """\
N is normal and R is reverse; a derailer is on the rail when normal.
Flank protection is points and derailers, signals at "stop" and sections that are "clear".
Conflicts are the numbers of the routes that cannot be set at the same time."""
_VIA = 'A train route also clears the shunting signals after "via".'


def print_control_table(station: dict[str, Any]) -> None:
    routes = station["routes"]
    count = f"{len(routes)} route{'s' * (len(routes) != 1)}"
    key = [_KEY] + [_VIA] * any(it["shunting_signals"] for it in routes)
    print(f"\nControl table of {station['name']}: {count}", *key, "", sep="\n")
    with_choice = {it["command"] for it in routes if it["overlap"]["number"] > 1}
    headings, rows = list(_HEADINGS), [_row(it, it["command"] in with_choice) for it in routes]
    if not any(it["road"] for it in routes):
        for row in (headings, *rows):
            del row[_HEADINGS.index("Road")]
    print_wrapped_table(headings, rows)


def _row(route: dict[str, Any], has_choice: bool) -> list[Cell]:
    overlap, flank = route["overlap"], route["flank"]
    words = route["command"].split()
    command, variant = " ".join(words[:3]), words[3:]
    return [
        [[str(route["number"])]],
        [
            [command] if len(command) <= _UNBROKEN else words[:3],
            [" ".join(variant)] * bool(variant),
            [f"(overlap {overlap['number']})"] * has_choice,
        ],
        [[route["signal"]], _headed("via", route["shunting_signals"])],
        [route["sections"]],
        [_lies(route["points"])],
        [overlap["sections"], _lies(overlap["points"])],
        [
            _lies(flank["points"] | flank["derailers"]),
            _headed("stop", flank["signals"]),
            _headed("clear", flank["sections"]),
        ],
        [["shut"] * route["road"]],
        [route["conflicts"].split()],
    ]


def _lies(positions: dict[str, str]) -> list[str]:
    return [f"{name}:{position[0].upper()}" for name, position in positions.items()]


def _headed(word: str, names: list[str]) -> list[str]:
    return [word, *names] if names else []
