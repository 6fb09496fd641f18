"""Gathers typed bytes into a line, and echoes them as a terminal's user expects."""

from ...hal.interfaces import Terminal

LINE_LIMIT = 200
BYTES_PER_SCAN = 48
_CTRL_C = 3
_CTRL_U = 21
_ESCAPE = 27
_DOLLAR = 36
_EQUALS = 61


class Line:
    def __init__(self, terminal: Terminal) -> None:
        self._terminal = terminal
        self.text = bytearray()
        self.complete = False
        self.overlong = False
        self.interrupted = False
        self.echo = bytearray()
        self._previous = 0
        self._in_escape = False

    def receive(self) -> None:
        """A complete line stays until `clear`, and holds back what follows it."""
        for _ in range(BYTES_PER_SCAN):
            byte = -1 if self.complete else self._terminal.receive()
            if byte < 0:
                return
            self._take(byte)
            self._previous = byte

    def clear(self) -> None:
        self.text[:] = b""
        self.complete = self.overlong = False

    def framed(self) -> bool:
        return len(self.text) > 0 and self.text[0] == _DOLLAR

    def _take(self, byte: int) -> None:
        if self._in_escape and byte >= 32 and byte != _DOLLAR:
            # An arrow key is ESC [ A, and other keys have digits before their last byte.
            self._in_escape = byte < 64 or self._previous == _ESCAPE
            return
        self._in_escape = byte == _ESCAPE
        if byte == 13 or (byte == 10 and self._previous != 13):
            self._show(b"\r\n")
            self.complete = True
        elif byte == _CTRL_C or byte == _CTRL_U:
            self.clear()
            self.interrupted = True
        elif byte == 8 or byte == 127:
            self._rub_out()
        elif byte >= 32:
            if byte == _DOLLAR:  # a program need not know what was left on the line
                self.clear()
            if len(self.text) == LINE_LIMIT:
                self.overlong = True
                return
            secret = self._in_secret() and byte != 32
            self.text.append(byte)
            if not self.framed() and len(self.echo) < LINE_LIMIT:
                self.echo.append(42 if secret else byte)

    def _in_secret(self) -> bool:
        place = len(self.text) - 1
        while place >= 0 and 48 <= self.text[place] <= 57:
            place -= 1
        return place >= 0 and self.text[place] == _EQUALS

    def _rub_out(self) -> None:
        end = len(self.text) - 1
        if end >= 0:
            while end and self.text[end] & 0xC0 == 0x80:
                end -= 1
            self._show(b"\b \b")
            self.text[end:] = b""

    def _show(self, data: bytes) -> None:
        if not self.framed() and len(self.echo) < LINE_LIMIT:
            self.echo.extend(data)
