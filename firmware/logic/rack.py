"""The rack that elements plug into: named inputs, outputs, timers and counters."""

from . import faults
from .timer import Timer


class Journal:
    """Hears what happened. Callers pass strings that already exist, so nothing is allocated."""

    def note(self, kind: str, subject: str, detail: str | int = "", who: str = "") -> None:
        """The base journal keeps nothing."""


class Rack:
    """Inputs name the permissive state, so the 0 of a stale or cut input is the safe value."""

    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        self.input_names: list[str] = []
        self.inputs: list[int] = []
        self.fresh: list[int] = []
        self.pulses: list[int] = []
        self.output_names: list[str] = []
        self.outputs: list[int] = []
        self.counter_names: list[str] = []
        self.counters: list[int] = []
        self.store_wanted = False
        self.latches: list[tuple[str, int, int]] = []  # name, output to store, input as stored
        self.timers: list[Timer] = []
        self.elements: list[Element] = []
        # How many faults of each weight are active. `recount` derives them from the elements.
        self.failures = 0
        self.disturbances = 0
        self.warnings = 0
        self.new_fault = False

    def input(self, name: str) -> int:
        self.input_names.append(name)
        self.inputs.append(0)
        self.fresh.append(0)
        return len(self.inputs) - 1

    def pulse(self, name: str) -> int:
        """An input that counts what happened since the last step, and is otherwise 0."""
        self.pulses.append(self.input(name))
        return self.pulses[-1]

    def output(self, name: str) -> int:
        self.output_names.append(name)
        self.outputs.append(0)
        return len(self.outputs) - 1

    def timer(self, length_ms: int) -> Timer:
        self.timers.append(Timer(length_ms))
        return self.timers[-1]

    def counter(self, name: str) -> int:
        self.counter_names.append(name)
        self.counters.append(0)
        return len(self.counters) - 1

    def count(self, counter: int) -> None:
        """Add one for good. The input `stored` says when it would survive a power cut."""
        self.counters[counter] += 1
        self.want_store()
        self.journal.note("counter", self.counter_names[counter], self.counters[counter])

    def want_store(self) -> None:
        self.store_wanted = True

    def tally(self, fault: int, change: int) -> None:
        if fault >= faults.FIRST_FAILURE:
            self.failures += change
        elif fault:
            self.disturbances += change
        if fault >= faults.FIRST_WARNING:
            self.warnings += change

    def worst(self) -> int:
        return 2 if self.failures else 1 if self.disturbances else 0

    def recount(self) -> None:
        for element in self.elements:
            rack = element.rack
            rack.failures = rack.disturbances = rack.warnings = 0
        for element in self.elements:
            element.rack.tally(element.fault, 1)


class Element:
    """A part of the railway. All it remembers is `fault`, its timers and the names in `STATE`."""

    STATE: tuple[str, ...] = ()

    def __init__(self, rack: Rack, name: str) -> None:
        self.rack = rack
        self.name = name
        self.inputs = rack.inputs
        self.fresh = rack.fresh
        self.outputs = rack.outputs
        self.fault = faults.NONE
        rack.elements.append(self)

    def report(self, fault: int) -> None:
        """Make `fault` this element's one active fault."""
        old = self.fault
        if fault == old:
            return
        self.fault = fault
        rack = self.rack
        rack.tally(old, -1)
        rack.tally(fault, 1)
        if old:
            rack.journal.note("cleared", self.name, faults.NAMES[old])
        if fault:
            rack.journal.note("fault", self.name, faults.NAMES[fault])
            # A failure that a repair has eased into a disturbance is nothing new.
            if fault >= faults.FIRST_FAILURE or old < faults.FIRST_FAILURE:
                rack.new_fault = True
