"""A sheet: what will be done, the limits, and afterwards what was measured."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum

from ..sim.trace import Trace
from ..testing.session import Session

Measured = float | str
Marks = dict[str, float]


class Outcome(StrEnum):
    """Of an item's steps, the first in this order is the item's."""

    FAILED = "failed"
    UNMEASURED = "unmeasured"  # which counts as failed
    BENCH_ERROR = "bench-error"
    NOT_RUN = "not-run"
    OPEN = "open"
    CONFIRMED = "confirmed"  # by a person
    PASSED = "passed"
    NOT_APPLICABLE = "not-applicable"

    @property
    def fails(self) -> bool:
        return self in (Outcome.FAILED, Outcome.UNMEASURED)


@dataclass(frozen=True)
class Limit:
    """A range of numbers, or else the one text that must be found."""

    low: float | None = None
    high: float | None = None
    unit: str = "s"
    exactly: str | None = None

    def __str__(self) -> str:
        if self.exactly is not None:
            return self.exactly
        if self.low is None and self.high is None:
            return f"write it down, in {self.unit}"
        if self.high is None:
            return f"at least {self.low:g} {self.unit}".strip()
        if self.low is None:
            return f"at most {self.high:g} {self.unit}".strip()
        span = f"{self.low:g}" if self.low == self.high else f"{self.low:g} to {self.high:g}"
        return f"{span} {self.unit}".strip()

    def holds(self, value: Measured) -> bool:
        if isinstance(value, str) or self.exactly is not None:
            return value == self.exactly
        return (self.low is None or self.low <= value) and (self.high is None or value <= self.high)


@dataclass
class Step:
    """A check. One with no way to measure it is for a person."""

    text: str
    limit: Limit
    measure: Callable[[Session, Marks], Measured] | None = None
    outcome: Outcome = Outcome.UNMEASURED
    value: Measured | None = None
    note: str = ""

    @property
    def measured(self) -> str:
        if isinstance(self.value, float):
            return f"{self.value:{'.2f' if self.measure else 'g'}} {self.limit.unit}".strip()
        return "" if self.value is None else str(self.value)


@dataclass(frozen=True)
class Action:
    text: str
    do: Callable[[Session, Marks], None]


@dataclass
class Diagram:
    signals: list[str]
    trace: Trace | None = None
    marks_ms: dict[str, int] = field(default_factory=dict)


@dataclass
class Procedure:
    """It begins with the crossing at rest, or the whole site."""

    title: str
    lines: list[Action | Step] = field(default_factory=list)
    diagram: Diagram | None = None
    on_the_line: bool = False

    @property
    def steps(self) -> list[Step]:
        return [it for it in self.lines if isinstance(it, Step)]

    @property
    def for_a_person(self) -> bool:
        return all(isinstance(it, Step) and not it.measure for it in self.lines)


@dataclass
class Item:
    number: str
    title: str
    procedures: list[Procedure] = field(default_factory=list)

    @property
    def steps(self) -> list[Step]:
        return [step for it in self.procedures for step in it.steps]

    @property
    def outcome(self) -> Outcome:
        found = {step.outcome for step in self.steps}
        return next((it for it in Outcome if it in found), Outcome.NOT_APPLICABLE)


def each_step(items: list[Item]) -> Iterator[tuple[Item, Procedure, Step]]:
    for item in items:
        for procedure in item.procedures:
            for step in procedure.steps:
                yield item, procedure, step
