"""A signaller who routes the trains, and who may also press anything at any time."""

from collections import defaultdict
from itertools import islice
from random import Random

from ...sim.target import Target
from ...site.station.routes import SHUNTING, Route
from .desk import Desk
from .roamer import LOCOMOTIVE, Roamer

# The controller cannot refuse these when a train is there. Whoever gives them must look first.
_ON_HIS_WORD = ("reset", "release")


class Signaller:
    def __init__(self, target: Target, desk: Desk, random: Random) -> None:
        self._target, self._desk, self._random = target, desk, random
        self._railway, self._seen = target.site.file.railway, target.field.seen
        self._phrases: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for name in self._railway.station:
            for phrase in target.units[name].model.role.phrases:
                self._phrases[phrase.split()[0]].append((name, phrase))
        self._from: dict[str, list[Route]] = defaultdict(list)
        for _, route in desk.routes.values():
            self._from[route.signal].append(route)

    def route(self, roamer: Roamer, others: list[Roamer]) -> None:
        """From the first signal that holds it up, if that is one of the next two."""
        taken = {it for other in others for it in other.walker.under}
        free = []
        for _, rail in roamer.walker.ahead(roamer.way):
            if rail in taken and rail not in roamer.walker.under and rail.section:
                break
            free.append(rail)
        mains = ((rail, it) for rail, it in roamer.ahead() if it.is_main or not it.lets_pass)
        for place, (rail, signal) in enumerate(islice(mains, self._random.choice((1, 1, 2)))):
            if signal is roamer.turning_at or rail not in free:
                return
            if not signal.lets_pass:
                roamer.asked_for.add(signal)
                self._ask(signal.name, may_shunt=not place and roamer.consist == LOCOMOTIVE)
                return

    def meddle(self) -> None:
        """One command. Half strike a route that is set, and half of the rest ask for another."""
        random, desk = self._random, self._desk
        if desk.stages and random.random() < 0.5:
            station, route = random.choice(desk.active())
            aimed = [f"stop {route.signal}", f"release {route.ends}", f"cancel {route.ends}"]
            aimed += [f"release {route.ends}", route.phrase]
            aimed += [
                it
                for _, it in self._phrases["call-on"] + self._phrases["on-sight"]
                if it.split()[1] == route.signal
            ]
            aimed += [
                f"points {it} {random.choice(('normal', 'reverse'))}"
                for it in list(route.positions)[:2]
            ]
            desk.command(station, random.choice(aimed))
            return
        verbs = sorted(self._phrases)
        name, phrase = random.choice(self._phrases[random.choice(verbs + ["route"] * len(verbs))])
        if self._has_looked(name, phrase):
            desk.command(name, phrase)
        if phrase.startswith("local") and phrase.endswith(" on"):
            for on in (True, False):
                desk.wait(1)
                desk.set(f"{phrase.split()[1]}.button", on)
            desk.command(name, f"{phrase.removesuffix(' on')} off")

    def tidy(self, lifted_off: bool) -> None:
        """With no train left, take back whatever there may be. Lifted axles may stay counted."""
        desk, railway = self._desk, self._railway
        for station, route in desk.active():
            setting = desk.stages.get(route.phrase) == "setting"
            self._give(station, f"cancel {route.ends}" if setting else f"stop {route.signal}")
            if not setting:
                self._give(station, f"release {route.ends}")
        for name, station in railway.station.items():
            for machine in station.machines:
                if self._seen[f"{machine}.position"] != "normal" or self._unwell():
                    self._give(name, f"points {machine} normal")
        for verb in (
            ("reset", "stop", "cancel", "release") if self._unwell() or railway.line else ()
        ):
            for name, phrase in self._phrases[verb]:
                station = railway.station[name]
                of_the_line = len(phrase.split()) == 2 and phrase.split()[1] not in station.signals
                if of_the_line and (verb != "reset" or self._unwell()):
                    self._give(name, phrase)
        for track in railway.crossing_tracks() if lifted_off or self._seen.get("lights") else ():
            for way in ("on", "off"):
                self._give(railway.crossing_case or "", f"switch-{way} {track}")
        for name, track in railway.line.track.items() if railway.line else ():
            if track.two_way and track.working == "automatic":
                self._obtain(railway.cases[0], name)
        for name in railway.station:
            self._give(name, "lamps day")
            if railway.has_diesel(name):
                self._give(name, "diesel stop")
        for name in railway.cases:
            self._give(name, "acknowledge")

    def _unwell(self) -> bool:
        return any(it.status not in ("", "normal") for it in self._target.field.cases.values())

    def _give(self, case: str, phrase: str) -> None:
        self._desk.command(case, phrase)
        self._desk.wait(0.7)

    def _ask(self, signal: str, may_shunt: bool) -> None:
        desk, routes = self._desk, self._from[signal]
        own = [it for it in routes if it.phrase in desk.stages]
        if own and desk.stages[own[0].phrase] == "held":
            desk.command(desk.routes[own[0].phrase][0], own[0].phrase)
        if own:
            route = own[0]
        else:
            free = [
                it for it in routes if not any(self._seen[f"{one}.occupied"] for one in it.sections)
            ]
            free = [it for it in free if it.kind != SHUNTING or may_shunt] or [
                it for it in free if all(one.kind == SHUNTING for one in routes)
            ]
            if not free:
                return
            route = self._random.choice(free)
            desk.command(desk.routes[route.phrase][0], route.phrase)
        if route.line in self._railway.track and desk.stages.get(route.phrase) == "setting":
            self._obtain(desk.routes[route.phrase][0], route.line or "")

    def _obtain(self, station: str, track: str) -> None:
        line = self._railway.the_line
        working = line.track[track].working
        if line.track[track].two_way or working == "consent":
            other = next(it for it in line.stations if it != station)
            self._give(station, f"ask {track}")
            self._give(other, f"{'consent' if working == 'consent' else 'agree'} {track}")

    def _has_looked(self, name: str, phrase: str) -> bool:
        station, stations = self._railway.station[name], self._target.field.stations
        verb, subject, *rest = phrase.split()
        if rest[-1:] == ["emergency"]:
            return not self._seen[f"{station.machine_sections[subject]}.occupied"]
        if verb in _ON_HIS_WORD and subject not in station.sections and rest in ([], ["sweep"]):
            return not (stations and stations.walkers) and not rest
        return True
