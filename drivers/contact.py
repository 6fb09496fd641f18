"""One contact on its way to the logic: polarity and debounce."""

from ..hal import ticks
from ..hal.image import Image


class Contact:
    def __init__(self, image: Image, config: dict) -> None:
        self._image = image
        self.index = image.input_index(config["name"])
        self._invert = 1 if config["invert"] else 0
        self._debounce_ms = config["debounce_ms"]
        self._differs_since = -1

    def sample(self, level: int, now_ms: int) -> bool:
        """Take one reading. True means that it needs another before it is believed."""
        image = self._image
        value = level ^ self._invert
        if self._debounce_ms and image.fresh[self.index] and value != image.inputs[self.index]:
            if self._differs_since < 0:
                self._differs_since = now_ms
            if ticks.since(now_ms, self._differs_since) < self._debounce_ms:
                return True
        self._differs_since = -1
        image.set_input(self.index, value)
        return False

    def expire(self) -> None:
        self._image.expire_input(self.index)
