"""Walks the lines out of a Wayside cabinet. No command sets an output, so it works the crossing."""

import contextlib
from functools import partial
from statistics import median

from ..field.agenda import SECOND, microseconds
from ..field.train import Removal, Run
from ..files.problems import BenchError
from .mirror import Mirror
from .sensed_field import SensedField
from .timelines import Timeline, judge_line, steady_spans
from .walk import OK, OPEN, SWAPPED, UNPROVED, Walk

DWELL_US = 5 * SECOND // 2  # a whole flash, between the times that a line takes to settle
STAGGER_US = 3 * SECOND // 2
RUN_UP_M = 50
LEAST_READING = 0.1  # of a lit lamp, in amperes or volts


class Tour:
    """A step that fails is passed over. The lines that it would have moved stay unproved."""

    def __init__(self, walk: Walk, mirror: Mirror, field: SensedField) -> None:
        self._walk, self._mirror, self._field = walk, mirror, field
        self._target = target = walk.target
        self._crossing = target.site.file.railway.crossing
        self._outputs: dict[str, Timeline] = {it: [] for it in target.rig.points.outputs}
        self._lines: dict[str, Timeline] = {it: [] for it in field.sensed}
        # By meter and by whether its lamp was lit, each taken at the end of half a flash.
        self._readings = {it: ([], []) for it in target.rig.file.measure}

    def run(self) -> None:
        field = self._field
        for name in self._outputs:
            self._on_output(("", name), 0)
        for name, level in field.sensed.items():
            self._on_line(name, level)
        self._mirror.values.watchers.append(self._on_output)
        field.sensed.watchers.append(self._on_line)
        field.seen.watchers.append(self._on_seen)
        self._open_the_road()
        self._close_the_road()
        self._break_a_lamp()
        self._judge()
        if any(it in self._outputs for it in self._walk.unproved("sense")):
            self._send_trains()
            self._judge()

    def _open_the_road(self) -> None:
        walk, crossing, seen = self._walk, self._crossing, self._field.seen
        walk.show("Opening the road")
        self._command("acknowledge")
        for track in crossing.track:
            self._command(f"switch-on {track}")
            walk.wait(STAGGER_US)
        walk.wait(microseconds(crossing.switch_off_hold_s))
        for track in crossing.track:
            self._command(f"switch-off {track}")
        self._move_barriers("raise", crossing.switch_off_delay_s + 2 * len(crossing.track))
        walk.wait_for(lambda: not seen["lights"], microseconds(crossing.raising_s) + 3 * DWELL_US)
        walk.wait(DWELL_US)

    def _close_the_road(self) -> None:
        walk, crossing, seen = self._walk, self._crossing, self._field.seen
        walk.show("Closing the road")
        self._command(f"switch-on {next(iter(crossing.track))}")
        self._move_barriers("lower", self._target.config.railway["crossing"]["pre_ring_ms"] / 1000)
        walk.wait_for(
            lambda: all(seen[f"{it}.position"] == "down" for it in crossing.barriers),
            microseconds(crossing.lowering_s) + DWELL_US,
        )
        walk.wait(DWELL_US + STAGGER_US)

    def _break_a_lamp(self) -> None:
        self._walk.show("Causing a disturbance and a failure")
        lamp = self._target.rig.points.lamps[0]
        faults = [self._field.faults[f"{lamp}.{it}"] for it in ("main", "reserve")]
        for fault in faults:
            fault.set(True)
            self._walk.wait(DWELL_US)
        for fault in faults:
            fault.set(False)

    def _send_trains(self) -> None:
        """For the outputs that only a train moves."""
        target, railway = self._target, self._target.site.file.railway
        self._open_the_road()
        self._walk.show("Sending trains")
        longest_us = 0
        for track in self._crossing.track:
            points = [it for it in railway.switch_on_points(track) if it.kind != "station"]
            for point in points[:1]:
                from_m = point.chainage_m - point.way * RUN_UP_M
                run = Run(
                    self._crossing.chainage_m + point.way * RUN_UP_M, railway.line_speed_kmh(track)
                )
                at_us = target.agenda.now_us + target.notice_us
                target.add_train(at_us, track, from_m, [0, 2.5, 12, 14.5], [run, Removal()])
                longest_us = max(longest_us, microseconds(abs(run.to_m - from_m) * 3.6 / run.kmh))
        self._walk.wait(longest_us + 2 * DWELL_US)

    def _move_barriers(self, motor: str, due_s: float) -> None:
        """Each is held a little longer than the one before, so that their lines differ."""
        field, barriers = self._field, self._crossing.barriers
        for barrier in barriers[1:]:
            field.faults[f"{barrier}.jam"].set(True)
        self._walk.wait_for(
            lambda: not barriers or any(field.seen[f"{it}.motor"] == motor for it in barriers),
            microseconds(due_s) + 2 * DWELL_US,
        )
        for place, barrier in enumerate(barriers[1:], 1):
            free = partial(field.faults[f"{barrier}.jam"].set, False)
            field.agenda.at(field.agenda.now_us + place * STAGGER_US, free)
        self._walk.wait(0 if barriers else microseconds(due_s))

    def _command(self, line: str) -> None:
        with contextlib.suppress(BenchError):  # the rig has no such button
            self._target.command(line)

    def _on_output(self, key: tuple[str, str], _: int | str) -> None:
        if key[1] in self._outputs:
            told = {self._mirror.values.get((it.name, key[1])) for it in self._mirror.units}
            value = told.pop() if len(told) == 1 else None
            self._outputs[key[1]].append((self._field.agenda.now_us, value))

    def _on_line(self, name: str, level: int) -> None:
        self._lines[name].append((self._field.agenda.now_us, level))

    def _on_seen(self, signal: str, lit: int | str) -> None:
        for meter, readings in self._readings.items():
            if meter.rpartition(".")[0] == signal and meter in self._target.meters:
                readings[not lit].append(self._target.meters[meter])

    def _judge(self) -> None:
        end_us = self._field.agenda.now_us
        spans = {name: steady_spans(it, end_us) for name, it in self._outputs.items()}
        for name in self._lines.keys() & spans.keys():
            sensed = {it: spans[it] for it in spans if it in self._lines}
            self._walk.found("sense", name, *judge_line(name, self._lines[name], sensed))
        for meter, (dark, lit) in self._readings.items():
            if dark and lit:
                self._walk.found("measure", meter, *_judge_meter(median(dark), median(lit)))


def _judge_meter(dark: float, lit: float) -> tuple[str, str]:
    readings = f"it reads {lit:.2f} while the lamp is lit, and {dark:.2f} while it is dark"
    if max(dark, lit) < LEAST_READING:
        return OPEN, readings
    if lit > 2 * dark:
        return OK, f"{readings}; all signals flash alike"
    return SWAPPED if dark > 2 * lit else UNPROVED, readings
