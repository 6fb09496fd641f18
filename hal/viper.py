"""Lets CPython run viper code. MicroPython's compiler knows these names and never calls them."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    ptr8: TypeAlias = Any
    ptr32: TypeAlias = Any
    uint: Any
else:
    ptr8 = ptr32 = object
    uint = int


class micropython:  # noqa: N801
    @staticmethod
    def viper(function: "Any") -> "Any":
        return function


def const(value: int) -> int:
    return value
