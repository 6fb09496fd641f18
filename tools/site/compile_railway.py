"""The railway part of a site, as the logic takes it."""

from typing import Any

from .railway import Railway, full_name
from .warning_time import calculate


def compile_railway(railway: Railway, role: str) -> dict[str, Any]:
    crossing = railway.crossing
    time = calculate(crossing)
    seconds = {
        "switch_off_delay": crossing.switch_off_delay_s,
        "switch_off_hold": crossing.switch_off_hold_s,
        "pre_ring": time.pre_ring_s if crossing.barriers else 0,
        "allowance": time.allowance_s,
        "long_closure": crossing.long_closure_s,
        "motor_pause": crossing.motor_pause_s,
        "motor_cut": crossing.motor_cut_s,
        "raising_limit": crossing.raising_s + crossing.travel_margin_s,
        "lowering_limit": crossing.lowering_s + crossing.travel_margin_s,
    }
    times = {f"{name}_ms": round(value * 1000) for name, value in seconds.items()}
    if role == "monitor":
        times["lowering_ms"] = round(crossing.lowering_s * 1000)
        times["warning_ms"] = round(time.warning_s * 1000)
        return {"monitor": _monitor(railway) | times}
    return {
        "crossing": {
            "tracks": [_track(railway, name) for name in crossing.track],
            "barriers": crossing.barriers,
            "signals": crossing.signals,
            "desks": crossing.desks,
            "rectifiers": crossing.rectifiers,
            "two_trains_sign": crossing.kind == "two-trains",
            "driver_signal": crossing.driver_signal,
            "disturbance_warns": crossing.on_disturbance == "warn",
            **times,
        }
    }


def _monitor(railway: Railway) -> dict[str, Any]:
    relays = railway.relays
    assert relays
    contacts = {
        pin: {"pin": pin, "relay": it.relay, "rest": it.rest} for pin, it in relays.contacts.items()
    }
    return {
        "tracks": list(railway.crossing.track),
        "barriers": railway.crossing.barriers,
        "rectifiers": railway.crossing.rectifiers,
        "steps": {step: [contacts[pin] for pin in pins] for step, pins in relays.steps().items()},
        "no_train_ms": round(relays.no_train_h * 3_600_000),
        **{
            f"{name}_ms": round(getattr(relays, f"{name}_s") * 1000)
            for name in ("step", "twin", "tolerance", "skew")
        },
    }


def _track(railway: Railway, name: str) -> dict[str, Any]:
    track = railway.crossing.track[name]
    sides: list[dict[str, Any]] = []
    for key, side in track.sides().items():
        if side.head is not None:
            sides.append(
                {"head": full_name(name, side.head), "hold_departing": side.hold_departing}
            )
        elif side.station_m is not None:
            sides.append({"contacts": railway.stations()[name, key]})
        else:
            sides.append({})
    return {
        "name": name,
        "island": [full_name(name, head) for head in track.island],
        "sides": sides,
    }
