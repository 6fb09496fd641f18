"""The wiring part of a site file: which terminal carries each input and output."""

import re
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ..files.table import Name, Table, Text, WrongKeyError, flatten

CONSOLE_BAUD = 115_200


def _check_port(port: str) -> str:
    if not port or not port.isprintable():
        raise ValueError("names no port. Give a path under /dev/serial/by-id.")
    return port


def _check_host(host: str) -> str:
    if not re.fullmatch(
        r"[\w-]{1,63}(\.[\w-]{1,63})*|[0-9a-f]*:[0-9a-f]*:[0-9a-f:]*", host, re.A | re.I
    ):
        raise ValueError("is no name or address. Give only that here, and the port as tcp_port.")
    return host


def _flatten_outputs(tree: Any) -> Any:
    flat = flatten(tree)
    for key in flat if isinstance(flat, dict) else ():
        if key.endswith((".at", ".invert")):
            message = 'an output is only its terminal, as in bell = "GPIO19". None can be inverted.'
            raise WrongKeyError(key, message)
    return flat


class Head(Table):
    pins: Annotated[list[str], Field(min_length=2, max_length=2)]
    """The terminals of its two sensor systems, the one on side A first."""
    damped: Literal["low", "high"] = "low"
    """The level under a wheel. With "low", a cut wire reads as a wheel."""
    glitch_us: Annotated[int, Field(ge=1, le=5000)] = 100
    """A shorter pulse is noise."""
    spacing_mm: Annotated[int, Field(ge=10, le=500)] = 60
    """How far a wheel rolls from one edge to the next."""

    @classmethod
    def from_shorthand(cls, data: Any) -> Any:
        if isinstance(data, str):
            raise ValueError('is one terminal. Give both systems, as in ["GPIO4", "GPIO5"].')
        return {"pins": data} if isinstance(data, list) else data


class Input(Table):
    at: str
    """A terminal of the board, or MODULE.CHANNEL."""
    invert: bool = False
    """The contact is open when the input's name is true."""
    debounce_ms: Annotated[int, Field(ge=0, le=500)] | None = None
    """How long a change must last. Left out: 20 on a terminal, 0 on a module."""
    between: Annotated[list[float], Field(min_length=2, max_length=2)] | None = None
    """On a measuring channel: the input is true between these two values."""

    @classmethod
    def from_shorthand(cls, data: Any) -> Any:
        return data if isinstance(data, dict) else {"at": data}


class Module(Table):
    profile: str
    """A shipped profile, or one from this file's [profile] tables."""
    unit: Annotated[int, Field(ge=1, le=255)]
    """Its Modbus address."""


class Bus(Table):
    port: Annotated[Text, AfterValidator(_check_port)] | None = None
    """Modbus RTU: the serial port. On Linux, best a path under /dev/serial/by-id; else its name."""
    baud: Annotated[int, Field(ge=1200, le=1_000_000)] = 9600
    """Bits a second."""
    parity: Literal["none", "even", "odd"] = "none"
    """The parity bit."""
    stop_bits: Annotated[int, Field(ge=1, le=2)] = 2
    """The stop bits."""
    echo: bool = False
    """The adapter hears its own requests."""
    host: Annotated[Text, AfterValidator(_check_host)] | None = None
    """Modbus TCP: the coupler's address."""
    tcp_port: Annotated[int, Field(ge=1, le=65535)] = 502
    """Its port."""
    turnaround_ms: Annotated[float, Field(ge=0, le=500)] = 3
    """How long a module and the adapter take to begin a reply. Used for the cycle time."""
    timeout_ms: Annotated[int, Field(ge=10, le=1000)] = 100
    """How long to wait for a reply."""
    stale_after_ms: Annotated[int, Field(ge=100, le=3000)] = 1000
    """Older inputs take their restrictive values."""
    watchdog_ms: Annotated[int, Field(ge=100, le=5000)] = 2000
    """An output module that hears nothing for this long drops its relays."""
    modules: Annotated[dict[Name, Module], Field(min_length=1, max_length=32)]
    """Each module's name, profile and address."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        self.need_one_of("port", "host")
        return self


class Console(Table):
    port: Annotated[Text, AfterValidator(_check_port)]
    """The serial port of a Linux board. A MicroPython board always uses its USB port."""
    baud: Annotated[int, Field(ge=1200, le=1_000_000)] = CONSOLE_BAUD
    """Bits a second, with 8 data bits, no parity and one stop bit."""


class Controller(Table):
    role: Literal["crossing", "monitor"] = "crossing"
    """It works the crossing, or only watches the relays that do."""
    board: str
    """The board whose terminals are named here."""
    heartbeat: str | None = None
    """The terminal that drives the failsafe relay. A crossing needs it."""
    scan_limit_ms: Annotated[int, Field(ge=30, le=500)] = 80
    """On Linux: if no scan completes for this long, the outputs go safe for good."""
    wheels: Annotated[dict[str, Head], BeforeValidator(partial(flatten, leaf_key="pins"))] = {}
    """The two terminals of each counting head."""
    outputs: Annotated[dict[str, str], BeforeValidator(_flatten_outputs)] = {}
    """The terminal or MODULE.CHANNEL of each output. Off is safe, so none can be inverted."""
    inputs: Annotated[dict[str, Input], BeforeValidator(partial(flatten, leaf_key="at"))]
    """The terminal or MODULE.CHANNEL of each input."""
    bus: Annotated[dict[Name, Bus], Field(max_length=8)] = {}
    """Each Modbus line, with its modules."""
    console: Console | None = None
    """Where `wayside diag` or a terminal is plugged in."""

    @model_validator(mode="after")
    def _fits_its_role(self) -> Self:
        for key in ("heartbeat", "wheels", "outputs"):
            given = key in self.model_fields_set
            if self.role == "monitor" and given:
                message = f"a monitor only reads contacts, so it has no {key}. Remove that."
                raise WrongKeyError(key, message)
            if self.role == "crossing" and not given:
                raise WrongKeyError(key, f"{key} is missing, which a crossing needs. Add it.")
        if self.console and self.console.port in [bus.port for bus in self.bus.values()]:
            raise WrongKeyError("console", "the console's port carries a bus. Give it its own.")
        return self
