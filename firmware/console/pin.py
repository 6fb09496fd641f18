"""The PIN: kept as a salted hash, and tried only so often."""

import json
import os

from ...hal.interfaces import Storage
from ..sealed import DamagedError, checksum, seal, unseal
from .framing import RequestError

KIND = "pin"
FORMAT = 1
FREE_TRIES = 5
LOCK_S = 300
SHORTEST = 4
LONGEST = 16


class Pin:
    def __init__(self, storage: Storage) -> None:
        self.storage = storage
        self._wrong = self._locked_until_s = 0
        self._kept: dict | None
        try:
            data = storage.load()
            self._kept = None if data is None else unseal(data, KIND, FORMAT, 1)[0][1]
        except (DamagedError, OSError):
            self._kept = {}  # which no PIN matches

    def state(self, now_s: int) -> str:
        if not self._kept:
            return "not-set" if self._kept is None else "damaged"
        return "locked" if now_s < self._locked_until_s else "set"

    def matches(self, given: str | None, now_s: int) -> bool:
        """Raises RequestError where a try would not even count."""
        if self._kept is None:
            raise RequestError("no-pin", "No PIN is set yet. Choose one: set-pin new=DIGITS")
        if not self._kept:
            raise RequestError("pin-damaged", "The stored PIN is damaged. See the manual.")
        if now_s < self._locked_until_s:
            left_s = self._locked_until_s - now_s
            raise RequestError("locked", f"Too many wrong PINs. Try again in {left_s} s.")
        if given is None:
            raise RequestError("pin-needed", "This changes something. Add pin=DIGITS.")
        if checksum((self._kept["salt"] + given).encode()) == self._kept["hash"]:
            self._wrong = 0
            return True
        self._wrong += 1
        if self._wrong >= FREE_TRIES:
            self._locked_until_s = now_s + LOCK_S
        return False

    def replace(self, new: str) -> None:
        salt = checksum(os.urandom(16))
        self._kept = {"salt": salt, "hash": checksum((salt + new).encode())}
        self._wrong = self._locked_until_s = 0
        self.storage.save(seal(KIND, FORMAT, [json.dumps(self._kept)]))


def is_pin(text: str) -> bool:
    return SHORTEST <= len(text) <= LONGEST and not text.strip("0123456789")
