"""Which entries of a log are wanted."""

from collections import deque
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from ..files.problems import InputError, Problem, shown, suggestion
from .entries import GAP, POINT_KINDS, STATE, Entry, entries
from .reading import Log
from .times import read_length_ms, read_time

Moment = tuple[int | None, int]

KINDS = POINT_KINDS | {
    *("fault", "again", "cleared", "command", "refused", "done", "not-understood", "counter"),
    *(
        "road",
        "demand",
        "departures",
        "switch",
        "passage",
        "judging",
        "module",
        "link",
        "pulses",
        "console",
    ),
    *("start", "last-stop", "clock", "inspected", GAP),
}


@dataclass
class Selection:
    start: Moment | None = None
    end: Moment | None = None
    span_ms: tuple[float, float] = (0, float("inf"))  # in the log's own time
    kinds: list[str] = field(default_factory=list)
    subjects: list[str] = field(default_factory=list)
    with_points: bool = True

    def in_time(self, entry: Entry) -> bool:
        if not self.span_ms[0] <= entry.log_ms <= self.span_ms[1]:
            return False
        after = self.start is None or (position(entry, self.start) or 0) > 0
        return after and (self.end is None or (position(entry, self.end, 1) or 0) < 0)

    def has_subject(self, subject: str) -> bool:
        return not self.subjects or any(
            fnmatchcase(subject, it) or subject.startswith((f"{it}.", f"{it} "))
            for it in self.subjects
        )

    def takes(self, entry: Entry) -> bool:
        if self.kinds:
            wanted = entry.kind in self.kinds
        else:
            wanted = self.with_points or entry.kind not in POINT_KINDS
        return (
            wanted
            and entry.kind != STATE
            and self.has_subject(entry.subject)
            and self.in_time(entry)
        )

    def keep_kinds(self, log: Log, kinds: list[str]) -> None:
        for kind in kinds:
            # Another release may have recorded kinds of its own.
            if kind not in KINDS and (kind == STATE or all(it.kind != kind for it in entries(log))):
                message = f"{shown(kind)} is no kind of entry. {suggestion(kind, sorted(KINDS))}"
                raise InputError(Problem("--kind", None, message))
        self.kinds = kinds

    def why_empty(self, log: Log) -> str:
        first = last = None
        kinds, subjects = set(), set()
        for last in entries(log):
            first = first or last
            if last.kind != STATE:
                kinds.add(last.kind)
                subjects |= {last.subject, last.subject.partition(".")[0]}
        if not (first and last):
            return "The log holds none."
        if self.kinds and kinds.isdisjoint(self.kinds):
            return f"The log holds no {' and no '.join(self.kinds)}."
        if not any(map(self.has_subject, subjects)):
            name = self.subjects[0]
            return f"None is about {shown(name)}. {suggestion(name, sorted(subjects))}"
        return f"The log runs from {first.time} to {last.time}."

    def keep_last(self, log: Log, length: str) -> None:
        try:
            length_ms = read_length_ms(length)
        except ValueError:
            message = f"{shown(length)} is no length of time. Write it as 90s, 10m, 2h or 3d."
            raise InputError(Problem("--last", None, message)) from None
        for last in deque(entries(log), maxlen=1):
            self.span_ms = (max(0, last.log_ms - length_ms), last.log_ms)


def position(entry: Entry, moment: Moment, slack_ms: int = 0) -> int | None:
    """+1 from that moment on, -1 before it, and None if the entry has no date to tell by."""
    run, t_ms = moment
    if run is not None:
        return 1 if (entry.run, entry.uptime_ms) >= (run, t_ms + slack_ms) else -1
    # Times are shown in hundredths, and one that is copied from there must include its entry.
    return None if entry.unix_ms is None else 1 if entry.unix_ms >= t_ms + 10 * slack_ms else -1


def moment_of(log: Log, option: str, text: str | None) -> Moment | None:
    if text is None:
        return None
    try:
        moment = read_time(text)
    except (ValueError, OverflowError):
        message = (
            f"{shown(text)} is no time. Write it as the log shows it: 2030-01-31T18:30:00, "
            "which is UTC unless an offset follows, or RUN+HH:MM:SS."
        )
        raise InputError(Problem(option, None, message)) from None
    first = next(entries(log), None)
    if first and moment[0] is None and all(it.unix_ms is None for it in entries(log)):
        message = (
            f"{shown(text)} is a date, but this log has no dates: the controller's clock was not "
            f"set. Write it as RUN+HH:MM:SS; the log begins at {first.time}."
        )
        raise InputError(Problem(option, None, message))
    return moment
