"""What is worth telling of a run, in words."""

from collections.abc import Callable

from ..service.messages import Event
from .target import Target
from .trace import Value

# Another channel's event is told only if the lead has not just had the same.
ALIKE_MS = 1500

_STORIES: dict[str, Callable[[str, Value], str]] = {
    "lights": lambda _, value: "road signals on" if value else "road signals dark",
    "status": lambda owner, value: f"{owner} status: {value}".strip(),
    "aspect": lambda signal, value: (
        f"{signal} shows {value}" if value != "dark" else f"{signal} is dark"
    ),
    "trips": lambda track, _: f"{track}: a train stop halts a train",
    "collisions": lambda *_: "A COLLISION",
    "derailments": lambda *_: "A DERAILMENT",
    "throws_under_trains": lambda *_: "POINTS MOVE UNDER A TRAIN",
    "announcing_bell": lambda case, value: (
        f"{case}: announcing bell {'rings' if value else 'stops'}"
    ),
    "position": lambda barrier, value: f"{barrier}: {value}",
    "on_road": lambda track, value: f"{track}: train {'reaches' if value else 'clears'} the road",
    "lamp": lambda _, value: f"TWO TRAINS sign {'lit' if value else 'dark'}",
    "failsafe_relay": lambda owner, value: (
        f"{owner} failsafe relay {'picks' if value else 'drops'}".strip()
    ),
    "acknowledge": lambda tone, value: f"{tone}: acknowledgement {'on' if value else 'off'}",
}


class Story:
    def __init__(self, target: Target, say: Callable[[str], None]) -> None:
        self._target = target
        self._say = say
        self._told_ms: dict[tuple, int] = {}

    def seen(self, signal: str, value: Value) -> None:
        owner, _, ending = signal.rpartition(".")
        if ending in _STORIES and not self._is_told_otherwise(owner, ending):
            self._say(_STORIES[ending](owner, value))

    def contact(self, name: str, _: int) -> None:
        unwired = [
            own_name in unit.config.wiring["tied"]
            for unit in self._target.workers
            for own_name in (name, name.removeprefix(f"{unit.name}."))
            if own_name in unit.harness.terminals
        ]
        if unwired and all(unwired) and not self._lamp_is_broken(name):
            self._say(f"{name} is not wired, so the controller cannot see that")

    def event(self, event: Event, t_ms: int) -> None:
        alike = event.kind, event.subject, event.detail, event.who
        if event.kind in ("aspect", "points"):
            return  # the field tells what is really shown
        if self._target.cases:
            self._say(f"({event.controller}) {event}")
        elif event.controller == self._target.lead.name:
            self._told_ms[alike] = t_ms
            self._say(str(event))
        elif t_ms - self._told_ms.get(alike, -ALIKE_MS) >= ALIKE_MS:
            self._say(f"({event.controller}) {event}")

    def _is_told_otherwise(self, owner: str, ending: str) -> bool:
        target = self._target
        if ending == "status" and target.cases and owner:
            own = "line" if target.field.line else target.cases[0].name
            return owner != own or not target.channels
        both_relays = (owner, ending) == ("", "failsafe_relay") and len(target.channels) > 1
        return both_relays or owner == "desk" or ".panel" in owner

    def _lamp_is_broken(self, contact: str) -> bool:
        """As a whole, which its current shows."""
        faults = self._target.field.faults
        lamp, _, filament = contact.rpartition(".")
        return filament in ("main", "reserve") and lamp in faults and not faults[contact].on
