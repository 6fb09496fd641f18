"""What no contact can show, and a person must check on the ground."""

from collections.abc import Iterator

from ..sheet import Limit
from .script import StationScript
from .subject import StationSubject


def by_eye(it: StationSubject) -> Iterator[StationScript]:
    script = it.script("The layout")
    script.person("Compare the track plan of `wayside check` with the ground", "they agree")
    script.person("Review the control table", "every conflict, overlap and flank is there")
    for name in it.station.sections:
        script.person(f"Shunt {name} at each end and on each leg", f"only {name} shows occupied")
    yield script
    for name in it.station.machines:
        script = it.script(f"At {name}")
        is_points = name in it.station.points
        normal, reverse = (
            ("straight on", "to the branch") if is_points else ("on the rail", "off it")
        )
        for word, lie in (("normal", normal), ("reverse", reverse)):
            script.person(f"While the console says {name} is {word}, look", f"it lies {lie}")
            if is_points:
                script.person(f"Throw {name} {word} against a 5 mm gauge", "not locked or detected")
        if is_points:
            limit = Limit(high=it.station.fouling_m, unit="m")
            script.person(f"From the tips of {name} to their fouling point", limit)
        yield script
    for name, signal in it.station.signals.items():
        script = it.script(f"At signal {name}")
        lamps = {"stop": "only the red"}
        lamps |= {"caution": "only the yellow", "clear": "only the green"} if signal.is_main else {}
        lamps |= {"shunt": "the white"} if signal.shunts else {}
        for aspect, lamp in lamps.items():
            script.person(f"While {name} should show {aspect}, look: which lamp is lit?", lamp)
        if it.station.is_through(name):
            script.person(f"With the red of {name} taken out, look", "the auxiliary red is lit")
        if it.has(f"{name}.on_sight"):
            script.person(f"While {name} calls on, look", "the red and the calling-on lamp")
        if it.has(f"{name}.train_stop_off"):
            text = f"Test the magnet of {name} at stop, at proceed and with no power"
            script.person(text, "active, lifted, active")
        yield script
