"""The only way in which time reaches the logic."""

TICK_MS = 10
STOPPED = -1


class Timer:
    """Expires once a condition has held for its whole length, as an on-delay relay does."""

    def __init__(self, length_ms: int) -> None:
        self.length_ms = length_ms
        self.left_ms = STOPPED

    def expired(self) -> bool:
        return self.left_ms == 0

    def start(self, length_ms: int) -> None:
        """For one whose length depends on what it measures. STOPPED stops it."""
        self.left_ms = length_ms

    def run_while(self, condition: int) -> bool:
        """Start, keep running or stop, and say whether the timer has expired."""
        if not condition:
            self.left_ms = STOPPED
            return False
        if self.left_ms < 0:
            self.left_ms = self.length_ms
        return self.left_ms == 0
