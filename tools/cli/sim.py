"""`wayside sim`."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ..examples import SCENARIOS
from ..files.document import Document, find_file
from ..files.problems import BenchError, NoRestError, RefusedError, choose_from, printable
from ..log.file import save_ring
from ..sim.diagram import draw_diagram
from ..sim.expectations import judge
from ..sim.player import Player, story_line
from ..sim.scenario import FORMAT, Scenario
from ..sim.scenario_checks import check_scenario
from ..sim.target import LAG_US
from ..sim.trace_files import WRITERS
from ..targets import NAMES
from . import common
from .tables import progress_bar


def sim(
    site: common.SiteArgument,
    scenario: Annotated[
        str,
        typer.Argument(
            metavar="SCENARIO", help=f"A scenario file, or an example: {', '.join(SCENARIOS)}."
        ),
    ],
    traces: Annotated[
        list[Path] | None,
        typer.Option(
            "--trace", metavar="FILE", help="Write a .csv, .vcd or .svg. May be repeated."
        ),
    ] = None,
    diagram: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw a line's trains and aspects over time, as .svg."),
    ] = None,
    log: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Keep the controller's event log.")
    ] = None,
    on: common.OnOption = "virtual",
    board: common.BoardOption = None,
    firmware: common.FirmwareOption = None,
    controller: common.ControllerOption = None,
    quiet: Annotated[bool, typer.Option("--quiet", help="Print only the verdicts.")] = False,
    as_json: common.JsonOption = False,
) -> None:
    """Play a scenario against a site's controller, and judge its expectations."""
    target = common.make_target(on, site, board, controller, firmware)
    document = Document(find_file(scenario, SCENARIOS))
    played = document.validate(Scenario, FORMAT)
    check_scenario(document, played, target)
    for path in traces or []:
        _check_trace_path(path)
    if diagram and not target.field.line:
        common.refuse("--diagram", "needs a site with a [railway.line]. Use --trace FILE.svg.")
    if diagram and diagram.suffix.lower() != ".svg":
        common.refuse(str(diagram), "has an ending that is not known. Use .svg.")
    if diagram:
        common.check_writable(diagram)
    if log and log.exists():
        common.refuse(str(log), "is there already, and was left as it is. Give another name.")
    if log and not target.lead.has_console:
        common.refuse("--log", "needs a Wayside console in the rig. Add one, or leave this out.")
    if log:
        common.check_writable(log)
    for note in document.notes:
        print(note, file=sys.stderr)
    title = played.title or document.path.name
    on_a_rig = on not in NAMES
    rehearsed = ", SIMULATED" * (on_a_rig and target.simulated)
    if not as_json:
        print(printable(f"{title} ({target.site.file.name}, on {on}{rehearsed})"))

    if target.cases and not (quiet or as_json):
        target.on_console = lambda name, port: print(f"For {name}, try: wayside diag {port}")

    def tell(t_ms: int, text: str) -> None:
        if not (quiet or as_json):
            print(story_line(t_ms, text))

    with progress_bar() as bar:

        def advance(t_ms: int | None) -> None:
            step = "Bringing the site to rest" if t_ms is None else "Playing"
            bar(step, t_ms or 0, played.duration_s * 1000)

        player = Player(target, tell, advance)
        player.keep_log = log is not None
        try:
            trace = player.play(played)
        except NoRestError as error:
            heard = all(it.armed for it in target.workers)
            if on_a_rig and heard and target.late_us <= LAG_US:
                raise RefusedError(f"the rig works, but {error}") from error
            raise
    for path in traces or []:
        with common.replacing(path) as file:
            WRITERS[path.suffix.lower()](trace, title, file)
    if diagram:
        with common.replacing(diagram) as file:
            file.write(
                draw_diagram(target.site.file.railway, trace, player.journeys, played.event, title)
            )
    if log:
        save_ring(log, player.log, target.config.about["site"], target.config.about["controller"])
    verdicts = [
        asdict(judge(expectation, trace)) | {"line": document.line(("expect", index))}
        for index, expectation in enumerate(played.expect)
    ]
    failed = [verdict for verdict in verdicts if not verdict["passed"]]
    if failed and on_a_rig and target.late_us > LAG_US:
        raise BenchError(
            f"an expectation failed, but the rig itself lagged by {target.late_us // 1000} ms. "
            "Play it again on a machine that has nothing else to do."
        )
    if as_json:
        events = [{"t_ms": t_ms, **asdict(event)} for t_ms, event in player.events]
        result = {"ok": not failed, "title": title, "target": on, "simulated": target.simulated}
        common.print_json(result | {"expectations": verdicts, "events": events})
    else:
        _print_verdicts(document.path, verdicts, len(failed))
    if failed:
        raise typer.Exit(common.FAILED)


def _print_verdicts(path: Path, verdicts: list[dict], failed: int) -> None:
    print()
    for verdict in verdicts:
        if verdict["passed"]:
            print(f"ok      {verdict['expected']}")
        else:
            place = printable(f"{path}:{verdict['line']}")
            print(f"FAILED  {place}: {verdict['expected']}; found {verdict['found']}")
    if verdicts:
        print(f"{len(verdicts) - failed} of {len(verdicts)} expectations met.")
    else:
        print("The scenario has no expectations.")


def _check_trace_path(path: Path) -> None:
    """Before the run, which may be long."""
    if path.suffix.lower() not in WRITERS:
        common.refuse(str(path), f"has an ending that is not known. {choose_from(WRITERS)}")
    common.check_writable(path)
