"""The words in which a station's procedures are written."""

from collections.abc import Mapping

from ...site.station.routes import Route
from ...testing import commands, signaller
from ...testing.session import Session, UnmeasuredError
from ..line.subject import LineScript
from ..script import OVERTIME_S, moment
from ..sheet import Limit, Marks, Measured

ACCIDENTS = ("collisions", "derailments", "throws_under_trains")
_ASKED_EVERY_S, _ASKED_BEFORE_S = 0.2, 2


class StationScript(LineScript):
    def __init__(self, case: str, title: str) -> None:
        super().__init__(title)
        self.case = case

    def give(self, phrase: str, outcome: str = commands.DONE, mark: str = "") -> None:
        self.command(self.case, phrase, outcome, mark, heard_s=0)

    def count(self, phrase: str, counter: str, mark: str = "") -> None:
        self.counted(self.case, phrase, counter, mark, heard_s=0)

    def lay(self, positions: Mapping[str, int]) -> None:
        if positions:
            ways = ", ".join(f"{name} {signaller.POSITIONS[it]}" for name, it in positions.items())
            self.do(f"Lay {ways}.", lambda it, _: signaller.lay(it, self.case, positions))

    def take_back(self, route: Route) -> None:
        text = f"Take {route.phrase} back."
        self.do(text, lambda it, _: signaller.take_back(it, self.case, route))

    def locked(self, route: Route, is_locked: bool = True) -> None:
        """Asking to cancel it changes nothing, either way."""
        self.give(f"cancel {route.ends}", "route-locked" if is_locked else "no-route")

    def released(self, text: str, route: Route, limit: Limit, since: str) -> None:
        """The time until `cancel` finds no route, which is asked again and again."""

        def measure(session: Session, marks: Marks) -> Measured:
            since_s = moment(session, marks, since)
            session.wait_until(since_s + (limit.low or 0) - _ASKED_BEFORE_S)
            first_s = session.now_s
            while session.now_s < since_s + (limit.high or 0) + OVERTIME_S:
                asked_s = session.now_s
                found = commands.give(session, self.case, f"cancel {route.ends}", by_buttons=False)
                if found == "no-route" and asked_s == first_s:
                    return f"less than {asked_s - since_s:.1f} s"
                if found != "route-locked":
                    return asked_s - since_s if found == "no-route" else found
                session.wait(_ASKED_EVERY_S)
            return f"not after {session.now_s - since_s:.1f} s"

        self.check(text, limit, measure)

    def no_accident(self) -> None:
        """The field model's rails owe nothing to the control table."""

        def measure(session: Session, _: Marks) -> Measured:
            if not all(it in session.trace.signals for it in ACCIDENTS):
                raise UnmeasuredError("this bench has no model of the rails")
            return ", ".join(it for it in ACCIDENTS if len(session.trace.changes(it)) > 1) or "none"

        self.check("Accidents in the field model", Limit(exactly="none"), measure)
