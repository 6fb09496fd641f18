"""Reading a pulse counter."""

from ..pulse_totals import PulseTotals
from .exchanges import ReadInputs


class ReadCounter(ReadInputs):
    def __init__(self, unit: int, block: dict, totals: PulseTotals) -> None:
        super().__init__(unit, block["function"], block["address"], block["words"])
        self.contacts = []
        self._totals = totals
        self._way = block["way"]
        self._wide = block["words"] == 2
        self._low = 2 if self._wide and block["high_word_first"] else 0

    def accept(self, now_ms: int) -> str:
        data = self.request.data
        value = data[self._low] << 8 | data[self._low + 1]
        if self._wide:
            # The top two bits would make MicroPython allocate, and differences do not need them.
            value |= (data[2 - self._low] & 0x3F) << 24 | data[3 - self._low] << 16
        self._totals.take(self._way, value, now_ms)
        return ""

    def expire(self) -> None:
        self._totals.expire()

    def spoil(self, reason: str) -> None:
        self._totals.spoil(reason)
