"""Defects, and the state that each must be reported as."""

from collections.abc import Iterator

from ...testing import journeys
from ..script import LAST_ACTION, NOW, Script
from ..subject import LIT, Subject
from .by_hand import press_on_rack

# docs/channels.md: for so long, the channels may differ.
DISAGREEMENT_S = 2
# docs/code-tour.md: a signal has this long to draw its current.
PROVING_S = 2
_ISLAND_STAND_S = 8


def test_buttons(subject: Subject) -> Iterator[Script]:
    for _, own, where in subject.each_channel():
        for status in ("disturbance", "failure"):
            if subject.has(f"rack.test_{status}"):
                script = Script(f"Test of a {status}{where}")
                script.set("Hold the button.", f"{own}rack.test_{status}")
                subject.reported(script, status)
                script.set("Release it.", f"{own}rack.test_{status}", False)
                subject.reported(script, "normal")
                yield script


def disturbances(subject: Subject) -> Iterator[Script]:
    crossing = subject.crossing
    for lamp in subject.lamps:
        script = Script(f"Filaments of {lamp}")
        subject.switch_on(script)
        for broken, whole in (("main", "reserve"), ("reserve", "main")):
            script.fault(f"Break its {broken} filament.", f"{lamp}.{broken}")
            subject.reported(script, "disturbance")
            script.pulsing(f"It flashes on its {whole} filament", [lamp], LAST_ACTION)
            _named_and_mended(subject, script, lamp, f"{lamp}.{broken}")
        yield script
    rectifiers = [f"rectifier.{it + 1}" for it in range(crossing.rectifiers)]
    for name in ["mains"] * subject.has("mains") + rectifiers:
        yield _defect(subject, name.capitalize(), f"Cut {name}.", name, "disturbance")
    yield from _one_channel_only(subject)
    weight = "failure" if subject.disturbance_warns else "disturbance"
    for name in crossing.barriers:
        if subject.has(f"{name}.boom"):
            title = f"Boom of {name} broken while open"
            yield _defect(subject, title, "Break the boom.", f"{name}.boom", weight, f"{name}.boom")


def failures(subject: Subject) -> Iterator[Script]:
    for lamp in subject.lamps:
        script = Script(f"Both filaments of {lamp}")
        filaments = f"{lamp}.main", f"{lamp}.reserve"
        script.fault("Break both.", *filaments)
        subject.reported(script, "failure")
        contacts = {"contact.no_failure": 0, "contact.failure": 1}
        if lamp == subject.lamps[0]:
            script.wait(1)
            script.stays("Both failure contacts show it", contacts, NOW, 1)
        _named_and_mended(subject, script, lamp, *filaments)
        yield script
    yield from _dark_signals(subject)
    yield from _barriers(subject)
    yield from _wheels_on_the_island(subject)
    yield from _detectors(subject)
    if subject.has("battery"):
        yield _defect(subject, "Battery low", "Weaken the battery.", "battery", "failure")


def _defect(
    subject: Subject, title: str, action: str, fault: str, status: str, part: str = ""
) -> Script:
    script = Script(title)
    script.fault(action, fault)
    subject.reported(script, status)
    _named_and_mended(subject, script, part, fault)
    return script


def _named_and_mended(subject: Subject, script: Script, part: str, *faults: str) -> None:
    if part:
        subject.named(script, part)
    script.fault("Mend it.", *faults, on=False)
    subject.reported(script, "normal")


def _one_channel_only(subject: Subject) -> Iterator[Script]:
    for track in subject.crossing.track if len(subject.channels) > 1 else ():
        if not subject.has(f"{track}.rack_on", f"{track}.rack_off"):
            continue
        for _, own, where in subject.each_channel():
            script = Script(f"On and off buttons of {track}{where} only")
            script.press("Press its on button.", f"{own}{track}.rack_on")
            subject.lights_come_on(script)
            subject.reported(script, "disturbance", DISAGREEMENT_S)
            press_on_rack(subject, script, track, "on")
            subject.reported(script, "normal")
            script.press("Press its off button.", f"{own}{track}.rack_off")
            subject.reported(script, "disturbance", DISAGREEMENT_S)
            held_s = subject.crossing.switch_off_delay_s + 2
            script.stays("The lights stay on", {"lights": 1}, LAST_ACTION, held_s)
            press_on_rack(subject, script, track, "off")
            yield script


