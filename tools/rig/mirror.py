"""The inputs and outputs of a rig's channels, as their consoles tell them."""

from collections import Counter
from collections.abc import Iterable

from ..field.agenda import MS
from ..field.wires import Watched
from ..files.problems import BenchError
from ..service.messages import Event
from .console import Console
from .target import RigTarget

# A watch begins with what the controller has not stored yet, which would undo a newer `io`.
QUIET_US = 500 * MS
QUIET_TRIES = 20


class Mirror:
    def __init__(self, target: RigTarget) -> None:
        self._target = target
        self.units = [it for it in target.workers if it.has_console]
        self.values: Watched[tuple[str, str], int | str] = Watched()  # by channel and name
        self.axles: Counter[tuple[str, str]] = Counter()  # by channel and head; + is towards B
        self._following = self._quiet = False
        target.listeners.append(self._hear)

    def refresh(self) -> None:
        """After a start, or more changes at once than a watch can tell."""
        target = self._target
        self._following = False
        for unit in self.units:
            unit.watch_all()
        for _ in range(QUIET_TRIES):
            self._quiet = True
            target.run_until(target.agenda.now_us + QUIET_US)
            if self._quiet:
                break
        for unit in self.units:
            for name, _, value, *_ in Console(target, unit).ask("io")[0]:
                self.values.put((unit.name, name), value)
        self._following = True

    def stop(self) -> None:
        self._target.listeners.remove(self._hear)

    def labels(self, keys: Iterable[tuple[str, str]]) -> set[str]:
        return {f"{name} of {unit}" if len(self.units) > 1 else name for unit, name in keys}

    def _hear(self, event: Event) -> None:
        self._quiet = False
        if event.kind == "input" and event.subject.endswith(".axles"):
            if isinstance(event.detail, int):
                self.axles[event.controller, event.subject.removesuffix(".axles")] += event.detail
        elif event.kind in ("input", "output"):
            self.values.put((event.controller, event.subject), event.detail)
        elif event.detail == "too-slow" and self._following:
            raise BenchError(
                f"the console of {event.controller} cannot keep up with the wiring check. "
                "Raise its baud rate, or find the input that chatters."
            )
