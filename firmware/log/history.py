"""The active faults, since when, and what came first."""

from ..logic import faults

# Troubles that follow each other this closely are taken to have one cause.
CHAIN_S = 2
_TROUBLES = ("fault", "module", "link", "start")


class History:
    def __init__(self) -> None:
        self.faults: dict[str, tuple[int, str, int, str]] = {}  # order, code, second, first cause
        self._seen = 0
        self._first = ""
        self._last_s = -CHAIN_S - 1
        self._ended = ("", -1, "")
        self.refusals = 0
        self.last_refusal = ("", "")

    def take(self, note: list, seconds: int) -> None:
        kind, subject, detail, _ = note
        if kind == "refused":
            self.refusals += 1
            self.last_refusal = subject, detail
        elif kind == "cleared" and subject in self.faults:
            self._ended = subject, seconds, self.faults.pop(subject)[3]
        elif kind in _TROUBLES and detail != "ready":
            if seconds - self._last_s > CHAIN_S:
                self._first = subject + " " + ("start" if kind == "start" else detail)
            self._last_s = seconds
            if kind == "fault":
                # A fault that grew out of another keeps that one's cause.
                cause = self._ended[2] if self._ended[:2] == (subject, seconds) else self._first
                self._seen += 1
                self.faults[subject] = self._seen, detail, seconds, cause


def weight(code: str) -> str:
    return "failure" if faults.NAMES.index(code) >= faults.FIRST_FAILURE else "disturbance"
