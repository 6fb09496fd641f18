"""Typed commands on their way to the logic, which takes one in each scan."""

from . import commands
from .logic import orders
from .logic.role import Role

COMMAND_LIMIT = 32


class CommandQueue:
    """Its methods allocate, so they belong between scans. A scan only empties `next`."""

    def __init__(self, role: Role) -> None:
        self._role = role
        self._note = role.rack.journal.note
        self._closing_down = False
        self.waiting: list[tuple[int, int, int, str]] = []
        self.next: tuple[int, int, int, str] | None = None

    def add(self, line: str) -> None:
        try:
            command = commands.parse(line, self._role)
        except ValueError as error:
            # The log may be shown on a terminal that takes control characters at their word.
            shown = "".join([it if " " <= it < "\x7f" or it >= "\xa0" else "?" for it in line])
            self._note("not-understood", shown, "not understood; " + str(error))
        else:
            self.put(command, line)

    def put(self, command: tuple[int, int, int, str], line: str) -> None:
        # However many others are waiting, there is room for a switch-on.
        if len(self.waiting) >= COMMAND_LIMIT * (2 if command[0] == orders.SWITCH_ON else 1):
            self._note("refused", line, orders.BUSY)
        else:
            self.waiting.append(command)
            self.advance()

    def close_down(self, who: str = orders.ON_SITE) -> None:
        """Close the road in the normal way, ahead of a planned stop."""
        if not self._closing_down:
            self._closing_down = True
            self.waiting.insert(0, (orders.CLOSE_DOWN, 0, 0, who))
            self.advance()

    def holds(self, command: tuple[int, int, int, str]) -> bool:
        return self.next == command or command in self.waiting

    def advance(self) -> None:
        """A release waits for the one before it on its track. Nothing else ever waits."""
        if self.next:
            return
        for place, (order, track, _, _) in enumerate(self.waiting):
            is_release = orders.SWITCH_OFF <= order <= orders.SWEEP
            if not (is_release and self._role.releases[track].pending):
                self.next = self.waiting.pop(place)
                if order == orders.SWITCH_ON:
                    self._drop_switch_offs(track, place)
                return

    def _drop_switch_offs(self, track: int, overtaken: int) -> None:
        """An older switch-off must not undo the switch-on that has passed it."""
        for command in self.waiting[:overtaken]:
            if command[:2] == (orders.SWITCH_OFF, track):
                self.waiting.remove(command)
                name = self._role.tracks[track].name
                self._note("refused", name, orders.SWITCHED_ON_AGAIN, command[3])
