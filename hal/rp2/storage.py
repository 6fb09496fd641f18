"""One document in littlefs, written between scans."""

import errno
import os

from ..interfaces import BUSY, FAILED, SAVED, Storage


class FlashStorage(Storage):
    def __init__(self, path: str) -> None:
        self._path = path
        self._state = SAVED
        self._exists = False
        self._unsaved = b""

    def load(self) -> bytes | None:
        try:
            with open(self._path, "rb") as file:
                self._exists = True
                return file.read()
        except OSError as error:
            if error.errno != errno.ENOENT:
                raise
            return None

    def save(self, data: bytes) -> None:
        self._unsaved = data
        self._state = BUSY

    def state(self) -> int:
        return self._state

    def flush(self) -> bool:
        """Write what is waiting, if anything is. Flash stops the whole chip meanwhile."""
        if self._state != BUSY:
            return False
        # littlefs replaces a file's content in one step, but makes a new file empty first.
        path = self._path if self._exists else self._path + ".new"
        try:
            with open(path, "wb") as file:
                file.write(self._unsaved)
            if not self._exists:
                os.rename(path, self._path)
        except (OSError, MemoryError):
            self._state = FAILED
        else:
            self._exists = True
            self._state = SAVED
        return True
