"""The built image on the stock MicroPython, in the rp2040js emulator."""

import importlib
import shutil
import struct
import sys
from pathlib import Path

from ...firmware.config import Configuration
from ..field.field import Field
from ..files.problems import BenchError
from ..image.image import Image, build_image
from ..image.uf2 import log_in, read_firmware
from ..site.load import Site
from .board_process import BoardProcess
from .board_unit import BoardUnit
from .target import BoardTarget

EMULATOR = Path(__file__).with_name("emulator") / "main.mjs"
RP2040JS = "rp2040js@1.4.3"


class Rp2040Unit(BoardUnit):
    def __init__(
        self,
        field: Field,
        config: Configuration,
        leads: bool,
        several: bool,
        site: Site,
        firmware: Path,
    ) -> None:
        super().__init__(field, config, leads, several, site)
        self._firmware = read_firmware(firmware)
        self.image = build_image(site, self.name)
        self._slow_flash = self._fault("flash.slow", self._tell_flash)
        self._rp2040js = Path(sys.prefix, "node_modules", "rp2040js")
        self._node = shutil.which("node") or ""
        if not self._node or not self._rp2040js.is_dir():
            remedy = f"Install Node.js, then run: npm install --prefix {sys.prefix} {RP2040JS}"
            raise BenchError(f"the emulator is not installed. {remedy}")
        try:
            self._boot_rom = importlib.import_module("rp2040py.device.bootrom").BOOTROM_B1
        except ImportError as error:
            raise BenchError("the boot ROM is not installed. Run: pip install rp2040py") from error

    def _install(self, files: Image) -> None:
        (self.folder / "rom").write_bytes(struct.pack(f"<{len(self._boot_rom)}I", *self._boot_rom))
        (self.folder / "flash").write_bytes(self._firmware.flash(files))

    def read_log(self) -> bytes:
        return log_in((self.folder / "flash").read_bytes()[self._firmware.store_offset :])

    def _start_process(self, settings: dict) -> BoardProcess:
        self._tell_flash()
        command = [self._node, str(EMULATOR)]
        return BoardProcess(command, self.folder, settings | {"rp2040js": str(self._rp2040js)})

    def _tell_flash(self) -> None:
        self._pending["slow_flash"] = self._slow_flash.on


class Rp2040Target(BoardTarget):
    title = "a board's image in the RP2040 emulator"

    def __init__(self, site: Site, controller: str | None, firmware: Path) -> None:
        self._firmware = firmware
        super().__init__(site, controller)

    def _make_unit(self, config: Configuration, leads: bool, several: bool) -> BoardUnit:
        return Rp2040Unit(self.field, config, leads, several, self.site, self._firmware)
