"""Gives a typed command as a person would, by the buttons of a desk or of the rack."""

from collections.abc import Callable
from functools import partial

from ...firmware import commands
from ...firmware.logic import orders
from ...firmware.logic.role import Role
from ..field.agenda import MS
from ..field.field import Field

# Each outlasts two cycles of a controller's bus.
PRESS_US = 400 * MS
PAUSE_US = 400 * MS
_AT_DESK = {orders.SWITCH_ON: "on", orders.SWITCH_OFF: "off"}
_AT_RACK = {
    orders.SWITCH_ON: "rack_on",
    orders.SWITCH_OFF: "rack_off",
    orders.RESET: "island_reset",
    orders.SWEEP: "island_sweep",
}


class Buttons:
    def __init__(self, field: Field, role: Role, reaches: Callable[[str], bool]) -> None:
        self._field, self._role, self._reaches = field, role, reaches
        self._free_us = 0

    def give(self, line: str, channel: str | None) -> bool:
        """One after another. False if no buttons that have lines give that command."""
        return self.press(self._ways(line, channel))

    def press(self, ways: list[list[str]]) -> bool:
        """The first set of buttons that all have lines."""
        buttons = next((it for it in ways if all(map(self._reaches, it))), None)
        if not buttons:
            return False
        agenda = self._field.agenda
        from_us = max(agenda.now_us, self._free_us)
        self._free_us = from_us + PRESS_US + PAUSE_US
        for button in buttons:
            agenda.at(from_us, partial(self._field.inputs[button].set, True))
            agenda.at(from_us + PRESS_US, partial(self._field.inputs[button].set, False))
        return True

    def _ways(self, line: str, channel: str | None) -> list[list[str]]:
        role = self._role
        order, index, section, who = commands.parse(line, role)
        desks = [who] if who in role.desks else role.desks
        if order == orders.ACKNOWLEDGE:
            return [[f"{desk}.acknowledge"] for desk in desks]
        track = role.tracks[index].name
        if (
            order not in _AT_DESK
            and role.releases[index].sections[section].name != f"{track}.island"
        ):
            return []
        # A desk reaches every channel.
        at_desk = order in _AT_DESK and not channel
        ways = [[f"{it}.{_AT_DESK[order]}", f"{it}.{track}"] for it in desks] if at_desk else []
        return [*ways, [f"{channel}." * bool(channel) + f"{track}.{_AT_RACK[order]}"]]
