"""How cases talk. A case's output `tell.X` arrives at whoever has the input `from.CASE.X`."""

from ..patterns import OFF, ON
from ..rack import Rack


class Told:
    """A number of two to four bits that this case tells."""

    def __init__(self, rack: Rack, name: str, bits: int) -> None:
        self._outputs = rack.outputs
        self._first = len(rack.outputs)
        self._end = self._first + bits
        for bit in range(bits):
            rack.output("tell." + name + "." + str(bit))

    def put(self, number: int) -> None:
        outputs = self._outputs
        for index in range(self._first, self._end):
            outputs[index] = ON if number & 1 else OFF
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
        """Written out, since a loop for each of a station's numbers takes a board 1 ms a step."""
        inputs = self._inputs
        first = self._first
        number = inputs[first] | inputs[first + 1] << 1
        if self._bits > 2:
            number |= inputs[first + 2] << 2
        return number | inputs[first + 3] << 3 if self._bits > 3 else number


def hear(rack: Rack, case: str, name: str) -> int:
    """Several elements may listen to one bit."""
    name = "from." + case + "." + name
    return rack.input_names.index(name) if name in rack.input_names else rack.input(name)


def tell(rack: Rack, name: str) -> int:
    return rack.output("tell." + name)
