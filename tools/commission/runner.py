"""Runs a sheet, and tells the bench's own failures from the controller's."""

from collections.abc import Callable

from ..field.agenda import MS
from ..files.problems import BenchError, ControllerEndedError
from ..sim.target import LAG_US, Target
from ..sim.trace import Trace
from ..testing import operator, rest
from ..testing.session import Session, UnmeasuredError, milliseconds
from .items.passages import DRAWN_MARKS
from .sheet import Action, Diagram, Item, Marks, Outcome, Procedure, Step

TRIES = 3


class Runner:
    """`progress` hears of each procedure as it runs, and `done` of each item that has ended."""

    def __init__(
        self,
        target: Target,
        progress: Callable[[Item, Procedure], None] = lambda item, procedure: None,
        done: Callable[[Item], None] = lambda item: None,
    ) -> None:
        self._progress, self._done = progress, done
        self._at: tuple[Item, Procedure] | None = None
        self._session = Session(target, lambda: self._progress(*self._at) if self._at else None)
        self._given_up = ""
        self.stopped = ""  # why the bench did not finish
        self.interrupted = False

    def run(self, items: list[Item]) -> None:
        waiting = [it for item in items for it in item.procedures if not it.for_a_person]
        try:
            with self._session:
                for item in items:
                    for procedure in item.procedures:
                        if not procedure.for_a_person:
                            self._at = item, procedure
                            self._try(procedure)
                            del waiting[0]
                    self._done(item)
        except KeyboardInterrupt:
            self.stopped, self.interrupted = "it was interrupted.", True
        except (BenchError, OSError) as error:
            self.stopped = str(error)
        for procedure in waiting:
            _set_all(procedure, Outcome.NOT_RUN if self.interrupted else Outcome.BENCH_ERROR, "")

    def _try(self, procedure: Procedure) -> None:
        target = self._session.target
        for _ in range(TRIES):
            _set_all(procedure, Outcome.UNMEASURED, self._given_up)
            target.late_us = 0
            if self._given_up:
                return
            restless = self._bring_to_rest(procedure)
            if restless:
                _set_all(procedure, Outcome.UNMEASURED, restless)
            else:
                target.late_us = 0
                self._perform(procedure)
            if target.late_us <= LAG_US or not any(it.outcome.fails for it in procedure.steps):
                self._given_up = restless
                return
        raise BenchError(
            f"'{procedure.title}' failed {TRIES} times while the bench itself lagged, last by "
            f"{target.late_us // MS} ms. Run it on a machine that has nothing else to do."
        )

    def _bring_to_rest(self, procedure: Procedure) -> str:
        """Gives why that cannot be done."""
        # A crossing's procedure, too, may have left a station's routes locked.
        whole = procedure.on_the_line or self._session.railway.station
        try:
            (rest if whole else operator).recover(self._session)
        except (UnmeasuredError, ControllerEndedError) as error:
            return str(error)
        return ""

    def _perform(self, procedure: Procedure) -> None:
        session = self._session
        session.forget()
        session.wait(0.1)
        began_s = session.now_s
        marks: Marks = {}
        for place, line in enumerate(procedure.lines):
            try:
                if isinstance(line, Action):
                    line.do(session, marks)
                else:
                    _measure(line, session, marks)
            except (UnmeasuredError, ControllerEndedError) as error:
                _set_all(Procedure("", procedure.lines[place:]), Outcome.UNMEASURED, str(error))
                break
        if procedure.diagram:
            _draw(procedure.diagram, session, marks, began_s)


def _measure(step: Step, session: Session, marks: Marks) -> None:
    if step.measure:
        try:
            value = step.measure(session, marks)
        except UnmeasuredError as error:
            step.note = str(error)
            return
        # What is judged is what is printed.
        step.value = value if isinstance(value, str) else round(value, 2) + 0.0
        step.outcome = Outcome.PASSED if step.limit.holds(step.value) else Outcome.FAILED


def _set_all(procedure: Procedure, outcome: Outcome, note: str) -> None:
    for step in procedure.steps:
        if step.measure:
            step.outcome, step.value, step.note = outcome, None, note


def _draw(diagram: Diagram, session: Session, marks: Marks, began_s: float) -> None:
    from_ms, to_ms = milliseconds(began_s), milliseconds(session.now_s)
    signals = [it for it in diagram.signals if session.target.sees(it)]
    trace = Trace({it: session.trace.at(it, from_ms) for it in signals}, to_ms - from_ms)
    for signal in signals:
        for t_ms, value in session.trace.changes(signal):
            if t_ms > from_ms:
                trace.record(t_ms - from_ms, signal, value)
    diagram.trace = trace
    moments = {it: milliseconds(marks[it]) - from_ms for it in DRAWN_MARKS if it in marks}
    diagram.marks_ms = {it: t_ms for it, t_ms in moments.items() if t_ms <= trace.duration_ms}
