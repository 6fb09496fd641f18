"""How the outputs of one or two channels reach the equipment, as docs/channels.md draws it."""

from collections.abc import Mapping
from functools import partial

from .agenda import Action, Agenda
from .relays import FailsafeRelay
from .wires import Wires

# In series, and bridged by the key. What is in neither list is in parallel.
_PERMISSIONS = (".dark", ".blank_a", ".blank_b", ".raise", ".proved", ".acknowledge", "desk.open")
# In series and never bridged, so a channel that is missing shows.
_ALL_WELL = ("status.no_disturbance", "desk.normal")


class Channel:
    """Its output terminals, each fed through its own failsafe relay."""

    def __init__(self, agenda: Agenda, outputs: list[str], changed: Action) -> None:
        self.watchers = [changed]
        self.levels = dict.fromkeys(outputs, 0)
        self.failsafe_relay = FailsafeRelay(agenda, self._changed)

    def drive(self, levels: Mapping[str, int]) -> None:
        """Outputs that change at their terminals in the same instant."""
        if not levels.items() <= self.levels.items():
            self.levels.update(levels)
            self._changed()

    def _changed(self) -> None:
        for watcher in self.watchers:
            watcher()


class Channels(dict[str, Channel]):
    def __init__(self, wires: Wires, outputs: Mapping[str, list[str]], changed: Action) -> None:
        super().__init__({it: Channel(wires.agenda, each, changed) for it, each in outputs.items()})
        self._wires = wires
        self._changed = changed
        self._isolated: str | None = None
        self.outputs = list(dict.fromkeys(name for each in outputs.values() for name in each))
        for name in self if len(self) > 1 else ():
            wires.input(f"{name}.isolated", partial(self._turn_key, name))
            wires.contacts.put(f"{name}.isolated", 0)

    def energised(self, always_live: bool) -> set[str]:
        working = [it for name, it in self.items() if name != self._isolated]
        live = [it for it in working if it.failsafe_relay.up or always_live]
        driven = [{name for name, level in it.levels.items() if level} for it in live]
        if len(self) == 1:
            return driven[0] if driven else set()
        found = set()
        for name in set().union(*driven):
            having = sum(name in each for each in driven)
            series = list(self.values()) if name in _ALL_WELL else working
            if name not in _ALL_WELL and not name.endswith(_PERMISSIONS):
                series = []
            if having >= sum(name in it.levels for it in series):
                found.add(name)
        # Either channel's lowering contactor breaks the raising circuit.
        return found - {it.replace(".lower", ".raise") for it in found if it.endswith(".lower")}

    def _turn_key(self, name: str) -> None:
        """One key with three positions, so it can never isolate both."""
        if self._wires.inputs[f"{name}.isolated"].on:
            self._isolated = name
        elif self._isolated == name:
            self._isolated = None
        for each in sorted(self, key=lambda it: it == self._isolated):
            self._wires.inputs[f"{each}.isolated"].on = each == self._isolated
            self._wires.contacts.put(f"{each}.isolated", int(each == self._isolated))
        self._changed()
