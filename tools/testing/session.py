"""A target that is worked step by step, with everything seen in its field traced."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Self

from ..field.agenda import MS, SECOND, microseconds
from ..field.wires import Switch
from ..files.problems import shown, suggestion
from ..sim.target import Target
from ..sim.trace import Trace, Value
from ..site.station.desk import commands_of
from .heard import Heard

Values = Mapping[str, Value]

LOOK_S = 0.1
# Longer than two of the slowest bus cycles, so that no controller can miss it.
PRESS_S = 0.7
_ENDLESS_MS = 1 << 62


class UnmeasuredError(Exception):
    """The bench works, but cannot do or see this. The argument is the reason."""


class Session:
    """Enter it to switch the controllers on. Times are in seconds from then."""

    trace: Trace

    def __init__(self, target: Target, tick: Callable[[], None] = lambda: None) -> None:
        self.target = target
        self.railway = target.site.file.railway
        self.trains_gone_s = 0.0
        self.heard = Heard()
        # Each station's commands, with their two buttons.
        self.desks = {
            name: {it.phrase: it.buttons for it in commands_of(station, self.railway.routes[name])}
            for name, station in self.railway.station.items()
        }
        self._tick = tick
        self._held: set[str] = set()
        self._worked: list[Switch] = []

    def __enter__(self) -> Self:
        self.target.listeners.append(self.heard.hear)
        self.target.__enter__()
        self.forget()
        self.target.field.seen.watchers.append(self._record)
        return self

    def __exit__(self, *error: object) -> None:
        self.target.field.seen.watchers.remove(self._record)
        self.target.listeners.remove(self.heard.hear)
        self.target.__exit__(*error)

    @contextmanager
    def watching(self) -> Iterator[None]:
        """In place of entering it, for a target that is already on."""
        self.forget()
        self.target.field.seen.watchers.append(self._record)
        self.target.listeners.append(self.heard.hear)
        try:
            yield
        finally:
            self.target.listeners.remove(self.heard.hear)
            self.target.field.seen.watchers.remove(self._record)

    @property
    def now_s(self) -> float:
        return self.target.agenda.now_us / SECOND

    def forget(self) -> None:
        """Begin a new trace."""
        self.trace = Trace(self.target.field.seen, _ENDLESS_MS)

    def wait(self, length_s: float) -> None:
        self.wait_until(self.now_s + length_s)

    def wait_until(self, end_s: float) -> None:
        target, end_us = self.target, microseconds(end_s)
        while target.agenda.now_us < end_us:
            target.run_until(min(end_us, target.agenda.now_us + target.slice_us))
            self._tick()

    def first(self, values: Values, from_s: float, to_s: float, hold: bool = True) -> float | None:
        """When the values first all hold, or first do not. It waits no longer than it must."""
        self.need(values)
        self.wait_until(from_s)
        from_ms, to_ms = milliseconds(from_s), milliseconds(to_s)
        while True:
            now_ms = min(to_ms, self.target.agenda.now_us // MS)
            for t_ms in self.trace.moments(list(values), from_ms, now_ms):
                if all(self.trace.at(it, t_ms) == value for it, value in values.items()) == hold:
                    return t_ms / 1000
            if now_ms >= to_ms:
                return None
            from_ms = max(from_ms, now_ms)
            self.wait(LOOK_S)

    def differences(self, values: Values, at_s: float) -> str:
        found = {it: self.trace.at(it, milliseconds(at_s)) for it in values}
        return ", ".join(f"{it} = {value}" for it, value in found.items() if value != values[it])

    def rises(self, signal: str, from_s: float, to_s: float) -> list[float]:
        self.need([signal])
        self.wait_until(to_s)
        found = self.trace.times(signal, 1, milliseconds(from_s), milliseconds(to_s))
        return [it / 1000 for it in found]

    def per_minute(self, signal: str, from_s: float, to_s: float) -> float:
        """From the first rise to the last, unless they leave a part of the span empty."""
        rises = self.rises(signal, from_s, to_s)
        if len(rises) > 1:
            period_s = (rises[-1] - rises[0]) / (len(rises) - 1)
            if max(rises[0] - from_s, to_s - rises[-1]) <= 1.5 * period_s:
                return 60 / period_s
        return 60 * len(rises) / (to_s - from_s)

    def need(self, signals: Collection[str]) -> None:
        for signal in signals:
            _check_name("signal", signal, self.target.field.seen)
            if not self.target.sees(signal):
                raise UnmeasuredError(f"the rig does not sense {signal}")

    def set(self, name: str, on: bool = True) -> None:
        _check_name("input", name, self.target.field.inputs)
        self._work(name, self.target.field.inputs[name], on)

    def fault(self, name: str, on: bool = True) -> None:
        _check_name("fault", name, self.target.field.faults)
        self._work(name, self.target.field.faults[name], on)

    def hold(self, contact: str, level: int | None) -> None:
        """Keep a contact at a level as the controller sees it, or with None set it free."""
        if not self.target.reaches(contact):
            raise UnmeasuredError(f"no line tells the controller of {contact}")
        self._held.add(contact)
        self.target.hold(contact, level)

    def press(self, *buttons: str) -> None:
        for on in (True, False):
            for button in buttons:
                self.set(button, on)
            self.wait(PRESS_S + 2 * self.target.blur_us / SECOND)

    def undo(self) -> None:
        """Release every input, and repair every fault."""
        while self._held:
            self.target.hold(self._held.pop(), None)
        while self._worked:
            if (switch := self._worked.pop()).on:
                switch.set(False)

    def _work(self, name: str, switch: Switch, on: bool) -> None:
        field = self.target.field
        contacts, wheels = dict(field.contacts), dict(field.damped)
        if on and switch not in self._worked:
            self._worked.append(switch)
        switch.set(on)
        moved = [it for it, level in field.contacts.items() if level != contacts.get(it)]
        # A signal's lamp that is not lit shows its fault later, by a line that every case has.
        unseen = moved and wheels == field.damped and not any(map(self.reaches, moved))
        if on and unseen and not name.endswith((".red", ".yellow", ".green", ".white")):
            raise UnmeasuredError(f"no line tells the controller of {name}")

    def reaches(self, contact: str) -> bool:
        """A rack's button is worked on every channel at once, under its bare name."""
        target = self.target
        own = [f"{it.name}.{contact}" for it in target.channels]
        return target.reaches(contact) or (bool(own) and all(map(target.reaches, own)))

    def _record(self, signal: str, value: Value) -> None:
        self.trace.record(self.target.agenda.now_us // MS, signal, value)


def milliseconds(seconds: float) -> int:
    return int(seconds * 1000 + 1e-6)


def _check_name(kind: str, name: str, names: Collection[str]) -> None:
    if name not in names:
        raise UnmeasuredError(f"this bench has no {kind} {shown(name)}. {suggestion(name, names)}")
