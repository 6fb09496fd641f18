"""How cases talk. A case's output `tell.X` arrives at whoever has the input `from.CASE.X`."""

from ..patterns import OFF, ON
from ..rack import Rack


class Told:
    """A small number that this case tells."""

    def __init__(self, rack: Rack, name: str, bits: int) -> None:
        self._outputs = rack.outputs
        self._first = len(rack.outputs)
        self._end = self._first + bits
        for bit in range(bits):
            rack.output("tell." + name + "." + str(bit))

    def put(self, number: int) -> None:
        for index in range(self._first, self._end):
            self._outputs[index] = ON if number & 1 else OFF
            number >>= 1


class Heard:
    """The same number at its other end. It is 0 while its case is not heard."""

    def __init__(self, rack: Rack, case: str, name: str, bits: int) -> None:
        self._inputs = rack.inputs
        self._first = len(rack.inputs)
        self._bits = bits
        for bit in range(bits):
            hear(rack, case, name + "." + str(bit))

    def get(self) -> int:
        number = 0
        for bit in range(self._bits):
            number |= self._inputs[self._first + bit] << bit
        return number


def hear(rack: Rack, case: str, name: str) -> int:
    """Several elements may listen to one bit."""
    name = "from." + case + "." + name
    return rack.input_names.index(name) if name in rack.input_names else rack.input(name)


def tell(rack: Rack, name: str) -> int:
    return rack.output("tell." + name)
