"""One input or output that a wiring can place."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from .railway import Railway


@dataclass(frozen=True)
class Point:
    meaning: str
    unwired: int | None = None  # its value if it is left out; None if it must be wired
    on_pin: bool = False  # too fast or too vital for a bus


HEAD_OK = Point("the head's evaluator reports no fault", 1)


def lamp_inputs(signal: str, colours: Iterable[str], aux_red: bool) -> dict[str, Point]:
    points = {}
    for colour in colours:
        points[f"{signal}.{colour}.lit"] = Point("the lamp draws current")
        points[f"{signal}.{colour}.main"] = Point("the main filament is whole", 1)
        points[f"{signal}.{colour}.reserve"] = Point("the reserve filament is whole", 1)
    if aux_red:
        points[f"{signal}.aux_red"] = Point("the auxiliary red is whole, and has its supply")
    return points


def head_points(railway: Railway, heads: Collection[str]) -> dict[str, Point]:
    points = {f"{head}.ok": HEAD_OK for head in heads}
    looped = [it for it in railway.looped_heads() if it in heads]
    for loop in (f"{head}.{system}" for head in looped for system in "ab"):
        points[f"{loop}.closed"] = Point("the loop's current is above that of an open wire")
        points[f"{loop}.no_short"] = Point("it is below that of a short")
        points[f"{loop}.in_tune"] = Point("it is near its value at rest")
        points[f"{loop}.no_wheel"] = Point("it is above its value under a wheel", 1)
    return points
