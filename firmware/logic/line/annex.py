"""A part of the rack whose faults are tallied apart, so that a signal's lamp closes no road."""

from ..rack import Journal, Rack


class _Forwarding(Journal):
    def __init__(self, main: Rack) -> None:
        self._main = main

    def note(self, kind: str, subject: str, detail: str | int = "", who: str = "") -> None:
        self._main.journal.note(kind, subject, detail, who)


class Annex(Rack):
    def __init__(self, main: Rack) -> None:
        super().__init__(_Forwarding(main))
        self._main = main
        for name, value in main.__dict__.items():
            if isinstance(value, list):
                setattr(self, name, value)

    def want_store(self) -> None:
        self._main.want_store()
