"""`wayside` in a process of its own, without the half second that its imports take.

A server imports what `python -m wayside` would, and nothing else of Wayside. Each command is a
fork of it, with its own arguments, folder, environment, streams and exit status. All forks share
one hash seed, so a test that compares two runs needs a fresh interpreter.
"""

import atexit
import contextlib
import gc
import json
import os
import runpy
import select
import signal
import socket
import subprocess
import sys
from functools import cache

LONGEST_REQUEST = 1 << 20


class Forked:
    """As much of a `Popen` as the tests need. Only one runs at a time."""

    _running = False

    def __init__(self, arguments, stdout, stderr, cwd=None):
        assert not Forked._running, "another forked command has not been waited for"
        self._line, self._server = _server()
        request = [list(map(str, arguments)), os.path.abspath(cwd or "."), dict(os.environ)]
        streams = [stdout.fileno(), stderr.fileno()]
        socket.send_fds(self._line, [json.dumps(request).encode()], streams)
        self.pid, self.returncode = self._hear(), None
        Forked._running = True

    def poll(self):
        return self.wait() if select.select([self._line], [], [], 0)[0] else self.returncode

    def wait(self):
        if self.returncode is None:
            self.returncode = self._hear()
            Forked._running = False
        return self.returncode

    def kill(self):
        if self.returncode is None and self.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)

    def _hear(self):
        with contextlib.suppress(ConnectionResetError):
            if number := self._line.recv(32):
                return int(number)
        _server.cache_clear()
        Forked._running = False
        raise AssertionError(self._server.communicate()[1].decode())


def run(arguments, cwd=None):
    """Like `subprocess.run`, with both outputs captured through pipes."""
    pipes = [os.pipe(), os.pipe()]
    said = {reading: b"" for reading, _ in pipes}
    with contextlib.ExitStack() as stack:
        for reading in said:
            stack.callback(os.close, reading)
        with open(pipes[0][1], "wb") as stdout, open(pipes[1][1], "wb") as stderr:
            process = Forked(arguments, stdout, stderr, cwd)
        stack.callback(process.wait)
        stack.callback(process.kill)
        unfinished = list(said)
        while unfinished:
            for reading in select.select(unfinished, [], [])[0]:
                said[reading] += (data := os.read(reading, 1 << 16))
                if not data:
                    unfinished.remove(reading)
        status = process.wait()
    texts = [it.decode().replace("\r\n", "\n").replace("\r", "\n") for it in said.values()]
    return subprocess.CompletedProcess(arguments, status, *texts)


@cache
def _server():
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    with theirs:
        # Python notes what kind its streams are as it starts, and a fork's may be pipes.
        server = subprocess.Popen(
            [sys.executable, "-P", __file__, str(theirs.fileno())],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            pass_fds=[theirs.fileno()],
        )
    atexit.register(server.wait)
    atexit.register(ours.close)
    return ours, server


def _serve(line):
    """Returns only in a fork, which is then set up for its command."""
    import wayside.tools.cli.main  # noqa: F401

    # Otherwise each fork would copy every page as it collects its garbage.
    gc.freeze()
    while True:
        request, streams, _, _ = socket.recv_fds(line, LONGEST_REQUEST, 2)
        if not request:
            sys.exit()
        if not (pid := os.fork()):
            break
        for stream in streams:
            os.close(stream)
        line.send(b"%d" % pid)
        line.send(b"%d" % os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
    line.close()
    for number, stream in enumerate(streams, 1):
        os.dup2(stream, number)
        os.close(stream)
    sys.argv[1:], folder, environment = json.loads(request)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])))
    runpy.run_module("wayside", run_name="__main__", alter_sys=True)
