"""A stretch of track that feels a wheel."""

from collections.abc import Callable
from dataclasses import dataclass

MICROMETRES = 1_000_000


def micrometres(metres: float) -> int:
    return round(metres * MICROMETRES)


@dataclass(frozen=True)
class Spot:
    """Tells `felt` +1 when an axle comes to lie in [from, to), and -1 when it leaves."""

    from_um: int
    to_um: int
    felt: Callable[[int], None]
    whole_train: bool = False  # a train that stands over it counts, even between two axles
    way: int = 0  # only while the train runs this way; +1 is towards side B
    facing: int = 0  # only the first axle, and only of a train that faces this way
