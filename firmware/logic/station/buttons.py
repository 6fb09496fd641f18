"""A desk's buttons. A command is two pressed together, after all have been released."""

from .. import faults
from ..patterns import OFF, ON
from ..rack import Element, Rack
from . import words
from .desk import Desk

VARIANT = 0  # the place of the one button that acts alone
MOST_VARIANTS = 4  # one more than any route has
VARIANT_MS = 10_000
STUCK_MS = 10_000
PANEL = "panel"


class Buttons(Element):
    STATE = ("armed", "variant")

    def __init__(self, rack: Rack, desk: Desk, config: dict) -> None:
        super().__init__(rack, "panel.buttons")
        self._desk = desk
        self._first = len(rack.inputs)
        for name in config["buttons"]:
            rack.input("panel." + name)
        self._end = len(rack.inputs)
        self._pairs = {
            (self._first + one) * self._end + self._first + other: commands
            for one, other, commands in config["pairs"]
        }
        self._chosen = rack.timer(VARIANT_MS)
        self._held = rack.timer(STUCK_MS)
        self._lamp = rack.output("panel.variant")
        self.armed = self.variant = 0

    def step(self, io_ok: int) -> bool:
        """Says whether a command was given. A button that is found pressed may be stuck."""
        inputs = self.inputs
        count = pair = 0
        for index in range(self._first, self._end):
            if inputs[index]:
                count += 1
                pair = pair % self._end * self._end + index
        if count or self._held.left_ms >= 0:
            self.report(faults.BUTTON_STUCK if self._held.run_while(count) else faults.NONE)
        given = False
        if not count or not io_ok or self.fault:
            self.armed = 1 if io_ok and not count else 0
        elif self.armed and (count > 1 or pair == self._first + VARIANT):
            self.armed = 0
            given = self._pressed(count, pair)
        if self._chosen.run_while(self.variant):
            self.variant = 0
            self._chosen.run_while(False)
        self.outputs[self._lamp] = ON if self.variant else OFF
        return given

    def _pressed(self, count: int, pair: int) -> bool:
        variant = self.variant
        self.variant = min(variant + 1, MOST_VARIANTS) if count == 1 else 0
        self._chosen.run_while(False)
        commands = self._pairs.get(pair) if count == 2 else None
        if not commands:
            return False
        command = self._desk.choose(commands, variant)
        if command < 0:
            phrase = self._desk.phrases[commands[0]]
            self.rack.journal.note("refused", phrase, words.NO_VARIANT, PANEL)
        else:
            self._desk.give(command, PANEL)
        return True
