"""One serial pair between several controllers, with its wire time and its collisions."""

from collections.abc import Callable, Iterable
from functools import partial

from ..field.agenda import SECOND, Agenda
from ..sim.unit import Fault, Unit

PIECE_BYTES = 8


class Pair:
    def __init__(self, agenda: Agenda, baud: int) -> None:
        self._agenda = agenda
        self._byte_us = 10 * SECOND / baud
        self._ends: dict[str, tuple[Callable[[bytes], None], Fault]] = {}
        self._busy_until_us: dict[str, int] = {}

    def join(self, name: str, hear: Callable[[bytes], None], cut_off: Fault) -> None:
        self._ends[name] = hear, cut_off

    def send(self, sender: str, data: bytes, early: bool = False) -> None:
        """With `early`, a piece is heard as it begins, by boards that add the wire time."""
        start_us = max(self._agenda.now_us, self._busy_until_us.get(sender, 0))
        if self._ends[sender][1].on:
            return
        self._busy_until_us[sender] = start_us + round(len(data) * self._byte_us)
        for at in range(0, len(data), PIECE_BYTES):
            piece = data[at : at + PIECE_BYTES]
            from_us, to_us = (start_us + round(it * self._byte_us) for it in (at, at + len(piece)))
            self._agenda.at(
                from_us if early else to_us, partial(self._carry, sender, piece, from_us)
            )

    def _carry(self, sender: str, piece: bytes, from_us: int) -> None:
        talking = [it for it, until_us in self._busy_until_us.items() if until_us > from_us]
        if set(talking) - {sender}:
            piece = bytes(byte & 0x55 for byte in piece)
        for name, (hear, cut_off) in self._ends.items():
            if name != sender and name not in talking and not cut_off.on:
                hear(piece)


def pairs_of(agenda: Agenda, units: Iterable[Unit]) -> dict[str, Pair]:
    links = [link for unit in units for link in unit.config.wiring["links"]]
    return {link["name"]: Pair(agenda, link["baud"]) for link in links}
