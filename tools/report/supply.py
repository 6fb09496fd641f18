"""Follows the supply and the measured values through a log."""

from collections import defaultdict

from ..log.entries import STATE, Entry
from ..log.times import length_text
from .trends import Finding, Series

LONG_OUTAGE_S = 3600
# By then a controller that has started has found out that the mains is still off.
FOUND_AGAIN_MS = 60_000
# A station also reports the supplies of other cases.
_MAINS = ("mains", "mains-lost")


class Supply:
    def __init__(self) -> None:
        self.readings: dict[str, Series] = defaultdict(list)
        self.findings: list[Finding] = []
        self._outage: Entry | None = None
        self._restart: Entry | None = None  # during the outage
        self._inputs: dict[str, int | str] = {}

    def take(self, entry: Entry) -> None:
        if self._restart and entry.log_ms - self._restart.log_ms > FOUND_AGAIN_MS:
            self.end_outage(entry)
        if entry.kind == "input":
            self._inputs[entry.subject] = entry.value
        elif entry.kind == STATE:
            self._inputs |= entry.value
        elif entry.kind == "reading":
            # A dark lamp and a battery that feeds the crossing read low with good reason.
            if self._inputs.get(entry.subject) == 1 and not self._outage:
                self.readings[entry.subject].append((entry.log_ms, entry.value))
        elif entry.kind == "fault" and (entry.subject, entry.value) == _MAINS:
            self._outage, self._restart = self._outage or entry, None
        elif entry.kind == "fault" and (entry.subject, entry.value) == ("battery", "battery-low"):
            self._judge_battery(entry)
        elif entry.kind == "start" and self._outage:
            self._restart = self._restart or entry
        elif entry.kind == "cleared" and (entry.subject, entry.value) == _MAINS:
            self.end_outage(entry)

    def end_outage(self, entry: Entry) -> None:
        entry = self._restart or entry
        if (
            self._outage
            and (length_s := (entry.log_ms - self._outage.log_ms) / 1000) > LONG_OUTAGE_S
        ):
            text = f"From {self._outage.time} the mains was off for {length_text(length_s)}."
            self.findings.append(Finding("mains-off", "mains", text))
        self._outage = self._restart = None

    def _judge_battery(self, entry: Entry) -> None:
        legend = entry.legend
        railway = legend.railway
        is_a_case = railway.cases and not legend.sees_the_road
        rated_h = (
            railway.battery_hours(legend.controller) if is_a_case else railway.crossing.battery_h
        )
        rated_s = rated_h * 3600
        held_s = (entry.log_ms - self._outage.log_ms) / 1000 if self._outage else None
        if held_s is None:
            text = f"At {entry.time} the battery was low though the mains was on."
        elif held_s < rated_s / 2:
            text = (
                f"At {entry.time} the battery was low after only {length_text(held_s)} without "
                f"mains. It should last {length_text(rated_s)}."
            )
        else:
            return
        self.findings.append(Finding("weakening", "battery", text))
