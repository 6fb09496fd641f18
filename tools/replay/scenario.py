"""An incident as a scenario file: what the field did, and what must then be seen."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from ...firmware.logic import faults, orders
from ..files.writing import toml_lines
from ..log.entries import Entry
from ..log.legend import Legend
from ..sim.scenario import FORMAT, LONGEST_S
from .incident import Incident, is_failure
from .trains import USUAL_KMH, trains_for

Table = dict[str, Any]

# The bus delays a contact again when the scenario is played.
WITHIN_S = 1.0
_BUTTONS = ("rack_on", "rack_off", "island_reset", "island_sweep")
_FAULTS = {"ok": "wire", "main": "main", "reserve": "reserve", "boom": "boom"}
_OPPOSITES = {
    "no_exit_route": "exit_route",
    "points_clear": "points_occupied",
    "crank_out": "crank",
}
# No train is rebuilt from these, so they are played as they were recorded.
_HELD = ("clear", "occupied", "free", "no_voltage", "no_current")
_WHEELS = ("axle", "speed")


def scenario_text(incident: Incident) -> str:
    trigger = incident.trigger
    assert trigger
    legend = trigger.legend
    writer = _Writer(incident, legend)
    duration_s = min(LONGEST_S, writer.at_s(incident.end_ms) + 2 * WITHIN_S)
    top = {
        "format": FORMAT,
        "title": f"{trigger.subject}: {trigger.value} at {trigger.time}"[:200],
        "duration_s": duration_s,
        "start": "cold" if incident.cold else "rest",
    }
    lines = [
        f"# From a log of {legend.site}, controller {legend.controller}.",
        "# `hold` keeps a contact as it was recorded, whatever the simulated equipment does.",
        *(f"# {it}" for it in caveats(incident)),
        *toml_lines(top),
    ]
    tables = {
        "train": trains_for(incident.entries, legend.railway, incident.start_ms),
        "event": sorted(writer.events(), key=lambda event: event["at_s"]),
        "expect": [row for row, _ in groupby(writer.expectations())],
    }
    for name, rows in tables.items():
        for row in rows:
            lines += ["", f"[[{name}]]", *toml_lines(row)]
    return "\n".join(lines) + "\n"


def caveats(incident: Incident) -> Iterator[str]:
    """Why the scenario may not play as the incident went."""
    if incident.faults_before:
        faults_before = ", ".join(incident.faults_before)
        yield f"Faults from before it begins may be missing when it is played: {faults_before}."
    heads = {kind: {it.subject for it in incident.entries if it.kind == kind} for kind in _WHEELS}
    if unmeasured := ", ".join(sorted(heads["axle"] - heads["speed"])):
        yield f"No speed was recorded at {unmeasured}, so {USUAL_KMH} km/h is assumed there."
    if incident.trigger and incident.trigger.legend.railway.crossing.channels > 1:
        yield "This is one channel's log. Both get the same, so no difference between them recurs."
    dropped = {it.subject for it in incident.entries if it.kind == "input" and it.value == 0}
    if spoilt := ", ".join(sorted(it[:-6] for it in dropped if it.endswith(".exact"))):
        yield f"What spoilt the count at {spoilt} may be missing: a log holds only whole axles."


class _Writer:
    def __init__(self, incident: Incident, legend: Legend) -> None:
        self._incident = incident
        self._legend = legend
        self._crossing = legend.railway.crossing
        self._peers = legend.channels
        # Sound equipment is left to the field model, so that the scenario can be changed.
        self._unsound = {it.subject for it in incident.entries if it.kind == "fault"}

    def at_s(self, log_ms: int) -> float:
        return max(0, log_ms - self._incident.start_ms) / 1000

    def events(self) -> Iterator[Table]:
        levels: dict[str, int | str] = {}
        changes = [(0.0, *it) for it in self._incident.before.items()] + [
            (self.at_s(it.log_ms), it.subject, it.value)
            for it in self._incident.entries
            if it.kind == "input"
        ]
        wired = set(self._legend.points[: len(self._legend.inputs)]) & self._legend.wires.keys()
        for at_s, name, value in changes:
            if value != "stale" and (
                name in wired or name.endswith(".ok") or name in ("store", "log")
            ):
                event, usual = self._cause(name, value == 1)
                if event and value != levels.get(name, usual):
                    yield {"at_s": at_s} | event
                levels[name] = value
        yield from self._jams()
        yield from self._module_losses()
        yield from self._link_losses()
        for entry in self._incident.entries:
            if event := self._command(entry):
                yield {"at_s": self.at_s(entry.log_ms)} | event

    def expectations(self) -> Iterator[Table]:
        monitoring = self._legend.role == "monitor"
        for entry in self._incident.entries:
            seen: Table = {}
            if entry.kind == "output" and entry.subject == "lights.dark":
                seen = {"lights": int(entry.value != 1)}
            elif is_failure(entry):
                seen = {"monitor.status" if monitoring else "status": "failure"}
            elif entry is self._incident.trigger and entry.value in faults.NAMES:
                seen = {"faults": 1} if not self._incident.cold else {}
            if seen:
                at_s = max(0, self.at_s(entry.log_ms) - WITHIN_S / 2)
                yield {"at_s": at_s, "within_s": 2 * WITHIN_S, "is": seen}

    def _cause(self, name: str, closed: bool) -> tuple[Table | None, int | None]:
        """The event that gives a contact this level, and its level with no event."""
        owner, _, ending = name.rpartition(".")
        crossing = self._crossing
        word = "repair" if closed else "fault"
        if name in ("store", "log"):
            return {word: name}, 1
        if self._legend.role == "monitor" or ending in _HELD or owner == "isolated":
            return self._held(name, closed)
        if ending in _BUTTONS or owner in ("rack", *crossing.desks):
            return {"set": {name: closed}}, 0
        if ending in _OPPOSITES or name == "manual_switch_off":
            opposite = f"{owner}.{_OPPOSITES[ending]}" if owner else "manual_switch"
            return {"set": {opposite: not closed}}, 1
        if ending in _FAULTS:
            return {word: f"{owner}.{_FAULTS[ending]}"}, 1
        if ending in ("closed", "no_short", "in_tune"):
            kind = {"closed": "open", "no_short": "short", "in_tune": "drift"}[ending]
            return ({word: f"{owner}.{kind}"} if owner in self._unsound else None), 1
        if ending == "no_wheel":
            return None, None
        if ending in ("up", "down", "lit"):
            return {"hold": {name: int(closed)}} if owner in self._unsound else None, None
        return {word: name}, 1

    def _held(self, name: str, closed: bool) -> tuple[Table | None, int | None]:
        own = self._legend.controller
        if name.startswith("isolated."):
            others = [it for it in self._peers if it != own]
            channel = own if name == "isolated.own" else next(iter(others), None)
            return ({"set": {f"{channel}.isolated": closed}} if channel else None), 0
        return {"hold": {name: int(closed)}}, None

    def _link_losses(self) -> Iterator[Table]:
        lost: set[str] = set()
        for entry in self._incident.entries:
            ready = entry.value == "ready"
            if entry.kind == "link" and ready == (entry.subject in lost):
                lost ^= {entry.subject}
                at_s = max(0, self.at_s(entry.log_ms) - (0.2 if ready else 0.8))
                station = entry.subject.partition(".")[2]
                yield {"at_s": at_s, "repair" if ready else "fault": f"{station}.link"}

    def _module_losses(self) -> Iterator[Table]:
        lost: set[str] = set()
        counting = any(it.kind == "pulses" for it in self._incident.entries)
        for entry in self._incident.entries:
            ready = entry.value == "ready"
            if counting and entry.kind == "module" and entry.value == "restarted":
                at_s = max(0, self.at_s(entry.log_ms) - WITHIN_S / 2)
                yield {"at_s": at_s, "fault": f"module.{entry.subject}.restart"}
            elif (
                entry.kind == "module"
                and entry.subject != "pins"
                and ready == (entry.subject in lost)
            ):
                lost ^= {entry.subject}
                # A module is given up, or trusted again, a while after the event itself.
                at_s = max(0, self.at_s(entry.log_ms) - WITHIN_S)
                yield {"at_s": at_s, "repair" if ready else "fault": f"module.{entry.subject}"}

    def _command(self, entry: Entry) -> Table | None:
        typed = entry.kind == "command" and entry.value in orders.NAMES[: orders.CLOSE_DOWN]
        if typed and not self._by_button(entry):
            words = {"acknowledge": "acknowledge", "sweep": f"reset {entry.subject} sweep"}
            by = entry.who if entry.who in self._crossing.desks else orders.ON_SITE
            return {"command": words.get(entry.value, f"{entry.value} {entry.subject}"), "by": by}
        return None

    def _by_button(self, command: Entry) -> bool:
        return command.who == orders.RACK or any(
            it.log_ms == command.log_ms
            and it.kind == "input"
            and it.value == 1
            and it.subject.startswith(f"{command.who}.")
            for it in self._incident.entries
        )

    def _jams(self) -> Iterator[Table]:
        """So that the boom is seen to stop as well: half way, since no contact says where."""
        found = self._incident.entries
        for index, late in enumerate(found):
            if late.kind == "fault" and late.value == "barrier-late":
                half_s = min(self._crossing.lowering_s, self._crossing.raising_s) / 2
                ends = (f"{late.subject}.up", f"{late.subject}.down")
                moves = [it for it in found[:index] if it.kind == "input" and it.subject in ends]
                left = moves and moves[-1].value == 0
                at_s = self.at_s(moves[-1].log_ms) + half_s * bool(left) if moves else 0
                yield {"at_s": at_s, "fault": f"{late.subject}.jam"}
                for it in found[index:]:
                    if it.kind == "input" and it.subject in ends:
                        repair_s = max(at_s, self.at_s(it.log_ms) - half_s * (it.value == 1))
                        yield {"at_s": repair_s, "repair": f"{late.subject}.jam"}
                        break
