"""Enough of an RP2040 to run the pulse generator's program under CPython.

It follows the chain of DMA addresses and the FIFO. It does not run the PIO program: only the
emulator does.
"""

import binascii
import builtins
import struct
import threading
from array import array
from collections import deque
from types import SimpleNamespace

FIFO_WORDS = 4
TICKS = 1 << 30
RAM = 0x20000000
PULL_NOBLOCK, MOV_PINS_NULL = 0x8080, 0xA003


class Channel:
    def __init__(self, chip):
        self._chip, self.channel = chip, len(chip.channels)
        chip.channels.append(self)
        self.ctrl, self.read, self.count, self.left = {}, 0, 0, 0

    def pack_ctrl(self, **fields):
        return {"enable": True, "chain_to": self.channel} | fields

    def config(self, write, count, ctrl, read=None, trigger=False):
        self.write, self.count, self.ctrl = write, count, ctrl
        if trigger:
            self.ring, self.read = read, 0
            self._chip.fetch(self)

    def active(self, _):
        self.left = 0


class Chip:
    def __init__(self, program, write, set_levels):
        self.now_us, self.channels, self.ended = 0, [], False
        self._set_levels = set_levels
        self._fifo, self._due_us = deque(), None
        self._blocks = b""
        self.before_an_address_is_stored = lambda: None
        self._heard, self._off = bytearray(), False
        self._turn, self._waiting = threading.Semaphore(0), threading.Semaphore(0)
        machine = SimpleNamespace(
            active=self._activate, exec=self._exec, restart=int, tx_fifo=self._fifo.__len__
        )

        def pin(number, mode=None, value=None):
            if value == 0:
                set_levels(self.now_us, 0)

        pin.OUT = 1
        modules = {
            "array": SimpleNamespace(array=array),
            "binascii": binascii,
            "machine": SimpleNamespace(Pin=pin),
            "micropython": SimpleNamespace(kbd_intr=int),
            "rp2": SimpleNamespace(
                DMA=lambda: Channel(self),
                PIO=SimpleNamespace(OUT_LOW=0, SHIFT_RIGHT=1),
                StateMachine=lambda *_, **__: machine,
                asm_pio=lambda **_: id,
            ),
            "sys": SimpleNamespace(
                stdin=SimpleNamespace(buffer=SimpleNamespace(read=self._read)),
                stdout=SimpleNamespace(buffer=SimpleNamespace(write=write)),
            ),
            "time": SimpleNamespace(
                ticks_us=lambda: (self.now_us - 500_000) % TICKS,  # it wraps in every test
                ticks_diff=lambda a, b: (a - b + TICKS // 2) % TICKS - TICKS // 2,
            ),
            "uctypes": SimpleNamespace(addressof=self._address_of),
        }
        names = {"__builtins__": vars(builtins) | {"__import__": lambda name, *_: modules[name]}}
        code = compile(program.read_text(encoding="utf-8"), program, "exec")
        threading.Thread(target=self._main, args=(code, names), daemon=True).start()
        self._waiting.acquire()

    def hear(self, data):
        self._heard += data
        if not self.ended:
            self._turn.release()
            self._waiting.acquire()

    def switch_off(self):
        self._off = True
        self.hear(b"")

    def run_until(self, end_us):
        while self._due_us is not None and self._due_us <= end_us:
            word = self._fifo.popleft() if self._fifo else None
            self._set_levels(self._due_us, (word or 0) & 0xFFFF)
            self._due_us = None if word is None else self._due_us + (word >> 16) + 1
            self._feed()
        self.now_us = end_us

    def fetch(self, fetcher):
        self._feeder = feeder = self.channels[(fetcher.write - 0x5000003C) // 0x40]
        feeder.read = fetcher.ring[fetcher.read // 4]
        fetcher.read = (fetcher.read + 4) % (1 << fetcher.ctrl["ring_size"])
        feeder.left = feeder.count if feeder.read else 0
        self._feed()

    def _feed(self):
        feeder = self._feeder
        while feeder.left and len(self._fifo) < FIFO_WORDS:
            self._fifo.extend(struct.unpack_from("<I", self._blocks, feeder.read - RAM))
            feeder.read += 4
            feeder.left -= 1
            if not feeder.left:
                self.fetch(self.channels[feeder.ctrl["chain_to"]])

    def _activate(self, on):
        self._due_us = self.now_us if on else None
        self.run_until(self.now_us)

    def _exec(self, instruction):
        if instruction == PULL_NOBLOCK:
            self._fifo.popleft()
        elif instruction == MOV_PINS_NULL:
            self._set_levels(self.now_us, 0)

    def _address_of(self, memory):
        if isinstance(memory, memoryview):
            self._blocks = memory
            self.before_an_address_is_stored()
        return RAM

    def _read(self, count):
        while len(self._heard) < count:
            self._waiting.release()
            self._turn.acquire()
            if self._off:
                raise EOFError
        data = bytes(self._heard[:count])
        del self._heard[:count]
        return data

    def _main(self, code, names):
        try:
            exec(code, names)
        except EOFError:
            pass
        finally:
            self.ended = True
            self._waiting.release()
