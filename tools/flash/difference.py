"""How two compiled sites differ, in lines that a technician can read."""

from typing import Any

from ...firmware.config import Configuration
from ...firmware.sealed import DamagedError
from ..files.problems import shown

SHOWN_LINES = 40


def differences(installed: bytes | None, new: bytes) -> list[str]:
    try:
        old = _settings(installed)
    except DamagedError as error:
        return [f"no site is installed ({error})"]
    wanted = _settings(new)
    lines = [
        f"{key}: {old[key]} -> {wanted[key]}"
        for key in wanted
        if old.get(key, wanted[key]) != wanted[key]
    ]
    lines += [f"new {key}: {value}" for key, value in wanted.items() if key not in old]
    lines += [f"gone {key}: {value}" for key, value in old.items() if key not in wanted]
    more = [f"and {len(lines) - SHOWN_LINES} more"] if len(lines) > SHOWN_LINES else []
    return lines[:SHOWN_LINES] + more


def _settings(sealed: bytes | None) -> dict[str, str]:
    config = Configuration(sealed)
    return _flatten("railway", config.railway[config.about["role"]]) | _flatten(
        "wiring", config.wiring
    )


def _flatten(path: str, value: Any) -> dict[str, str]:
    """What has a name goes by it, so that one new entry does not move all the others."""
    if isinstance(value, dict):
        parts = {key: part for key, part in value.items() if key != "name"}
    elif isinstance(value, list) and all(isinstance(part, dict) for part in value):
        parts = {part.get("name", index): part for index, part in enumerate(value)}
    else:
        return {path: shown(value)}
    return {
        key: leaf
        for name, part in parts.items()
        for key, leaf in _flatten(f"{path}.{name}", part).items()
    }
