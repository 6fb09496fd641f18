"""One input or output that a wiring can place."""

from collections.abc import Collection
from dataclasses import dataclass

from .railway import Railway


@dataclass(frozen=True)
class Point:
    meaning: str
    unwired: int | None = None  # its value if it is left out; None if it must be wired
    on_pin: bool = False  # too fast or too vital for a bus


HEAD_OK = Point("the head's evaluator reports no fault", 1)


def head_points(railway: Railway, heads: Collection[str]) -> dict[str, Point]:
    points = {f"{head}.ok": HEAD_OK for head in heads}
    looped = [it for it in railway.looped_heads() if it in heads]
    for loop in (f"{head}.{system}" for head in looped for system in "ab"):
        points[f"{loop}.closed"] = Point("the loop's current is above that of an open wire")
        points[f"{loop}.no_short"] = Point("it is below that of a short")
        points[f"{loop}.in_tune"] = Point("it is near its value at rest")
        points[f"{loop}.no_wheel"] = Point("it is above its value under a wheel", 1)
    return points
