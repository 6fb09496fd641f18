"""Turns the signals that would end this process into an orderly exit."""

import signal
import threading
from typing import Self

from ..files.problems import Terminated

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT")


class OrderlyExit:
    """The first signal raises. Later ones must not cut the clearing up short."""

    def __init__(self) -> None:
        self._before = {}
        self.leaving = False

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, it) for it in _NAMES if hasattr(signal, it)):
                # Under nohup a hang-up is meant to be ignored.
                if signal.getsignal(number) != signal.SIG_IGN:
                    self._before[number] = signal.signal(number, self._leave)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._before.items():
            signal.signal(number, handler)

    def _leave(self, number: int, _: object) -> None:
        if not self.leaving:
            self.leaving = True
            raise KeyboardInterrupt if number == signal.SIGINT else Terminated(number)
