"""The kinds of exchange that a module is given, and what each reply means."""

from ...hal import ticks
from ...hal.image import Image
from ..contact import Contact
from .request import READ_COILS, WRITE_COILS, WRITE_HOLDING, Request, pack

# Uptime moves once a second, so a module whose counter stands for longer is repeating itself.
FROZEN_MS = 2000
UPTIME_SLACK_S = 2

NOT_ARMED = "not-armed"
RESTARTED = "restarted"
FROZEN = "frozen"
OUTPUTS_DIFFER = "outputs-differ"
NO_MEASUREMENT = "no-measurement"


class Exchange:
    """On its own, a request whose answer does not matter."""

    def __init__(self, unit: int, function: int, address: int, count: int) -> None:
        self.request = Request(unit, function, address, count)

    def prepare(self, armed: bool) -> None:
        """Just before the request is sent."""

    def accept(self, now_ms: int) -> str:
        """Use the answer. Anything but "" is a reason to stop trusting the module."""
        return ""


class Write(Exchange):
    """Fixed values: a setting, or a command such as "clear the trip"."""

    def __init__(self, unit: int, step: dict) -> None:
        function = WRITE_COILS if step["function"] == READ_COILS else WRITE_HOLDING
        super().__init__(unit, function, step["address"], len(step["values"]))
        self.request.data = pack(function, step["values"])
        self.request.seal()


class Expect(Exchange):
    """Reads back values that must hold."""

    def __init__(self, unit: int, step: dict, complaint: str) -> None:
        super().__init__(unit, step["function"], step["address"], len(step["values"]))
        self._expected = pack(step["function"], step["values"])
        self._complaint = complaint

    def accept(self, now_ms: int) -> str:
        return "" if self.request.data == self._expected else self._complaint


class WriteOutputs(Exchange):
    def __init__(self, unit: int, image: Image, block: dict) -> None:
        super().__init__(unit, WRITE_COILS, block["address"], block["count"])
        self._levels = image.outputs
        self._bytes: list[list[tuple[int, int]]] = [[] for _ in self.request.data]
        for point in block["points"]:
            bit = point["offset"]
            self._bytes[bit >> 3].append((image.output_index(point["name"]), bit & 7))

    def prepare(self, armed: bool) -> None:
        data = self.request.data
        levels = self._levels
        for place in range(len(data)):
            byte = 0
            # Nothing is energised until the module is known to drop it by itself.
            if armed:
                for index, bit in self._bytes[place]:
                    byte |= levels[index] << bit
            if byte != data[place]:
                data[place] = byte
                self.request.seal()


class ReadBackOutputs(Exchange):
    def __init__(self, unit: int, block: dict, written: WriteOutputs) -> None:
        super().__init__(unit, READ_COILS, block["read_back_address"], block["count"])
        self._written = written.request

    def accept(self, now_ms: int) -> str:
        return "" if self.request.data == self._written.data else OUTPUTS_DIFFER


class ReadInputs(Exchange):
    contacts: list[Contact]

    def expire(self) -> None:
        for contact in self.contacts:
            contact.expire()

    def spoil(self, reason: str) -> None:
        """The module may not have been working, which is worse than not being heard."""


class ReadBits(ReadInputs):
    def __init__(self, unit: int, image: Image, block: dict) -> None:
        super().__init__(unit, block["function"], block["address"], block["count"])
        self.contacts = [Contact(image, point) for point in block["points"]]
        self._offsets = [point["offset"] for point in block["points"]]
        self._previous = bytearray(len(self.request.data))
        self._settled = False

    def accept(self, now_ms: int) -> str:
        data = self.request.data
        if self._settled and data == self._previous:
            return ""
        self._settled = True
        for index in range(len(data)):
            self._previous[index] = data[index]
        for index in range(len(self.contacts)):
            bit = self._offsets[index]
            if self.contacts[index].sample(data[bit >> 3] >> (bit & 7) & 1, now_ms):
                self._settled = False
        return ""

    def expire(self) -> None:
        self._settled = False
        super().expire()


class Number:
    """One or two registers, always read in one request so that the halves belong together."""

    def __init__(self, config: dict) -> None:
        self._wide = config["words"] == 2
        self._low = 2 if self._wide and config["high_word_first"] else 0
        self._signed = config["signed"]

    def decode(self, data: bytearray) -> int | None:
        """None outside +-2^30, where MicroPython would allocate and error markers lie."""
        low = data[self._low] << 8 | data[self._low + 1]
        if not self._wide:
            return low - 0x10000 if self._signed and low >= 0x8000 else low
        high = data[2 - self._low] << 8 | data[3 - self._low]
        if self._signed and high >= 0x8000:
            high -= 0x10000
        return high * 0x10000 + low if -0x4000 < high < 0x4000 else None


class ReadWindow(ReadInputs):
    """A measured value as a contact: closed while it lies between two limits."""

    def __init__(self, unit: int, image: Image, block: dict) -> None:
        super().__init__(unit, block["function"], block["address"], block["words"])
        self.contacts = [Contact(image, point) for point in block["points"]]
        self._windows = [point["window"] for point in block["points"]]
        self._number = Number(block)
        self._error = block["error"]
        self._readings = image.readings
        for contact in self.contacts:
            image.readings[contact.index] = 0

    def accept(self, now_ms: int) -> str:
        value = self._number.decode(self.request.data)
        if value is None or value == self._error:
            return NO_MEASUREMENT
        for index in range(len(self.contacts)):
            low, high = self._windows[index]
            self._readings[self.contacts[index].index] = value
            self.contacts[index].sample(1 if low <= value <= high else 0, now_ms)
        return ""


class ReadLifeSign(Exchange):
    """A counter that must keep moving. An uptime must also keep up with our own clock."""

    def __init__(self, unit: int, config: dict) -> None:
        super().__init__(unit, config["function"], config["address"], config["words"])
        self._number = Number(config)
        self._is_uptime = config["uptime"]
        self._value = -1
        self._moved_ms = 0
        self._frozen = False

    def accept(self, now_ms: int) -> str:
        data = self.request.data
        value = self._number.decode(data)
        if value is None:
            value = (data[0] ^ data[2]) << 8 | data[1] ^ data[3]
        if value == self._value:
            self._frozen = self._frozen or ticks.since(now_ms, self._moved_ms) >= FROZEN_MS
            return FROZEN if self._frozen else ""
        # After a long silence, a module that restarted early in it shows more than before.
        passed_s = ticks.since(now_ms, self._moved_ms) // 1000
        least = self._value + max(0, passed_s - (passed_s >> 6) - UPTIME_SLACK_S)
        restarted = self._is_uptime and self._value >= 0 and value < least
        self._value = value
        self._moved_ms = now_ms
        self._frozen = False
        return RESTARTED if restarted else ""
