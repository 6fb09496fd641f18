"""The base of every table in a user's file, and the kinds of value they share."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from .problems import shown, suggestion

_NAME = re.compile(r"[^\W_][\w-]{0,31}")


class WrongKeyError(ValueError):
    """From a table's validator: a whole sentence about one of its keys."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


class Table(BaseModel):
    model_config = ConfigDict(
        strict=True,
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        validate_default=True,
        defer_build=True,
    )

    @classmethod
    def from_shorthand(cls, data: Any) -> Any:
        """A table that may also be written as one value turns it into the long form here."""
        return data

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, data: Any) -> Any:
        data = cls.from_shorthand(data)
        if not isinstance(data, dict):
            return data
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        for key in data:
            if key not in fields:
                raise WrongKeyError(key, f"unknown key {shown(key)}. {suggestion(key, fields)}")
        for key, field in fields.items():
            if field.is_required() and key not in data:
                meaning = (field.description or "").split(". ")[0].rstrip(".")
                meaning = meaning[:1].lower() + meaning[1:]
                where = " above the first [heading]" if "format" in fields else " to this table"
                raise WrongKeyError(key, f"{key} is missing ({meaning}). Add it{where}.")
        return data

    def need_one_of(self, *keys: str) -> None:
        given = [key.rstrip("_") for key in keys if getattr(self, key) is not None]
        keys = tuple(key.rstrip("_") for key in keys)
        if len(given) != 1:
            found = " and ".join(given) or "none"
            message = f"give exactly one of {', '.join(keys)}; this has {found}."
            raise WrongKeyError(given[-1] if given else keys[0], message)


def flatten(tree: Any, leaf_keys: tuple[str, ...] = ()) -> Any:
    """Dotted keys make nested tables. Join them again, down to tables with one of `leaf_keys`."""
    if not isinstance(tree, dict):
        return tree
    flat = {}
    for key, value in tree.items():
        if isinstance(value, dict) and value and value.keys().isdisjoint(leaf_keys):
            leaves = {f"{key}.{rest}": leaf for rest, leaf in flatten(value, leaf_keys).items()}
        else:
            leaves = {key: value}
        for name in leaves.keys() & flat.keys():
            raise WrongKeyError(name, f"{name} is given twice, quoted and not. Remove one.")
        flat |= leaves
    return flat


def _check_name(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise ValueError(
            "is no name. Use up to 32 letters, digits, - and _, beginning with a letter or digit."
        )
    return name


Name = Annotated[str, AfterValidator(_check_name)]
Text = Annotated[str, Field(max_length=200)]
Chainage = Annotated[float, Field(ge=-10_000_000, le=10_000_000)]
