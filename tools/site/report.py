"""What `wayside check` finds in a sound site, as plain data."""

from dataclasses import asdict
from typing import Any

from .load import Site
from .points import input_points, output_points
from .profiles import shipped_profiles
from .warning_time import approaches, calculate


def report(site: Site) -> dict[str, Any]:
    railway = site.file.railway
    time = calculate(railway.crossing)
    has_barriers = bool(railway.crossing.barriers)
    profiles = shipped_profiles() | site.file.profile
    in_use = {
        module.profile: profiles[module.profile]
        for wiring in site.file.wiring.values()
        for bus in wiring.bus.values()
        for module in bus.modules.values()
    }
    return {
        "ok": True,
        "name": site.file.name,
        "kind": railway.crossing.kind,
        "calculation": [asdict(column) for column in time.columns],
        "warning_s": time.warning_s,
        "pre_ring_s": time.pre_ring_s if has_barriers else None,
        "approaches": [asdict(each) for each in approaches(railway, time.warning_s)],
        "controllers": [_controller(site, name) for name in site.file.wiring],
        "notes": [str(note) for note in site.notes],
        "unconfirmed": [
            f"{name}: {it}" for name, each in in_use.items() for it in each.unconfirmed
        ],
    }


def _controller(site: Site, name: str) -> dict[str, Any]:
    wiring = site.file.wiring[name]
    config = site.configuration(name)
    inputs = input_points(site.file.railway, wiring.role)
    outputs = output_points(site.file.railway, wiring.role)
    wires = []
    if wiring.heartbeat:
        wires.append((wiring.heartbeat, "out", "heartbeat", "holds the failsafe relay"))
    wires += [
        (terminal, "in", head, f"wheel sensor, system on side {side}")
        for head, wired in wiring.wheels.items()
        for terminal, side in zip(wired.pins, "AB", strict=True)
    ]
    wires += [(at, "out", point, outputs[point].meaning) for point, at in wiring.outputs.items()]
    wires += [
        (wired.at, "in", point, ("open when " if wired.invert else "") + inputs[point].meaning)
        for point, wired in wiring.inputs.items()
    ]
    wires.sort(key=lambda wire: _terminal_order(wire[0]))
    return {
        "name": name,
        "role": wiring.role,
        "board": config.wiring["board"],
        "railway_checksum": config.railway_checksum,
        "wiring_checksum": config.wiring_checksum,
        "wires": [dict(zip(("at", "way", "name", "meaning"), it, strict=True)) for it in wires],
        "not_wired": [*config.wiring["tied"], *(it for it in outputs if it not in wiring.outputs)],
        "buses": [
            {key: bus[key] for key in ("name", "exchanges", "cycle_ms", "stale_after_ms")}
            | {"modules": len(bus["modules"])}
            for bus in config.wiring["buses"]
        ],
    }


def _terminal_order(at: str) -> tuple[str, str, int, str]:
    module, _, terminal = at.rpartition(".")
    return module, terminal.rstrip("0123456789"), len(terminal), terminal
