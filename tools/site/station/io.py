"""The inputs and outputs of a station's interlocking, for its wiring to place."""

from ..point import Point, lamp_inputs
from ..railway import Railway
from .desk import buttons_of, commands_of
from .joins import joined_lines
from .model import Station

_MACHINE_INPUTS = {
    "normal": Point("locked and detected normal"),
    "reverse": Point("locked and detected reverse"),
    "crank_out": Point("no hand crank is inserted"),
    "not_trailed": Point("the machine has not been forced over"),
    "idle": Point("its four contactors have dropped"),
    "button": Point("button beside the points: throw them", 0),
}
_MACHINE_OUTPUTS = {
    "to_normal": Point("runs the motor towards normal"),
    "to_reverse": Point("runs it towards reverse"),
    "unlock": Point("closes the motor's return"),
    "feed": Point("closes its feed"),
}
_LAMPS = {
    "sections": {"clear": "the section is clear", "locked": "a route holds it"},
    "machines": {
        "normal": "detected normal; flashes on the way there",
        "reverse": "detected reverse; likewise",
        "locked": "a route has locked them",
        "trailed": "they have been trailed",
        "local": "they are worked locally",
    },
    "signals": {
        "route": "a route begins here",
        "stop": "proved at stop",
        "proceed": "it lets a movement pass",
        "failed": "it has a fault",
    },
}


def station_inputs(railway: Railway, name: str) -> dict[str, Point]:
    station = railway.station[name]
    points = {}
    for section in station.sections:
        points[f"{section}.clear"] = Point("the track relay is up")
        if section in station.opposed:
            points[f"{section}.occupied"] = Point("its opposed contact is closed")
    for machine in station.machines:
        points |= {f"{machine}.{ending}": it for ending, it in _MACHINE_INPUTS.items()}
    if station.machines:
        points["motors.off"] = Point("the motors' main contactor has dropped")
    for signal, it in station.signals.items():
        colours = ["red"] + ["yellow", "green"] * it.is_main + ["white"] * it.shunts
        points |= lamp_inputs(signal, colours, station.is_through(signal))
    for line in _by_contacts(railway, name):
        points[f"{line}.free"] = Point("the block or a consent lets a train leave")
        points[f"{line}.next_proceed"] = Point(
            "the line's next signal shows proceed, or it has none", 0
        )
    for button in buttons_of(commands_of(station, railway.routes[name])) if station.desk else ():
        points[f"panel.{button}"] = Point(_button_meaning(station, button), 0)
    return points


def station_outputs(railway: Railway, name: str) -> dict[str, Point]:
    station = railway.station[name]
    points = {"signals.on": Point("feeds every signal's outputs", on_pin=True)}
    for machine in station.machines:
        points |= {f"{machine}.{ending}": it for ending, it in _MACHINE_OUTPUTS.items()}
    if station.machines:
        points["motors.on"] = Point("feeds all point motors", on_pin=True)
    for signal, it in station.signals.items():
        if it.is_main:
            points |= _main_outputs(signal, station.is_through(signal))
        if it.shunts:
            points[f"{signal}.white"] = Point("lights the white")
    lamps = {"fault": "the station knows of a fault", "variant": "a variant is chosen"}
    for line, it in station.lines.items():
        if it.end.departures:
            unwired = None if railway.switched_on_by(name, line) else 0
            points[f"{line}.no_exit_route"] = Point("closed while no exit route is locked", unwired)
            points[f"{line}.points_clear"] = Point(
                "closed while its last points are clear", unwired
            )
        if station.entry_from(line):
            lamps[f"{line}.approaching"] = "a train is approaching"
    lamps |= {f"{it}.may_send": "the line is free" for it in _by_contacts(railway, name)}
    for kind, each in _LAMPS.items():
        lamps |= {
            f"{part}.{end}": it for part in getattr(station, kind) for end, it in each.items()
        }
    if not station.desk:
        del lamps["variant"]
    return points | {f"panel.{lamp}": Point(f"lamp: {it}", 0) for lamp, it in lamps.items()}


def _button_meaning(station: Station, button: str) -> str:
    first, _, rest = button.partition(".")
    if rest:
        return f"group button: {rest}" if first == "group" else f"button: shunt from {rest}"
    kinds = {
        "signal": station.signals,
        "points": station.points,
        "derailer": station.derailers,
        "section": station.sections,
    }
    kind = next((kind for kind, names in kinds.items() if button in names), "line")
    return f"button of {kind} {button}"


def _main_outputs(signal: str, through: bool) -> dict[str, Point]:
    return {
        f"{signal}.red_off": Point("holds its reds dark"),
        f"{signal}.yellow": Point("lights the yellow"),
        f"{signal}.green": Point("lights the green"),
        f"{signal}.train_stop_off": Point("lifts the train stop", None if through else 0),
        f"{signal}.speed_check_off": Point("lifts the speed check of a caution", 0),
        f"{signal}.on_sight": Point("lights the calling-on signal", 0),
    }


def _by_contacts(railway: Railway, name: str) -> list[str]:
    station = railway.station[name]
    joined = joined_lines(station, railway.line)
    return [line for line, it in station.lines.items() if it.end.departures and line not in joined]
