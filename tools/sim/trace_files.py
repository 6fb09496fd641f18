"""Writes a trace as CSV, as VCD or as an SVG picture."""

import csv
from collections.abc import Callable
from html import escape
from itertools import pairwise
from typing import TextIO

from vcd import VCDWriter

from ..files.problems import printable
from .trace import Trace, Value

_LABELS, _PLOT, _LANE, _TOP, _MARGIN = 190, 1000, 22, 56, 30
_LEGEND = (
    (("up", "raise", "normal"), "#cfe8cf"),
    (("moving", "disturbance"), "#fbe3a1"),
    (("down", "lower", "failure"), "#f3b6b0"),
)
_COLOURS: dict[Value, str] = {word: colour for words, colour in _LEGEND for word in words}
_COLOURS |= {"off": "#eeeeee", 0: "#eeeeee"}


def write_csv(trace: Trace, title: str, file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(("t_ms", "signal", "value"))
    writer.writerows(trace.rows())


def write_vcd(trace: Trace, title: str, file: TextIO) -> None:
    """Only wires of one bit, since PulseView shows nothing else: one for each word or bit."""
    comment = printable(title).replace("$", "S").encode("ascii", "replace").decode()
    with VCDWriter(file, timescale="1 ms", date="", comment=comment) as writer:
        wires = {}
        for signal in trace.signals:
            wires[signal] = [
                (writer.register_var("wayside", signal + suffix, "wire", size=1), level)
                for suffix, level in _wires({value for _, value in trace.changes(signal)})
            ]
        for t_ms, signal, value in trace.rows():
            for wire, level in wires[signal]:
                writer.change(wire, t_ms, level(value))
        writer.close(trace.duration_ms)


def _wires(values: set[Value]) -> list[tuple[str, Callable[[Value], int]]]:
    if words := sorted(value for value in values if isinstance(value, str)):
        return [(f".{word}", lambda value, word=word: int(value == word)) for word in words]
    bits = max(int(value) for value in values).bit_length()
    if bits <= 1:
        return [("", int)]
    return [(f".bit{bit}", lambda value, bit=bit: int(value) >> bit & 1) for bit in range(bits)]


def write_svg(trace: Trace, title: str, file: TextIO) -> None:
    width, height = _LABELS + _PLOT + _MARGIN, _TOP + _LANE * len(trace.signals) + 34
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'height="{height}" font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="10" y="22" font-size="15" font-weight="bold">{escape(printable(title))}</text>',
    ]
    coloured = any(value in _COLOURS for _, _, value in trace.rows())
    for place, (words, colour) in enumerate(_LEGEND if coloured else ()):
        x = _LABELS + 180 * place
        parts.append(f'<rect x="{x}" y="{height - 22}" width="12" height="12" fill="{colour}"/>')
        parts.append(f'<text x="{x + 16}" y="{height - 12}">{", ".join(words)}</text>')
    steps = (step * 10**power for power in range(10) for step in (1, 2, 5))
    step_ms = next(step for step in steps if trace.duration_ms <= 14 * step)
    for t_ms in range(0, trace.duration_ms + 1, step_ms):
        x = _x(trace, t_ms)
        parts.append(f'<path d="M{x} {_TOP - 6}V{height - 32}" stroke="#dddddd"/>')
        parts.append(f'<text x="{x}" y="{_TOP - 10}" text-anchor="middle">{t_ms / 1000:g} s</text>')
    for lane, signal in enumerate(trace.signals):
        top = _TOP + lane * _LANE
        label = f'x="{_LABELS - 8}" y="{top + 14}" text-anchor="end"'
        parts.append(f"<text {label}>{escape(signal)}</text>")
        parts += _lane(trace, signal, top)
    file.write("\n".join([*parts, "</svg>\n"]))


def _x(trace: Trace, t_ms: int) -> float:
    return round(_LABELS + _PLOT * t_ms / max(1, trace.duration_ms), 1)


def _lane(trace: Trace, signal: str, top: int) -> list[str]:
    changes = [(_x(trace, t_ms), value) for t_ms, value in trace.changes(signal)]
    end = _LABELS + _PLOT
    if {value for _, value in changes} <= {0, 1}:
        steps = "".join(f"H{x}V{top + (4 if value else 17)}" for x, value in changes[1:])
        start = f"M{_LABELS} {top + (4 if changes[0][1] else 17)}"
        return [f'<path d="{start}{steps}H{end}" fill="none" stroke="#1a4f8b"/>']
    parts = []
    for (x, value), (next_x, _) in pairwise([*changes, (end, 0)]):
        if next_x > x:
            box = f'x="{x}" y="{top + 2}" width="{next_x - x:.1f}" height="17"'
            fill = _COLOURS.get(value, "#cfdff3")
            parts.append(f'<rect {box} fill="{fill}"><title>{value}</title></rect>')
        if next_x - x > 7 * len(str(value)) + 6:
            parts.append(f'<text x="{x + 3:.1f}" y="{top + 15}">{value}</text>')
    return parts


WRITERS = {".csv": write_csv, ".vcd": write_vcd, ".svg": write_svg}
