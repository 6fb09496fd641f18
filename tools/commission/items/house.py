"""The crossing house: its rack, its supply, its recorder and its cables."""

from collections.abc import Iterator

from ...testing.console import Row
from ..limits import EARLY_S, REACTION_S
from ..script import LAST_ACTION, NOW, Script
from ..sheet import Limit, Marks
from ..subject import Subject
from .signals import flashers

_CORES_OHM_PER_KM = {0.8: 36.6, 0.9: 28.9, 1.2: 15.3, 1.4: 11.9}


def crossing_house(subject: Subject) -> Iterator[Script]:
    yield _on_site(("The house is as designed, dry, ventilated and locked", ""))


def rack(subject: Subject) -> Iterator[Script]:
    yield _on_site(("The rack is mounted, wired, labelled and earthed as designed", ""))
    yield from flashers(subject)
    script = Script("Configuration")
    for unit, _, where in subject.each_channel():
        for part in ("railway", "wiring"):
            if not subject.target.site.foreign:
                approved = unit.config.about[part]
                text = f"The checksum of the {part}{where} is the site file's"
                script.console(
                    text, unit, "version", approved, lambda rows, _, it=part: _value(rows, it)
                )
    script.person("The configuration is the approved one", "as on the approval")
    yield script


def battery(subject: Subject) -> Iterator[Script]:
    yield _on_site(("The battery's cells, terminals and charge are in order", ""))
    if not subject.has("mains"):
        yield _on_site(("The crossing works with the mains off", ""))
        return
    script = Script("Working with the mains off")
    subject.switch_on(script)
    script.fault("Cut the mains.", "mains")
    subject.reported(script, "disturbance")
    script.pulsing("Every red flashes", subject.lamps, LAST_ACTION)
    script.pulsing("Every bell strikes", subject.bells, LAST_ACTION)
    subject.closes(script)
    subject.switch_off(script)
    crossing = subject.crossing
    opened = dict(subject.up) | ({} if subject.disturbance_warns else {"lights": 0})
    if opened:
        opening_s = crossing.switch_off_delay_s + crossing.raising_s * bool(subject.up)
        script.within(
            "The road opens",
            opened,
            subject.limits.between(opening_s - EARLY_S, opening_s + 2 * REACTION_S),
        )
    yield script


def supply(subject: Subject) -> Iterator[Script]:
    rectifiers = [f"rectifier {it + 1}" for it in range(subject.crossing.rectifiers)]
    sources = ["the mains", *rectifiers, "the battery"]
    yield _on_site(*((f"The voltage of {it}", Limit(unit="V")) for it in sources))


def diagnostics(subject: Subject) -> Iterator[Script]:
    script, lamp = Script("Recorder and console"), subject.lamps[-1]
    subject.switch_on(script)
    script.fault(f"Break the main filament of {lamp}.", f"{lamp}.main")
    subject.reported(script, "disturbance")
    for unit, _, where in subject.each_channel():
        text = f"The console{where} answers, and gives the state"
        script.console(text, unit, "status", "disturbance", lambda rows, _: _value(rows, "status"))
    script.fault("Mend it.", f"{lamp}.main", on=False)
    subject.reported(script, "normal")
    script.stays("Nothing more is reported", {"status": "normal"}, NOW, 1)
    for unit, _, where in subject.each_channel():
        expected = f"a change of the road, fault {lamp}, cleared {lamp}"
        script.console(f"The recorder{where} ends with", unit, "log", expected, _last_events)
    yield script


def cables(subject: Subject) -> Iterator[Script]:
    yield _on_site(
        *(
            (f"Resistance of cores of {mm} mm, if there are any", Limit(high=ohm, unit="Ω/km"))
            for mm, ohm in _CORES_OHM_PER_KM.items()
        ),
        ("Insulation of a kilometre", Limit(low=100, unit="MΩ")),
        ("Earth resistance", Limit(high=10, unit="Ω")),
    )


def _on_site(*steps: tuple[str, str | Limit]) -> Script:
    script = Script("On site")
    for text, limit in steps:
        script.person(text, limit)
    return script


def _value(rows: list[Row], item: str) -> str:
    return next((str(it.get("value")) for it in rows if it.get("item") == item), "not given")


def _last_events(rows: list[Row], _: Marks) -> str:
    events = [
        "a change of the road" if it["kind"] == "road" else f"{it['kind']} {it.get('subject')}"
        for it in rows
        if it.get("kind") in ("road", "fault", "cleared")
    ]
    return ", ".join(events[-3:]) or "nothing"
