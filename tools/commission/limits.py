"""How far a measurement may be from what the site says. docs/commissioning.md gives the reasons."""

from dataclasses import dataclass

from .sheet import Limit

EARLY_S = 0.2
LATE_S = 0.8
REACTION_S = 1.0
REPORT_S = 2.0
FLASHES = Limit(58, 62, "a minute")
STROKES = Limit(116, 124, "a minute")
# Half as long again as a flash or a stroke takes, so one that is missed fails.
FLASH_PAUSE = Limit(high=1.5)
STROKE_PAUSE = Limit(high=0.75)
THROUGHOUT = Limit(exactly="throughout")


@dataclass(frozen=True)
class Limits:
    blur_s: float  # the bench's own

    def between(self, low_s: float, high_s: float) -> Limit:
        return Limit(round(low_s - self.blur_s * bool(low_s), 2), round(high_s + self.blur_s, 2))

    def timed(self, nominal_s: float) -> Limit:
        """From one thing that the controller does to another."""
        return self.between(nominal_s - EARLY_S, nominal_s + LATE_S)

    def reaction(self, delay_s: float = 0) -> Limit:
        """From a change in the field to what the controller does about it."""
        return self.between(max(0, delay_s - EARLY_S), delay_s + REACTION_S)

    def report(self, delay_s: float = 0) -> Limit:
        """From a defect to the status contacts."""
        return self.between(0, delay_s + REPORT_S)

    def at_least(self, nominal_s: float) -> Limit:
        return Limit(low=round(nominal_s - EARLY_S - self.blur_s, 2))
