"""One bit that outlasts a power cut."""

from .patterns import OFF, ON
from .rack import Element, Rack

_NOT_LOADED = -1


class Latch(Element):
    """It is 0 in a new store. A restriction may act on `value`, but a permission waits for `on`."""

    STATE = ("value",)

    def __init__(self, rack: Rack, name: str, stored: int) -> None:
        super().__init__(rack, "kept." + name)
        self._wanted = rack.output("keep." + name)
        self._kept = rack.input(self.name)
        self._stored = stored
        rack.latches.append((self.name, self._wanted, self._kept))
        self.value = _NOT_LOADED
        # Worked out afresh in every step.
        self.kept = 0  # what a restart would find, and so all that others may be told
        self.on = False

    def step(self) -> None:
        self.kept = self.inputs[self._kept]
        if self.value == _NOT_LOADED:
            self.value = self.kept
        self.on = self.value == 1 and self.kept == 1
        self.outputs[self._wanted] = ON if self.value else OFF

    def settled(self) -> bool:
        """No write is under way that could leave the store with another value."""
        return self.value == self.kept and self.inputs[self._stored] == 1

    def set(self, value: int) -> None:
        if value != self.value:
            self.value = value
            self.on = False
            self.outputs[self._wanted] = ON if value else OFF
            self.rack.want_store()
