"""Questions to a Wayside console on a rig, while the field goes on."""

from typing import Any

from ..diag.link import ANSWER_S, TRIES
from ..diag.session import DamagedAnswerError, NoAnswerError, Session
from ..field.agenda import MS
from ..files.problems import BenchError
from ..sim.target import Target
from ..sim.unit import Unit

LOOK_US = 10 * MS


class Console:
    """It is also the port that its session reads."""

    def __init__(self, target: Target, unit: Unit) -> None:
        self._target, self._unit = target, unit
        self._unread = bytearray()
        self._session = Session(self)

    def ask(self, request: str, patience_s: float = ANSWER_S) -> tuple[list[list], bytes]:
        """The rows after the heading, and any raw bytes."""
        listeners = self._unit.console_listeners
        listeners.append(self._unread.extend)
        try:
            for _ in range(TRIES):
                try:
                    rows, raw = self._session.ask(request, patience_s)
                except DamagedAnswerError:
                    continue
                except NoAnswerError as error:
                    raise NoAnswerError(
                        f"the console of {self._unit.name} does not answer. Check its cable, "
                        "its baud rate, and that the controller has power."
                    ) from error
                return rows[1:], raw
        finally:
            listeners.remove(self._unread.extend)
        raise BenchError(f"the console of {self._unit.name} is too noisy. Check its cable.")

    def values(self, request: str, patience_s: float = ANSWER_S) -> dict[str, Any]:
        return {row[0]: row[1] for row in self.ask(request, patience_s)[0] if len(row) > 1}

    @property
    def in_waiting(self) -> int:
        return len(self._unread)

    def write(self, data: bytes) -> None:
        self._unit.type(data)

    def read(self, size: int) -> bytes:
        if not self._unread:
            self._target.run_until(self._target.agenda.now_us + LOOK_US)
        data = bytes(self._unread[:size])
        del self._unread[:size]
        return data
