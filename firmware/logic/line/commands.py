"""All that a case can be told: by a typed line, by its panel's buttons, or by a station."""

from ..buttons import Press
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
        self._presses: list[Press] = []
        sealed = rack.input("panel.sealed") if config["panel"] else -1
        for index, it in enumerate(self.operations if config["panel"] else ()):
            button = rack.input("panel." + it.verb + "." + it.name)
            second = sealed if it.verb in words.COUNTED else button
            self._presses.append(Press(rack, button, second, (PHRASE, index, 0, "panel")))

    def step(self, command: "tuple[int, int, int, str] | None") -> None:
        for operation in self.operations:
            if operation.stage:
                operation.step()
            elif operation.ask >= 0:
                operation.outputs[operation.ask] = OFF
        for errand in self._errands:
            errand.step()
        for press in self._presses:
            if press.step():
                self._obey(press.command)
        if command and command[0] == PHRASE:
            self._obey(command)

    def _obey(self, command: tuple[int, int, int, str]) -> None:
        operation = self.operations[command[1]]
        if operation.verb == words.STOP:
            # An older authority must not outlive the stop that has passed it.
            for other in self.operations:
                if other.stage and other.verb == words.ON_SIGHT and other.name == operation.name:
                    other.finish(words.STOPPED)
        operation.request(command[3])
