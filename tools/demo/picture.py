"""The crossing as the field sees it now, in characters."""

import math
from collections.abc import Iterable

from rich.console import Group
from rich.text import Text

from ..field.field import Field
from ..site.railway import Railway

_ISLAND_COLUMNS = 4  # on each side of the road
_BOOM_COLUMNS = 12
_STATUS_STYLES = {"normal": "green", "disturbance": "yellow", "failure": "bold red"}
_PLAIN = str.maketrans("─┼║█●○♪▮·", "-+|#@o*#.")


class Picture:
    def __init__(self, railway: Railway, field: Field, width: int, unicode: bool) -> None:
        self._railway = railway
        self._field = field
        self._unicode = unicode
        self._margin = max(len(name) for name in railway.crossing.track) + 1
        self._columns = max(30, min(width, 110) - self._margin - 1)
        road_m = railway.crossing.chainage_m
        heads = railway.heads()
        offsets = {head: heads[head] - road_m for head in railway.crossing_heads()}
        tracks = railway.crossing.track
        islands = [abs(end_m - road_m) for name in tracks for end_m in railway.island_ends(name)]
        for name in tracks:
            offsets |= {
                f"{name}.{it.kind}.{it.side}": it.chainage_m - road_m
                for it in railway.switch_on_points(name)
                if it.kind not in ("head", "station")
            }
        self._offsets = offsets
        self._island_m = max(islands)
        # Room for a train beyond the island, and for one before the farthest head.
        self._before_m = 1.08 * max(400, -min(offsets.values(), default=0))
        self._beyond_m = 1.08 * max(400, max(offsets.values(), default=0))

    def draw(self, heading: str, story: Iterable[str]) -> Group:
        crossing = self._railway.crossing
        status = str(self._field.seen["status"])
        lines = [Text.assemble((heading, "bold"), "   ", (status, _STATUS_STYLES[status])), Text()]
        for name in crossing.track:
            lines += self._track(name)
        lines += [self._signal(name) for name in crossing.signals]
        lines += [self._barrier(name) for name in crossing.barriers]
        if self._field.seen.get("sign.lamp"):
            lines.append(Text("TWO TRAINS", "bold yellow"))
        lines += [Text(), *(Text(line, "dim") for line in story)]
        for line in lines:
            line.no_wrap = True
            if not self._unicode:
                line.plain = line.plain.translate(_PLAIN)
        return Group(*lines)

    def _column(self, offset_m: float) -> int:
        """The island is drawn much larger than life, or it would vanish in the road."""
        outer_columns = self._columns - 1 - 2 * _ISLAND_COLUMNS
        scale = outer_columns / (self._before_m + self._beyond_m - 2 * self._island_m)
        road = round((self._before_m - self._island_m) * scale) + _ISLAND_COLUMNS
        inner_m = min(abs(offset_m), self._island_m)
        away = inner_m / self._island_m * _ISLAND_COLUMNS + (abs(offset_m) - inner_m) * scale
        return road + round(math.copysign(away, offset_m))

    def _track(self, name: str) -> list[Text]:
        railway = self._railway
        rail = [("─", "")] * self._columns
        labels = [" "] * (self._columns + 40)
        for head, offset_m in self._offsets.items():
            track, short, *_ = head.split(".")
            if track in railway.joined(name):
                column = self._column(offset_m)
                rail[column] = ("┼", "cyan")
                start = max(0, min(column - len(short) // 2, self._columns - len(short)))
                labels[start : start + len(short)] = short
        rail[self._column(0)] = ("║", "yellow")
        for track, train in self._field.trains:
            if train.present and track in railway.joined(name):
                low, high = (self._column(m - railway.crossing.chainage_m) for m in train.span_m())
                for column in range(max(0, low), min(self._columns, high + 1)):
                    rail[column] = ("█", "bold blue")
        sections = (("approach_a", "side A"), ("island", "island"), ("approach_b", "side B"))
        counts = [
            f"{label} {self._field.seen[signal]:<3}"
            for section, label in sections
            if (signal := f"{name}.{section}.axles") in self._field.seen
        ]
        indent = " " * self._margin
        return [
            Text(indent + "".join(labels).rstrip(), "cyan"),
            Text.assemble(name.ljust(self._margin), *rail),
            Text(f"{indent}axles: {'  '.join(counts)}" if counts else ""),
            Text(),
        ]

    def _signal(self, name: str) -> Text:
        seen = self._field.seen
        lamps = [("● ", "bold red") if seen[f"{name}.{it}"] else ("○ ", "dim") for it in "ab"]
        bell = ("♪ ding", "bold yellow") if seen[f"{name}.bell"] else ""
        return Text.assemble(f"{name:<5} ", *lamps, " ", bell)

    def _barrier(self, name: str) -> Text:
        covered = round(self._field.barriers[name].lowered() * _BOOM_COLUMNS)
        boom = [("▮", "red" if index // 2 % 2 else "white") for index in range(covered)]
        gap = ("·" * (_BOOM_COLUMNS - covered), "dim")
        position = self._field.seen[f"{name}.position"]
        return Text.assemble(f"{name:<5} ", *boom, gap, f" {position}")
