"""`wayside init`."""

from pathlib import Path
from typing import Annotated

import typer

from ..examples import SCENARIOS, SITES
from ..files.problems import choose_from, printable
from .common import refuse


def init(
    example: Annotated[
        str,
        typer.Argument(
            metavar="EXAMPLE",
            help=f"A site ({', '.join(SITES)}), or a scenario ({', '.join(SCENARIOS)}).",
        ),
    ],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Where to write it.")],
) -> None:
    """Write a commented site or scenario file to start from."""
    known = SITES | SCENARIOS
    if example not in known:
        refuse(example, f"is no example. {choose_from(known)}")
    try:
        with file.open("xb") as new:
            new.write(known[example].read_bytes())
    except FileExistsError:
        refuse(str(file), "is there already, and was left as it is. Give another name.")
    except OSError as error:
        refuse(str(file), f"{error.strerror}. Give a name in a folder that you can write to.")
    step = f"wayside check {file}" if example in SITES else f"wayside sim SITE {file}"
    print(printable(f"Wrote {file}. Edit it, then run: {step}"))
