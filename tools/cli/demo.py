"""`wayside demo`."""

import sys
from collections import deque
from typing import Annotated

import typer

from ..demo.measurement import LABELS, measure
from ..demo.passage import Passage, plan_passage, repeated
from ..files.problems import printable, shown, suggestion
from ..sim.player import Player, story_line
from ..sim.target import Target
from ..sim.trace import Trace
from . import common

_STORY_LINES = 4
_STARTING = "Starting the controller, and switching each track on and off to reset its counts"


def demo(
    site: Annotated[
        str, typer.Option("--site", metavar="SITE", help="A site file, or the name of an example.")
    ] = "gmajnice",
    consist: Annotated[str, typer.Option(metavar="NAME", help="The train.")] = "ice3",
    kmh: Annotated[
        int | None, typer.Option(min=5, max=450, help="Its speed. Left out: the line speed.")
    ] = None,
    faults: Annotated[
        list[str] | None,
        typer.Option(
            "--fault", metavar="NAME", help="A fault to find, such as Z1.jam. It implies --stay."
        ),
    ] = None,
    stay: Annotated[
        bool,
        typer.Option("--stay", help="Send train after train until Ctrl-C, for `wayside diag`."),
    ] = False,
    on: common.OnOption = "linux",
    firmware: common.FirmwareOption = None,
    controller: common.ControllerOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Run a controller and a simulated field, and watch a train go through."""
    target = common.make_target(on, site, None, controller, firmware)
    loaded = target.site
    if loaded.file.railway.station:
        remedy = "Try: wayside sim loop-station trains-cross"
        common.refuse(site, f"has a station, and the demo shows a crossing alone. {remedy}")
    if loaded.file.railway.line:
        remedy = "Try: wayside sim block-line following-trains --diagram line.svg"
        common.refuse(site, f"has a line, and the demo shows a crossing alone. {remedy}")
    passage = plan_passage(loaded, consist, kmh)
    for name in faults or []:
        if name not in target.field.faults:
            common.refuse(
                "--fault", f"{shown(name)} is not known. {suggestion(name, target.field.faults)}"
            )
    if stay or faults:
        if as_json or not target.real_time:
            common.refuse(
                "--stay", "and --fault need --on linux, and no --json. Use `wayside sim`."
            )
        passage = repeated(passage, faults or [])
    if as_json:
        trace = Player(target).play(passage.scenario)
    else:
        train = f"{passage.consist} at {passage.kmh:g} km/h on track {passage.track}"
        print(printable(f"{loaded.file.name}: {train}."))
        print(f"The field is simulated, and the controller runs on {on}.")
        target.on_console = lambda name, port: print(
            f"For {name}, try in another terminal: wayside diag {port}"
        )
        show = _draw if sys.stdout.isatty() and target.real_time else _narrate
        try:
            trace = show(target, passage)
        except KeyboardInterrupt:
            if stay or faults:
                return
            raise
    figures = measure(trace, loaded.file.railway.crossing, passage.track)
    # Unmeasured means failed, and so does a train that beats the barriers.
    good = all(value is not None and value >= 0 for value in figures.values())
    if as_json:
        common.print_json({"ok": good, **figures})
    else:
        print("\nMeasured in the field:")
        for key, value in figures.items():
            label, form = LABELS[key]
            print(f"  {label:<32}{'not seen' if value is None else form.format(value)}")
        if not good:
            line_kmh = loaded.file.railway.track[passage.track].speed_kmh
            print(
                f"FAILED: the road was not protected in time. The line speed is {line_kmh:g} km/h."
            )
    if not good:
        raise typer.Exit(common.FAILED)


def _narrate(target: Target, passage: Passage) -> Trace:
    print(f"{_STARTING}.")
    return Player(target, lambda t_ms, text: print(story_line(t_ms, text))).play(passage.scenario)


def _draw(target: Target, passage: Passage) -> Trace:
    from rich.console import Console
    from rich.live import Live

    from ..demo.picture import Picture

    console = Console()
    unicode = console.encoding.startswith("utf")
    picture = Picture(target.site.file.railway, target.field, console.width, unicode)
    story: deque[str] = deque([""] * _STORY_LINES, maxlen=_STORY_LINES)
    with Live(console=console, auto_refresh=False) as live:

        def tick(t_ms: int | None) -> None:
            if t_ms is None:
                live.update(picture.draw("Starting", [f"{_STARTING}."]), refresh=True)
            else:
                live.update(picture.draw(f"{t_ms / 1000:6.1f} s", story), refresh=True)

        player = Player(target, lambda t_ms, text: story.append(story_line(t_ms, text)), tick)
        return player.play(passage.scenario)
