"""`wayside rig generator`."""

from pathlib import Path
from typing import Annotated

import typer

from ..files.problems import printable
from ..image.image import MAIN
from ..image.shrink import source_of
from ..image.uf2 import read_firmware
from . import common


def generator(
    out: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="FILE.uf2, with --firmware, for a new Pico. FILE.py for one with MicroPython.",
        ),
    ],
    firmware: common.FirmwareOption = None,
) -> None:
    """Make the image that turns a Pico into the rig's pulse generator."""
    data = source_of("boards/rp2_generator").read_bytes()
    if out.suffix.lower() == ".uf2":
        if firmware is None:
            common.refuse(str(out), "needs --firmware FILE.uf2. Get a Pico's from micropython.org.")
        stock = read_firmware(firmware)
        if out.exists() and out.samefile(firmware):
            common.refuse(str(out), "is the stock MicroPython itself. Give --out another name.")
        data = stock.uf2({MAIN: data})
        advice = (
            "Hold the Pico's BOOTSEL button, plug it in, and copy the file to its RPI-RP2 drive. "
            f"That installs MicroPython {stock.version} too, and erases the Pico's files."
        )
    elif out.suffix != ".py":
        common.refuse(str(out), "is neither FILE.uf2 nor FILE.py. Give --out one of those.")
    elif firmware is not None:
        common.refuse("--firmware", f"is not needed for {out}. Leave it out, or write FILE.uf2.")
    elif out.is_file() and not out.read_bytes().startswith(data.splitlines()[0]):
        common.refuse(str(out), "is another program, and was left as it is. Give another name.")
    else:
        advice = f"Install it with: mpremote connect PORT cp {out} :{MAIN} + reset"
    with common.replacing(out) as file:
        file.buffer.write(data)
    print(printable(f"Wrote the pulse generator to {out}."), printable(advice), sep="\n")
