"""What a measuring channel reads in the field."""

from ..field.wires import Wires


def reading(field: Wires, points: list[dict]) -> int:
    """The value that best gives each contact its state. When sound, it lies mid-window."""

    def agreeing(value: int) -> int:
        return sum(
            (it["window"][0] <= value <= it["window"][1])
            == field.terminals[it["name"]] ^ it["invert"]
            for it in points
        )

    windows = [point["window"] for point in points]
    usual = [
        max(low, round((low + high) / 2 * field.strength_percent.get(it["name"], 100) / 100))
        for it, (low, high) in zip(points, windows, strict=True)
    ]
    borders = [it for low, high in windows for it in (low, high + 1, low - 1)]
    return max([*usual, 0, *borders], key=agreeing)
