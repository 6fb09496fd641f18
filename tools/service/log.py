"""Prints the controller's events from a thread, so that a slow reader never delays a scan."""

import contextlib
import json
import os
import queue
import threading
import time
from datetime import datetime

from ...firmware.logic.rack import Journal
from .messages import CHATTY, Event

BACKLOG_LIMIT = 10_000
FLUSH_LIMIT_S = 2
_FIELDS = ("kind", "subject", "detail", "who")


class Log(Journal):
    def __init__(self, fd: int, as_json: bool) -> None:
        self._fd = fd
        self._as_json = as_json
        self._waiting: queue.SimpleQueue[tuple[float, Event] | None] = queue.SimpleQueue()
        self._dropped = 0
        self._thread = threading.Thread(target=self._print, name="log", daemon=True)
        self._thread.start()

    def note(self, kind: str, subject: str, detail: str | int = "", who: str = "") -> None:
        if kind in CHATTY and not self._as_json:
            return
        if self._waiting.qsize() >= BACKLOG_LIMIT:
            self._dropped += 1
            return
        if self._dropped:
            lost = f"{self._dropped} events were dropped, because nothing was reading"
            self._waiting.put((time.time(), Event("log", "log", lost)))
            self._dropped = 0
        self._waiting.put((time.time(), Event(kind, subject, detail, who)))

    def close(self) -> None:
        self._waiting.put(None)
        self._thread.join(FLUSH_LIMIT_S)

    def _print(self) -> None:
        while entry := self._waiting.get():
            when, event = entry
            if self._as_json:
                line = json.dumps(
                    {"time": round(when, 3)} | {it: vars(event)[it] for it in _FIELDS}
                )
            else:
                line = f"{datetime.fromtimestamp(when).isoformat(' ', 'milliseconds')} {event}"
            data = f"{line}\n".encode()
            # A reader that has gone is no reason to stop protecting the road.
            with contextlib.suppress(OSError):
                while data:
                    data = data[os.write(self._fd, data) :]
