"""The console's serial port."""

from ..interfaces import Terminal
from .serial_port import ReopeningPort


class SerialTerminal(Terminal):
    def __init__(self, port: ReopeningPort) -> None:
        self._port = port
        self._buffer = bytearray(64)
        self._place = self._end = 0

    def receive(self) -> int:
        if self._place == self._end:
            try:
                self._place, self._end = 0, self._port.readinto(self._buffer)
            except OSError:
                return -1
            if not self._end:
                return -1
        self._place += 1
        return self._buffer[self._place - 1]

    def send(self, data: bytes | bytearray, start: int) -> int:
        try:
            return start + self._port.write_some(data[start:])
        except OSError:
            return len(data)  # as on a wire with nobody at its end
