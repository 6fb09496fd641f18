"""Which of Wayside's modules a site needs on its board."""

import ast

from ...firmware.config import Configuration
from .shrink import imported, shrunk, source_of


def needed_modules(config: Configuration) -> list[str]:
    """Paths within the package, without `.py`. Imports inside functions are the optional ones."""
    crossing = config.railway.get("crossing")
    found = ["boards/rp2", "boards/diagnostics"]
    if crossing:
        found += ["firmware/logic/crossing", "drivers/pin_outputs", "drivers/wheels"]
        found += ["drivers/sampled_wheels"]
    else:
        found.append("firmware/logic/monitor")
    if config.wiring["buses"]:
        found += ["drivers/modbus/bus", "drivers/modbus/rtu", "hal/rp2/rs485"]
    if config.wiring["inputs"]:
        found.append("drivers/pin_inputs")
    if crossing and crossing["barriers"]:
        found.append("firmware/logic/barrier")
    if crossing and crossing["two_trains_sign"]:
        found.append("firmware/logic/two_trains")
    for module in found:
        found += [each for each in _imports(module) if each not in found]
    return sorted(found)


def _imports(module: str) -> set[str]:
    found = set()
    for node in ast.parse(shrunk(module)).body:
        if isinstance(node, ast.ImportFrom) and node.level:
            base = imported(module, node)
            names = (
                [base] if source_of(base).exists() else [f"{base}/{it.name}" for it in node.names]
            )
            found.update(names)
    return found
