"""The spread of a measured value, in memory that does not grow with the count."""

import math
from collections import Counter
from typing import Any

PERCENTILES = (5, 50, 95)


class Spread:
    """Values are counted to three figures. The least, the most and the mean are exact."""

    def __init__(self) -> None:
        self._counts: Counter[float] = Counter()
        self._least, self._most, self._sum = math.inf, -math.inf, 0.0

    def add(self, value: float) -> None:
        self._counts[_three_figures(value)] += 1
        self._least, self._most = min(self._least, value), max(self._most, value)
        self._sum += value

    def summary(self, edges: tuple[int, ...]) -> dict[str, Any]:
        """Each band of the histogram runs from its edge to below the next."""
        count = self._counts.total()
        if not count:
            return {"count": 0, "histogram": []}
        bands = [
            {"from": low, "count": sum(n for it, n in self._counts.items() if low <= it < high)}
            for low, high in zip(edges, (*edges[1:], math.inf), strict=True)
        ]
        return {
            "count": count,
            "least": round(self._least, 3),
            **{f"p{it}": round(self._percentile(it, count), 3) for it in PERCENTILES},
            "most": round(self._most, 3),
            "mean": round(self._sum / count, 3),
            "histogram": bands,
        }

    def _percentile(self, percent: int, count: int) -> float:
        left = math.ceil(count * percent / 100)
        for value in sorted(self._counts):
            left -= self._counts[value]
            if left <= 0:
                return max(self._least, value)
        return self._most


def _three_figures(value: float) -> float:
    """Rounded down, so that no value crosses the edge of a band."""
    thousandths = max(0, round(value * 1000))
    step = 10 ** max(0, len(str(thousandths)) - 3)
    return thousandths // step * step / 1000
