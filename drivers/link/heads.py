"""What a counting head tells: running totals for each way, speed and health."""

from ...hal import ticks
from ...hal.image import Image
from ...hal.interfaces import DAMPED, ERRORS, HEAD_FIELDS, SPEED_KMH, WheelCounter
from .cargo import Receiver, Sender

HEAD_BYTES = 8  # FORWARD, BACKWARD and ERRORS in two bytes each, then flags and speed
_FLAGS_AT = 6
_DAMPED_SHIFT = 4
_COUNTING = 0x40
_OK = 0x80


class HeadSender(Sender):
    def __init__(
        self, image: Image, counter: WheelCounter, heads: list[dict], sent: list[str]
    ) -> None:
        """`heads` are all of the counter's."""
        self._image = image
        self._counter = counter
        names = [it["name"] for it in heads]
        self._inputs = [
            (
                names.index(it) * counter.stride,
                image.input_index(it + ".free"),
                image.input_index(it + ".ok"),
            )
            for it in sent
        ]
        self.length = HEAD_BYTES * len(sent)

    def pack(self, frame: bytearray, at: int, now_ms: int) -> None:
        image = self._image
        totals = self._counter.totals
        for base, free, ok in self._inputs:
            for field in range(ERRORS + 1):
                frame[at + 2 * field] = totals[base + field] >> 8 & 0xFF
                frame[at + 2 * field + 1] = totals[base + field] & 0xFF
            kmh = min(totals[base + SPEED_KMH], 0xFFF)
            flags = totals[base + DAMPED] << _DAMPED_SHIFT | _OK * image.inputs[ok]
            counting = _COUNTING * (image.fresh[free] & image.fresh[ok])
            frame[at + _FLAGS_AT] = flags | counting | kmh >> 8
            frame[at + _FLAGS_AT + 1] = kmh & 0xFF
            at += HEAD_BYTES


class RemoteWheels(WheelCounter, Receiver):
    """Totals of its own, which move as the sender's do and outlast its restarts."""

    def __init__(self, image: Image, heads: list[dict]) -> None:
        self._image = image
        self._heads = [
            (it["slot"] * HEAD_BYTES, image.input_index(it["name"] + ".ok") if it["ok"] else -1)
            for it in heads
        ]
        self.totals = self._totals = [0] * (HEAD_FIELDS * len(heads))
        self._theirs = list(self._totals)
        self._heard = self._counting = False
        self._serial = 0

    def poll(self) -> int:
        return self._serial if self._counting else -1

    def unpack(self, frame: bytearray, at: int, now_ms: int, restarted: bool) -> None:
        totals = self._totals
        counting = True
        base = 0
        for offset, ok in self._heads:
            place = at + offset
            for field in range(base, base + ERRORS + 1):
                theirs = frame[place] << 8 | frame[place + 1]
                if not restarted:
                    totals[field] = ticks.add(totals[field], theirs - self._theirs[field] & 0xFFFF)
                self._theirs[field] = theirs
                place += 2
            if restarted and self._heard:
                # Wheels may have passed while it was down.
                totals[base + ERRORS] = ticks.add(totals[base + ERRORS], 1)
            flags = frame[place]
            totals[base + DAMPED] = flags >> _DAMPED_SHIFT & 3
            totals[base + SPEED_KMH] = (flags & 15) << 8 | frame[place + 1]
            if not flags & _COUNTING:
                counting = False
            elif ok >= 0:
                self._image.set_input(ok, flags >> 7)
            base += HEAD_FIELDS
        self._heard = True
        self._counting = counting
        self._serial = ticks.add(self._serial, 1)

    def expire(self) -> None:
        self._counting = False
        for _, ok in self._heads:
            if ok >= 0:
                self._image.expire_input(ok)
