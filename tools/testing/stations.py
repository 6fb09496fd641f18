"""What the signallers of a line do, and its test trains."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...firmware.logic.line.words import COUNTED
from ..field.agenda import SECOND
from ..field.driver import Driving
from ..field.train import Removal, Run
from ..service.messages import Event
from ..site.line_plan import blocks_of
from ..site.railway import Railway
from . import operator
from .journeys import TEST_TRAIN
from .session import LOOK_S, Session, UnmeasuredError

DONE = "done"
ANSWER_S = 45
START_UP_S = 60
# A line must have been clear for 2 s before it turns, and the news must then cross it.
TURNING_S = 3
RUN_UP_M = 40
RUN_OUT_M = 600


@dataclass(frozen=True)
class Timetable:
    start_s: float
    from_m: float
    to_m: float
    kmh: float
    length_m: float

    def head_at(self, chainage_m: float) -> float:
        return self.start_s + abs(chainage_m - self.from_m) * 3.6 / self.kmh

    def tail_at(self, chainage_m: float) -> float:
        return self.head_at(chainage_m) + self.length_m * 3.6 / self.kmh


def panel_buttons(phrase: str) -> list[str]:
    """Those that give it, pressed together."""
    words = phrase.split()
    if words[0] in ("lamps", "diesel"):
        words.reverse()
    verb = words[2] if len(words) > 2 else words[0]
    return [".".join(["panel", verb, *words[1:2]])] + ["panel.sealed"] * (verb in COUNTED)


def give(session: Session, case: str, phrase: str, by_buttons: bool = True) -> str:
    """By its buttons if they are wired, else by the console. Gives DONE, or why it was refused."""
    buttons = [f"{case}.{it}" for it in panel_buttons(phrase)]
    subject = buttons[0].rpartition(".")[2]
    outcomes: list[str] = []

    def hear(event: Event) -> None:
        if (event.controller, event.subject) == (case, subject) and event.kind in (DONE, "refused"):
            outcomes.append(DONE if event.kind == DONE else str(event.detail))

    target = session.target
    target.listeners.append(hear)
    try:
        if by_buttons and all(map(target.reaches, buttons)):
            session.press(*buttons)
        else:
            target.command(phrase, case)
        limit_s = session.now_s + ANSWER_S
        while not outcomes and session.now_s < limit_s:
            session.wait(LOOK_S)
    finally:
        target.listeners.remove(hear)
    return outcomes[0] if outcomes else "no outcome"


def obtain(session: Session, track: str, way: int) -> None:
    """Get the direction or the consent for a train. An exit restored earlier may delay that."""
    line = session.railway.the_line
    working, two_way = line.track[track].working, line.track[track].two_way
    if not (two_way or working == "consent"):
        return
    if give(session, line.origin(way), f"ask {track}") != DONE:
        return
    limit_s = session.now_s + line.exit_hold_s + 3 * TURNING_S
    phrase = f"{'consent' if working == 'consent' else 'agree'} {track}"
    outcome = ""
    while outcome != DONE and session.now_s < limit_s:
        session.wait(TURNING_S)
        outcome = give(session, line.origin(-way), phrase)
    if outcome != DONE:
        raise UnmeasuredError(f"{line.origin(-way)} cannot {phrase}: {outcome}")
    session.wait(TURNING_S)


def extent_m(railway: Railway, track: str, way: int) -> tuple[float, float]:
    """From before its first signal until well into the far station."""
    places = sorted(it.at_m * way for it in railway.the_line.track[track].ways()[way].values())
    return (places[0] - RUN_UP_M) * way, (places[-1] + RUN_OUT_M) * way


def send(
    session: Session,
    track: str,
    way: int,
    driving: Driving | None = None,
    kmh: float | None = None,
    axles_m: Sequence[float] = TEST_TRAIN,
) -> Timetable:
    """The timetable holds only for a train that nothing slows."""
    from_m, to_m = extent_m(session.railway, track, way)
    to_m += way * max(axles_m)
    kmh = kmh or session.railway.line_speed_kmh(track)
    at_us = session.target.agenda.now_us + session.target.notice_us
    session.target.add_train(at_us, track, from_m, axles_m, [Run(to_m, kmh), Removal()], driving)
    timetable = Timetable(at_us / SECOND, from_m, to_m, kmh, max(axles_m))
    session.trains_gone_s = max(session.trains_gone_s, timetable.head_at(to_m))
    return timetable


def recover(session: Session) -> None:
    """Bring the line to rest, from whatever a start or a test has left."""
    session.undo()
    session.wait_until(session.trains_gone_s)
    for _, train in session.target.field.trains:
        train.lift_off()
    if session.railway.level_crossing:
        operator.recover(session)
    if _rests(session):
        return
    # A restart also forgets that an axle was last counted in.
    session.fault("power")
    session.wait(session.target.power_off_s + operator.SETTLING_S)
    session.undo()
    if session.railway.level_crossing:
        operator.recover(session)
    if not _rests(session):
        status = session.target.field.seen["line.status"]
        raise UnmeasuredError(f"the line does not come to rest: line.status = {status}")


def await_start(session: Session) -> None:
    """Until every case has its modules, and has had time to hear the others."""
    limit_s = session.now_s + START_UP_S
    while session.now_s < limit_s and not all(
        it.armed and session.target.field.seen[f"{it.name}.failsafe_relay"]
        for it in session.target.cases
    ):
        session.wait(LOOK_S)
    session.wait(2 * TURNING_S)


def _rests(session: Session) -> bool:
    target, line = session.target, session.railway.the_line
    await_start(session)
    for unit in target.cases:
        target.command("acknowledge", unit.name)
    for block in blocks_of(session.railway):
        for signal in block.signals:
            if not target.field.seen[f"{signal}.train_stop"]:
                give(session, block.case, f"stop {signal}", by_buttons=False)
    session.wait(operator.SETTLING_S)
    if target.field.seen["line.status"] != "normal":
        for track in line.track.values():
            for section in track.sections:
                give(session, line.cases[0], f"reset {section}", by_buttons=False)
    # What is not called for is refused, and so not counted.
    for verb in ("cancel", "block", "release", "lamps"):
        for station in line.stations:
            for phrase in target.units[station].model.role.phrases:
                if phrase.startswith(verb) and phrase != "lamps night":
                    give(session, station, phrase, by_buttons=False)
                    session.wait(LOOK_S * len(line.cases) * 2)
    for station in line.diesels:
        give(session, station, "diesel stop", by_buttons=False)
    counted = [name for it in line.track.values() for name, one in it.sections.items() if one.heads]
    wanted = {"line.status": "normal"} | {f"{it}.axles": 0 for it in counted}
    if session.first(wanted, session.now_s, session.now_s + 2 * TURNING_S) is None:
        return False
    session.wait(TURNING_S)
    for station in line.stations:
        target.command("acknowledge", station)
    return True
