"""The controller's events, in words."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ...firmware import dates
from ...firmware.log.history import weight
from ...firmware.logic import faults
from ..files.problems import printable

# These come with every axle, and would bury the rest.
CHATTY = frozenset(("count", "speed"))

_FORMS = {
    "cleared": "{subject}: {detail} has ended",
    "refused": "{subject}: refused, {detail}",
    "command": "{who}: {detail} {subject}",
    "done": "{subject}: {detail} done",
    "counter": "counter {subject} is {detail}",
    "departures": "{subject}: departures stored: {detail}",
    "demand": "{subject}: demand, {detail}",
    "module": "module {subject}: {detail}",
    "link": "link to {subject}: {detail}",
    "pulses": "{subject}: pulse counter {detail}",
    "halted": "halted: {detail} {who}",
    "last-stop": "last stop: {detail}",
    "start": "the controller starts",
    "authority": "{subject}: on-sight authority {detail}",
    "direction": "{subject}: direction, {detail}",
    "again": "{subject}: {detail} again",
    "passage": "passage: {detail}",
    "judging": "judging: {detail}",
    "inspected": "{who}: the inspection of every {detail} months is done",
    "input": "input {subject} = {detail}",
    "output": "output {subject} = {detail}",
    "console": "console on {subject}: {detail}",
}


@dataclass(frozen=True)
class Event:
    kind: str
    subject: str
    detail: str | int = ""
    who: str = ""
    controller: str = ""  # on a bench

    def __str__(self) -> str:
        words = "" if self.detail == "ready" else explain(self.kind, str(self.detail))
        return f"{self.briefly()}. {words}" if words else self.briefly()

    def briefly(self) -> str:
        if self.kind == "fault" and self.detail in faults.NAMES:
            text = f"{self.subject}: {weight(str(self.detail))}, {self.detail}"
        elif self.kind == "clock" and isinstance(self.detail, int):
            text = f"{self.who}: clock set to {dates.text_of(self.detail)}"
        elif self.kind == "command" and self.who == "local":
            text = f"local button: points {self.subject} {self.detail}"
        elif self.kind == "route":
            text = f"{self.subject}: {str(self.detail).replace('-', ' ')}"
            text += f", because of {self.who}" if self.who else ""
        elif self.kind in ("command", "done") and not self.detail:
            text = (
                f"{self.who}: {self.subject}" if self.kind == "command" else f"{self.subject}: done"
            )
        elif self.kind == "command" and self.detail == "sweep":
            text = f"{self.who}: reset {self.subject} sweep"
        elif self.kind == "command" and self.subject in ("lamps", "diesel"):
            text = f"{self.who}: {self.subject} {self.detail}"
        elif self.kind == "command" and self.subject in ("crossing", "case"):
            text = f"{self.who}: {self.detail}"
        else:
            text = _FORMS.get(self.kind, "{subject}: {detail}").format_map(vars(self)).strip()
        return printable(text)


@cache
def explanations() -> dict[str, dict[str, list[str]]]:
    """By kind of event and code: the cause and the remedy."""
    return tomllib.loads(Path(__file__).with_name("messages.toml").read_text(encoding="utf-8"))


def explain(kind: str, code: str) -> str:
    known = explanations()
    # A board also halts for a while after each unplanned stop.
    codes = known["last-stop"] | known[kind] if kind == "halted" else known.get(kind, {})
    return " ".join(codes.get(code, [])).strip()
