"""The errors that a user sees: what is wrong, and where."""

import difflib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from unicodedata import category

KeyPath = tuple[str | int, ...]

_SHOWN_CHARACTERS = 60
_SHOWN_CHOICES = 24


@dataclass(frozen=True)
class Problem:
    file: str
    line: int | None
    message: str

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return printable(f"{place}: {self.message}")


class InputError(Exception):
    def __init__(self, *problems: Problem) -> None:
        super().__init__("\n".join(map(str, problems)))
        self.problems = problems


class BenchError(Exception):
    """A bench or a port failed, which says nothing about the site or the scenario."""


class ControllerEndedError(BenchError):
    """The bench is sound, but the controller on it has ended by itself."""


class NoRestError(BenchError):
    """The crossing did not come to rest. Only a sound rig can lay that at the controller's door."""


class Terminated(KeyboardInterrupt):
    """By another signal than Ctrl-C's. Of this kind, so that pytest too stops for it."""

    def __init__(self, number: int) -> None:
        super().__init__()
        self.status = 128 + number


class RefusedError(Exception):
    """The input was sound, but it is not safe or possible to act on it now."""


def printable(text: str) -> str:
    """Users' text must not steer a terminal."""
    return "".join(each if _is_harmless(each) else ascii(each)[1:-1] for each in text)


def _is_harmless(character: str) -> bool:
    joiners = "\u200c\u200d"
    return character.isprintable() or character in joiners or category(character) == "Zs"


def shown(value: object) -> str:
    """A value as it would be written in TOML, cut short if it is long."""
    if isinstance(value, dict):
        return "{...}"
    if isinstance(value, float):
        return f"{value:.10g}"
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "..."


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The remedy for a name that is not one of `choices`."""
    names = list(choices)
    by_folded = {name.casefold(): name for name in names}
    folded = word[:_SHOWN_CHARACTERS].casefold()
    if close := difflib.get_close_matches(folded, by_folded, n=1, cutoff=0.75):
        return f"Did you mean {by_folded[close[0]]}?"
    return choose_from(names)


def choose_from(choices: Iterable[str]) -> str:
    names = list(choices)
    if not names:
        return "There is none to choose from."
    more = ", ..." if len(names) > _SHOWN_CHOICES else "."
    return f"Use one of {', '.join(names[:_SHOWN_CHOICES])}{more}"
