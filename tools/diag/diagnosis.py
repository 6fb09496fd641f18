"""What is wrong, since when, and what to check."""

import time
from datetime import UTC, date, datetime
from typing import Any

from ...firmware import dates
from ..log.legend import Legend
from ..report.inspections import overdue
from ..service.messages import explanations
from .link import Link, Row

CLOCK_TOLERANCE_S = 60
_RELATED_LIMIT = 12


def diagnose(link: Link) -> dict[str, Any]:
    status = link.values("status")
    faults = link.table("faults")
    legend = link.legend() if faults else None
    points = {
        row["name"]: row for word in _words(faults, legend) for row in link.table(f"io {word}")
    }
    lines = link.table("bus") if status["status"] != "normal" or "key" in status else []
    unready = [row for row in lines if row["value"] != "ready"]
    now_ms = time.time_ns() // 1_000_000
    return {
        "status": status,
        "faults": [
            _explained(fault, legend, points, now_ms)
            for fault in sorted(faults, key=lambda it: it["weight"] != "failure")
        ],
        "modules": [
            {"module": it["part"], "state": it["value"]} | _advice("module", it["value"])
            for it in unready
            if it["item"] == "state"
        ],
        "links": [
            {"link": it["part"], "state": it["value"]} | _advice("link", it["value"])
            for it in unready
            if it["item"] == "link"
        ],
        "counts": link.table("counts"),
        "reminders": _reminders(status, link.table("inspections"), now_ms),
    }


def _advice(kind: str, code: Any) -> dict[str, str]:
    cause, remedy = explanations()[kind].get(str(code), ("", ""))
    return {"cause": cause, "check": remedy}


def _explained(fault: Row, legend: Legend | None, points: dict[str, Row], now_ms: int) -> Row:
    first = str(fault["first_cause"])
    related = [
        {"name": name, "wire": legend.wires.get(name), "note": _note(name, legend)}
        | {key: points[name][key] for key in ("value", "same_for_s")}
        for name in _related(str(fault["subject"]), legend)
        if legend and name in points
    ]
    return (
        fault
        | _advice("fault", fault["fault"])
        | {
            "since": dates.text_of(max(0, now_ms - 1000 * fault["for_s"]))[:19] + "Z",
            "first_cause": None if first == f"{fault['subject']} {fault['fault']}" else first,
            "points": related,
        }
    )


def _words(faults: list[Row], legend: Legend | None) -> set[str]:
    """As few requests as bring every related point, since each takes a board some time."""
    names = {name for it in faults for name in _related(str(it["subject"]), legend)}
    words = {name.replace("/", ".").split(".")[0] for name in names}
    return words if len(words) <= 4 else {""}


def _related(subject: str, legend: Legend | None) -> list[str]:
    if not legend:
        return []
    railway = legend.railway
    if legend.role == "monitor" and railway.relays:
        steps = railway.relays.steps()
        pin = subject.partition(" ")[0]
        return steps.get(subject) or next((it for it in steps.values() if pin in it), [])
    wired = [it for it in legend.points if it in legend.wires and not it.endswith(".axles")]
    subject = "isolated" if subject == "channels" else subject.removesuffix(".contacts")
    subject = subject.removesuffix(".sequence")
    if subject in railway.crossing_tracks():
        return []  # its heads report faults of their own
    return [it for it in wired if it == subject or it.startswith(f"{subject}.")][:_RELATED_LIMIT]


def _note(name: str, legend: Legend) -> str:
    relays = legend.railway.relays
    if legend.role == "monitor" and relays and name in relays.contacts:
        return f"{relays.contacts[name].relay}, {relays.contacts[name].rest} at rest"
    return "output" if legend.points.index(name) >= len(legend.inputs) else "input"


def _reminders(status: Row, inspections: list[Row], now_ms: int) -> list[str]:
    found = []
    if status["pin"] == "not-set":
        found.append("No PIN is set, so whoever comes first can choose it. Use set-pin.")
    elif status["pin"] != "set":
        found.append(f"The PIN is {status['pin']}. docs/console.md says how to get a new one.")
    try:
        off_s = datetime.fromisoformat(status["clock"]).timestamp() - now_ms / 1000
    except (TypeError, ValueError):
        found.append("The clock is not set, so the log has no dates. Use set-clock.")
    else:
        if abs(off_s) > CLOCK_TOLERANCE_S:
            found.append(f"The clock is {off_s:+.0f} s off this computer's. Use set-clock.")
    if status.get("last_stop") not in (None, "stopped"):
        advice = " ".join(_advice("last-stop", status["last_stop"]).values()).strip()
        found.append(f"Last stop: {status['last_stop']}. {advice}")
    done = {it["months"]: _date(it["last_done"]) for it in inspections}
    return found + overdue(done, datetime.fromtimestamp(now_ms / 1000, UTC).date())


def _date(text: Any) -> date | None:
    try:
        return date.fromisoformat(text)
    except (TypeError, ValueError):
        return None
