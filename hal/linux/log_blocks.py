"""The log's blocks in one file. The scan works on a copy in memory, and a thread stores it."""

import os
import threading
import time
from pathlib import Path

from ..interfaces import BLOCK_BYTES, BUSY, FAILED, SAVED
from ..memory_blocks import MemoryBlocks
from .storage import sync_folder

RETRY_S = 2
# A disk that takes longer is as good as failed.
PATIENCE_S = 5


class FileBlocks(MemoryBlocks):
    def __init__(self, path: Path, count: int) -> None:
        super().__init__(count)
        self._path = path
        self._changed = threading.Condition()
        self._unsaved: dict[int, None] = {}  # slots, in the order of their last change
        self._busy_since: float | None = None
        self._failed = False
        try:
            with path.open("rb") as file:
                file.readinto(self.data)
        except FileNotFoundError:
            pass
        except OSError:
            # Writing on would bury a log that may yet be saved.
            self._failed = True
            return
        threading.Thread(target=self._serve, name="log-blocks", daemon=True).start()

    def write(self, slot: int, offset: int, data: bytes) -> None:
        with self._changed:
            super().write(slot, offset, data)
            self._unsaved.pop(slot, None)
            self._unsaved[slot] = None
            self._busy_since = self._busy_since or time.monotonic()
            self._changed.notify_all()

    def state(self) -> int:
        since = self._busy_since
        if self._failed or (since and time.monotonic() - since > PATIENCE_S):
            return FAILED
        return BUSY if since else SAVED

    def drain(self) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self.state() != BUSY, PATIENCE_S)

    def _serve(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._unsaved)
                slot = next(iter(self._unsaved))
                del self._unsaved[slot]
                block = self.data[slot * BLOCK_BYTES : (slot + 1) * BLOCK_BYTES]
            try:
                self._store(slot, block)
            except OSError:
                with self._changed:
                    self._failed = True
                    self._unsaved = {slot: None} | self._unsaved
                time.sleep(RETRY_S)
                continue
            with self._changed:
                self._failed = False
                self._busy_since = time.monotonic() if self._unsaved else None
                self._changed.notify_all()

    def _store(self, slot: int, block: bytearray) -> None:
        """Opened anew each time, so that a file that was removed comes back whole."""
        with open(self._path, "r+b", opener=_creating) as file:
            # All its room is taken at once, so a disk that fills up later does not matter.
            if os.fstat(file.fileno()).st_size < len(self.data):
                file.write(bytes(self.data))
                sync_folder(self._path.parent)
            else:
                file.seek(slot * BLOCK_BYTES)
                file.write(block)
            file.flush()
            os.fdatasync(file.fileno())


def _creating(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_CREAT, 0o644)
