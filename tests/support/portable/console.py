"""The cabinet with a console, and a terminal that takes only so many bytes at a time."""

import json

from wayside.boards.diagnostics import add_console
from wayside.firmware.console.framing import frame, unframe
from wayside.firmware.loop import Loop
from wayside.hal.interfaces import Clock, Terminal

from .crossing import STRICTLY, WRAP, Cabinet, plainly


class Cable(Terminal, Clock):
    def __init__(self, cabinet):
        self._cabinet = cabinet
        self.typed = b""
        self.shown = bytearray(4096)  # filled in place, since `send` runs with the heap locked
        self.count = 0
        self.room = 64  # bytes in each millisecond

    def now_ms(self):
        return self._cabinet.now_ms % WRAP

    def receive(self):
        if not self.typed:
            return -1
        byte, self.typed = self.typed[0], self.typed[1:]
        return byte

    def send(self, data, start):
        end = min(len(data), start + self.room)
        while start < end:
            self.shown[self.count] = data[start]
            self.count += 1
            start += 1
        return start


class Consoled(Cabinet):
    def __init__(self, sealed, start_ms=0, kept=None, blocks=None):
        super().__init__(sealed, start_ms, kept, blocks)
        self.cable = self.clock = Cable(self)
        self.button = False
        self.call = plainly
        self.screen = b""
        facts = dict(self.config.about)
        facts["last_stop"] = ""
        self.console = add_console(
            self.scan, Loop(self.scan, self.clock, 10), self, self.cable, facts
        )

    def in_hand(self):
        return self.button

    def do_chores(self):
        super().do_chores()
        self.console.do_chores()
        self.screen += self.cable.shown[: self.cable.count]
        self.cable.count = 0

    def run(self, seconds):
        for _ in range(round(seconds * 100)):
            self.tick(self.call)

    def type(self, data):
        """Gives what the screen shows, once the console has nothing more to say."""
        self.screen = b""
        self.cable.typed += data
        quiet = 0
        while quiet < 4:
            self.tick(self.call)
            quiet = 0 if self.cable.typed or self.cable.count or self.console.busy() else quiet + 1
        return self.screen

    def ask(self, request):
        """The rows after the heading, or the code of the error."""
        lines = [unframe(it) for it in self.type(frame("t", request)).split(b"\r\n")[:-1]]
        rows = [json.loads(text) for tag, text in lines if tag == "t"]
        return rows[-1].get("error") or rows[1:-1]


def converse(sealed, lines):
    """What is shown for each line, then for a train that is watched."""
    cabinet = Consoled(sealed, WRAP - 9000)
    cabinet.commission()
    cabinet.call = STRICTLY
    screens = [cabinet.type(line.encode() + b"\r").decode() for line in lines]
    cabinet.screen = b""
    cabinet.passage(cabinet.call)
    return screens + [cabinet.screen.decode()]
