"""How long a soak runs, and where its failures go."""

from dataclasses import dataclass
from pathlib import Path

DAY_S = 86_400


@dataclass(frozen=True)
class Plan:
    days: float = 1
    seed: int = 1
    trains_a_day: int = 200
    most_failures: int = 10
    folder: Path = Path()  # for the scenarios of failures
    controller: str | None = None

    @property
    def trains(self) -> int:
        return max(1, round(self.days * self.trains_a_day))
