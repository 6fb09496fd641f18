"""Contacts on the board's own pins."""

from ..hal.image import Image
from ..hal.interfaces import Driver, InputPins
from .contact import Contact


class PinInputs(Driver):
    def __init__(self, image: Image, pins: InputPins, points: list[dict]) -> None:
        self._image = image
        self._pins = pins
        self._contacts = [Contact(image, point) for point in points]
        self._levels = 0
        self._all = self._unsettled = (1 << len(points)) - 1  # a bit for each contact
        self._lost = False

    def read(self, now_ms: int) -> None:
        try:
            levels = self._pins.read()
        except OSError:
            self._set_lost(True)
            return
        due = levels ^ self._levels | self._unsettled
        if not due:
            return
        self._set_lost(False)
        self._levels = levels
        self._unsettled = 0
        bit = 1
        for contact in self._contacts:
            if due & bit and contact.sample(1 if levels & bit else 0, now_ms):
                self._unsettled |= bit
            bit <<= 1

    def _set_lost(self, lost: bool) -> None:
        if lost == self._lost:
            return
        self._lost = lost
        self._image.count_device_down(1 if lost else -1)
        self._image.note("module", "pins", "port-lost" if lost else "ready")
        if lost:
            self._unsettled = self._all
            for contact in self._contacts:
                contact.expire()
