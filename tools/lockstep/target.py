"""Boards and the field in step. Time moves only when all have agreed."""

import tempfile
from pathlib import Path
from typing import Self

from ...firmware.log.writer import FLUSH_MS
from ..bench.pair import pairs_of
from ..field.agenda import MS, SECOND
from ..sim.target import TargetOf
from ..site.load import Site
from .board_unit import BoardUnit

# Boards run side by side for this long, so what one does may reach another this late.
STRIDE_US = 4 * MS


class BoardTarget(TargetOf[BoardUnit]):
    slice_us = SECOND

    def __init__(self, site: Site, controller: str | None = None) -> None:
        super().__init__(site, controller)
        self.pairs = pairs_of(self.agenda, self.units.values())
        for unit in self.units.values():
            unit.join(self.pairs)

    def __enter__(self) -> Self:
        self._scratch_folder = tempfile.TemporaryDirectory(prefix="wayside-")
        for name, unit in self.units.items():
            unit.install(Path(self._scratch_folder.name, name))
        return super().__enter__()

    def __exit__(self, *_: object) -> None:
        for unit in self.units.values():
            unit.stop_process()
        self._scratch_folder.cleanup()

    def run_until(self, end_us: int) -> None:
        agenda = self.agenda
        while agenda.now_us < end_us:
            due_us = agenda.next_us()
            until_us = end_us if due_us is None else min(end_us, due_us)
            running = [it for it in self.units.values() if it.has_process]
            if len(running) > 1:
                until_us = min(until_us, agenda.now_us + STRIDE_US)
            if until_us > agenda.now_us:
                # All are asked before any is waited for, so that they use a processor each.
                for unit in [it for it in running if it.run_on(until_us)]:
                    unit.collect(until_us)
                until_us = min([until_us, *(it.reached_us for it in running)])
            agenda.run_until(until_us)

    def stored_log(self) -> bytes:
        self.run_until(self.agenda.now_us + (FLUSH_MS + 500) * MS)
        return self.lead.read_log()
