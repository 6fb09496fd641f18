"""`wayside replay`."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..files.problems import printable
from ..site.load import load_site
from ..site.railway import Railway
from . import common
from .log import LogArgument, end_with_flaws, open_log

if TYPE_CHECKING:
    from ..log.legend import Legend
    from ..log.reading import Log
    from ..replay.replay import Difference, Result


def replay(
    log: LogArgument,
    site: Annotated[
        str | None,
        typer.Option(
            "--site", metavar="SITE", help="Replay on this railway. Left out: the one in the log."
        ),
    ] = None,
    scenario: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write an incident as a scenario.")
    ] = None,
    at: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="When that incident was. Left out: the last failure."),
    ] = None,
    as_json: common.JsonOption = False,
) -> None:
    """Feed a log's inputs to the logic, and see whether the outputs come out the same."""
    from ..replay.replay import replay as play

    if at and not scenario:
        common.refuse("--at", "says which incident to write. Add --scenario FILE.")
    if scenario and os.path.lexists(scenario):
        common.refuse(str(scenario), "is there already, and was left as it is. Give another name.")
    opened = open_log(log)
    loaded = load_site(site) if site else None
    for block in opened.blocks:
        if loaded and (legend := opened.legend_of(block)):
            _check_fit(str(site), loaded.file.railway, legend)
    written = _write_scenario(opened, scenario, at) if scenario else []
    result = play(opened, loaded)
    same = result.steps > 0 and not result.differences
    time = _time_of(opened, result.differences[0]) if result.differences else None
    if as_json:
        found = {"ok": same and not opened.damaged(), "same": same, "time": time, **asdict(result)}
        common.print_json(found | {"scenario": scenario and str(scenario)})
    else:
        _print(result, time)
        for line in written:
            print(printable(line))
    end_with_flaws(opened)
    if not same:
        raise typer.Exit(common.FAILED)


def _check_fit(site: str, railway: Railway, legend: "Legend") -> None:
    if legend.role == "monitor" and not railway.relays:
        common.refuse(site, "has no [railway.relays], but this is a monitor's log.")
    if legend.role == "crossing" and not railway.level_crossing:
        common.refuse(site, "has no [railway.crossing], but this is a crossing's log.")
    if legend.role in ("block", "station") and legend.controller not in railway.cases:
        common.refuse(site, f"has no case {legend.controller}, whose log this is.")


def _print(result: "Result", time: str | None) -> None:
    print(
        f"Replayed {result.steps} steps, with {result.output_changes} output changes, "
        f"{result.faults} faults and {result.checkpoints} checkpoints."
    )
    if result.skipped_records:
        print(
            f"{result.skipped_records} records could not be replayed: they follow the log's "
            "beginning or a gap, and come before a checkpoint."
        )
    for remark in result.remarks:
        print(remark)
    if result.differences:
        print(f"DIFFERENT at {time}, in block {result.differences[0].block}:")
        for it in result.differences:
            print(f"  {it.subject}: recorded {it.recorded}; replayed {it.replayed}")
    else:
        print(
            "The outputs are the same throughout." if result.steps else "Nothing could be replayed."
        )


def _time_of(log: "Log", difference: "Difference") -> str:
    from ..log.entries import entries
    from ..log.times import time_text

    offset_ms = None
    for entry in entries(log):
        if (entry.run, entry.uptime_ms) > (difference.run, difference.uptime_ms):
            break
        offset_ms = entry.offset_ms if entry.run == difference.run else None
    unix_ms = None if offset_ms is None else max(0, difference.uptime_ms + offset_ms)
    return time_text(difference.run, difference.uptime_ms, unix_ms)


def _write_scenario(log: "Log", path: Path, at: str | None) -> list[str]:
    from ..log.entries import entries
    from ..log.selection import moment_of
    from ..replay.incident import cut_out, pick_trigger
    from ..replay.scenario import caveats, scenario_text

    first = next(entries(log), None)
    if first and first.legend.railway.cases:
        message = (
            "is from a line or a station, for which no scenario can be written. Leave that out."
        )
        common.refuse(str(log.file.path), message)
    if first and first.legend.role == "counting-head":
        common.refuse(str(log.file.path), "is a counting head's. Use a channel's for a scenario.")
    trigger = pick_trigger(entries(log), moment_of(log, "--at", at))
    if not trigger:
        cause = "nothing from that time on" if at else "no fault. Give the time with --at"
        common.refuse(str(log.file.path), f"holds {cause}.")
    incident = cut_out(entries(log), trigger)
    if not incident:
        message = f"holds no start and no moment of rest before {trigger.time}. Give a later --at."
        common.refuse(str(log.file.path), message)
    with common.replacing(path) as file:
        file.write(scenario_text(incident))
    return [
        f"Wrote {path}, around {trigger.time}. It has not been played yet.",
        *caveats(incident),
        f"To see whether it shows the incident: wayside sim SITE {path}",
    ]
