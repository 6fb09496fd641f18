"""The system's calendar clock, which may be set or stepped at any time."""

import time

JUMP_MS = 500
# A board with no battery and no network starts long before this.
EARLIEST_MS = 1_577_836_800_000  # 2020


class Calendar:
    def __init__(self) -> None:
        self._offset_ms = 0

    def jump(self) -> int | None:
        """The time, on the first call and whenever it has been stepped since the last."""
        unix_ms = time.time_ns() // 1_000_000
        offset_ms = unix_ms - time.monotonic_ns() // 1_000_000
        if abs(offset_ms - self._offset_ms) < JUMP_MS or unix_ms < EARLIEST_MS:
            return None
        self._offset_ms = offset_ms
        return unix_ms
