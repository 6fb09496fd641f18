"""A demand that comes while another is being served."""

from collections.abc import Iterator

from ...testing import operator
from ...testing.routes import Route
from ...testing.session import Session
from ..limits import EARLY_S, REACTION_S
from ..script import LAST_ACTION, Script
from ..sheet import Diagram, Marks
from ..subject import DOWN, LIT, Subject
from .passages import ANNOUNCED, CLEARS, STARTS, drawn, send

_SIGN = {"sign.lamp": 1, "sign.sounder": 1}
_NO_SIGN = dict.fromkeys(_SIGN, 0)


def recall(subject: Subject) -> Iterator[Script]:
    crossing, limits = subject.crossing, subject.limits
    if not crossing.barriers:
        return
    script = Script("A switch-on while the barriers rise")
    subject.switch_on(script)
    subject.closes(script)
    subject.switch_off(script)
    moving, delay = operator.barriers(crossing, "moving"), crossing.switch_off_delay_s
    script.within("The barriers start up", moving, limits.reaction(delay), mark="rising")
    script.wait(max(0, crossing.raising_s / 2 - 2))
    subject.demand(script)
    script.within("The bells begin again", {subject.bells[0]: 1}, limits.reaction())
    least_s = subject.pre_ring_s + crossing.lowering_s
    limit = limits.between(least_s - EARLY_S, least_s + subject.allowance_s + REACTION_S)
    script.within("Every barrier is down again", subject.down, limit)
    script.stays("The lights never went out", {"lights": 1}, "rising")
    yield script


def overlapping(subject: Subject, second: Route) -> Iterator[Script]:
    """Once for each track, unless the sign's item does it for every direction."""
    first_of_track = next(it for it in subject.routes if it.track == second.track)
    if second == first_of_track and subject.crossing.kind != "two-trains":
        yield from _two_trains(subject, second)


def sign(subject: Subject) -> Iterator[Script]:
    for second in subject.routes:
        yield from _two_trains(subject, second)


def _two_trains(subject: Subject, second: Route) -> Iterator[Script]:
    first = next((it for it in subject.routes if it.track != second.track), None)
    if first is None:
        return
    has_sign = subject.crossing.kind == "two-trains"
    script = Script(f"As the second of two trains: {second.track}, {second.direction}")
    send(script, first)
    subject.lights_come_on(script, ANNOUNCED, LAST_ACTION)
    if has_sign:
        script.stays("With one train, the sign is dark", _NO_SIGN, LIT, 3)

    def until_the_first_has_gone(session: Session, marks: Marks) -> float:
        opening_s = subject.crossing.switch_off_delay_s + 2 * REACTION_S
        shunt_s = subject.crossing.track[first.track].shunt_delay_s
        return max(0, marks[CLEARS] - session.now_s) + shunt_s + opening_s

    send(script, second, until_the_first_has_gone)
    if has_sign:
        limit = subject.limits.reaction()
        script.within("The sign and its sounder come on", _SIGN, limit, ANNOUNCED, mark="sign")
        script.stays("They stay on until the second train is near", _SIGN, "sign", STARTS)
    subject.closes(script)
    closed = DOWN if subject.down else LIT
    script.stays("The road stays closed for both trains", subject.closed, closed, CLEARS)
    if has_sign:
        script.stays("The sign is dark behind them", _NO_SIGN, CLEARS, 2)
    opening_s = subject.crossing.switch_off_delay_s + bool(subject.up) * subject.crossing.raising_s
    shunt_s = subject.crossing.track[second.track].shunt_delay_s
    limit = subject.limits.between(opening_s - EARLY_S, opening_s + shunt_s + 2 * REACTION_S)
    script.within("Then it opens", {"lights": 0, **subject.up}, limit, CLEARS)
    script.procedure.diagram = Diagram([f"{first.track}.on_road", *drawn(subject, second)])
    yield script
