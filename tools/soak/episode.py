"""Some journeys and what must be seen, as a scenario and as its file."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..files.problems import printable
from ..files.writing import toml_lines
from ..sim.expectations import judge
from ..sim.scenario import FORMAT, Scenario
from ..sim.trace import Trace
from .checks import RUNS, Check
from .journey import Journey


@dataclass(frozen=True)
class Breach:
    kind: str
    rule: str
    expected: str
    found: str


@dataclass(frozen=True)
class Episode:
    title: str
    duration_s: int
    journeys: list[Journey]
    checks: list[Check]

    def scenario(self) -> Scenario:
        return Scenario.model_validate(
            self._top()
            | {
                "train": [it.train() for it in self.journeys],
                "event": self._events(),
                "expect": [it.expectation for it in self.checks],
            }
        )

    def outcome(
        self, scenario: Scenario, play: Callable[[Scenario], Trace]
    ) -> tuple[Trace | None, list[Breach]]:
        """There is no trace if the controller's code has raised an error."""
        try:
            trace = play(scenario)
        except Exception as error:  # days of findings must not be lost to a traceback
            return None, [Breach(RUNS.breach, RUNS.text, "no error", repr(error))]
        return trace, [
            Breach(check.rule.breach, check.rule.text, verdict.expected, verdict.found)
            for check, expectation in zip(self.checks, scenario.expect, strict=True)
            if not (verdict := judge(expectation, trace)).passed
        ]

    def text(self, remarks: list[str]) -> str:
        lines = [f"# {printable(it)}" for it in remarks] + toml_lines(self._top())
        for journey in self.journeys:
            story = f"{journey.way.name}: {journey.kind}"
            lines += ["", f"[[train]]  # {story}", *toml_lines(journey.train())]
        for event in self._events():
            lines += ["", "[[event]]", *toml_lines(event)]
        for check in self.checks:
            lines += ["", f"[[expect]]  # {check.rule.text}", *toml_lines(check.expectation)]
        return "\n".join(lines) + "\n"

    def _top(self) -> dict[str, Any]:
        return {"format": FORMAT, "title": self.title, "duration_s": self.duration_s}

    def _events(self) -> list[dict[str, Any]]:
        events = [it for journey in self.journeys for it in journey.events()]
        return sorted(events, key=lambda it: it["at_s"])
