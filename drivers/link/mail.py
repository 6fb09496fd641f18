"""What block cases tell each other, and pass on along the line.

A message is some of one case's outputs, meant for one other case. Its first bit is set for as
long as every link on its way is sound.
"""

from ...hal.image import Image
from ..octets import copy, differs
from .cargo import Receiver, Sender


class MailSender(Sender):
    def __init__(self, image: Image, config: dict, heads: Sender) -> None:
        self._levels = image.outputs
        self._heads = heads
        self._own = [
            (offset, [image.output_index("tell." + it) for it in names])
            for offset, names in config["own"]
        ]
        self.passing = bytearray(config["bytes"])  # the other link's receiver fills it
        self.length = heads.length + len(self.passing)

    def pack(self, frame: bytearray, at: int, now_ms: int) -> None:
        self._heads.pack(frame, at, now_ms)
        at += self._heads.length
        copy(frame, at, self.passing, 0, len(self.passing))
        levels = self._levels
        for offset, indexes in self._own:
            bit = (at + offset) << 3
            for index in indexes:
                if levels[index]:
                    frame[bit >> 3] |= 1 << (bit & 7)
                bit += 1


class MailReceiver(Receiver):
    """`onward` is what the link on the case's other side passes on."""

    def __init__(self, image: Image, config: dict, heads: Receiver, onward: bytearray) -> None:
        self._image = image
        self._heads = heads
        self._at = config["at"]
        self._runs = config["runs"]
        self._onward = onward
        self._messages = [
            (
                offset,
                bytearray((len(names) + 7) // 8),
                [image.input_index(it) if it else -1 for it in names],
            )
            for offset, names in config["own"]
        ]

    def unpack(self, frame: bytearray, at: int, now_ms: int, restarted: bool) -> None:
        self._heads.unpack(frame, at, now_ms, restarted)
        at += self._at
        for start, to, count in self._runs:
            copy(self._onward, to, frame, at + start, count)
        for offset, last, indexes in self._messages:
            if differs(frame, at + offset, last, len(last)):
                copy(last, 0, frame, at + offset, len(last))
                self._deliver(last, indexes)

    def expire(self) -> None:
        self._heads.expire()
        for _, to, count in self._runs:
            for place in range(to, to + count):
                self._onward[place] = 0
        for _, last, indexes in self._messages:
            last[0] = 0
            self._deliver(last, indexes)

    def _deliver(self, message: bytearray, indexes: list[int]) -> None:
        image = self._image
        bit = 0
        for index in indexes:
            if index >= 0 and message[0] & 1:
                image.set_input(index, message[bit >> 3] >> (bit & 7) & 1)
            elif index >= 0:
                image.expire_input(index)
            bit += 1
