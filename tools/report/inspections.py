"""Which inspections are due."""

import calendar
from datetime import date

NOTICE_DAYS = 14


def overdue(last_done: dict[int, date | None], today: date) -> list[str]:
    """`last_done` is by the period in months."""
    never = [str(months) for months, done in last_done.items() if done is None]
    found = []
    if never:
        periods = " or ".join(filter(None, (", ".join(never[:-1]), never[-1])))
        found.append(f"No inspection of every {periods} months is entered. Use inspected MONTHS.")
    for months, done in last_done.items():
        if done and ((due := _months_later(done, months)) - today).days <= NOTICE_DAYS:
            state = "has been due since" if due < today else "falls due on"
            found.append(f"The inspection of every {months} months {state} {due}.")
    return found


def _months_later(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    year = max(1, min(9999, year))
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))
