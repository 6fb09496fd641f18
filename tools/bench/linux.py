"""The target in real time: the real processes, their C threads, and pymodbus modules."""

import asyncio
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from ...firmware.config import Configuration
from ...firmware.log.writer import FLUSH_MS
from ..field.agenda import MS, SECOND
from ..files.problems import ControllerEndedError
from ..sim.target import TargetOf
from ..site.load import Site
from .linux_unit import LinuxUnit
from .pair import pairs_of

LONGEST_NAP_US = 5 * MS


class LinuxTarget(TargetOf[LinuxUnit]):
    title = "the Linux controller's own process, on ptys"
    real_time = True
    slice_us = 100 * MS
    _loop: asyncio.AbstractEventLoop

    def __init__(self, site: Site, controller: str | None = None) -> None:
        super().__init__(site, controller)
        self.pairs = pairs_of(self.agenda, self.units.values())
        self._epoch_ns = 0
        self._cleanup = ExitStack()
        self._failure: BaseException | None = None

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="wayside-")))
            self._loop = stack.enter_context(asyncio.Runner()).get_loop()
            self._loop.set_exception_handler(self._keep_failure)
            for name, unit in self.units.items():
                # `wayside diag` finds the lead's console by itself.
                own = folder if unit is self.lead else folder / f"controller-{name}"
                unit.serve(stack, self._loop, own, self.pairs)
                self.on_console(name, str(unit.console))
            self._epoch_ns = time.monotonic_ns()
            for unit in self.units.values():
                unit.wire(stack, self._epoch_ns)
            super().__enter__()
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def run_until(self, end_us: int) -> None:
        while self.agenda.now_us < end_us:
            due_us = min(end_us, self.agenda.next_us() or end_us)
            nap_us = min(LONGEST_NAP_US, due_us - self._now_us())
            nap = self._loop.call_later(max(0, nap_us) / SECOND, self._loop.stop)
            self._loop.run_forever()
            nap.cancel()
            self._catch_up()
            if self._failure:
                raise self._failure
            for name, unit in self.units.items():
                if unit.process and unit.process.ended:
                    words = f"the controller {name} ended. {unit.process.last_words}"
                    raise ControllerEndedError(words.strip())

    def stored_log(self) -> bytes:
        self.run_until(self.agenda.now_us + (FLUSH_MS + 500) * MS)
        return self.lead.stored_log()

    def _make_unit(self, config: Configuration, leads: bool, several: bool) -> LinuxUnit:
        site = self.site.path.resolve()
        return LinuxUnit(self.field, config, leads, several, site, self._catch_up)

    def _keep_failure(self, loop: asyncio.AbstractEventLoop, context: dict) -> None:
        """asyncio would only log it, and the run would go on with a broken field."""
        self._failure = self._failure or context.get("exception")

    def _now_us(self) -> int:
        return (time.monotonic_ns() - self._epoch_ns) // 1000

    def _catch_up(self) -> None:
        now_us = self._now_us()
        self.late_us = max(self.late_us, now_us - self.agenda.now_us - LONGEST_NAP_US)
        self.agenda.run_until(now_us)
