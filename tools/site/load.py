"""From a site's name or path to a checked site and its controllers' configurations."""

import base64
import json
from dataclasses import dataclass
from pathlib import Path

from ... import __version__
from ...boards.catalogue import BOARDS
from ...firmware import config
from ...firmware.sealed import checksum, seal
from ..examples import SITES
from ..files.document import Document, find_file
from ..files.problems import InputError, Problem, choose_from, printable, shown
from .compile_railway import compile_railway
from .compile_wiring import compile_wiring
from .legend import make_legend
from .model import FORMAT, SiteFile
from .railway_checks import check_railway
from .relay_checks import check_relays


@dataclass(frozen=True)
class Site:
    path: Path
    file: SiteFile
    notes: list[Problem]
    sealed: dict[str, bytes]  # by controller

    def configuration(self, controller: str | None = None) -> config.Configuration:
        if controller is None and len(self.sealed) == 1:
            [controller] = self.sealed
        if controller not in self.sealed:
            cause = f"no controller {shown(controller)}" if controller else "several controllers"
            message = f"has {cause}. Give --controller. {choose_from(self.sealed)}"
            raise InputError(Problem(str(self.path), None, message))
        return config.Configuration(self.sealed[controller])


def load_site(name_or_path: str | Path, board: str | None = None) -> Site:
    """With `board`, its wiring is checked and compiled for that one in place of its own."""
    if board is not None and board not in BOARDS:
        message = f"{shown(board)} is not known. {choose_from(BOARDS)}"
        raise InputError(Problem("--board", None, message))
    document = Document(find_file(str(name_or_path), SITES))
    file = document.validate(SiteFile, FORMAT)
    monitors = [name for name, wiring in file.wiring.items() if wiring.role == "monitor"]
    check_railway(document, file.railway, only_watched=len(monitors) == len(file.wiring))
    if file.railway.relays:
        check_relays(document, file.railway.relays, file.railway.crossing)
    elif monitors:
        message = "a monitor needs [railway.relays]. See `wayside init gmajnice-monitor FILE`."
        document.complain(("wiring", monitors[0], "role"), message)
        document.stop_if_wrong()
    sealed = {
        name: _seal(file, name, compile_wiring(document, file, name, BOARDS.get(board or "")))
        for name in file.wiring
    }
    return Site(document.path, file, document.notes, sealed)


def _seal(file: SiteFile, controller: str, wiring: dict) -> bytes:
    role = file.wiring[controller].role
    railway = compile_railway(file.railway, role)
    texts = [_text(railway), _text(wiring)]
    legend = make_legend(file, controller, railway, [checksum(it.encode()) for it in texts])
    about = {
        "site": printable(file.name),
        "controller": controller,
        "role": role,
        "wayside": __version__,
        "inspections": file.railway.crossing.inspections_months,
        "legend": base64.b64encode(legend).decode(),
    }
    return seal(config.KIND, config.FORMAT, [*texts, _text(about)])


def _text(part: dict) -> str:
    return json.dumps(part, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
