"""One real controller process, with its pipes, its ptys and its pymodbus modules."""

import asyncio
import os
import signal
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from ...boards.bench import bus_path, console_path
from ...boards.linux import LOG
from ...firmware import counters, key
from ...firmware.config import Configuration
from ..field.agenda import Action
from ..field.field import Field
from ..sim.unit import BENCH_KEY, Unit, modules_of
from .modbus_server import serve_rtu, serve_tcp
from .module import BenchModule
from .pair import Pair
from .pipes import Pipes
from .process import STATE, ControllerProcess
from .pty_cable import PtyCable, PtyEnd


class LinuxUnit(Unit):
    folder: Path
    _loop: asyncio.AbstractEventLoop
    _pipes: Pipes

    def __init__(
        self,
        field: Field,
        config: Configuration,
        leads: bool,
        several: bool,
        site: Path,
        catch_up: Action,
    ) -> None:
        super().__init__(field, config, leads, several)
        self._site = site
        self._catch_up = catch_up
        self._store_fault = self._fault("store", self._store_changed)
        self._log_fault = self._fault("log", self._log_changed)
        self._modules = {
            it["name"]: BenchModule(self.harness, it, catch_up) for it in modules_of(config.wiring)
        }
        self.process: ControllerProcess | None = None
        self._console_fd: int | None = None

    @property
    def console(self) -> Path:
        return console_path(self.folder, "user")

    def serve(
        self,
        stack: ExitStack,
        loop: asyncio.AbstractEventLoop,
        folder: Path,
        pairs: dict[str, Pair],
    ) -> None:
        self.folder, self._loop = folder, loop
        (folder / STATE).mkdir(parents=True)
        for bus in self.config.wiring["buses"]:
            self._serve_bus(stack, bus)
        for link in self.config.wiring["links"]:
            pair = pairs[link["name"]]
            end = PtyEnd(loop, partial(self._on_link, pair))
            stack.callback(end.close)
            pair.join(self.name, end.write, self.cut_off[link["name"]])
            bus_path(folder, link).symlink_to(end.path)
            (folder / STATE / key.KIND).write_bytes(key.sealed_key(BENCH_KEY))
        cable = PtyCable(loop)
        stack.callback(cable.close)
        for side, path in zip(("controller", "user"), cable.paths, strict=True):
            console_path(folder, side).symlink_to(path)

    def wire(self, stack: ExitStack, epoch_ns: int) -> None:
        self._pipes = Pipes(self.folder, self.harness, self.config.wiring, epoch_ns)
        stack.callback(self._pipes.close)
        self._loop.add_reader(self._pipes.outputs_fd, self._on_outputs)
        stack.callback(self._loop.remove_reader, self._pipes.outputs_fd)
        stack.callback(self._kill)
        stack.callback(self._leave_console)

    def type(self, data: bytes) -> None:
        # Opened only when wanted, since a second reader would take a user's answers.
        if self._console_fd is None:
            self._console_fd = fd = os.open(self.console, os.O_RDWR | os.O_NOCTTY)
            self._loop.add_reader(fd, lambda: self._console_says(os.read(fd, 4096)))
        os.write(self._console_fd, data)

    def stored_log(self) -> bytes:
        files = (self.folder / STATE / name for name in (LOG, f"{LOG}.away"))
        return next((path.read_bytes() for path in files if path.is_file()), b"")

    def _leave_console(self) -> None:
        if self._console_fd is not None:
            self._loop.remove_reader(self._console_fd)
            os.close(self._console_fd)
            self._console_fd = None

    def _on_link(self, pair: Pair, data: bytes) -> None:
        self._catch_up()
        pair.send(self.name, data)
        self._loop.stop()  # the nap must end in time for the first piece

    def _on_outputs(self) -> None:
        self._catch_up()
        self._pipes.take_outputs()

    def _serve_bus(self, stack: ExitStack, bus: dict) -> None:
        loop = self._loop
        devices = {module["unit"]: self._modules[module["name"]] for module in bus["modules"]}
        if "host" in bus:
            server, port = loop.run_until_complete(serve_tcp(devices))
            bus_path(self.folder, bus).write_text(str(port))
        else:
            cable = PtyCable(loop)
            stack.callback(cable.close)
            server = loop.run_until_complete(serve_rtu(devices, cable.paths[0]))
            bus_path(self.folder, bus).symlink_to(cable.paths[1])
        stack.callback(lambda: loop.run_until_complete(server.shutdown()))

    def _boot(self) -> None:
        self._kill()
        self._pipes.begin_request()
        self.process = ControllerProcess(self._loop, self._site, self.name, self.folder, self.note)

    def _halt(self, frozen: bool) -> None:
        if frozen and self.process:
            self.process.child.send_signal(signal.SIGSTOP)
        else:
            self._kill()
        self._pipes.take_outputs()

    def _kill(self) -> None:
        if self.process:
            self.process.kill()
            self.process = None

    def _send(self, line: str) -> None:
        if self.process:
            self.process.send(line)

    def _silence(self, module: str, silent: bool) -> None:
        self._modules[module].cut_off = silent

    def _restart(self, module: str) -> None:
        self._modules[module].restart()

    def _store_changed(self) -> None:
        # A folder in the place of the draft makes every save fail, even for root.
        draft = self.folder / STATE / f"{counters.KIND}.new"
        if self._store_fault.on and not draft.is_dir():
            draft.unlink(missing_ok=True)
            draft.mkdir(parents=True)
        elif not self._store_fault.on and draft.is_dir():
            draft.rmdir()

    def _log_changed(self) -> None:
        log = self.folder / STATE / LOG
        away = log.with_suffix(".away")
        if self._log_fault.on and not log.is_dir():
            if log.exists():
                log.rename(away)
            log.mkdir(parents=True)
        elif not self._log_fault.on and log.is_dir():
            log.rmdir()
            if away.exists():
                away.rename(log)
