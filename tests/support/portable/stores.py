"""Storage that keeps flash's rules, and that can fail or lose its power."""

from wayside.hal.interfaces import BLOCK_BYTES, SAVED, Storage
from wayside.hal.memory_blocks import MemoryBlocks


class Document(Storage):
    def __init__(self, data=None):
        self.data = data
        self.condition = SAVED

    def load(self):
        return self.data

    def save(self, data):
        if self.condition == SAVED:
            self.data = data

    def state(self):
        return self.condition


class Flash(MemoryBlocks):
    """`history` holds each write and erase as (place, bytes), in the order that they were made."""

    def __init__(self, count):
        super().__init__(count)
        self.history = []
        self.erases = [0] * count
        self.broken = False

    def write(self, slot, offset, data):
        start = slot * BLOCK_BYTES + offset
        assert offset + len(data) <= BLOCK_BYTES
        assert self.data[start : start + len(data)] == b"\xff" * len(data), "not erased"
        self._change(start, data)

    def erase(self, slot):
        self.erases[slot] += 1
        self._change(slot * BLOCK_BYTES, b"\xff" * BLOCK_BYTES)

    def _change(self, start, data):
        if self.broken:
            raise OSError
        self.history.append((start, bytes(data)))
        self.data[start : start + len(data)] = data
