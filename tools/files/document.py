"""One user's file: read, validated, and able to place a complaint on its line."""

import os
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from .locator import Locator
from .problems import InputError, KeyPath, Problem, shown
from .reading import parse, read_text
from .table import Table, WrongKeyError

PROBLEM_LIMIT = 20

Model = TypeVar("Model", bound=Table)

_KINDS = {"railway": "site", "duration_s": "scenario"}
_CAUSES = {
    "greater_than_equal": "is out of range. Use {ge} or more.",
    "greater_than": "is out of range. Use more than {gt}.",
    "less_than_equal": "is out of range. Use {le} or less.",
    "finite_number": "is not a finite number. Use one.",
    "float_type": "is not a number. Write one, without quotes or a unit.",
    "int_type": "is not a whole number. Write one, without quotes or a point.",
    "bool_type": "is not true or false. Write one of them, without quotes.",
    "string_type": 'is not text. Put it in quotes ("...").',
    "string_too_long": "is too long. Use {max_length} characters at most.",
    "list_type": "is not a list. Write [a, b], or [[double brackets]] around a table's name.",
    "dict_type": "is not a table. Write {{ key = value }} or a [heading] in single brackets.",
    "model_type": "is not a table. Write {{ key = value }} or a [heading] in single brackets.",
    "literal_error": "is not known. Use {expected}.",
    "too_short": "has too few entries. Give at least {min_length}.",
    "too_long": "has too many entries. Give at most {max_length}.",
}


class Document:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._text = read_text(path)
        self._problems: list[Problem] = []
        self.notes: list[Problem] = []
        self._said: set[tuple] = set()

    def validate(self, model: type[Model], newest_format: int) -> Model:
        data = parse(str(self.path), self._text)
        if not data:
            self.complain((), "is empty. Start from an example.")
        elif other := {
            _KINDS[key] for key in data.keys() & _KINDS.keys() - model.model_fields.keys()
        }:
            self.complain(
                (), f"looks like a {other.pop()}, which does not belong here. See --help."
            )
        elif type(data.get("format")) is int and data["format"] > newest_format:
            self.complain(
                ("format",),
                f"format = {shown(data['format'])} is newer than this Wayside, which reads "
                f"format {newest_format}. Update Wayside.",
            )
        else:
            try:
                return model.model_validate(data)
            except ValidationError as error:
                for details in error.errors():
                    self.complain(*_explain(details))
        raise InputError(*self._problems)

    def complain(self, path: KeyPath, message: str) -> None:
        if self._is_new(path, message):
            self._problems.append(self._place(path, message))
        if len(self._problems) == PROBLEM_LIMIT:
            self.stop_if_wrong()

    def remark(self, path: KeyPath, message: str) -> None:
        """Allowed, but worth a second look."""
        if self._is_new(path, message):
            self.notes.append(self._place(path, message))

    def stop_if_wrong(self) -> None:
        if self._problems:
            raise InputError(*sorted(self._problems, key=lambda problem: problem.line or 0))

    def line(self, path: KeyPath) -> int | None:
        return self._locator.line(path)

    def _is_new(self, path: KeyPath, message: str) -> bool:
        """A controller that is wired like another would repeat all of that one's mistakes."""
        said = (path[2:] if path[:1] == ("wiring",) else path, message)
        new = said not in self._said
        self._said.add(said)
        return new

    def _place(self, path: KeyPath, message: str) -> Problem:
        return Problem(str(self.path), self.line(path), message)

    @cached_property
    def _locator(self) -> Locator:
        return Locator(self._text)


def find_file(name: str, examples: dict[str, Path]) -> Path:
    """A file of that name comes before an example."""
    if name in examples and not os.path.isfile(name):
        return examples[name]
    if not os.path.exists(name):
        meant = f"Did you mean {name}.toml? " if os.path.isfile(f"{name}.toml") else ""
        message = f"is no file and no example. {meant}The examples are {', '.join(examples)}."
        raise InputError(Problem(name, None, message))
    return Path(name)


def _explain(details: ErrorDetails) -> tuple[KeyPath, str]:
    path = tuple(key for key in details["loc"] if key != "[key]")
    context = details.get("ctx", {})
    error = context.get("error")
    if isinstance(error, WrongKeyError):
        return (*path, error.key), str(error)
    if error is not None:
        cause = str(error)
    elif details["type"] == "string_type" and isinstance(details["input"], list):
        cause = "is a list. Give one name here."
    elif context.get("expected") == "True":
        cause = "says nothing. Write true, or leave the key out."
    elif details["type"] in _CAUSES:
        bounds = {key: shown(it) if isinstance(it, float) else it for key, it in context.items()}
        if "expected" in bounds:
            bounds["expected"] = str(bounds["expected"]).replace("'", '"')
        cause = _CAUSES[details["type"]].format(**bounds)
    else:
        cause = f"is wrong: {details['msg']}."
    value = shown(details["input"])
    if len(path) < len(details["loc"]):
        return path, f"{value} {cause}"
    key = next(key for key in reversed(path) if isinstance(key, str))
    subject = f"{value} in {key}" if isinstance(path[-1], int) else f"{key} = {value}"
    return path, f"{subject} {cause}"
