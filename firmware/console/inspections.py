"""When each inspection was last done. The log is too short to remember that."""

import json

from ...hal.interfaces import Storage
from ..sealed import DamagedError, seal, unseal

KIND = "inspections"
FORMAT = 1


class Inspections:
    def __init__(self, storage: Storage, months: list[int]) -> None:
        self.storage = storage
        self.months = months
        try:
            self.done: dict[str, str] = unseal(storage.load(), KIND, FORMAT, 1)[0][1]
        except (DamagedError, OSError):
            self.done = {}  # so each one shows as due

    def enter(self, months: str, date: str) -> None:
        self.done[months] = date
        self.storage.save(seal(KIND, FORMAT, [json.dumps(self.done)]))
