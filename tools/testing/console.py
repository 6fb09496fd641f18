"""Questions to a controller's console, while the field runs on."""

import itertools
import json
from typing import Any

from ...firmware.console.framing import frame, unframe
from ..sim.unit import Unit
from .session import LOOK_S, Session, UnmeasuredError

Row = dict[str, Any]

PATIENCE_S = 5  # since the last line of the answer
LONGEST_S = 120
TRIES = 2
_tags = itertools.count()


def ask(session: Session, unit: Unit, request: str) -> list[Row]:
    """Only for requests that change nothing, since it may ask twice."""
    if not unit.has_console:
        raise UnmeasuredError(f"the rig has no line to the console of {unit.name}")
    for _ in range(TRIES):
        *rows, ending = _exchange(session, unit, request) or [None]
        if isinstance(ending, dict) and "error" in ending:
            raise UnmeasuredError(f"the console refused {request}: {ending.get('text')}")
        if rows and ending == {"rows": len(rows)} and all(isinstance(it, list) for it in rows):
            return [dict(zip(map(str, rows[0]), row, strict=False)) for row in rows[1:]]
    raise UnmeasuredError(f"the console of {unit.name} did not answer {request}")


def ask_pairs(session: Session, unit: Unit, request: str) -> Row:
    """The second column of an answer, by its first."""
    rows = (list(it.values()) for it in ask(session, unit, request))
    return {str(it[0]): it[1] for it in rows if len(it) > 1}


def _exchange(session: Session, unit: Unit, request: str) -> list[Any]:
    tag = f"t{next(_tags) % 1_000_000}"
    heard = bytearray()
    answer: list[Any] = []
    began_s = last_s = session.now_s
    listener = heard.extend
    unit.console_listeners.append(listener)
    try:
        unit.type(frame(tag, request))
        while session.now_s < min(last_s + PATIENCE_S, began_s + LONGEST_S):
            session.wait(LOOK_S / 2)
            *lines, heard[:] = bytes(heard).split(b"\n")
            for line in lines:
                if (row := _row(line, tag)) is not None:
                    answer.append(row)
                    last_s = session.now_s
                if isinstance(row, dict):
                    return answer
    finally:
        unit.console_listeners.remove(listener)
    return []


def _row(line: bytes, tag: str) -> Any:
    try:
        parts = unframe(line.rstrip(b"\r"))
        return json.loads(parts[1]) if parts and parts[0] == tag else None
    except (ValueError, RecursionError):
        return None
