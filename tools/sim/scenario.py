"""The scenario file's format."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from ..files.table import Chainage, Table, Text, WrongKeyError, flatten

FORMAT = 1
LONGEST_S = 31 * 86_400

Seconds = Annotated[float, Field(ge=0, le=LONGEST_S)]


def _check_value(value: Any) -> int | str:
    if not isinstance(value, int | str):
        raise ValueError('is no traced value. Use a whole number, or a word such as "down".')
    return int(value) if isinstance(value, bool) else value


Values = Annotated[
    dict[str, Annotated[int | str, PlainValidator(_check_value)]],
    Field(min_length=1),
    BeforeValidator(flatten),
]


class Move(Table):
    to_m: Chainage | None = None
    """Where the first axle ends."""
    kmh: Annotated[float, Field(ge=0.001, le=600)] | None = None
    """The speed of the whole move, or a driver's highest."""
    wait_s: Seconds | None = None
    """How long to stand."""
    remove: Literal[True] | None = None
    """Lift the train off the track."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        self.need_one_of("to_m", "wait_s", "remove")
        if (self.to_m is None) != (self.kmh is None):
            raise WrongKeyError("kmh", "to_m and kmh go together. Give both or neither.")
        return self


class Train(Table):
    track: str
    """The track that it appears on, or a line that leads to a station."""
    start_s: Seconds = 0
    """When it appears."""
    head_m: Chainage
    """The chainage of its first axle, which faces the way of its first move."""
    axles_m: (
        Annotated[
            list[Annotated[float, Field(ge=0, le=5000)]], Field(min_length=1, max_length=2500)
        ]
        | None
    ) = None
    """Each axle's distance behind the first, up to 5000 m."""
    consist: str | None = None
    """The name of a shipped list of axles."""
    moves: Annotated[list[Move], Field(max_length=1000)] = []
    """What it does, in order. Afterwards it stays where it is."""
    driver: Literal["obeys", "ignores"] | None = None
    """How it treats signals. Train stops act on both kinds. Left out: it just moves."""
    exit_signal: str | None = None
    """With a driver: which of a station's exit signals applies to it. Left out: the first."""

    @model_validator(mode="after")
    def _has_axles(self) -> Self:
        self.need_one_of("axles_m", "consist")
        if self.exit_signal is not None and not self.driver:
            raise WrongKeyError("exit_signal", 'exit_signal needs a driver. Add driver = "obeys".')
        return self


class Event(Table):
    at_s: Seconds
    """When it happens."""
    set: Annotated[dict[str, bool], BeforeValidator(flatten)] = {}
    """Field inputs, by their railway meaning."""
    hold: Annotated[dict[str, Literal[0, 1, "free"]], BeforeValidator(flatten)] = {}
    """Contacts of the site, kept at 0 or 1 whatever the field does, or set "free" again."""
    command: Text | None = None
    """A command, as given from a desk."""
    by: Text | None = None
    """Who gives it: a desk, or "site"."""
    controller: str | None = None
    """The one channel or case that gets it. Left out: both channels, or the first case that can."""
    fault: str | None = None
    """A fault, which lasts until its repair."""
    repair: str | None = None
    """The fault that ends."""

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if not (self.set or self.hold) and {self.command, self.fault, self.repair} == {None}:
            raise WrongKeyError(
                "at_s", "this event does nothing. Add set, hold, command, fault or repair."
            )
        if self.by is not None and self.command is None:
            raise WrongKeyError("by", "by says who gives a command. Add one, or remove it.")
        if self.controller is not None and self.command is None:
            message = 'controller is only for a command. For a fault, write it as in "twin.power".'
            raise WrongKeyError("controller", message)
        return self


class Expectation(Table):
    at_s: Seconds | None = None
    """With `is`: the moment."""
    within_s: Seconds | None = None
    """With `is`: it may come true up to this much later."""
    is_: Annotated[Values | None, Field(alias="is")] = None
    """Values that hold together."""
    from_s: Seconds | None = None
    """With always, never or rate: the start of the span. Left out: 0."""
    to_s: Seconds | None = None
    """Its end. Left out: the end of the scenario."""
    always: Values | None = None
    """Values that all hold throughout."""
    never: Values | None = None
    """Values that never all hold at once."""
    rate: (
        Annotated[
            dict[str, Annotated[float, Field(ge=0, le=60_000)]],
            Field(min_length=1),
            BeforeValidator(flatten),
        ]
        | None
    ) = None
    """Rises a minute."""
    tolerance_percent: Annotated[float, Field(ge=0, lt=100)] = 1
    """With rate: how far off it may be."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.need_one_of("is_", "always", "never", "rate")
        if self.is_ and self.at_s is None:
            raise WrongKeyError("is", "`is` needs a moment. Add at_s.")
        for key in ("from_s", "to_s") if self.is_ else ("at_s", "within_s"):
            if getattr(self, key) is not None:
                remedy = "at_s and within_s" if self.is_ else "from_s and to_s"
                raise WrongKeyError(key, f"{key} does not go with {self.form}. Use {remedy}.")
        return self

    @property
    def form(self) -> str:
        return "is" if self.is_ else "always" if self.always else "never" if self.never else "rate"

    @property
    def values(self) -> dict[str, Any]:
        return self.is_ or self.always or self.never or self.rate or {}

    def span_s(self, duration_s: float) -> tuple[float, float]:
        if self.at_s is not None:
            return self.at_s, self.at_s + (self.within_s or 0)
        return self.from_s or 0, duration_s if self.to_s is None else self.to_s


class Scenario(Table):
    format: Annotated[int, Field(ge=1, le=FORMAT)] = 1
    """The version of this file's format."""
    title: Text = ""
    """What it shows."""
    duration_s: Annotated[float, Field(ge=0.001, le=LONGEST_S)]
    """How long it runs."""
    start: Literal["rest", "cold"] = "rest"
    """Commissioned with nothing demanded, or from power-up."""
    train: Annotated[list[Train], Field(max_length=5000)] = []
    """The trains."""
    event: Annotated[list[Event], Field(max_length=20_000)] = []
    """Inputs, commands and faults."""
    expect: Annotated[list[Expectation], Field(max_length=5000)] = []
    """What must be seen."""
