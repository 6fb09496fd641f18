"""Takes requests from a terminal and sends their answers, a little after each scan."""

import json

from ...hal.interfaces import Driver, Terminal
from .events import Events
from .framing import RequestError, frame, unframe
from .line import LINE_LIMIT, Line
from .requests import Requests

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterator

PROMPT = b"wayside> "
ROWS_PER_SCAN = 3
_LONGEST_TAG = 8


class Console(Driver):
    """An answer gives rows, raw bytes, or None for "not yet". Only `do_chores` allocates."""

    def __init__(self, terminal: Terminal, requests: Requests, events: Events) -> None:
        self._terminal = terminal
        self._requests = requests
        self._events = events
        self._line = Line(terminal)
        self._answer: Iterator[Any] | None = None
        self._tag = self._watch_tag = ""  # empty for a person
        self._rows = 0
        self._sending: bytes | bytearray = b""
        self._sent = 0
        self.litter = 0  # roughly the bytes of garbage left so far

    def do_chores(self) -> None:
        line = self._line
        line.receive()
        if line.interrupted:
            line.interrupted = False
            if not (self._answer and self._tag):
                self._answer = None
                self._events.watch(None)
                line.echo[:] = b"^C\r\n" + PROMPT
        if self._sent == len(self._sending):
            self._sent = 0
            try:
                self._sending = self._next_piece()
            except MemoryError:
                self._answer = None
                self._events.watch(None)
                line.clear()
                self._sending = b""
            # Raw bytes come in a buffer that is used again.
            if self._sending and not isinstance(self._sending, bytearray):
                self.litter += 200 + 6 * len(self._sending)

    def poll(self, now_ms: int) -> None:
        if self._sent < len(self._sending):
            self._sent = self._terminal.send(self._sending, self._sent)

    def busy(self) -> bool:
        return self._sent < len(self._sending) or self._answer is not None

    def _next_piece(self) -> bytes | bytearray:
        line = self._line
        if self._answer:
            return self._continue()
        if line.echo:
            piece = bytes(line.echo)
            line.echo[:] = b""
            return piece
        if line.complete:
            self._answer = self._begin(bytes(line.text), line.overlong)
            line.clear()
            return self._continue()
        piece = b""
        if self._events.waiting():
            for _ in range(ROWS_PER_SCAN):
                if row := self._events.next_watched():
                    piece += self._format(self._watch_tag, row)
        return piece

    def _begin(self, text: bytes, overlong: bool) -> "Iterator[Any]":
        self._rows = 0
        self._tag = "?" if text[:1] == b"$" else ""
        if overlong:
            raise RequestError("too-long", f"A line holds {LINE_LIMIT} bytes at most.")
        try:
            parts = unframe(text) if self._tag else ("", text.decode())
        except UnicodeError:
            raise RequestError("not-text", "That was not UTF-8. Check the baud rate.") from None
        if not parts or (self._tag and not 0 < len(parts[0]) <= _LONGEST_TAG):
            raise RequestError("checksum", "The line was damaged. Send it again.")
        self._tag = parts[0]
        words = parts[1].split()
        # Any line ends a person's watch. A program's goes on beside its other requests.
        if words[:1] == ["watch"] or not self._watch_tag or (words and not self._tag):
            self._events.watch(None)
            self._watch_tag = self._tag
        if words:
            yield from self._requests.answer(words, self._tag != "")

    def _continue(self) -> bytes | bytearray:
        piece = b""
        try:
            for _ in range(ROWS_PER_SCAN):
                row = next(self._answer)  # pyright: ignore[reportArgumentType]
                if row is None:
                    break
                if not isinstance(row, tuple):
                    return piece + row if piece else row
                self._rows += 1
                piece += self._format(self._tag, row)
            return piece
        except StopIteration:
            return piece + self._end("", "")
        except RequestError as error:
            return piece + self._end(*error.args)
        except Exception as error:
            # Nothing that is typed here may take the crossing down.
            return piece + self._end("failed", "The console failed: " + repr(error))

    def _end(self, code: str, sentence: str) -> bytes:
        self._answer = None
        if self._tag:
            ending = {"error": code, "text": sentence} if code else {"rows": self._rows}
            return frame(self._tag, json.dumps(ending))
        watching = self._events.watching() and not self._watch_tag
        return (sentence + "\r\n" if code else "").encode() + (b"" if watching else PROMPT)

    def _format(self, tag: str, row: tuple) -> bytes:
        if tag:
            return frame(tag, json.dumps(row))
        cells = ["-" if cell is None else str(cell) for cell in row]
        return (
            f"{cells[0]:23} " + " ".join([f"{it:12}" for it in cells[1:]])
        ).rstrip().encode() + b"\r\n"
