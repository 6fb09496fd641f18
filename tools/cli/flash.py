"""`wayside flash`."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from ...firmware.config import Configuration
from ..files.problems import printable
from ..image.folder import read_folder
from ..image.image import CONFIGURATION, build_image
from . import common


def flash(
    site: Annotated[
        str,
        typer.Argument(metavar="SITE", help="A site file, an example, or a built image's folder."),
    ],
    board: common.BoardOption = None,
    port: Annotated[
        str | None,
        typer.Option("--port", metavar="PORT", help="Left out: the one RP2040 that is plugged in."),
    ] = None,
    controller: common.ControllerOption = None,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first at a terminal.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show what differs.")] = False,
    pin: common.PinOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Install a site on a MicroPython board, with the road warned and signals at stop meanwhile."""
    from ..flash.board_port import find_port
    from ..flash.update import Update

    built = os.path.isdir(site)
    if built and (board or controller):
        common.refuse(site, "is built already. Leave --board and --controller out.")
    if site.lower().endswith(".uf2"):
        common.refuse(site, "is for the board's RPI-RP2 drive. Copy it there, or give its folder.")
    image = (
        read_folder(Path(site))
        if built
        else build_image(common.load_for_one(site, board, controller), controller)
    )

    def say(text: str) -> None:
        print(printable(text), file=sys.stderr if as_json else sys.stdout)

    def confirm() -> bool:
        if yes or not sys.stdin.isatty():
            return True
        return typer.confirm("Close the road, put signals to stop, and install it?", err=True)

    def ask_pin() -> str:
        return common.ask_pin("The board's PIN", "--pin", pin)

    def progress(done: int, total: int) -> None:
        if done % 10 == 0 or done == total:
            say(f"Written {done} of {total}.")

    update = Update(port or find_port(), image, dry_run, say, confirm, ask_pin, progress)
    installed = update.run()
    if installed:
        config = Configuration(image[CONFIGURATION])
        drives = config.about["role"] == "crossing"
        closed = " The road stays closed until each track has been switched on and off."
        say(f"It runs. The board is controller {config.about['controller']}." + closed * drives)
        if config.about["role"] == "block":
            say("A signal stays at stop until its section's count has been reset.")
        if config.wiring["links"]:
            say("If it has no key yet, give it the site's: wayside diag set-key FILE")
    if as_json:
        common.print_json({"ok": True, "installed": installed, "differences": update.differences})
