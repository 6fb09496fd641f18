"""What a measuring or counting channel reads in the field."""

from ..field.agenda import MS
from ..field.harness import Harness

# A counter begins this far short of its wrap, so that every bench meets one.
NEAR_THE_WRAP = 20
RESTART_US = 500 * MS


def reading(harness: Harness, block: dict) -> int:
    """The value that best gives each contact its state. When sound, it lies mid-window."""
    points = block["points"]
    for point in points:
        if (loop := point["name"].rpartition(".")[0]) in harness.measured:
            return round(harness.measured[loop] * block["per_unit"])

    def agreeing(value: int) -> int:
        return sum(
            (it["window"][0] <= value <= it["window"][1])
            == harness.terminals[it["name"]] ^ it["invert"]
            for it in points
        )

    windows = [point["window"] for point in points]
    usual = [
        max(low, round((low + high) / 2 * harness.strength_percent.get(it["name"], 100) / 100))
        for it, (low, high) in zip(points, windows, strict=True)
    ]
    borders = [it for low, high in windows for it in (low, high + 1, low - 1)]
    return max([*usual, 0, *borders], key=agreeing)
