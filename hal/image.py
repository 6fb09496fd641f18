"""The process image: where drivers and logic meet without knowing each other."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

STALE = 2


class Image:
    def __init__(
        self,
        input_names: list[str],
        inputs: list[int],
        fresh: list[int],
        output_names: list[str],
        note: "Callable[[str, str, str | int], None]",
    ) -> None:
        self._input_names = input_names
        self._output_names = output_names
        self.inputs = inputs
        self.fresh = fresh
        self.states = bytearray([STALE] * len(inputs))  # both in one, for quick comparing
        self.readings: dict[int, int] = {}  # the number behind an input: a speed, or a measurement
        self.outputs = bytearray(len(output_names))
        # Where the flasher was in its period and when, and by how much another channel leads.
        self.flash_ms = self.flash_at_ms = self.flash_behind_ms = 0
        self.note = note
        self.changed = True
        self._io_ok = self.input_index("io_ok")
        self._devices_down = 0
        self.set_input(self._io_ok, 1)

    def input_index(self, name: str) -> int:
        return self._input_names.index(name)

    def output_index(self, name: str) -> int:
        return self._output_names.index(name)

    def set_input(self, index: int, value: int) -> None:
        if self.inputs[index] != value or not self.fresh[index]:
            self.inputs[index] = value
            self.fresh[index] = 1
            self.states[index] = value & 1
            self.changed = True

    def expire_input(self, index: int) -> None:
        """The input is too old to trust, and takes its restrictive value."""
        if self.fresh[index]:
            self.inputs[index] = self.fresh[index] = 0
            self.states[index] = STALE
            self.changed = True

    def count_device_down(self, change: int) -> None:
        """+1 when a device stops being usable, -1 when it is usable again."""
        self._devices_down += change
        self.set_input(self._io_ok, 0 if self._devices_down else 1)
