"""A signaller's commands, given by buttons where those are wired."""

from ...firmware.logic.line.words import COUNTED
from ..service.messages import Event
from ..site.station.desk import VARIANT_BUTTON
from .session import LOOK_S, Session, UnmeasuredError

DONE = "done"
ANSWER_S = 45
# A line must have been clear for 2 s before it turns, and the news must then cross it.
TURNING_S = 3


def panel_buttons(phrase: str) -> list[str]:
    """Those that give a line's command, pressed together."""
    words = phrase.split()
    if words[0] in ("lamps", "diesel"):
        words.reverse()
    verb = words[2] if len(words) > 2 else words[0]
    return [".".join(["panel", verb, *words[1:2]])] + ["panel.sealed"] * (verb in COUNTED)


def give(session: Session, case: str, phrase: str, by_buttons: bool = True) -> str:
    """By its buttons if they are wired, else by the console. Gives DONE, or why it was refused."""
    if phrase in session.desks.get(case, ()):
        subject, presses = phrase, _desk_presses(session, case, phrase) if by_buttons else []
    else:
        buttons = [f"{case}.{it}" for it in panel_buttons(phrase)]
        subject, presses = buttons[0].rpartition(".")[2], [buttons] * by_buttons
    outcomes: list[str] = []

    def hear(event: Event) -> None:
        if (event.controller, event.subject) == (case, subject) and event.kind in (DONE, "refused"):
            outcomes.append(DONE if event.kind == DONE else str(event.detail))

    target = session.target
    target.listeners.append(hear)
    try:
        if presses and all(target.reaches(it) for each in presses for it in each):
            for each in presses:
                session.press(*each)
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


def _desk_presses(session: Session, case: str, phrase: str) -> list[list[str]]:
    """None where the same two buttons would now mean another command."""
    if not (session.railway.station[case].desk and _is_meant(session, case, phrase)):
        return []
    words = phrase.split()
    variant = int(words[4]) if words[3:4] == ["variant"] else 0
    presses = [(VARIANT_BUTTON,)] * variant + [session.desks[case][phrase]]
    return [[f"{case}.panel.{it}" for it in each] for each in presses]


def _is_meant(session: Session, case: str, phrase: str) -> bool:
    verb, name, *rest = phrase.split()
    if verb == "points":
        seen, other = session.target.field.seen, "normal" if rest[0] == "reverse" else "reverse"
        # Points with a fault may not lie as they were last ordered.
        sound = (case, name) not in session.heard.faults
        return sound and other in (seen[f"{name}.position"], seen[f"{name}.motor"])
    if verb == "local":
        return session.heard.local.get((case, name)) == (rest[0] == "off")
    if verb in ("cancel", "release"):
        return any(
            at == case and it.split()[1:3] == [name, *rest] for at, it in session.heard.routes
        )
    return True
