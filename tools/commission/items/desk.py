"""What the desk shows and counts."""

from collections.abc import Iterator

from ...testing import operator
from ..script import LAST_ACTION, NOW, Script
from ..sheet import Limit
from ..subject import LIT, Subject

_STATES = ("normal", "disturbance", "failure")


def indications(subject: Subject) -> Iterator[Script]:
    if subject.crossing.desks:
        yield from filter(lambda it: it.procedure.steps, [_road(subject), *_states(subject)])
        if subject.crossing.track:
            yield _switch_off(subject)


def test_button(subject: Subject, state: str) -> Iterator[Script]:
    for desk in subject.crossing.desks:
        if subject.has(f"{desk}.test_{state}"):
            script = Script(f"Desk {desk}")
            subject.note_counter(script, "faults")
            script.press("Press and release the test button.", f"{desk}.test_{state}", mark="test")
            _bell(subject, script, 1)
            _state_lamps(subject, script, state)
            script.stays("The crossing itself stays at rest", subject.rest, "test")
            subject.counted(script, "faults", 0)
            script.press("Press the bell button.", f"{desk}.acknowledge")
            _bell(subject, script, 0)
            _state_lamps(subject, script, "normal")
            yield script


def _road(subject: Subject) -> Script:
    script = Script("The road's lamps")
    _steady(subject, script, "At rest", normal=1, disturbance=0, failure=0, bell=0)
    _steady(subject, script, "At rest", lights=0, open=1, closed=0)
    subject.switch_on(script)
    script.wait(1)
    _steady(subject, script, "In the pre-ring", lights=1, open=1, closed=0)
    if subject.down:
        _travel(subject, script, "down", subject.limits.timed(subject.pre_ring_s), LIT)
        subject.closes(script)
        script.wait(1)
        _steady(subject, script, "Closed", lights=1, open=0, closed=1)
    subject.switch_off(script)
    if subject.down:
        delay = subject.limits.reaction(subject.crossing.switch_off_delay_s)
        _travel(subject, script, "up", delay, LAST_ACTION)
    subject.opens(script)
    script.wait(1)
    _steady(subject, script, "At rest again", lights=0, open=1, closed=0)
    return script


def _travel(subject: Subject, script: Script, way: str, limit: Limit, since: str) -> None:
    crossing = subject.crossing
    moving = operator.barriers(crossing, "moving")
    script.within(f"The barriers start {way}", moving, limit, since, mark="moving")
    if lamps := [it for it in ("desk.open", "desk.closed") if subject.has(it)]:
        travel_s = crossing.lowering_s if way == "down" else crossing.raising_s
        text = f"While they move, {' and '.join(lamps)} flash"
        script.pulsing(text, lamps, "moving", travel_s + 0.5)


def _states(subject: Subject) -> Iterator[Script]:
    lamp = subject.lamps[0]
    for state, filaments in (("disturbance", ["main"]), ("failure", ["main", "reserve"])):
        script = Script(f"A {state}")
        subject.note_counter(script, "faults")
        faults = [f"{lamp}.{it}" for it in filaments]
        script.fault(f"Break {' and '.join(faults)}.", *faults)
        subject.reported(script, state)
        _bell(subject, script, 1)
        _state_lamps(subject, script, state)
        subject.counted(script, "faults", 1)
        script.acknowledge()
        _bell(subject, script, 0)
        _state_lamps(subject, script, state)
        yield script
    script = Script("A fault that passes")
    script.fault(f"Break {lamp}.main.", f"{lamp}.main")
    subject.reported(script, "disturbance")
    _bell(subject, script, 1)
    script.fault("Mend it.", f"{lamp}.main", on=False)
    subject.reported(script, "normal")
    script.wait(1)
    _steady(subject, script, "Until it is acknowledged", bell=1, normal=1, disturbance=0)
    yield script


def _switch_off(subject: Subject) -> Script:
    script = Script("A switch-off")
    track = next(iter(subject.crossing.track))
    subject.note_counter(script, f"{track}.switch_offs")
    script.do(f"Switch {track} on.", lambda it, _: operator.switch(it, track, "on"))
    subject.lights_come_on(script)
    script.do(f"Switch {track} off.", lambda it, _: operator.switch(it, track, "off"))
    subject.opens(script, lowered=False)
    subject.counted(script, f"{track}.switch_offs", 1)
    return script


def _bell(subject: Subject, script: Script, level: int) -> None:
    if subject.has("desk.bell"):
        text = "The desk's bell rings" if level else "The bell stops"
        script.within(text, {"desk.bell": level}, subject.limits.report(), LAST_ACTION)


def _state_lamps(subject: Subject, script: Script, state: str) -> None:
    script.wait(1)
    if state == "failure" and subject.has("desk.failure"):
        script.pulsing("desk.failure flashes", ["desk.failure"], NOW)
    steady = {it: int(it == state) for it in _STATES if it != state or state != "failure"}
    _steady(subject, script, "The lamps", **steady)


def _steady(subject: Subject, script: Script, when: str, **lamps: int) -> None:
    wired = {f"desk.{it}": level for it, level in lamps.items() if subject.has(f"desk.{it}")}
    if wired:
        shown = ", ".join(f"{it[5:]} {('off', 'on')[level]}" for it, level in wired.items())
        script.stays(f"{when}: {shown},", wired, NOW, 1.5)
