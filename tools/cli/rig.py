"""`wayside rig`."""

import contextlib
from pathlib import Path
from typing import Annotated

import typer

from ..field.agenda import SECOND
from ..files.problems import printable
from ..site.load import load_site
from . import common
from .generator import generator

NewFile = Annotated[Path, typer.Argument(metavar="FILE", help="Where to write the rig file.")]


def init(
    site: common.SiteArgument, file: NewFile, controller: common.ControllerOption = None
) -> None:
    """Write a commented rig file with a line for everything that a site has."""
    from ..rig.points import Points
    from ..rig.template import rig_text

    text = rig_text(Points(load_site(site, on_rig=True), controller))
    _check_new(file)
    with common.replacing(file) as new:
        new.write(text)
    print(printable(f"Wrote {file}. Edit it, then run: wayside rig check {site} {file}"))


def rehearse(
    site: common.SiteArgument,
    file: NewFile,
    controller: common.ControllerOption = None,
    foreign: Annotated[
        bool,
        typer.Option("--foreign", help="Offer lamp feeds and no console, as another maker would."),
    ] = False,
) -> None:
    """Run a simulated cabinet and rig on ptys until Ctrl-C, and write its rig file."""
    common.require_linux()
    from ..rig.rehearsal import rehearsal
    from ..rig.signals import OrderlyExit

    loaded = load_site(site)
    _check_new(file)
    with (
        contextlib.suppress(KeyboardInterrupt),
        OrderlyExit(),
        rehearsal(loaded, controller, foreign) as (loom, text),
    ):
        with common.replacing(file) as new:
            new.write(text)
        try:
            print(printable(f"Wrote {file}. Use it from another terminal: --on {file}"))
            print("Ctrl-C ends the rehearsal.")
            while True:
                loom.run_until(loom.agenda.now_us + SECOND)
        finally:
            # Its ports are gone, but a file that the user has changed is theirs.
            with contextlib.suppress(OSError):
                if file.read_bytes() == text.encode():
                    file.unlink()


def _check_new(file: Path) -> None:
    if file.exists() or file.is_symlink():
        common.refuse(str(file), "is there already, and was left as it is. Give another name.")
    common.check_writable(file)


COMMANDS = [init, rehearse, generator]
