"""The barriers' drives."""

from collections.abc import Iterator

from ...testing.session import Session
from ..script import LAST_ACTION, NOW, Script, moment
from ..sheet import Marks, Measured
from ..subject import LIT, Subject
from .by_hand import brake_released

_TOGETHER_S = 0.5
_WATCHED_S = 15


def drives(subject: Subject) -> Iterator[Script]:
    barriers = subject.crossing.barriers
    if not barriers:
        return
    script = Script("On site")
    for name in barriers:
        script.person(f"{name}: the boom, the heater and forced lifting are in order")
    yield script
    script = Script("Moving together, and cranks while closed")
    subject.switch_on(script)
    subject.closes(script)
    if len(barriers) > 1:
        script.check(
            "From the first barrier's start to the last one's",
            subject.limits.between(0, _TOGETHER_S),
            lambda session, marks: _spread_s(subject, session, marks),
        )
    for name in barriers:
        script.wait(1)
        script.set(f"Insert the crank of {name}.", f"{name}.crank")
        brake_released(subject, script, name)
        script.set("Take it out.", f"{name}.crank", False)
        script.within("The brake holds again", {f"{name}.clutch": 1}, subject.limits.report())
    yield script
    for name in barriers:
        script = Script(f"Overload of {name} while lowering")
        script.fault("Hold the boom upright.", f"{name}.jam")
        subject.switch_on(script)
        limit = subject.limits.timed(subject.pre_ring_s)
        script.within("Its motor starts", {f"{name}.motor": "lower"}, limit, LIT, mark="motor")
        _cut_out(subject, script, name)
        yield script


def motor_protection(subject: Subject) -> Iterator[Script]:
    crossing, limits = subject.crossing, subject.limits
    for name in crossing.barriers:
        script = Script(f"{name} held while it rises")
        subject.switch_on(script)
        subject.closes(script)
        subject.switch_off(script)
        limit = limits.reaction(crossing.switch_off_delay_s)
        script.within("Its motor starts", {f"{name}.motor": "raise"}, limit, mark="motor")
        script.wait(crossing.raising_s / 2)
        script.fault("Hold the boom.", f"{name}.jam")
        _cut_out(subject, script, name)
        others = {f"{it}.position": "up" for it in crossing.barriers if it != name}
        if others:
            script.stays("The others are upright", others, "cut", 1)
        script.stays("The lights stay on", {"lights": 1}, LAST_ACTION)
        yield script


def _cut_out(subject: Subject, script: Script, name: str) -> None:
    off, limit = {f"{name}.motor": "off"}, subject.limits.timed(subject.crossing.motor_cut_s)
    script.within("From the motor's start to its cut-out", off, limit, "motor", mark="cut")
    script.stays("It stays off", off, "cut", _WATCHED_S)
    script.stays("A failure is reported", {"status": "failure"}, NOW, 1)


def _spread_s(subject: Subject, session: Session, marks: Marks) -> Measured:
    lit_s = moment(session, marks, LIT)
    starts = {
        name: session.first({f"{name}.motor": "lower"}, lit_s, session.now_s)
        for name in subject.crossing.barriers
    }
    if idle := [name for name, it in starts.items() if it is None]:
        return f"the motor of {', '.join(idle)} never ran"
    starts_s = [it for it in starts.values() if it is not None]
    return max(starts_s) - min(starts_s)
