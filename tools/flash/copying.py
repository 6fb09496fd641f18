"""Brings a stopped board's files up to an image, in an order that may be cut off anywhere."""

import ast
from collections.abc import Callable
from pathlib import PurePosixPath

from mpremote.transport_serial import SerialTransport

from ..files.problems import BenchError
from ..image.image import CONFIGURATION, MAIN, MANIFEST, Image, sha256

_DRAFT = "wayside.new"
_CHUNK_BYTES = 1024
# A stopped board's heap is in pieces, so nothing here is longer than a line or a small buffer.
_LISTER = """
import binascii, hashlib, os
def show(path):
    try:
        is_folder = os.stat(path)[0] & 0x4000
    except OSError:
        return
    if is_folder:
        print(repr((path, "")))
        for name in os.listdir(path):
            show(path + "/" + name)
        return
    digest = hashlib.sha256()
    with open(path, "rb") as file:
        while piece := file.read(256):
            digest.update(piece)
    print(repr((path, binascii.hexlify(digest.digest()).decode())))
"""


def installed_hashes(repl: SerialTransport) -> dict[str, str]:
    """Of Wayside's own files, so never of the counters. A folder's is empty."""
    repl.exec(_LISTER)
    printed = [repl.exec(f"show({it!r})") for it in (MANIFEST, MAIN, CONFIGURATION, "wayside")]
    return dict(ast.literal_eval(line.decode()) for it in printed for line in it.splitlines())


def copy_image(repl: SerialTransport, image: Image, progress: Callable[[int, int], None]) -> None:
    """The manifest goes first and comes back last. Without it, main.py keeps the road warned."""
    installed = installed_hashes(repl)
    if installed.pop(MANIFEST, None):
        repl.fs_rmfile(MANIFEST)
    wanted = {path: sha256(data) for path, data in image.items() if path != MANIFEST}
    folders = {str(it) for path in wanted for it in PurePosixPath(path).parents} - {"."}
    wanted |= dict.fromkeys(folders, "")
    if installed.get(MAIN) != wanted[MAIN]:
        _replace(repl, MAIN, image[MAIN])
    for path in sorted(installed.keys() - wanted.keys(), reverse=True):
        (repl.fs_rmfile if installed[path] else repl.fs_rmdir)(path)
    changed = [
        path for path in sorted(wanted) if path != MAIN and installed.get(path) != wanted[path]
    ]
    for done, path in enumerate(changed, 1):
        if path in folders:
            repl.fs_mkdir(path)
        else:
            repl.fs_writefile(path, image[path], _CHUNK_BYTES)
        progress(done, len(changed))
    written = installed_hashes(repl)
    if wrong := [path for path in wanted if written.get(path) != wanted[path]]:
        raise BenchError(f"{wrong[0]} reads back wrong. Outputs stay safe. Flash again.")
    _replace(repl, MANIFEST, image[MANIFEST])


def _replace(repl: SerialTransport, path: str, data: bytes) -> None:
    repl.fs_writefile(_DRAFT, data, _CHUNK_BYTES)
    repl.exec(f"os.rename({_DRAFT!r}, {path!r})")
