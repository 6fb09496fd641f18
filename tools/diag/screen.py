"""A diagnosis in words, once or as a live screen."""

import time
from collections import deque
from collections.abc import Iterable
from typing import Any

from rich.console import Console, Group
from rich.live import Live
from rich.padding import Padding
from rich.segment import Segment, Segments
from rich.text import Text

from ..files.problems import BenchError, printable
from ..log.times import length_text
from ..service.messages import CHATTY, Event
from .diagnosis import diagnose
from .link import Link, Row

REFRESH_S = 1.0
LIVE_ANSWER_S = 1.5
EVENTS_SHOWN = 8
FEWEST_EVENTS_SHOWN = 3
_STYLES = {"normal": "bold green", "disturbance": "bold yellow", "failure": "bold red"}


def _line(text: str, style: str = "", indent: int = 0) -> Padding:
    return Padding(Text(printable(text) or " ", style), (0, 0, 0, indent), expand=False)


def event_line(row: list) -> str:
    when, *fields = row
    kind, subject, detail, who = (it if type(it) is int else str(it) for it in fields)
    return printable(f"{when}  {Event(str(kind), str(subject), detail, str(who)).briefly()}")


def fault_lines(found: dict[str, Any]) -> list[Padding]:
    """Faults of one kind and one cause are told together."""
    groups: dict[tuple, list[Row]] = {}
    for fault in found["faults"]:
        together = not fault["points"] and (
            fault["fault"],
            fault["first_cause"],
            fault["for_s"] // 5,
        )
        groups.setdefault(together or (fault["subject"],), []).append(fault)
    parts = [(kind, it) for kind in ("module", "link") for it in found[f"{kind}s"]]
    lines = [] if groups or parts else [_line("No fault is active.", "green")]
    for kind, part in parts:
        lines.append(_line(f"{kind.upper()}  {part[kind]}: {part['state']}", _STYLES["failure"]))
        lines.append(_line(f"{part['cause']} {part['check']}", indent=2))
    for first, *others in groups.values():
        subjects = ", ".join(str(it["subject"]) for it in (first, *others))
        weight = str(first["weight"])
        lines.append(
            _line(f"{weight.upper()}  {subjects}: {first['fault']}", _STYLES.get(weight, ""))
        )
        details = [f"Since: {first['since']}, {length_text(first['for_s'])} ago"]
        if first["first_cause"]:
            details.append(f"Began with: {first['first_cause']}")
        details += [f"Cause: {first['cause']}", f"Check: {first['check']}"]
        lines += [_line(text, indent=2) for text in details]
        lines += [_line(_point(point), "cyan", 4) for point in first["points"]]
    return lines


def _point(point: Row) -> str:
    same = length_text(point["same_for_s"]) if type(point["same_for_s"]) is int else "?"
    return "{name:<16} = {value!s:<5} for {same:<12} {wire} ({note})".format(same=same, **point)


def picture(found: dict[str, Any], port: str) -> list[Padding]:
    status = found["status"]
    parts = [f"{key[:-3]}: {value}" for key, value in status.items() if key.endswith(" is")]
    counts = [
        f"{it['section']} {it['axles']}" for it in found["counts"] if it["state"] == "occupied"
    ]
    name = f"Controller {status.get('controller')}"
    up = length_text(status["uptime_ms"] / 1000)
    return [
        _line(
            f"{status['site']}: {str(status['status']).upper()}", _STYLES.get(status["status"], "")
        ),
        _line(
            f"{name} on {port}. Run {status['run']}, started {up} ago.",
            "dim",
        ),
        _line(";  ".join(parts)),
        *([_line("Axles: " + ";  ".join(counts))] if counts else []),
        _line(""),
        *fault_lines(found),
        *([_line("")] if found["reminders"] else []),
        *(_line(text, "dim") for text in found["reminders"]),
    ]


def show(lines: Iterable[Padding]) -> None:
    console = Console(highlight=False)
    # Piped, a sentence stays on one line for grep.
    console.width = console.width if console.is_terminal else 1000
    with console.capture() as drawn:
        console.print(Group(*lines))
    print(*(line.rstrip() for line in drawn.get().splitlines()), sep="\n")


class Watcher:
    """Keeps a watch going across restarts and lost cables."""

    def __init__(self, link: Link, request: str) -> None:
        self._link = link
        self._request = request
        self._watched: tuple[int, int] | None = None

    def renew(self, run: int) -> None:
        if self._watched != (run, self._link.openings):
            self._link.table(self._request)
            self._watched = run, self._link.openings


def fitted(console: Console, top: list[Padding], events: list[str]) -> Group:
    """On a small screen the oldest events go first, and then the end of the diagnosis."""
    rows = console.render_lines(Group(*top), pad=False)
    free = console.height - 2
    count = min(len(events), max(FEWEST_EVENTS_SHOWN, free - len(rows)))
    cut = len(rows) > free - count
    kept = [it for row in rows[: max(0, free - count)] for it in (*row, Segment.line())]
    return Group(
        Segments(kept),
        _line(
            "There is more: enlarge the window, or use `wayside diag faults`." * cut,
            "reverse" * cut,
        ),
        _line("Events (Ctrl-C ends):", "bold"),
        *(Text(it, no_wrap=True, overflow="ellipsis") for it in events[len(events) - count :]),
    )


def run_live(link: Link) -> None:
    """Until Ctrl-C. Old values are never left standing once the line is lost."""
    events: deque[str] = deque(maxlen=EVENTS_SHOWN)
    link.on_event = lambda row: None if row[1] in CHATTY else events.append(event_line(row))
    watcher = Watcher(link, "watch")
    found = diagnose(link)
    link.answer_s = LIVE_ANSWER_S
    heard_at = time.monotonic()
    lines = picture(found, link.name)
    with Live(screen=True, auto_refresh=False) as live:

        def draw(top: list[Padding]) -> None:
            live.update(fitted(live.console, top, list(events)), refresh=True)

        def lost(reason: str) -> list[Padding]:
            gone = length_text(time.monotonic() - heard_at)
            return [_line(f"NO CONNECTION for {gone}", "bold reverse red"), _line(reason)]

        link.on_lost = lambda reason: draw(lost(reason))
        while True:
            draw(lines)
            try:
                watcher.renew(found["status"]["run"])
                link.listen(REFRESH_S)
                found = diagnose(link)
                heard_at = time.monotonic()
                lines = picture(found, link.name)
            except BenchError as error:
                lines = lost(f"Trying again: {error}")
                draw(lines)
                time.sleep(REFRESH_S / 2)
