"""An element with a small number that outlasts a power cut."""

from ..patterns import OFF, ON
from ..rack import Element, Rack


class Kept(Element):
    """`value` is 0 in a new store. Unlike a latch, it costs a step nothing until it changes."""

    def __init__(self, rack: Rack, name: str, key: str, bits: int, stored: int) -> None:
        super().__init__(rack, name)
        self._stored = stored
        self._bits = bits
        self._kept = len(rack.inputs)
        self._wanted = len(rack.outputs)
        for bit in range(bits):
            latch = "kept." + key + "." + str(bit)
            rack.latches.append((latch, rack.output("keep" + latch[4:]), rack.input(latch)))
        self.value = 0

    def load(self) -> None:
        self.unpack(self._in_store())
        if self.value:
            self.show()

    def keep(self, value: int) -> None:
        if value != self.value:
            self.value = value
            self.show()
            self.rack.want_store()

    def is_stored(self) -> bool:
        """A restart would find this value. Permission waits for that."""
        return self.inputs[self._stored] == 1 and self._in_store() == self.packed()

    def packed(self) -> int:
        return self.value

    def unpack(self, word: int) -> None:
        self.value = word

    def show(self) -> None:
        word = self.packed()
        for bit in range(self._bits):
            self.outputs[self._wanted + bit] = ON if word >> bit & 1 else OFF

    def _in_store(self) -> int:
        value = 0
        for bit in range(self._bits):
            value |= self.inputs[self._kept + bit] << bit
        return value
