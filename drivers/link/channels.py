"""What one channel tells the other: some of its outputs, and where it is in its flash."""

from ...hal import ticks
from ...hal.image import Image
from .cargo import Receiver, Sender

FLASH_MS = 1000
# A channel that is behind by less stays as it is, or the two would drive each other on.
IN_STEP_MS = 20
_FLASH_BYTES = 2
_LIT = 0x80


def channel_bytes(bits: int) -> int:
    return _FLASH_BYTES + (bits + 7) // 8


def _phase_ms(image: Image, now_ms: int) -> int:
    return (ticks.since(now_ms, image.flash_at_ms) % FLASH_MS + image.flash_ms) % FLASH_MS


class ChannelSender(Sender):
    def __init__(self, image: Image, config: dict) -> None:
        self._image = image
        self._bits = [image.output_index("own." + name) for name in config["bits"]]
        self._dark = image.output_index("lights.dark")
        self.length = channel_bytes(len(self._bits))

    def pack(self, frame: bytearray, at: int, now_ms: int) -> None:
        levels = self._image.outputs
        phase_ms = _phase_ms(self._image, now_ms)
        frame[at] = phase_ms >> 8 | (0 if levels[self._dark] else _LIT)
        frame[at + 1] = phase_ms & 0xFF
        at += _FLASH_BYTES
        bit = 0
        for index in self._bits:
            before = frame[at + (bit >> 3)] if bit & 7 else 0
            frame[at + (bit >> 3)] = before | levels[index] << (bit & 7)
            bit += 1


class ChannelReceiver(Receiver):
    def __init__(self, image: Image, config: dict) -> None:
        self._image = image
        self._bits = [image.input_index("other." + name) for name in config["bits"]]
        self._dark = image.output_index("lights.dark")
        self._frame_ms = config["frame_ms"]

    def unpack(self, frame: bytearray, at: int, now_ms: int, restarted: bool) -> None:
        image = self._image
        if frame[at] >> 7 != image.outputs[self._dark]:
            theirs_ms = ((frame[at] & 3) << 8 | frame[at + 1]) + self._frame_ms
            ahead_ms = (theirs_ms - _phase_ms(image, now_ms)) % FLASH_MS
            # Any delay makes the other seem behind, so only the one that is behind moves.
            image.flash_behind_ms = ahead_ms if IN_STEP_MS <= ahead_ms <= FLASH_MS // 2 else 0
        at += _FLASH_BYTES
        bit = 0
        for index in self._bits:
            image.set_input(index, frame[at + (bit >> 3)] >> (bit & 7) & 1)
            bit += 1

    def expire(self) -> None:
        for index in self._bits:
            self._image.expire_input(index)
