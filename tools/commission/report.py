"""The result of one run of a sheet, and its JSON form."""

import json
from collections import Counter
from dataclasses import dataclass
from typing import Any, TextIO

from ... import __version__
from ..files.problems import printable
from ..sim.target import Target
from .sheet import Action, Item, Outcome, Procedure, Step, each_step

FORMAT = 1


@dataclass
class Report:
    target: Target
    items: list[Item]
    began: str  # in UTC
    stand_s: float
    took_s: float = 0
    stopped: str = ""  # why the bench did not finish

    @property
    def site(self) -> str:
        return printable(self.target.site.file.name)

    @property
    def checksums(self) -> dict[str, dict[str, str]]:
        """By controller. Another maker's has none that Wayside could know."""
        units = {} if self.target.site.foreign else self.target.units
        return {
            name: {part: unit.config.about[part] for part in ("railway", "wiring")}
            for name, unit in units.items()
        }

    @property
    def counts(self) -> Counter[Outcome]:
        return Counter(step.outcome for _, _, step in each_step(self.items))

    @property
    def verdict(self) -> str:
        """A failure that was measured stands, whatever happened to the bench afterwards."""
        counts = self.counts
        if any(it.fails for it in counts):
            return "failed"
        if Outcome.BENCH_ERROR in counts:
            return "bench-error"
        return "incomplete" if Outcome.NOT_RUN in counts else "passed"

    @property
    def summary(self) -> str:
        counts = self.counts
        failed = ", ".join(it.number for it in self.items if it.outcome.fails)
        opening = {
            "failed": f"FAILED in item{'s' * (',' in failed)} {failed}.",
            "bench-error": "BENCH ERROR, which says nothing about the controller.",
            "incomplete": "INCOMPLETE: not every item was run.",
            "passed": "The bench's steps PASSED.",
        }[self.verdict]
        words = {Outcome.OPEN: "open for a person", Outcome.BENCH_ERROR: "lost to the bench error"}
        tally = [
            f"{counts[it]} {words.get(it, it.replace('-', ' '))}"
            for it in reversed(Outcome)
            if counts[it]
        ]
        return f"{opening} Steps: {', '.join(tally) or 'none'}."

    def as_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "ok": self.verdict == "passed" and not self.stopped,
            "verdict": self.verdict,
            "site": self.site,
            "checksums": self.checksums,
            "wayside": __version__,
            "target": self.target.title,
            "simulated": self.target.simulated,
            "began": self.began,
            "took_s": round(self.took_s, 1),
            "stand_s": self.stand_s,
            "stopped": self.stopped or None,
            "items": [
                {
                    "number": item.number,
                    "title": item.title,
                    "outcome": item.outcome,
                    "procedures": [_procedure(it) for it in item.procedures],
                }
                for item in self.items
            ],
        }


def write_json(report: Report, file: TextIO) -> None:
    json.dump(report.as_json(), file, indent=2)
    file.write("\n")


def finding(step: Step) -> str:
    """A step in one line."""
    found = step.outcome.replace("-", " ")
    if step.measured:
        found = f"found {step.measured}" + (f", {found}" if not step.measure else "")
    wanted = f"wanted {step.limit}; " if str(step.limit) else ""
    return printable(f"{step.text}: {wanted}{found}" + (f" ({step.note})" if step.note else ""))


def _procedure(procedure: Procedure) -> dict[str, Any]:
    return {"title": procedure.title, "lines": [_line(it) for it in procedure.lines]}


def _line(line: Action | Step) -> dict[str, Any]:
    if isinstance(line, Action):
        return {"kind": "action", "text": line.text}
    limit = line.limit
    ranged = {"low": limit.low, "high": limit.high, "unit": limit.unit}
    return {
        "kind": "check" if line.measure else "person",
        "text": line.text,
        "limit": ranged if limit.exactly is None else {"exactly": limit.exactly},
        "value": line.value,
        "outcome": line.outcome,
        "note": line.note or None,
    }
