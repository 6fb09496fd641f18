"""The words in which procedures are written. Nothing here runs until the sheet does."""

from collections.abc import Callable
from itertools import pairwise

from ..sim.unit import Unit
from ..testing import operator
from ..testing.console import Row, ask
from ..testing.session import Session, UnmeasuredError, Values
from .limits import THROUGHOUT
from .sheet import Action, Limit, Marks, Measured, Outcome, Procedure, Step

# What comes later than its limit is still measured, up to this much later.
OVERTIME_S = 3
LAST_ACTION = "the last action"
NOW = "now"
BEFORE = "before "  # and a mark


class Script:
    """Steps refer to marks, which are named moments. Each action sets LAST_ACTION."""

    def __init__(self, title: str) -> None:
        self.procedure = Procedure(title)

    def do(self, text: str, action: Callable[[Session, Marks], object], mark: str = "") -> None:
        def do(session: Session, marks: Marks) -> None:
            marks[LAST_ACTION] = marks[mark] = session.now_s
            action(session, marks)

        self.procedure.lines.append(Action(text, do))

    def set(self, text: str, name: str, on: bool = True, mark: str = "") -> None:
        self.do(text, lambda session, _: session.set(name, on), mark)

    def fault(self, text: str, *names: str, on: bool = True, mark: str = "") -> None:
        self.do(text, lambda session, _: [session.fault(it, on) for it in names], mark)

    def press(self, text: str, *buttons: str, mark: str = "") -> None:
        self.do(text, lambda session, _: session.press(*buttons), mark)

    def wait(self, length_s: float) -> None:
        if length_s:
            wait = Action(f"Wait {length_s:g} s.", lambda session, _: session.wait(length_s))
            self.procedure.lines.append(wait)

    def acknowledge(self) -> None:
        self.do("Acknowledge.", lambda session, _: operator.acknowledge(session))

    def check(self, text: str, limit: Limit, measure: Callable[[Session, Marks], Measured]) -> None:
        self.procedure.lines.append(Step(text, limit, measure))

    def person(self, text: str, limit: str | Limit = "") -> None:
        wanted = Limit(exactly=limit) if isinstance(limit, str) else limit
        self.procedure.lines.append(Step(text, wanted, outcome=Outcome.OPEN))

    def within(
        self,
        text: str,
        values: Values,
        limit: Limit,
        since: str = LAST_ACTION,
        *,
        after: str = "",
        mark: str = "",
    ) -> None:
        """The time from `since` until the values hold. They are looked for from `after`."""

        def measure(session: Session, marks: Marks) -> Measured:
            since_s = moment(session, marks, since)
            last_s = since_s + (limit.high or 0) + OVERTIME_S
            from_s = moment(session, marks, after or since)
            session.need(values)
            session.wait_until(from_s)
            # Or the step would pass on a signal that never moved.
            if not any(session.differences(values, it) for it in (from_s - 0.001, from_s)):
                return "so already beforehand"
            found_s = session.first(values, from_s, last_s)
            if found_s is None:
                return f"not after {last_s - since_s:.1f} s: {session.differences(values, last_s)}"
            marks[mark] = found_s
            return found_s - since_s

        self.check(text, limit, measure)

    def stays(self, text: str, values: Values, since: str, until: str | float = NOW) -> None:
        """`until` is a mark, or a length in seconds."""

        def measure(session: Session, marks: Marks) -> Measured:
            from_s = moment(session, marks, since)
            to_s = moment(session, marks, until) if isinstance(until, str) else from_s + until
            if to_s <= from_s:
                return f"{until} came before {since}"
            broken_s = session.first(values, from_s, to_s, hold=False)
            if broken_s is None:
                return str(THROUGHOUT)
            return f"after {broken_s - from_s:.2f} s: {session.differences(values, broken_s)}"

        length = "" if isinstance(until, str) else f" for {until:g} s"
        self.check(text + length, THROUGHOUT, measure)

    def span(self, text: str, limit: Limit, since: str, until: str) -> None:
        self.check(text, limit, lambda it, at: moment(it, at, until) - moment(it, at, since))

    def rate(self, text: str, signal: str, limit: Limit, since: str, over_s: float) -> None:
        def measure(session: Session, marks: Marks) -> Measured:
            from_s = moment(session, marks, since)
            return float(session.per_minute(signal, from_s, from_s + over_s))

        self.check(text, limit, measure)

    def pulsing(self, text: str, signals: list[str], since: str, over_s: float = 2.5) -> None:
        def measure(session: Session, marks: Marks) -> Measured:
            from_s = moment(session, marks, since)
            still = [it for it in signals if len(session.rises(it, from_s, from_s + over_s)) < 2]
            return f"not {', '.join(still)}" if still else "yes"

        self.check(text, Limit(exactly="yes"), measure)

    def pause(self, text: str, signals: list[str], limit: Limit, since: str, until: str) -> None:
        """The longest time for which one of them did not rise."""

        def measure(session: Session, marks: Marks) -> Measured:
            from_s, to_s = moment(session, marks, since), moment(session, marks, until)
            moments = [[from_s, *session.rises(it, from_s, to_s), to_s] for it in signals]
            return max(later - it for each in moments for it, later in pairwise(each))

        self.check(text, limit, measure)

    def console(
        self,
        text: str,
        unit: Unit,
        request: str,
        expected: str,
        read: Callable[[list[Row], Marks], str],
    ) -> None:
        """With no line to the console, a person has to read the controller's own display."""
        if unit.has_console:
            limit = Limit(exactly=expected)
            self.check(text, limit, lambda it, marks: read(ask(it, unit, request), marks))
        else:
            self.person(text, expected)


def moment(session: Session, marks: Marks, name: str) -> float:
    if name == NOW:
        return session.now_s
    if name.startswith(BEFORE):
        return moment(session, marks, name.removeprefix(BEFORE)) - 0.001
    if name not in marks:
        raise UnmeasuredError(f"an earlier step did not find the moment '{name}'")
    return marks[name]
