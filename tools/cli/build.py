"""`wayside build`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ..files.problems import printable
from ..image.folder import UF2, replace_folder
from ..image.image import MANIFEST, build_image
from ..image.uf2 import read_firmware
from . import common


def build(
    site: common.SiteArgument,
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where to write the image.")],
    board: common.BoardOption = None,
    controller: common.ControllerOption = None,
    firmware: common.FirmwareOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Build a site's image for a MicroPython board."""
    image = build_image(common.load_for_one(site, board, controller), controller)
    stock = read_firmware(firmware) if firmware else None
    replace_folder(out, image | ({UF2: stock.uf2(image)} if stock else {}))
    manifest = json.loads(image[MANIFEST])
    if as_json:
        common.print_json({"ok": True, **manifest, "uf2": str(out / UF2) if stock else None})
        return
    size_kb = sum(map(len, image.values())) / 1000
    lines = [
        f"Built controller {manifest['controller']} of {manifest['site']} for {manifest['board']}: "
        f"{len(image)} files, {size_kb:.0f} kB, image {manifest['image']}.",
        f"Install it with: wayside flash {out}",
    ]
    if stock:
        lines.append(
            f"Or, on a new board, copy {out / UF2} to its RPI-RP2 drive. That installs "
            f"MicroPython {stock.version} too, and erases the counters, the log and the PIN."
        )
    print(*map(printable, lines), sep="\n")
