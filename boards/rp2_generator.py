"""main.py of the rig's pulse generator. docs/generator.md describes its protocol.

PIO and DMA play what has been stored, and then set all lines low. The processor has no part in
either, so it may wait, collect garbage or hang.
"""

# The assembler supplies the names of its instructions, and the stubs lack the attributes of DMA.
# ruff: noqa: F821
# pyright: reportUndefinedVariable=false, reportCallIssue=false, reportArgumentType=false
# pyright: reportAttributeAccessIssue=false
import binascii
import sys
import time
from array import array

import micropython
from machine import Pin
from rp2 import DMA, PIO, StateMachine, asm_pio
from uctypes import addressof

VERSION = 1
LINES = 16
WORDS = 32
BLOCK_BYTES = 4 * WORDS
SLOT_BITS = 9
SLOTS = 1 << SLOT_BITS
MOST_WAITING = SLOTS - 3
REQUEST_BYTES = 189  # after its $
BODY_BYTES = REQUEST_BYTES - len("*01234567\r\n")
CLOCK_MASK = (1 << 30) - 1
OPEN, START, NEXT, DOLLAR, CTRL_C = b"OSN$\x03"

PIO_HZ = 5_000_000  # a whole part of 125 and of 200 MHz, so the divider adds no jitter
DREQ_PIO0_TX0 = 0
DMA_READ_ADDR_TRIG = 0x5000003C
DMA_CHANNEL_BYTES = 0x40
PULL_NOBLOCK, SET_X_0, SET_Y_0, MOV_PINS_NULL = 0x8080, 0xE020, 0xE040, 0xA003


@asm_pio(out_init=(PIO.OUT_LOW,) * LINES, out_shiftdir=PIO.SHIFT_RIGHT)
def play_words() -> None:
    """A word sets the lines for 5 cycles, and for 5 more for each count in its upper half."""
    label("hold")
    jmp(y_dec, "hold")[4]
    wrap_target()
    pull(noblock)  # from an empty FIFO this takes X, which is 0: all lines low
    out(pins, 16)
    out(y, 16)
    jmp(y_dec, "hold")[1]
    wrap()


class Player:
    """One DMA channel feeds a block to PIO. The other then gives it the next block's address.

    An address of 0 starts nothing and ends the chain. One always follows the last block, so old
    blocks are never played again.
    """

    def __init__(self) -> None:
        self._blocks = memoryview(bytearray(SLOTS * BLOCK_BYTES))
        # DMA wraps an address by its low bits, so the ring must be aligned to its size.
        room = array("I", bytes(8 * SLOTS))
        first = -addressof(room) % (4 * SLOTS) // 4
        self._addresses = memoryview(room)[first : first + SLOTS]
        self._machine = StateMachine(0, play_words, freq=PIO_HZ, out_base=Pin(0))
        self._feeder, self._fetcher = feeder, fetcher = DMA(), DMA()
        self._feeding = feeder.pack_ctrl(
            inc_write=False, treq_sel=DREQ_PIO0_TX0, chain_to=fetcher.channel
        )
        self._fetching = fetcher.pack_ctrl(inc_write=False, ring_size=SLOT_BITS + 2)
        self._end = 0  # the slot that holds the 0

    def start(self, block: bytes) -> None:
        """The lines keep their levels until the block begins."""
        self._halt()
        self._end = 0
        self.append(block)
        self._feeder.config(write=self._machine, count=WORDS, ctrl=self._feeding)
        trigger = DMA_READ_ADDR_TRIG + DMA_CHANNEL_BYTES * self._feeder.channel
        self._fetcher.config(
            read=self._addresses, write=trigger, count=1, ctrl=self._fetching, trigger=True
        )
        self._machine.active(1)

    def append(self, block: bytes) -> None:
        slot, self._end = self._end, (self._end + 1) % SLOTS
        offset = slot * BLOCK_BYTES
        self._blocks[offset : offset + BLOCK_BYTES] = block
        self._addresses[self._end] = 0
        # Last, and in one store, since DMA may fetch it at any moment.
        self._addresses[slot] = addressof(self._blocks) + offset

    def waiting(self) -> int:
        """The blocks that DMA has yet to begin, or -1 once it has fetched the 0."""
        return (self._end - (self._fetcher.read >> 2) + 1) % SLOTS - 1

    def stop(self) -> None:
        self._halt()
        self._machine.exec(MOV_PINS_NULL)

    def _halt(self) -> None:
        self._machine.active(0)
        # Both are disabled first, or one could start the other again.
        for channel in (self._fetcher, self._feeder):
            channel.ctrl = channel.pack_ctrl(enable=False)
        for channel in (self._fetcher, self._feeder):
            channel.active(0)
        self._machine.restart()
        while self._machine.tx_fifo():
            self._machine.exec(PULL_NOBLOCK)
        self._machine.exec(SET_X_0)
        self._machine.exec(SET_Y_0)


class Server:
    def __init__(self, player: Player) -> None:
        self._player = player
        self._state = "closed"
        self._number = 0
        self._started_us = 0

    def playing(self) -> bool:
        return self._state == "ok" and self._player.waiting() >= 0

    def answer(self, request: bytes, arrived_us: int) -> bytes:
        self._state = self._obey(request)
        if self._state != "ok":
            self._player.stop()
        elapsed_us = time.ticks_diff(arrived_us, self._started_us) & CLOCK_MASK
        body = f"{self._number:04x} generator {VERSION} {self._state} {elapsed_us}".encode()
        return b"$" + body + check(body) + b"\r\n"

    def _obey(self, request: bytes) -> str:
        body = request[:BODY_BYTES]
        if request[BODY_BYTES:-2] != check(body):
            return "damaged"
        try:
            kind, number, block = body[0], int(body[1:5], 16), binascii.a2b_base64(body[6:])
        except ValueError:
            return "damaged"
        if len(block) != BLOCK_BYTES:
            return "damaged"
        follows, self._number = number == (self._number + 1) & 0xFFFF, number
        if kind != OPEN:
            if not self.playing():
                return "late" if self._state == "ok" else self._state
            if not follows or kind not in (START, NEXT):
                return "damaged"
        if kind != NEXT:
            self._player.start(block)
            self._started_us = time.ticks_us()
            return "ok"
        if self._player.waiting() >= MOST_WAITING:
            return "full"
        self._player.append(block)
        # If DMA has just fetched this slot, it may have found the 0 there.
        return "ok" if self._player.waiting() > 0 else "late"


def check(body: bytes) -> bytes:
    return f"*{binascii.crc32(body):08x}".encode()


def serve(server: Server) -> None:
    read, write = sys.stdin.buffer.read, sys.stdout.buffer.write
    while True:
        byte = read(1)[0]
        if byte == DOLLAR:
            arrived_us = time.ticks_us()
            write(server.answer(read(REQUEST_BYTES), arrived_us))
        elif byte == CTRL_C and not server.playing():
            return  # to the REPL, so that mpremote can replace this file


def main() -> None:
    micropython.kbd_intr(-1)
    try:
        player = Player()
        try:
            serve(Server(player))
        finally:
            player.stop()
    finally:
        for line in range(LINES):
            Pin(line, Pin.OUT, value=0)
        micropython.kbd_intr(3)


main()
