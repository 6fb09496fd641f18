"""The frame, as docs/link.md gives it, and how one is found among whatever arrives."""

from ...hal import ticks
from ...hal.interfaces import SerialPort
from ..octets import copy, crc16

SYNC = 0xD2
LENGTH_AT = 1
SENDER_AT = 2  # the number of stations times 16, plus the sender's place
STAMP_AT = 3  # the sender's boot identity, then its sequence number
BOOT_BYTES = 4
STAMP_BYTES = 8
ECHOES_AT = 11  # the last stamp heard from each other station
CHECK_BYTES = 4
CODE_BYTES = 8
CRC_BYTES = 2
SHORTEST = 33
USUAL_LONGEST = 120
LONGEST = 255  # only the links of a long line need more
_CHUNK_BYTES = 64


def check_at(stations: int) -> int:
    return ECHOES_AT + STAMP_BYTES * (stations - 1)


def length_of(stations: int, cargo_bytes: int) -> int:
    return check_at(stations) + CHECK_BYTES + cargo_bytes + CODE_BYTES + CRC_BYTES


def echo_at(sender: int, echoed: int) -> int:
    return ECHOES_AT + STAMP_BYTES * (echoed - 1 if echoed > sender else echoed)


def sequence_in(frame: bytearray, stamp_at: int) -> int:
    """-1 for one that no station sends, and for which MicroPython would allocate."""
    at = stamp_at + BOOT_BYTES
    if frame[at] > 0x3F:
        return -1
    return frame[at] << 24 | frame[at + 1] << 16 | frame[at + 2] << 8 | frame[at + 3]


class Finder:
    """Goes by length and CRC. Silence frames nothing, as a USB adapter delivers in pieces."""

    def __init__(self, port: SerialPort, longest: int) -> None:
        self._port = port
        self._chunk = bytearray(_CHUNK_BYTES)
        self._buffer = bytearray(longest + _CHUNK_BYTES)
        self._start = self._end = 0
        self.frame = bytearray(longest)
        self.stray_bytes = 0

    def listen(self) -> int:
        """Gives how many bytes came. Call `find` until it gives 0 before listening again."""
        got = self._port.readinto(self._chunk)
        if got:
            buffer = self._buffer
            kept = copy(buffer, 0, buffer, self._start, self._end - self._start)
            self._start = 0
            self._end = kept + copy(buffer, kept, self._chunk, 0, got)
        return got

    def find(self) -> int:
        """Puts the next frame into `frame`, and gives its length, or 0."""
        buffer = self._buffer
        while self._end - self._start > SENDER_AT:
            start = self._start
            length = buffer[start + LENGTH_AT]
            if buffer[start] == SYNC and SHORTEST <= length <= len(self.frame):
                if self._end - start < length:
                    break
                if not crc16(buffer, start, start + length):
                    self._start += length
                    return copy(self.frame, 0, buffer, start, length)
            self._start += 1
            self.stray_bytes = ticks.add(self.stray_bytes, 1)
        return 0

    def waiting(self) -> int:
        """Bytes that may begin a frame."""
        return self._end - self._start

    def forget(self) -> None:
        self.stray_bytes = ticks.add(self.stray_bytes, self._end - self._start)
        self._start = self._end
