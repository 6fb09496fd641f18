"""What is done to a site in one episode, kept as a scenario's events, and what its routes do."""

from collections import Counter
from typing import Any

from ...field.agenda import SECOND
from ...service.messages import Event
from ...sim.target import Target
from ...site.station.routes import Route

_ENDED = ("released", "cancelled")

# A waiting train may cause the first. The second only repeats what a case reports itself.
_NO_FAULTS = ("long-closure", "case-disturbed")


class Desk:
    def __init__(self, target: Target) -> None:
        self._target = target
        routes = target.site.file.railway.routes
        self.routes = {it.phrase: (name, it) for name, each in routes.items() for it in each}
        self.stages: dict[str, str] = {}  # of the routes that are asked for or locked
        self.used = Counter(dict.fromkeys(self.routes, 0))
        self.given, self.refused = Counter[str](), Counter[str]()
        self.faults: list[str] = []
        self.events: list[dict[str, Any]] = []
        self.start_us = 0
        target.listeners.append(self._hear)

    def begin(self) -> None:
        self.events, self.faults, self.start_us = [], [], self._target.agenda.now_us

    @property
    def now_s(self) -> float:
        return (self._target.agenda.now_us - self.start_us) / SECOND

    def wait(self, length_s: float) -> None:
        self._target.run_until(self._target.agenda.now_us + round(length_s * 1000) * 1000)

    def active(self) -> list[tuple[str, Route]]:
        return [self.routes[it] for it in self.stages]

    def command(self, case: str, phrase: str) -> None:
        self.given[phrase.split()[0]] += 1
        self._note(command=phrase, controller=case)
        self._target.command(phrase, case)

    def set(self, name: str, on: bool) -> None:
        switch = self._target.field.inputs[name]
        if switch.on != on:
            self._note(set={name: on})
            switch.set(on)

    def cut_power(self, station: str, length_s: float) -> None:
        name = f"{station}.power"
        self.given["power cut"] += 1
        self._note(fault=name)
        self._target.field.faults[name].set(True)
        self.wait(length_s)
        # A request is not stored.
        for phrase in [it for it, stage in self.stages.items() if stage == "setting"]:
            if self.routes[phrase][0] == station:
                del self.stages[phrase]
        self._note(repair=name)
        self._target.field.faults[name].set(False)

    def _note(self, **event: Any) -> None:
        self.events.append({"at_s": self.now_s, **event})

    def _hear(self, event: Event) -> None:
        phrase, stage = event.subject, str(event.detail)
        if event.kind == "route":
            unlocked = stage == "lapsed" and self.stages.get(phrase) == "setting"
            if stage in _ENDED or unlocked:
                self.stages.pop(phrase, None)
            else:
                self.stages[phrase] = stage
            self.used[phrase] += stage == "in-use"
        elif event.kind == "refused":
            self.refused[stage] += 1
            if stage == "no-route" and phrase.startswith("release "):
                # It was released just before a power cut, and never said so.
                for it in [it for it in self.stages if self.routes[it][1].ends == phrase[8:]]:
                    if self.stages[it] != "setting":
                        del self.stages[it]
        elif event.kind == "fault" and stage not in _NO_FAULTS:
            self.faults.append(f"{event.subject}: {event.detail}")
