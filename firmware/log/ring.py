"""Blocks in a ring. Nothing is written twice, so a power cut can spoil only the newest chunk."""

import hashlib

from ...hal.interfaces import BLOCK_BYTES, Blocks
from . import blocks

PAGE_BYTES = 256
# About 40 trains, for a road that does not come to rest.
ERASED_AHEAD = 8


class Ring:
    """Its calls raise OSError if the store fails. Each start begins a new block."""

    def __init__(self, store: Blocks) -> None:
        self.store = store
        self._page = bytearray(PAGE_BYTES)
        self._ahead = min(ERASED_AHEAD, max(1, store.count // 4))
        self._blank = 0  # slots after the newest that are known to be erased
        self._found_used = False  # the slot after those
        self._slot = -1
        self._first = self.newest = self.run = self._time_ms = 0
        self.used = BLOCK_BYTES
        for slot in range(store.count):
            if fields := self._header_in(slot):
                self._first = min(self._first or fields[2], fields[2])
                if fields[2] > self.newest:
                    self._slot, self.newest, self.run = slot, fields[2], fields[3]
        self.run += 1

    def oldest(self) -> int:
        return max(1, self._first, self.newest + self._blank + 1 - self.store.count)

    def slot_of(self, number: int) -> int:
        return (self._slot + number - self.newest) % self.store.count

    def header_of(self, number: int) -> tuple | None:
        fields = self._header_in(self.slot_of(number))
        return fields if fields and fields[2] == number else None

    def read(self, number: int, offset: int, length: int) -> bytes:
        data = bytearray(min(length, BLOCK_BYTES - offset))
        self.store.read(self.slot_of(number), offset, data)
        return bytes(data)

    def append(self, kind: int, t_ms: int, payload: bytes) -> bool:
        """False if it needs a new block."""
        data = blocks.chunk(kind, t_ms - self._time_ms, payload)
        offset = self.used
        if offset + len(data) > BLOCK_BYTES:
            return False
        # Nothing is added behind a write that has failed.
        self.used = BLOCK_BYTES
        self.store.write(self.slot_of(self.newest), offset, data)
        self.used = offset + len(data)
        return True

    def begin_block(self, scan_ms: int, t_ms: int, offset_ms: int, legend_id: bytes) -> None:
        """Only when `has_room`."""
        # The chain passes over blocks that could not be begun.
        last = self.newest
        while last > self.oldest() and not self.header_of(last):
            last -= 1
        digest = hashlib.sha256()
        for offset in range(0, BLOCK_BYTES, PAGE_BYTES):
            self.store.read(self.slot_of(last), offset, self._page)
            digest.update(self._page)
        previous = digest.digest()[: blocks.HASH_BYTES]
        # A slot that cannot be written is left behind, with its number.
        self._slot = self.slot_of(self.newest + 1)
        self.newest += 1
        self._blank -= 1
        self._time_ms = t_ms
        self.used = BLOCK_BYTES
        head = blocks.header(scan_ms, self.newest, self.run, t_ms, offset_ms, legend_id, previous)
        self.store.write(self._slot, 0, head)
        self.used = len(head)

    def has_room(self) -> bool:
        return self._blank > 0

    def short_of_room(self) -> bool:
        return self._blank < self._ahead

    def make_room(self, may_erase: bool) -> None:
        """Look at the next slot, or erase it."""
        slot = self.slot_of(self.newest + self._blank + 1)
        if self._found_used:
            if may_erase:
                self._found_used = False
                self._blank += 1  # even if it fails: the write will then fail, and move on
                self.store.erase(slot)
            return
        erased = b"\xff" * PAGE_BYTES
        for offset in range(0, BLOCK_BYTES, PAGE_BYTES):
            self.store.read(slot, offset, self._page)
            if self._page != erased:
                self._found_used = True
                return
        self._blank += 1

    def _header_in(self, slot: int) -> tuple | None:
        data = bytearray(blocks.HEADER_BYTES)
        self.store.read(slot, 0, data)
        return blocks.read_header(bytes(data))
