"""A wiring for any station's railway, so that a test need give only the geography."""

import re
import tempfile
from functools import cache
from itertools import groupby
from pathlib import Path

from support.layouts import railway
from wayside.tools.site.load import load_site
from wayside.tools.site.points import input_points, output_points

CHANNELS = 256
PROFILE = """
[profile.wide]
title = "A coupler with 256 inputs and outputs"
watchdog_unit_ms = 100
setup = [{ kind = "setting", table = "holding", address = 0, values = ["watchdog"] }]
"""


def wired(text, everything=True):
    """`text` is the railway of one station. Without `everything`, only what must be is wired."""
    parts = railway(text)
    (name,) = parts.station
    pins = (f"GPIO{it}" for it in range(9, 27))
    lines, most = [], 0
    for table, points, kind in (
        ("outputs", output_points(parts, "station", name), "DO"),
        ("inputs", input_points(parts, "station", (), name), "DI"),
    ):
        lines.append(f"\n[wiring.{name}.{table}]")
        used = 0
        for point, it in points.items():
            if it.unwired is not None and (it.on_pin or not everything):
                continue
            at = next(pins) if it.on_pin else f"io{used // CHANNELS}.{kind}{used % CHANNELS}"
            used += not it.on_pin
            lines.append(f'"{point}" = "{at}"')
        most = max(most, used)
    head = [
        f"[wiring.{name}]",
        'role = "station"',
        'board = "raspberry-pi"',
        'heartbeat = "GPIO27"',
    ]
    for bus, modules in groupby(range(-(-most // CHANNELS)), lambda it: it // 4):
        head += [f"[wiring.{name}.bus.bus{bus}]", f'port = "/dev/ttyUSB{bus}"', "baud = 1_000_000"]
        head += [f'modules.io{it} = {{ profile = "wide", unit = {it + 1} }}' for it in modules]
    channels = [
        f"{table}.channels.{kind}{it} = {it}"
        for table, kind in (("inputs", "DI"), ("outputs", "DO"))
        for it in range(CHANNELS)
    ]
    title = f'format = 1\nname = "{name}"' * ("format = 1" not in text)
    return "\n".join([title, text, *head, *lines, PROFILE, *channels, ""])


def on_picos(text):
    """Of a wiring with one bus and one link at most."""
    text = re.sub(r'"/dev/(bus|ttyUSB0)"', '"UART0"', text.replace('"raspberry-pi"', '"pico"'))
    return re.sub(r'"/dev/[^"]*"', '"UART1"', text)


def unwired(text):
    return text.partition("\n[wiring.")[0]


@cache
def station_site(text):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "site.toml")
        path.write_text(wired(unwired(text)), encoding="utf-8")
        return load_site(path)
