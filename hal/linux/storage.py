"""One document in one file, replaced whole by a thread so that no disk delays the scan."""

import os
import threading
from pathlib import Path

from ..interfaces import BUSY, FAILED, SAVED, Storage


class FileStorage(Storage):
    def __init__(self, path: Path, mode: int = 0o644) -> None:
        self._path = path
        self._mode = mode
        self._state = SAVED

    def load(self) -> bytes | None:
        try:
            return self._path.read_bytes()
        except FileNotFoundError:
            return None

    def save(self, data: bytes) -> None:
        self._state = BUSY
        threading.Thread(target=self._replace, args=(data,), name="storage").start()

    def state(self) -> int:
        return self._state

    def _replace(self, data: bytes) -> None:
        draft = self._path.with_name(self._path.name + ".new")
        try:
            with draft.open("wb") as file:
                os.fchmod(file.fileno(), self._mode)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self._path)
            sync_folder(self._path.parent)
        except OSError:
            self._state = FAILED
        else:
            self._state = SAVED


def sync_folder(path: Path) -> None:
    folder = os.open(path, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
