"""The signaller's commands: each is checked, counted if it must be, and carried out."""

from ..rack import Element, Rack
from . import words
from .interlocking import Interlocking
from .points import LOCAL
from .route import SETTING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

STORE_LIMIT_MS = 3000
_NONE = -1
_NO_PLACES: list[int] = []


class Desk(Element):
    """A row is (phrase, verb, its part's place in their list, a position, a route's rows)."""

    STATE = ("pending",)

    def __init__(self, rack: Rack, box: Interlocking, rows: list, stored: int) -> None:
        super().__init__(rack, "signaller")
        self._box = box
        self._stored = stored
        self.phrases = [row[0] for row in rows]
        self._verbs = bytes([row[1] * 2 + row[3] for row in rows])
        self._parts = [self._part(row[1], row[2]) for row in rows]
        self._places: list[list[int]] = [row[4] or _NO_PLACES for row in rows]
        self._counters = len(rack.counters)
        for name in words.COUNTERS:
            rack.counter(name)
        self._patience = rack.timer(STORE_LIMIT_MS)
        self.pending = _NONE  # the counted command whose count is being stored

    def step(self) -> bool:
        """Only while one is pending. Says whether that has ended."""
        command = self.pending
        refusal = self.refusal(command) or (words.NOT_STORED if self._patience.expired() else "")
        if refusal or self.inputs[self._stored]:
            self._finish(refusal)
        return self.pending == _NONE

    def give(self, command: int, who: str) -> None:
        journal = self.rack.journal
        phrase = self.phrases[command]
        verb = self._verbs[command] >> 1
        journal.note("command", phrase, "", who)
        counted = verb >= words.RELEASE
        refusal = words.BUSY if counted and self.pending != _NONE else self.refusal(command)
        if refusal:
            journal.note("refused", phrase, refusal, who)
        elif counted:
            self.pending = command
            self._patience.run_while(True)
            self.rack.count(self._counters + verb - words.RELEASE)
        else:
            self._carry_out(command)

    def refusal(self, command: int) -> str:
        verb = self._verbs[command] >> 1
        position = self._verbs[command] & 1
        part = self._parts[command]
        if verb == words.ROUTE:
            return part.refusal(part.choose(self._places[command]))
        if verb == words.CANCEL or verb == words.RELEASE:
            if not part.is_one_of(self._places[command]):
                return words.NO_ROUTE
            if verb == words.RELEASE:
                return part.refusal_to_release()
            return "" if part.stage == SETTING else words.ROUTE_LOCKED
        if verb == words.CALL_ON:
            return part.route.refusal_to_call() if part.route else words.NO_ROUTE
        if verb == words.THROW or verb == words.FORCE:
            if part.value & LOCAL:
                return words.POINTS_LOCAL
            return part.refusal(position, verb == words.FORCE, self._box.powered)
        if verb == words.LOCAL:
            return words.POINTS_LOCKED if position and part.claims else ""
        if verb == words.RESET and not part.value:
            return words.NOT_HELD
        return words.SECTION_OCCUPIED if verb == words.RESET and not part.is_empty() else ""

    def choose(self, commands: list[int], variant: int) -> int:
        """Of those that one pair of buttons can mean. Gives -1 for a variant that there is not."""
        verb = self._verbs[commands[0]] >> 1
        part = self._parts[commands[0]]
        if verb == words.ROUTE:
            return commands[variant] if variant < len(commands) else _NONE
        if verb == words.THROW or verb == words.FORCE:
            return commands[1 - (part.value & 1)]
        if verb == words.LOCAL:
            return commands[0 if part.value & LOCAL else 1]
        if verb == words.CANCEL or verb == words.RELEASE:
            for command in commands:
                if self._parts[command].is_one_of(self._places[command]):
                    return command
        return commands[0]

    def _carry_out(self, command: int) -> None:
        verb = self._verbs[command] >> 1
        position = self._verbs[command] & 1
        part = self._parts[command]
        self.rack.journal.note("done", self.phrases[command])
        if verb == words.ROUTE:
            part.request(part.choose(self._places[command]))
        elif verb == words.CANCEL:
            part.withdraw()
        elif verb == words.RELEASE:
            part.release()
        elif verb == words.STOP:
            self._stop(part)
        elif verb == words.CALL_ON:
            part.route.call()
        elif verb == words.THROW or verb == words.FORCE:
            part.throw(position, verb == words.FORCE)
        elif verb == words.LOCAL:
            part.hand_over(position)
        else:
            part.keep(0)

    def _stop(self, mast: "Any") -> None:
        # An older calling-on must not outlive the stop that has passed it.
        if self.pending != _NONE and self._parts[self.pending] is mast:
            self._finish(words.STOPPED)
        if mast.route and mast.route.stage:
            mast.route.withdraw()

    def _finish(self, refusal: str) -> None:
        command = self.pending
        self.pending = _NONE
        self._patience.run_while(False)
        if refusal:
            self.rack.journal.note("refused", self.phrases[command], refusal)
        else:
            self._carry_out(command)

    def _part(self, verb: int, place: int) -> "Any":
        box = self._box
        if verb == words.ROUTE or verb == words.CANCEL or verb == words.RELEASE:
            return box.routes[place]
        if verb == words.STOP or verb == words.CALL_ON:
            return box.masts[place]
        return (box.sections if verb == words.RESET else box.points)[place]
