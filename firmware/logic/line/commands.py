"""All that a case can be told: by a typed line, by its panel's buttons, or by a station."""

from ..orders import PHRASE
from ..patterns import OFF
from ..rack import Rack
from . import words
from .operations import Errand, Operation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Commands:
    def __init__(self, rack: Rack, config: dict, parts: "dict[str, Any]", stored: int) -> None:
        """`parts` are what carries commands out here, by their subjects."""
        shared = {"stored": stored, "case": config["name"], "errand_ms": config["errand_ms"]}
        self.phrases: list[str] = []
        self.operations: list[Operation] = []
        for phrase, verb, subject, cases in config["commands"]:
            self.phrases.append(phrase)
            self.operations.append(
                Operation(rack, verb, subject, parts.get(subject), cases, shared)
            )
        self._errands = [
            Errand(rack, verb, subject, parts[subject], station)
            for verb, subject in config["errands"]
            for station in config["stations"]
        ]
        self._inputs = rack.inputs
        self._fresh = rack.fresh
        self._outputs = rack.outputs
        sealed = rack.input("panel.sealed") if config["panel"] else -1
        for it in self.operations if config["panel"] else ():
            it.button = rack.input("panel." + it.verb + "." + it.name)
            it.second = sealed if it.verb in words.COUNTED else it.button

    def step(self, command: "tuple[int, int, int, str] | None") -> None:
        inputs = self._inputs
        fresh = self._fresh
        outputs = self._outputs
        for it in self.operations:
            if it.stage:
                it.step()
            elif it.ask >= 0:
                outputs[it.ask] = OFF
            # As a Press does. An element for each of dozens would not fit a board's heap or scan.
            button = it.button
            if button < 0:
                continue
            if not (inputs[button] and inputs[it.second]):
                it.released = fresh[button] & fresh[it.second]
            elif it.released:
                it.released = 0
                self._obey(it, "panel")
        for errand in self._errands:
            errand.step()
        if command and command[0] == PHRASE:
            self._obey(self.operations[command[1]], command[3])

    def _obey(self, operation: Operation, who: str) -> None:
        if operation.verb == words.STOP:
            # An older authority must not outlive the stop that has passed it.
            for other in self.operations:
                if other.stage and other.verb == words.ON_SIGHT and other.name == operation.name:
                    other.finish(words.STOPPED)
        operation.request(who)