def _dark_signals(subject: Subject) -> Iterator[Script]:
    tracks = list(subject.crossing.track)[:1]
    permissions = [it for track in tracks for it in subject.permissions(track)]
    for signal in subject.crossing.signals:
        script = Script(f"{signal} draws no current")
        script.fault("Take its fuse out.", f"{signal}.fuse")
        # Only a track with a demand of its own could be given a permission.
        subject.switch_track(script, "on")
        subject.lights_come_on(script)
        subject.reported(script, "failure", PROVING_S)
        subject.named(script, signal)
        for text, permission, _ in permissions:
            closing_s = bool(subject.down) * (subject.pre_ring_s + subject.crossing.lowering_s)
            script.stays(f"{text} stays off", {permission: 0}, LIT, closing_s + 2 * PROVING_S)
        script.fault("Put it back.", f"{signal}.fuse", on=False)
        subject.reported(script, "normal")
        subject.switch_track(script, "off")
        yield script


def _barriers(subject: Subject) -> Iterator[Script]:
    crossing, limits = subject.crossing, subject.limits
    for name in crossing.barriers:
        script = Script(f"{name} in neither end position")
        subject.switch_on(script)
        moving = {f"{name}.position": "moving"}
        script.within(
            "It starts down", moving, limits.timed(subject.pre_ring_s), LIT, mark="moving"
        )
        script.wait(crossing.lowering_s / 2)
        script.fault("Hold the boom.", f"{name}.jam")
        late_s = crossing.lowering_s + crossing.travel_margin_s
        limit = limits.between(crossing.lowering_s, limits.report(late_s).high or 0)
        script.within("From its start until a failure", {"status": "failure"}, limit, "moving")
        subject.named(script, name)
        yield script
        script = Script(f"{name} leaves upright by itself")
        script.fault("Let its brake slip.", f"{name}.clutch")
        subject.lights_come_on(script)
        subject.reported(script, "failure")
        subject.named(script, name)
        yield script
    if booms := [it for it in crossing.barriers if subject.has(f"{it}.boom")]:
        script = Script("Booms broken while closed")
        subject.switch_on(script)
        subject.closes(script)
        for name in booms:
            script.fault(f"Break the boom of {name}.", f"{name}.boom")
            subject.reported(script, "failure")
            _named_and_mended(subject, script, f"{name}.boom", f"{name}.boom")
        yield script


def _wheels_on_the_island(subject: Subject) -> Iterator[Script]:
    for track in subject.crossing.track:
        for way, side in ((1, "A"), (-1, "B")):
            first_m, last_m = subject.railway.island_ends(track)[::way]
            places_m = first_m - way / 2, (first_m + last_m) / 2, last_m + way / 2
            counted = subject.crossing.track[track].island
            # Beside a circuit island there may be another circuit, which would announce the wheel.
            places_m = places_m if counted else (first_m + way, places_m[1], last_m - way)
            script = Script(f"A wheel on the island of {track} while open, from side {side}")
            script.do(
                f"Roll a wheel onto the island, where it stands for {_ISLAND_STAND_S} s.",
                lambda session, marks, track=track, places_m=places_m: marks.update(
                    wheel=journeys.roll_wheel(session, track, places_m, _ISLAND_STAND_S)
                ),
            )
            subject.lights_come_on(script, "wheel", LAST_ACTION)
            failure, limit = {"status": "failure"}, subject.limits.report()
            script.within("A failure is reported", failure, limit, "wheel", after=LAST_ACTION)
            script.stays("The lights stay on", {"lights": 1}, LIT, _ISLAND_STAND_S)
            yield script


def _detectors(subject: Subject) -> Iterator[Script]:
    railway = subject.railway
    contacts = [f"{it}.{name}" for it in subject.crossing.track for name in railway.circuits(it)]
    contacts += [it.name for each in subject.routes for it in each.points if it.kind == "treadle"]
    for name in [*railway.crossing_heads(), *contacts]:
        script = Script(f"Detector fault, {name}")
        script.fault("Cut its cable.", f"{name}.wire")
        subject.lights_come_on(script)
        if name not in contacts:
            subject.reported(script, "failure")
            if subject.has(f"{name}.ok"):
                subject.named(script, name)
        script.stays("The lights stay on", {"lights": 1}, NOW, 2)
        yield script
