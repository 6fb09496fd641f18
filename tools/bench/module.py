"""A module as its profile describes it, with its terminals wired to the field."""

from collections.abc import Callable
from functools import partial

from ..field.agenda import MS, SECOND, Action, Alarm
from ..field.harness import Harness
from ..sim.readings import NEAR_THE_WRAP, RESTART_US, reading
from .modbus_server import COILS, HOLDING, Device


class BenchModule(Device):
    """It leaves the factory with every setting wrong, so its watchdog works only once armed."""

    def __init__(self, harness: Harness, config: dict, catch_up: Action) -> None:
        self._harness = harness
        self._config = config
        self._catch_up = catch_up
        self._watchdog = Alarm(harness.agenda, self._time_out)
        self._stored: dict[tuple[int, int], int] = {(HOLDING, config["fence"]["count"]): 0}
        self._live: dict[tuple[int, int], Callable[[], int]] = {}
        self._settings: dict[tuple[int, int], int] = {}
        self._relays: dict[int, str] = {}
        self.cut_off = False
        self._started_us = 0
        self._counted_from: dict[tuple[str, int], int] = dict.fromkeys(
            harness.pulses, NEAR_THE_WRAP
        )
        for step in config["setup"]:
            self._add_step(step)
        for block in config["outputs"]:
            self._add_relays(block)
        for block in config["inputs"]:
            for point in block["points"]:
                place = (block["function"], block["address"] + point["offset"])
                self._live[place] = partial(self._level, point)
        for block in config["values"]:
            self._add_number(block, partial(self._reading, block))
        for block in config.get("counters", ()):
            self._add_number(block, partial(self._count, (block["head"], block["way"])))
        for block in config["life_signs"]:
            self._add_number(block, lambda: (harness.agenda.now_us - self._started_us) // SECOND)
        self._factory = dict(self._stored)

    @property
    def silent(self) -> bool:  # pyright: ignore[reportIncompatibleVariableOverride]
        return self.cut_off or self._harness.agenda.now_us < self._started_us

    def restart(self) -> None:
        self._started_us = self._harness.agenda.now_us + RESTART_US
        self._counted_from = dict(self._harness.pulses)
        self._stored = dict(self._factory)
        self._switch()

    def size(self, table: int) -> int:
        places = [*self._stored, *self._live]
        return max((address + 1 for each, address in places if each == table), default=0)

    def asked(self, function: int, address: int) -> None:
        self._catch_up()
        self._watchdog.after(self._config["watchdog_ms"] * MS)

    def read(self, table: int, address: int) -> int:
        place = (table, address)
        return self._live[place]() if place in self._live else self._stored.get(place, 0)

    def write(self, table: int, address: int, values: list[int]) -> None:
        self._stored |= {(table, each): value for each, value in enumerate(values, address)}
        self._switch()

    def _switch(self) -> None:
        self._harness.drive({name: self._stored[COILS, at] for at, name in self._relays.items()})

    def _time_out(self) -> None:
        if self._settings.items() <= self._stored.items():
            self._stored |= {(COILS, address): 0 for address in self._relays}
            self._switch()

    def _add_step(self, step: dict) -> None:
        for address, value in enumerate(step["values"], step["address"]):
            place = (step["function"], address)
            self._stored[place] = value ^ 1
            if step["kind"] == "setting":
                self._settings[place] = value
            elif step["kind"] == "status":
                self._live[place] = lambda value=value: value

    def _add_relays(self, block: dict) -> None:
        for offset in range(block["count"]):
            coil = (COILS, block["address"] + offset)
            self._stored[coil] = 0
            read_back = (COILS, block["read_back_address"] + offset)
            self._live[read_back] = lambda coil=coil: self._stored[coil]
        self._relays |= {block["address"] + it["offset"]: it["name"] for it in block["points"]}

    def _add_number(self, block: dict, value: Callable[[], int]) -> None:
        shifts = [0] if block["words"] == 1 else [16, 0] if block["high_word_first"] else [0, 16]
        for address, shift in enumerate(shifts, block["address"]):
            self._live[block["function"], address] = lambda shift=shift: value() >> shift & 0xFFFF

    def _reading(self, block: dict) -> int:
        return reading(self._harness, block)

    def _count(self, line: tuple[str, int]) -> int:
        return self._harness.pulses[line] - self._counted_from[line]

    def _level(self, point: dict) -> int:
        return self._harness.terminals[point["name"]] ^ point["invert"]
