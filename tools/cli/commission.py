"""`wayside commission`."""

import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated

import typer

from ..commission.derive import ANNEX, STAND_S, derive
from ..commission.junit import write_junit
from ..commission.page import write_html
from ..commission.person import ask_person
from ..commission.report import Report, finding, write_json
from ..commission.runner import Runner
from ..commission.sheet import Item, Outcome, Procedure, each_step
from ..files.problems import choose_from, printable, shown
from ..rig.signals import OrderlyExit
from . import common
from .tables import progress_bar

WRITERS = {".html": write_html, ".xml": write_junit, ".json": write_json}
INTERRUPTED = 130
SHORTEST_STAND_S, LONGEST_STAND_S = 60, 7200
_FINDINGS_SHOWN = 6
_REDRAW_S = 0.25


def commission(
    site: common.SiteArgument,
    on: common.OnOption = "virtual",
    reports: Annotated[
        list[Path] | None,
        typer.Option(
            "--report",
            metavar="FILE",
            help="Write a .html, .xml (JUnit) or .json. May be repeated.",
        ),
    ] = None,
    interactive: Annotated[
        bool, typer.Option("--interactive", help="At the end, ask about what needs a person.")
    ] = False,
    only: Annotated[
        str | None, typer.Option(metavar="ITEMS", help="Run only these, such as 4-7,12.")
    ] = None,
    stand_s: Annotated[
        int,
        typer.Option(
            "--stand",
            metavar="SECONDS",
            min=SHORTEST_STAND_S,
            max=LONGEST_STAND_S,
            help="How long a train stands in item 1, to show that no timer opens the road.",
        ),
    ] = STAND_S,
    board: common.BoardOption = None,
    firmware: common.FirmwareOption = None,
    controller: common.ControllerOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Run the acceptance sheet that a site implies, and write its report."""
    for path in reports or []:
        if path.suffix.lower() not in WRITERS:
            common.refuse(str(path), f"has an ending that is not known. {choose_from(WRITERS)}")
        common.check_writable(path)
        if os.path.realpath(path) in (os.path.realpath(site), os.path.realpath(on)):
            common.refuse(str(path), "is a file that this run reads. Give another name.")
    target = common.make_target(on, site, board, controller, firmware)
    if target.monitoring:
        common.refuse(site, "is a monitor, which works no crossing. Test it with `wayside sim`.")
    items = derive(target, stand_s)
    chosen = items if only is None else _choose(items, only)
    report = Report(target, items, datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"), stand_s)
    if not as_json:
        simulated = " (SIMULATED)" * target.simulated
        print(printable(f"{report.site}. Target: {target.title}{simulated}"), end="\n\n")
    with _then_writing(report, reports or []):
        interrupted = _run(report, chosen, quiet=as_json)
    if interactive and not report.stopped:
        with _then_writing(report, reports or []):
            ask_person(chosen)
    if report.stopped:
        print(printable(f"wayside: the bench stopped: {report.stopped}"), file=sys.stderr)
    if as_json:
        common.print_json(report.as_json())
    else:
        print(f"\n{report.summary}")
        written = ", ".join(map(str, reports or []))
        print(
            printable(f"Wrote {written}." if written else "For a report, add --report FILE.html.")
        )
    if report.stopped:
        raise typer.Exit(INTERRUPTED if interrupted else common.BENCH_FAILED)
    if report.verdict == "failed":
        raise typer.Exit(common.FAILED)


def _run(report: Report, chosen: list[Item], quiet: bool) -> bool:
    """Says whether it was interrupted."""
    procedures = [id(it) for item in chosen for it in item.procedures]
    began_s = drawn_s = time.monotonic()
    with progress_bar() as bar:

        def progress(item: Item, procedure: Procedure) -> None:
            nonlocal drawn_s
            if time.monotonic() - drawn_s > _REDRAW_S:
                drawn_s = time.monotonic()
                place = procedures.index(id(procedure))
                bar(f"Item {item.number}: {procedure.title:<45.45}", place, len(procedures))

        runner = Runner(report.target, progress, (lambda item: None) if quiet else _print_item)
        runner.run(chosen)
        report.took_s, report.stopped = time.monotonic() - began_s, runner.stopped
    return runner.interrupted


@contextmanager
def _then_writing(report: Report, paths: list[Path]) -> Iterator[None]:
    """An hour's results must outlive a lost terminal, or a second Ctrl-C."""
    with OrderlyExit() as signals:
        try:
            yield
        finally:
            signals.leaving = True
            for path in paths:
                with common.replacing(path) as file:
                    WRITERS[path.suffix.lower()](report, file)


def _print_item(item: Item) -> None:
    outcomes = [it.outcome for it in item.steps]
    result = item.outcome.upper() if item.outcome.fails else item.outcome.replace("-", " ")
    if item.outcome is Outcome.OPEN:
        passed = outcomes.count(Outcome.PASSED)
        result = f"{passed} passed, " * bool(passed) + f"{outcomes.count(Outcome.OPEN)} open"
    print(f"{item.number:>3}  {item.title:<36} {result}")
    failed = [(it, step) for _, it, step in each_step([item]) if step.outcome.fails]
    for procedure, step in failed[:_FINDINGS_SHOWN]:
        print(f"       {procedure.title}. {finding(step)}")
    if len(failed) > _FINDINGS_SHOWN:
        print(f"       and {len(failed) - _FINDINGS_SHOWN} more")


def _choose(items: list[Item], only: str) -> list[Item]:
    """The others are marked as not run."""
    numbers = [it.number for it in items]
    wanted = set()
    for part in re.sub(r"\s*-\s*", "-", only.upper()).replace(",", " ").split() or [""]:
        first, dash, last = part.partition("-")
        last = last if dash else first
        if not {first, last} <= set(numbers) or numbers.index(first) > numbers.index(last):
            annex = f"{numbers[-2]} and " * (numbers[-1] == ANNEX)
            known = f"This site's are 1 to {annex}{numbers[-1]}"
            common.refuse("--only", f"{shown(part)} names no items. {known}. Write 4-7,12.")
        wanted.update(numbers[numbers.index(first) : numbers.index(last) + 1])
    for item, _, step in each_step(items):
        if item.number not in wanted and step.measure:
            step.outcome = Outcome.NOT_RUN
    return [it for it in items if it.number in wanted]
