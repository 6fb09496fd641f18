"""Ptys as the ends of serial cables, each opened by its path."""

import asyncio
import contextlib
import os
import tty
from collections.abc import Callable


class PtyEnd:
    def __init__(self, loop: asyncio.AbstractEventLoop, heard: Callable[[bytes], None]) -> None:
        self._loop = loop
        self._heard = heard
        # Holding both sides open keeps the master from reading errors while its user is away.
        self._master, self._end = os.openpty()
        self.path = os.ttyname(self._end)
        tty.setraw(self._end)
        os.set_blocking(self._master, False)
        loop.add_reader(self._master, self._read)

    def write(self, data: bytes) -> None:
        # Bytes that nobody takes are lost, as on a wire.
        with contextlib.suppress(BlockingIOError):
            os.write(self._master, data)

    def close(self) -> None:
        self._loop.remove_reader(self._master)
        os.close(self._master)
        os.close(self._end)

    def _read(self) -> None:
        with contextlib.suppress(BlockingIOError):
            self._heard(os.read(self._master, 4096))


class PtyCable:
    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        first = PtyEnd(loop, lambda data: self._ends[1].write(data))
        self._ends: list[PtyEnd] = [first, PtyEnd(loop, first.write)]
        self.paths = [end.path for end in self._ends]

    def close(self) -> None:
        for end in self._ends:
            end.close()
