"""The target in real time: the real process, its C threads, and pymodbus modules."""

import asyncio
import signal
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from ...boards.bench import bus_path, console_path
from ...boards.linux import LOG
from ...firmware import counters
from ...firmware.log.writer import FLUSH_MS
from ..field.agenda import MS, SECOND
from ..files.problems import BenchError
from ..sim.target import Target
from ..site.load import Site
from .modbus_server import serve_rtu, serve_tcp
from .module import BenchModule
from .pipes import Pipes
from .process import STATE, ControllerProcess
from .pty_cable import PtyCable

LONGEST_NAP_US = 5 * MS


class LinuxTarget(Target):
    real_time = True
    slice_us = 100 * MS
    folder: Path
    _loop: asyncio.AbstractEventLoop
    _pipes: Pipes

    def __init__(self, site: Site, controller: str | None = None) -> None:
        super().__init__(site, controller)
        self._modules = {
            module["name"]: BenchModule(self.field, module, self._catch_up)
            for bus in self.config.wiring["buses"]
            for module in bus["modules"]
        }
        self._epoch_ns = 0
        self._cleanup = ExitStack()
        self._failure: BaseException | None = None
        self.process: ControllerProcess | None = None

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="wayside-")))
            self._loop = stack.enter_context(asyncio.Runner()).get_loop()
            self._loop.set_exception_handler(self._keep_failure)
            for bus in self.config.wiring["buses"]:
                self._serve(stack, bus)
            self._add_console(stack)
            self._epoch_ns = time.monotonic_ns()
            self._pipes = Pipes(self.folder, self.field, self.config.wiring, self._epoch_ns)
            stack.callback(self._pipes.close)
            self._loop.add_reader(self._pipes.outputs_fd, self._on_outputs)
            stack.callback(self._loop.remove_reader, self._pipes.outputs_fd)
            stack.callback(self._kill)
            super().__enter__()
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def run_until(self, end_us: int) -> None:
        while self.agenda.now_us < end_us:
            due_us = min(end_us, self.agenda.next_us() or end_us)
            nap_us = min(LONGEST_NAP_US, due_us - self._now_us())
            self._loop.call_later(max(0, nap_us) / SECOND, self._loop.stop)
            self._loop.run_forever()
            self._catch_up()
            if self._failure:
                raise self._failure
            if self.process and self.process.ended:
                raise BenchError(f"the controller ended. {self.process.last_words}".strip())

    def stored_log(self) -> bytes:
        self.run_until(self.agenda.now_us + (FLUSH_MS + 500) * MS)
        files = (self.folder / STATE / name for name in (LOG, f"{LOG}.away"))
        return next((path.read_bytes() for path in files if path.is_file()), b"")

    @property
    def console(self) -> Path:
        return console_path(self.folder, "user")

    def _add_console(self, stack: ExitStack) -> None:
        cable = PtyCable(self._loop)
        stack.callback(cable.close)
        for end, path in zip(("controller", "user"), cable.paths, strict=True):
            console_path(self.folder, end).symlink_to(path)
        self.on_console(str(self.console))

    def _keep_failure(self, loop: asyncio.AbstractEventLoop, context: dict) -> None:
        """asyncio would only log it, and the run would go on with a broken field."""
        self._failure = self._failure or context.get("exception")

    def _now_us(self) -> int:
        return (time.monotonic_ns() - self._epoch_ns) // 1000

    def _catch_up(self) -> None:
        self.agenda.run_until(self._now_us())

    def _on_outputs(self) -> None:
        self._catch_up()
        self._pipes.take_outputs()

    def _serve(self, stack: ExitStack, bus: dict) -> None:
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
        controller = self.config.wiring["controller"]
        site = self.site.path.resolve()
        self.process = ControllerProcess(self._loop, site, controller, self.folder, self.note)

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
        self._modules[module].silent = silent

    def _store_changed(self) -> None:
        # A folder in the place of the draft makes every save fail, even for root.
        draft = self.folder / STATE / f"{counters.KIND}.new"
        if self.store_fault.on and not draft.is_dir():
            draft.unlink(missing_ok=True)
            draft.mkdir(parents=True)
        elif not self.store_fault.on and draft.is_dir():
            draft.rmdir()

    def _log_changed(self) -> None:
        log = self.folder / STATE / LOG
        away = log.with_suffix(".away")
        if self.log_fault.on and not log.is_dir():
            if log.exists():
                log.rename(away)
            log.mkdir(parents=True)
        elif not self.log_fault.on and log.is_dir():
            log.rmdir()
            if away.exists():
                away.rename(log)
