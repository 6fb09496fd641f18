"""UTC dates as text, for boards whose `time` module has an epoch and a range of its own."""

_DAYS_TO_1970 = 719_468  # from 1 March of the year 0
FIRST_YEAR = 2020
LAST_YEAR = 2099


def text_of(unix_ms: int) -> str:
    seconds, ms = divmod(unix_ms, 1000)
    days, seconds = divmod(seconds, 86_400)
    # Years that begin in March keep the leap day at their end.
    century, days = divmod(4 * (days + _DAYS_TO_1970) + 3, 146_097)
    year, days = divmod(days // 4 * 4 + 3, 1461)
    month, day = divmod(days // 4 * 5 + 2, 153)
    date = (100 * century + year + month // 10, (month + 2) % 12 + 1, day // 5 + 1)
    return "%d-%02d-%02dT" % date + time_of_day(seconds, ms) + "Z"  # noqa: UP031


def time_of_day(seconds: int, ms: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{ms // 10:02}"


def unix_ms_of(text: str) -> int:
    """Reads 2026-12-21T18:30:00, with a fraction or a Z or neither. Raises ValueError."""
    whole, _, fraction = text.rstrip("Z").partition(".")
    fields = whole.replace("T", "-").replace(":", "-").split("-")
    year, month, day, hour, minute, second = [int(field) for field in fields]
    years, month = divmod(12 * year + month - 3, 12)
    days = 365 * years + years // 4 - years // 100 + years // 400 + (153 * month + 2) // 5 + day - 1
    seconds = (((days - _DAYS_TO_1970) * 24 + hour) * 60 + minute) * 60 + second
    exists = FIRST_YEAR <= year <= LAST_YEAR and text_of(1000 * seconds)[:19] == whole
    if not exists or not (fraction + "0").isdigit():
        raise ValueError
    return 1000 * seconds + int((fraction + "000")[:3])
