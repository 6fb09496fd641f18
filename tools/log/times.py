"""Times in a log, as they are shown and as they are typed."""

import re
from datetime import UTC, datetime

from ...firmware import dates

LATEST_MS = 7_258_118_400_000  # the year 2200
_UNITS_MS = {"s": 1000, "m": 60_000, "min": 60_000, "h": 3_600_000, "d": 86_400_000}


def time_text(run: int, uptime_ms: int, unix_ms: int | None) -> str:
    """UTC where it is known; else the run's number and the time since its start."""
    if unix_ms is not None:
        return dates.text_of(unix_ms)
    return f"{run}+{dates.time_of_day(*divmod(uptime_ms, 1000))}"


def read_time(text: str) -> tuple[int | None, int]:
    """The run and its uptime, or None and the calendar's time. Raises ValueError."""
    if found := re.fullmatch(r"(\d{1,9})\+(\d{1,6}):(\d\d)(?::(\d\d(?:\.\d+)?))?", text.strip()):
        seconds = int(found[2]) * 3600 + int(found[3]) * 60 + float(found[4] or 0)
        return int(found[1]), round(seconds * 1000)
    moment = datetime.fromisoformat(text.strip())
    return None, round((moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp() * 1000)


def read_length_ms(text: str) -> int:
    if not (found := re.fullmatch(r"(\d{1,9}(?:\.\d+)?) ?(s|min|m|h|d)", text.strip())):
        raise ValueError
    return round(float(found[1]) * _UNITS_MS[found[2]])


def length_text(seconds: float) -> str:
    for unit, size, part, smaller in (("d", 86_400, "h", 3600), ("h", 3600, "min", 60)):
        if seconds >= size:
            return f"{seconds // size:.0f} {unit} {seconds % size // smaller:.0f} {part}"
    return (
        f"{seconds // 60:.0f} min {seconds % 60 // 1:.0f} s"
        if seconds >= 60
        else f"{seconds:.0f} s"
    )
