"""The role of a board beside the rails. It only counts, and the link tells its totals."""

from . import orders
from .head import Head
from .rack import Rack
from .role import Role
from .supervision import Supervision


class CountingHead(Role):
    STATE = ("closing_down",)

    def __init__(self, rack: Rack, config: dict) -> None:
        super().__init__(rack, "counting-head")
        self._heads = [Head(rack, name) for name in config["heads"]]
        self._supervision = Supervision(rack)

    def step(self, command: tuple[int, int, int, str] | None) -> None:
        for head in self._heads:
            head.step()
        self._supervision.step()
        if command:
            self.rack.journal.note("command", self.name, orders.NAMES[command[0]], command[3])
            if command[0] == orders.CLOSE_DOWN:
                self.closing_down = 1

    def at_rest(self) -> bool:
        for head in self._heads:
            if head.damped:
                return False
        return True

    def may_stop(self) -> bool:
        """Whoever relies on it closes the road when it falls silent."""
        return self.closing_down == 1

    def describe(self) -> list[tuple[str, str]]:
        return [
            (it.name, ("damped" if it.damped else "free") if it.usable else "faulty")
            for it in self._heads
        ]
