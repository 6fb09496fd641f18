"""What the controllers have said of themselves, by which the bench knows what to undo."""

from ..service.messages import Event

_ENDED = ("released", "cancelled", "lapsed")

Named = tuple[str, str]  # a controller, and one of its parts


class Heard:
    """No check relies on it."""

    def __init__(self) -> None:
        self.routes: set[Named] = set()  # by the command that asks for each
        self.faults: dict[Named, str] = {}
        self.local: dict[Named, bool] = {}  # points, once a command has settled it

    def hear(self, event: Event) -> None:
        case, named = event.controller, (event.controller, event.subject)
        if event.kind == "start":
            self.routes = {it for it in self.routes if it[0] != case}
            self.faults = {it: code for it, code in self.faults.items() if it[0] != case}
        elif event.kind == "route":
            (self.routes.discard if event.detail in _ENDED else self.routes.add)(named)
        elif event.kind == "fault":
            self.faults[named] = str(event.detail)
        elif event.kind == "cleared":
            self.faults.pop(named, None)
        elif event.kind == "done" and event.subject.startswith("local "):
            _, points, word = event.subject.split()
            self.local[case, points] = word == "on"
