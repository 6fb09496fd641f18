"""Finds a stretch of a log that can stand alone: from rest, through an incident, to rest."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ...firmware.log.history import weight
from ...firmware.logic import faults
from ..log.entries import GAP, STATE, Entry
from ..log.selection import Moment, position

LEAD_MS = 2000
TAIL_MS = 3000
LONGEST_MS = 3_600_000
# A closure begins with a wheel or a contact a little before the lamps.
_ONSET_MS = 3000


@dataclass
class Incident:
    cold: bool  # it begins with the controller's start
    start_ms: int
    before: dict[str, int | str]  # each input as it begins
    faults_before: list[str] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    end_ms: int = 0
    trigger: Entry | None = None


def is_failure(entry: Entry) -> bool:
    return (
        entry.kind == "fault" and entry.value in faults.NAMES and weight(entry.value) == "failure"
    )


def pick_trigger(found: Iterable[Entry], at: Moment | None) -> Entry | None:
    """The entry at that time; or else the last failure, or the last disturbance."""
    last: dict[bool, Entry] = {}
    for entry in found:
        if at and (position(entry, at) or 0) > 0:
            return entry
        if not at and entry.kind == "fault" and entry.value != "count-unknown":
            last[is_failure(entry)] = entry
    return last.get(True) or last.get(False)


def cut_out(found: Iterable[Entry], trigger: Entry) -> Incident | None:
    """None if the log holds no moment of rest and no start before it."""
    incident: Incident | None = None
    inputs: dict[str, int | str] = {}
    active: dict[str, str] = {}
    resting = False
    quiet_since_ms = -_ONSET_MS - 1
    for entry in found:
        is_start = entry.kind == STATE and bool(entry.subject)
        if incident and incident.trigger:
            over = resting and entry.log_ms - quiet_since_ms > TAIL_MS
            if over or is_start or entry.kind == GAP or entry.log_ms - trigger.log_ms > LONGEST_MS:
                break
        elif is_start or entry.kind == GAP:
            incident, resting = Incident(True, entry.log_ms, {}) if is_start else None, False
        elif resting and entry.log_ms - quiet_since_ms > _ONSET_MS and entry.kind != STATE:
            incident = Incident(False, entry.log_ms - LEAD_MS, dict(inputs), list(active.values()))
        if is_start:
            active.clear()
        elif entry.kind == "fault":
            active[entry.subject] = f"{entry.subject} {entry.value}"
        elif entry.kind == "cleared":
            active.pop(entry.subject, None)
        if entry.kind == STATE:
            inputs |= entry.value
        else:
            quiet_since_ms = entry.log_ms
            if entry.kind == "input":
                inputs[entry.subject] = entry.value
            resting = _at_rest(entry, resting)
        if incident:
            incident.entries.append(entry)
            incident.end_ms = max(entry.log_ms, quiet_since_ms + TAIL_MS * resting)
        if entry == trigger:
            if not incident:
                return None
            incident.trigger = entry
    return incident


def _at_rest(entry: Entry, before: bool) -> bool:
    if entry.kind == "road":
        return entry.value == "open"
    if entry.kind == "judging":
        return entry.value == "on"
    if entry.kind == "passage":
        return True
    return before and entry.kind not in ("demand", "switch")
