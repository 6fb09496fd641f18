"""Keeps the counters and latches in storage, and tells the logic when they are safe there."""

import json

from ..hal import ticks
from ..hal.image import Image
from ..hal.interfaces import BUSY, FAILED, Storage
from .logic.rack import Rack
from .sealed import seal, unseal

KIND = "counters"
FORMAT = 1
RETRY_MS = 5000


class Counters:
    def __init__(self, rack: Rack, image: Image, storage: Storage) -> None:
        self._rack = rack
        self._image = image
        self._storage = storage
        self._stored = image.input_index("stored")
        self._store_ok = image.input_index("store")
        data = storage.load()
        # Counters that this site no longer has are kept too: a count is for good.
        self._values = {} if data is None else unseal(data, KIND, FORMAT, 1)[0][1]
        for index, name in enumerate(rack.counter_names):
            rack.counters[index] = self._values.get(name, 0)
        self._show_latches()
        self.saving = False
        self.failing = False
        self._tried_at = 0
        image.set_input(self._stored, 1)
        image.set_input(self._store_ok, 1)

    def step(self, now_ms: int) -> None:
        rack = self._rack
        if self.saving:
            self._collect()
        if self.failing and ticks.since(now_ms, self._tried_at) >= RETRY_MS:
            rack.store_wanted = True
        if rack.store_wanted:
            self._image.set_input(self._stored, 0)
        if self.saving and ticks.since(now_ms, self._tried_at) >= RETRY_MS:
            self._image.set_input(self._store_ok, 0)

    def save(self, now_ms: int) -> None:
        if self.saving:
            return
        self._rack.store_wanted = self.failing = False
        self._tried_at = now_ms
        try:
            self._hand_over()
            self.saving = True
        except MemoryError:
            self.failing = True
            self._image.set_input(self._store_ok, 0)

    def _hand_over(self) -> None:
        rack = self._rack
        for index, name in enumerate(rack.counter_names):
            self._values[name] = rack.counters[index]
        for name, wanted, _ in rack.latches:
            # A station has hundreds, of which few are set.
            if rack.outputs[wanted] & 1:
                self._values[name] = 1
            else:
                self._values.pop(name, 0)
        self._storage.save(seal(KIND, FORMAT, [json.dumps(self._values)]))

    def _show_latches(self) -> None:
        for name, _, kept in self._rack.latches:
            self._image.set_input(kept, self._values.get(name, 0))

    def _collect(self) -> None:
        state = self._storage.state()
        if state == BUSY:
            return
        self.saving = False
        self.failing = state == FAILED
        self._image.set_input(self._store_ok, 0 if self.failing else 1)
        if not self.failing:
            self._show_latches()
        if not self.failing and not self._rack.store_wanted:
            self._image.set_input(self._stored, 1)
