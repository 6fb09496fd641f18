"""The modules on one link, served in turn."""

from ...hal import ticks
from ...hal.image import Image
from ...hal.interfaces import Clock, Driver
from . import link, module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator

# A port that is gone fails at once, and would otherwise be tried in every poll.
PORT_RETRY_MS = 100


class Bus(Driver):
    """One cycle writes every output, reads every input, and audits one module."""

    def __init__(
        self, image: Image, master: link.Link, config: dict, counters: dict | None = None
    ) -> None:
        """`counters` has the totals of each head that is counted on a module."""
        self.link = master
        self._name = config["name"]
        self._cycle_from_ms = -1
        self._cycles = self._cycle_ms = self._longest_cycle_ms = 0
        shared: dict = {}
        self.modules = [
            module.Module(image, each, config["stale_after_ms"], counters or {}, shared)
            for each in config["modules"]
        ]
        self._current = len(self.modules) - 1
        self._audited = 0
        self._waiting = False
        self._lost_ms = -1
        self._looked_ms = self._fresh_for_ms = 0

    def read(self, now_ms: int) -> None:
        # No module can go stale sooner than the oldest one could at the last look.
        if ticks.since(now_ms, self._looked_ms) >= self._fresh_for_ms:
            self._looked_ms = now_ms
            self._fresh_for_ms = ticks.MASK
            for each in self.modules:
                self._fresh_for_ms = min(self._fresh_for_ms, each.check_age(now_ms))

    def poll(self, now_ms: int) -> None:
        exchange = None
        if self._waiting:
            outcome = self.link.poll(now_ms)
            if outcome == link.PENDING:
                return
            self._waiting = False
            if outcome == link.PORT_LOST:
                self._lost_ms = now_ms
                for each in self.modules:
                    each.lose(module.PORT_LOST)
            exchange = self.modules[self._current].finish(outcome, now_ms)
        if self._lost_ms >= 0:
            if ticks.since(now_ms, self._lost_ms) < PORT_RETRY_MS:
                return
            self._lost_ms = -1
        if not exchange:
            self._current = (self._current + 1) % len(self.modules)
            if not self._current:
                self._audited = (self._audited + 1) % len(self.modules)
                self._time_cycle(now_ms)
            audit = self._current == self._audited
            exchange = self.modules[self._current].begin_turn(audit, now_ms)
        if exchange:
            self.link.begin(exchange.request, now_ms)
            self._waiting = True

    def statistics(self, clock: Clock) -> "Iterator[tuple]":
        yield self._name, "cycles", self._cycles
        yield self._name, "cycle_ms", self._cycle_ms
        yield self._name, "longest_cycle_ms", self._longest_cycle_ms
        yield self._name, "timeouts", self.link.timeouts
        yield self._name, "refusals", self.link.refusals
        yield self._name, "stray_bytes", self.link.stray_bytes
        for each in self.modules:
            name = self._name + "." + each.name
            yield name, "state", each.state or "starting"
            yield name, "age_ms", each.age_ms(clock.now_ms())
            yield name, "missed", each.missed

    def ages(self, now_ms: int) -> dict:
        return {index: it.age_ms(now_ms) for it in self.modules for index in it.input_indexes()}

    def _time_cycle(self, now_ms: int) -> None:
        if self._cycle_from_ms >= 0:
            self._cycles = ticks.add(self._cycles, 1)
            self._cycle_ms = ticks.since(now_ms, self._cycle_from_ms)
            self._longest_cycle_ms = max(self._longest_cycle_ms, self._cycle_ms)
        self._cycle_from_ms = now_ms
