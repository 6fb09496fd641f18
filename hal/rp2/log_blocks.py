"""The log's blocks in flash, written past littlefs, which would erase at moments of its own.

littlefs must still know that they are taken. So each is a file of exactly one block: such a
file's block holds nothing but its data, and never moves.
"""

import os

import rp2
import vfs

from ..interfaces import BLOCK_BYTES, Blocks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable

FOLDER = "log"
SPARE_BLOCKS = 10
_PAGE = 256
_ERASE = 6


class _Spy:
    """A block device that can only be read, and that remembers where it was read last."""

    def __init__(self, flash: "Any") -> None:
        self._flash = flash
        self.ioctl = flash.ioctl
        self.block = -1

    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        self.block = block
        self._flash.readblocks(block, buffer, offset)

    def writeblocks(self, *_: object) -> None:
        raise OSError


class FlashBlocks(Blocks):
    """A board whose file system is full gets fewer. With under four it has no log."""

    def __init__(self, wanted: int, keep_alive: "Callable[[], object]") -> None:
        self._flash: Any = rp2.Flash()
        self._page = bytearray(_PAGE)
        self._check = bytearray(_PAGE)
        self._erased = b"\xff" * _PAGE
        self._blocks = _find_blocks(self._flash, range(wanted))
        if len(self._blocks) < wanted:
            try:
                self._make_files(wanted, keep_alive)
            except OSError:
                pass
            keep_alive()
            self._blocks = _find_blocks(self._flash, range(wanted))
        self.count = max(4, len(self._blocks))

    def read(self, slot: int, offset: int, buffer: bytearray) -> None:
        if len(self._blocks) == self.count:
            self._flash.readblocks(self._blocks[slot], buffer, offset)

    def write(self, slot: int, offset: int, data: bytes) -> None:
        """Flash takes whole pages. Writing a byte that is there already leaves it as it is."""
        block = self._block(slot)
        page = self._page
        done = 0
        while done < len(data):
            start = (offset + done) % _PAGE
            first = offset + done - start
            length = min(_PAGE - start, len(data) - done)
            self._flash.readblocks(block, page, first)
            page[start : start + length] = data[done : done + length]
            self._flash.writeblocks(block, page, first)
            self._flash.readblocks(block, self._check, first)
            if self._check != page:
                raise OSError
            done += length

    def erase(self, slot: int) -> None:
        # Half erased, it might otherwise pass for a block that has been altered.
        self.write(slot, 0, bytes(4))
        self._flash.ioctl(_ERASE, self._block(slot))

    def _block(self, slot: int) -> int:
        if len(self._blocks) != self.count:
            raise OSError
        return self._blocks[slot]

    def _make_files(self, wanted: int, keep_alive: "Callable[[], object]") -> None:
        if FOLDER not in os.listdir():
            os.mkdir(FOLDER)
        for slot in range(len(self._blocks), wanted):
            keep_alive()
            # The counters and the next update need room too.
            if not slot % 4 and os.statvfs(FOLDER)[3] < SPARE_BLOCKS:
                return
            if not _find_blocks(self._flash, range(slot, slot + 1)):
                with open(f"{FOLDER}/{slot}", "wb") as file:
                    for _ in range(BLOCK_BYTES // _PAGE):
                        file.write(self._erased)


def _find_blocks(flash: "Any", slots: range) -> list[int]:
    """As far as their files are whole. Asked at each start, as files may have been restored."""
    spy: Any = _Spy(flash)
    found = []
    try:
        mounted: Any = vfs.VfsLfs2(spy, readsize=_PAGE, progsize=_PAGE)
        for slot in slots:
            with mounted.open(f"{FOLDER}/{slot}", "rb") as file:
                file.read(1)
                block = spy.block
                if file.seek(0, 2) != BLOCK_BYTES:
                    break
            found.append(block)
    except OSError:
        pass
    return found
