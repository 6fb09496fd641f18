"""Writes a trace as CSV, as VCD or as an SVG picture."""

import csv
from collections.abc import Callable
from typing import TextIO

from vcd import VCDWriter

from ..files.problems import printable
from .trace import Trace, Value
from .trace_picture import draw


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
    file.write(draw(trace, title))


WRITERS = {".csv": write_csv, ".vcd": write_vcd, ".svg": write_svg}
