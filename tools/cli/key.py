"""`wayside key`."""

import os
import secrets
from pathlib import Path
from typing import Annotated

import typer

from ...firmware import key as keys
from ...firmware.sealed import DamagedError
from ..files.problems import printable
from ..files.reading import read_text
from . import common


def key(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="Where to write it. One that is there is read.")
    ],
    as_json: common.JsonOption = False,
) -> None:
    """Make a key for a site's links, or show the fingerprint of one."""
    new = not os.path.lexists(file)
    if new:
        try:
            with open(os.open(file, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as out:
                out.write(keys.sealed_key(secrets.token_hex(keys.DIGITS // 2)))
        except OSError as error:
            common.refuse(str(file), f"{error.strerror}. Give a name in a folder you can write to.")
    fingerprint = keys.fingerprint(read_key(file))
    if as_json:
        common.print_json({"ok": True, "new": new, "fingerprint": fingerprint})
    elif new:
        print(printable(f"Wrote {file}, with the fingerprint {fingerprint}. Keep it secret."))
        print(printable(f"Give it to each controller of the site: wayside diag set-key {file}"))
    else:
        print(printable(f"{file} is there already. Its fingerprint is {fingerprint}."))


def read_key(file: Path) -> str:
    """However an editor or a mail program has changed its line ends."""
    lines = [line.strip() for line in read_text(file).splitlines() if line.strip()]
    try:
        return keys.key_in("\n".join([*lines, ""]).encode())
    except (DamagedError, ValueError, RecursionError) as error:
        reason = str(error) if isinstance(error, DamagedError) else "key damaged"
        common.refuse(str(file), f"{reason}. Give a file that `wayside key` has made.")
