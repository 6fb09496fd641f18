"""A Modbus RTU master that never blocks and never allocates."""

from ...hal import ticks
from ...hal.interfaces import SerialPort
from ..octets import copy, crc16
from .link import ANSWERED, PENDING, PORT_LOST, REFUSED, TIMED_OUT, Link
from .request import READ_COILS, Request

_EXCEPTION_LENGTH = 5
_BUFFER_BYTES = 512
_CHUNK_BYTES = 64


class RtuMaster(Link):
    """Finds its reply by unit, function, length and CRC.

    Silence frames nothing: a USB adapter delivers a reply in pieces tens of milliseconds apart.
    """

    def __init__(self, port: SerialPort, timeout_ms: int, gap_ms: int, echo: bool) -> None:
        super().__init__()
        self._port = port
        self._request = Request(0, READ_COILS, 0, 1)  # a first assignment would allocate
        self._timeout_ms = timeout_ms
        self._gap_ms = gap_ms
        self._echo = echo
        self._chunk = bytearray(_CHUNK_BYTES)
        self._buffer = bytearray(_BUFFER_BYTES)
        self._start = 0  # everything before this is known not to begin the reply
        self._end = 0
        self._sent = False
        self._since_ms = 0
        self._heard_ms = -1

    def begin(self, request: Request, now_ms: int) -> None:
        self._request = request
        self._sent = False
        self._since_ms = now_ms
        if self._heard_ms < 0:
            self._heard_ms = now_ms  # nothing is known of the line before this

    def poll(self, now_ms: int) -> int:
        try:
            outcome = self._receive(now_ms) if self._sent else self._send(now_ms)
        except OSError:
            return PORT_LOST
        if outcome == PENDING and ticks.since(now_ms, self._since_ms) >= self._timeout_ms:
            self.timeouts = ticks.add(self.timeouts, 1)
            return TIMED_OUT
        return outcome

    def _send(self, now_ms: int) -> int:
        if ticks.since(now_ms, self._heard_ms) < self._gap_ms:
            return PENDING
        # What arrives before the request has gone cannot be its answer.
        stray = self._port.readinto(self._chunk)
        if stray:
            self.stray_bytes = ticks.add(self.stray_bytes, stray)
            self._heard_ms = now_ms
        else:
            self._port.write(self._request.frame)
            self._sent = True
            self._since_ms = now_ms
            self._end = 0
            self._start = len(self._request.frame) if self._echo else 0
        return PENDING

    def _receive(self, now_ms: int) -> int:
        chunk = self._chunk
        buffer = self._buffer
        end = self._end
        got = _CHUNK_BYTES
        while got == _CHUNK_BYTES and end + _CHUNK_BYTES <= _BUFFER_BYTES:
            got = self._port.readinto(chunk)
            if got:
                end += copy(buffer, end, chunk, 0, got)
        if end == self._end:
            return PENDING
        self._end = end
        self._heard_ms = now_ms
        return self._search()

    def _search(self) -> int:
        request = self._request
        buffer = self._buffer
        while self._end - self._start >= _EXCEPTION_LENGTH:
            start = self._start
            if buffer[start] == request.unit:
                if buffer[start + 1] == request.function | 0x80:
                    if not crc16(buffer, start, start + _EXCEPTION_LENGTH):
                        self.refusals = ticks.add(self.refusals, 1)
                        return REFUSED
                elif buffer[start + 1] == request.function and (
                    request.is_write or buffer[start + 2] == len(request.data)
                ):
                    if self._end - start < request.reply_length:
                        return PENDING
                    if self._take(start):
                        return ANSWERED
            self._start += 1
            self.stray_bytes = ticks.add(self.stray_bytes, 1)
        return PENDING

    def _take(self, start: int) -> bool:
        request = self._request
        buffer = self._buffer
        if crc16(buffer, start, start + request.reply_length):
            return False
        if request.is_write:
            return self._repeats_request(start)
        # A read of three data bytes is as long as its request, whose echo would pass the CRC.
        if request.reply_length == len(request.frame) and self._repeats_request(start):
            return False
        copy(request.data, 0, buffer, start + 3, len(request.data))
        return True

    def _repeats_request(self, start: int) -> bool:
        for index in range(2, 6):
            if self._buffer[start + index] != self._request.frame[index]:
                return False
        return True
