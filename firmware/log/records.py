"""The records of format 1. docs/log-format.md gives the bytes."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterator

TICK_MS = 10
STALE = 2  # as an input's state. For axles it stands for -1
VALUE_FOLLOWS = 3
QUIET_LIMIT = 2

# A record begins with one number. Under SHORT_STEPS it is a step that came within SHORT_TICKS.
SHORT_TICKS = 23
SHORT_STEPS = 69
STEP = 69  # to 71, by the number of quiet steps before it
SCAN = 72  # to 74 likewise: a scan in which the logic did not step
NOTE = 75
COMMAND = 76
READING = 77
POINT = 80  # and from here on, four numbers for each input and output

# The words that every train brings take one byte. This list can never change.
WORDS = (
    "",
    "road",
    "demand",
    "departures",
    "pre-ring",
    "closing",
    "opening",
    "open",
    "train-announced",
    "island-occupied",
)
_NUMBER = 15
_TEXT = 16
_TEXT_LIMIT = 200  # characters


def put(buffer: bytearray, number: int) -> None:
    while number > 127:
        buffer.append(number & 127 | 128)
        number >>= 7
    buffer.append(number)


def put_signed(buffer: bytearray, number: int) -> None:
    put(buffer, ~(number << 1) if number < 0 else number << 1)


def put_word(buffer: bytearray, word: str | int) -> None:
    if isinstance(word, int):
        buffer.append(_NUMBER)
        put_signed(buffer, word)
    elif word in WORDS:
        buffer.append(WORDS.index(word))
    else:
        text = word[:_TEXT_LIMIT].encode()
        put(buffer, _TEXT + len(text))
        buffer.extend(text)


class Reader:
    """Past the end it raises IndexError, and on anything else that is wrong, ValueError."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.place = 0

    def number(self) -> int:
        number = 0
        for shift in range(0, 56, 7):
            byte = self.data[self.place]
            self.place += 1
            number |= (byte & 127) << shift
            if byte < 128:
                return number
        raise ValueError

    def signed(self) -> int:
        number = self.number()
        return ~(number >> 1) if number & 1 else number >> 1

    def word(self) -> str | int:
        code = self.number()
        if code < _TEXT:
            return self.signed() if code == _NUMBER else WORDS[code]
        start = self.place
        self.place += code - _TEXT
        if self.place > len(self.data):
            raise IndexError
        return str(self.data[start : self.place], "utf-8")

    def records(self, t_ms: int, scan_ms: int) -> "Iterator[tuple[int, int, Any, Any]]":
        """Gives (time, kind, subject, value).

        STEP and SCAN: how many quiet steps came since the last such record, and that one's time.
        POINT and READING: the place in the legend, and the value. NOTE and COMMAND: its fields.
        """
        data = self.data
        while self.place < len(data):
            code = data[self.place]
            if code < 128:
                self.place += 1
            else:
                code = self.number()
            if code >= POINT:
                state = code & 3
                value = self.signed() if state == VALUE_FOLLOWS else -1 if state == STALE else state
                yield t_ms, POINT, (code - POINT) >> 2, value
            elif code < NOTE:
                if code < SHORT_STEPS:
                    quiet, ticks = code // SHORT_TICKS, code % SHORT_TICKS
                else:
                    quiet, ticks = (code - STEP) % 3, self.number()
                before_ms = t_ms
                t_ms += quiet * scan_ms + ticks * TICK_MS
                yield t_ms, STEP if code < SCAN else SCAN, quiet, before_ms
            elif code == READING:
                yield t_ms, READING, self.number(), self.signed()
            elif code <= COMMAND:
                yield t_ms, code, None, (self.word(), self.word(), self.word(), self.word())
            else:
                raise ValueError
