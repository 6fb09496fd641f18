"""A pty between a simulated controller and the real tools, which run as processes."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
import tty

from support.forking import Forked
from support.programs import WAYSIDE, eventually


class Cable:
    """`serve` takes the bytes from the host, moves the controller on, and gives its bytes."""

    def __init__(self, path, serve):
        self.path = path
        self._serve = serve
        self.to_host = self.to_board = lambda data: data
        self.received = self.sent = b""
        self._ends = ()
        self.plug()

    def plug(self):
        self._ends = master, end = os.openpty()
        tty.setraw(end)
        os.set_blocking(master, False)
        self.path.symlink_to(os.ttyname(end))

    def unplug(self):
        self.path.unlink(missing_ok=True)
        for end in self._ends:
            os.close(end)
        self._ends = ()

    def carry(self):
        typed = b""
        if self._ends:
            with contextlib.suppress(BlockingIOError):
                typed = os.read(self._ends[0], 4096)
        shown = self._serve(self.to_board(typed))
        self.sent += typed
        self.received += shown
        if self._ends:
            with contextlib.suppress(BlockingIOError):
                os.write(self._ends[0], self.to_host(shown))
        if not (typed or shown):
            time.sleep(0.001)

    def start(self, *arguments, **options):
        return Tool(self, arguments, **options)

    def run(self, *arguments, **options):
        with Tool(
            self, arguments, forked=not options and sys.platform == "linux", **options
        ) as tool:
            return tool.finish()


class Tool:
    def __init__(self, cable, arguments, forked=False, **options):
        self._cable = cable
        self._output = tempfile.NamedTemporaryFile()  # noqa: SIM115
        streams = {"stdin": subprocess.DEVNULL, "stdout": self._output, "stderr": self._output}
        if forked:
            self.process = Forked(arguments, self._output, self._output)
        else:
            self.process = subprocess.Popen([*WAYSIDE, *map(str, arguments)], **streams | options)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self._output.close()

    @property
    def said(self):
        with open(self._output.name, encoding="utf-8", errors="replace") as file:
            return file.read()

    def until(self, condition):
        eventually(condition, self._cable.carry)

    def finish(self):
        self.until(lambda: self.process.poll() is not None)
        assert "Traceback" not in self.said, self.said
        return self.process.returncode, self.said


def cable_to_cabinet(folder, cabinet):
    def serve(typed):
        cabinet.cable.typed += typed
        cabinet.run(0.01)
        shown, cabinet.screen = cabinet.screen, b""
        return shown

    return Cable(folder / "port", serve)


def cable_to_board(folder, board):
    def serve(typed):
        board.target.lead.type(typed)
        board.printed.clear()
        board.run(0.005)
        return bytes(board.printed)

    return Cable(folder / "port", serve)
