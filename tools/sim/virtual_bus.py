"""A bus without its frames: only its delay, its silence and its modules' watchdogs."""

from functools import partial

from ...drivers.contact import Contact
from ...drivers.modbus.module import READY, SILENT
from ...hal import ticks
from ...hal.image import Image
from ...hal.interfaces import Driver
from ..field.agenda import MS, Action, Alarm
from ..field.field import Field
from .readings import reading
from .target import module_outputs


class VirtualModule:
    """Values arrive half a cycle late, the mean of the real bus. It outlives the controller."""

    def __init__(self, field: Field, bus: dict, config: dict, wake: Action) -> None:
        self._field = field
        self._config = config
        self._wake = wake
        self._cycle_us = bus["cycle_ms"] * MS
        self._stale_us = bus["stale_after_ms"] * MS
        blocks = config["inputs"] + config["values"]
        self._points = {point["name"]: point for block in blocks for point in block["points"]}
        self._outputs = module_outputs(config)
        self._watchdog = Alarm(field.agenda, self._drop_relays)
        self._arming = Alarm(field.agenda, self._become_ready)
        self._ageing = Alarm(field.agenda, self._go_stale)
        self._image: Image | None = None
        self._contacts: dict[str, Contact] = {}
        self._indexes: list[int] = []
        self._readings: dict[int, int] = {}
        self._arrived: dict[str, int] = {}
        self._sent: list[int] | None = None
        self._silent = self._linked = self._ready = False
        field.terminals.watchers.append(self._on_contact)
        field.strength_percent.watchers.append(lambda name, _: self._measure())

    def attach(self, image: Image | None) -> None:
        """A controller has started, or with None, stopped."""
        self._image = image
        self._ready = False
        self._ageing.cancel()
        if image:
            self._readings = image.readings
            self._contacts = {name: Contact(image, point) for name, point in self._points.items()}
            self._indexes = [image.output_index(name) for name in self._outputs]
            image.count_device_down(1)
        self._relink()

    def silence(self, silent: bool) -> None:
        self._silent = silent
        self._relink()

    def write(self) -> None:
        if self._image and self._linked and self._indexes:
            outputs = self._image.outputs
            levels = [outputs[index] if self._ready else 0 for index in self._indexes]
            if levels != self._sent:
                self._sent = levels
                self._later(partial(self._set_relays, levels))

    def _relink(self) -> None:
        linked = self._image is not None and not self._silent
        if linked == self._linked:
            return
        self._linked = linked
        self._sent = None
        if not linked:
            self._arming.cancel()
            self._watchdog.after(self._config["watchdog_ms"] * MS)
            if self._ready:
                self._ageing.after(self._stale_us)
            return
        self._watchdog.cancel()
        self._ageing.cancel()
        if self._ready:
            self._read_all()
        else:
            # Arming takes one step in each cycle, and then a checked turn.
            steps = len(self._config["setup"]) + len(self._config["life_signs"]) + 1
            self._arming.after(steps * self._cycle_us)
        self._wake()

    def _become_ready(self) -> None:
        self._set_ready(True)
        self._read_all()

    def _go_stale(self) -> None:
        self._set_ready(False)
        for contact in self._contacts.values():
            contact.expire()

    def _set_ready(self, ready: bool) -> None:
        self._ready = ready
        if self._image:
            self._image.count_device_down(-1 if ready else 1)
            self._image.note("module", self._config["name"], READY if ready else SILENT)
        self._wake()

    def _later(self, action: Action) -> None:
        self._field.agenda.at(self._field.agenda.now_us + self._cycle_us // 2, action)

    def _set_relays(self, levels: list[int]) -> None:
        if self._linked:
            self._field.drive(dict(zip(self._outputs, levels, strict=True)))

    def _drop_relays(self) -> None:
        self._field.drive(dict.fromkeys(self._outputs, 0))

    def _read_all(self) -> None:
        for name in self._points:
            self._arrive(name, self._field.terminals[name])

    def _on_contact(self, name: str, value: int) -> None:
        if name in self._points:
            self._later(partial(self._arrive, name, value))

    def _arrive(self, name: str, value: int) -> None:
        self._arrived[name] = value ^ self._points[name]["invert"]
        self._sample(name)

    def _measure(self) -> None:
        for block in self._config["values"] if self._image and self._ready else ():
            for point in block["points"]:
                self._readings[self._contacts[point["name"]].index] = reading(
                    self._field, block["points"]
                )
            self._wake()

    def _sample(self, name: str) -> None:
        if self._linked and self._ready:
            self._measure()
            now_ms = self._field.agenda.now_us // MS & ticks.MASK
            if self._contacts[name].sample(self._arrived[name], now_ms):
                self._later(partial(self._sample, name))
            self._wake()


class VirtualBus(Driver):
    def __init__(self, image: Image, modules: list[VirtualModule]) -> None:
        self._modules = modules
        for module in modules:
            module.attach(image)

    def write(self, now_ms: int) -> None:
        for module in self._modules:
            module.write()
