"""A controller joined to a field. The targets differ in how the two are joined."""

from collections.abc import Callable
from typing import Any, Self

from ...firmware.log.history import weight
from ...firmware.logic.rack import Journal
from ...firmware.logic.railway import Railway
from ..field.agenda import SECOND
from ..field.field import Field
from ..field.relay_crossing import RelayCrossing, relay_outputs
from ..service.messages import Event
from ..site.load import Site


class Target(Journal):
    """Enter it to switch the controller on."""

    real_time = False
    slice_us = 600 * SECOND  # how far it is run between two reports of progress

    def __init__(self, site: Site, controller: str | None = None) -> None:
        self.site = site
        self.config = site.configuration(controller)
        wiring = self.config.wiring
        modules = [module for bus in wiring["buses"] for module in bus["modules"]]
        self.pin_outputs: list[str] = [point["name"] for point in wiring["outputs"]]
        outputs = self.pin_outputs + [name for each in modules for name in module_outputs(each)]
        railway = site.file.railway
        self.monitoring = self.config.about["role"] == "monitor"
        if self.monitoring:
            field = Field(railway, relay_outputs(railway), [], self._check_life, relay_worked=True)
            RelayCrossing(field, railway)
        else:
            field = Field(railway, outputs, wiring["heads"], self._check_life)
        self.field = field
        self._active_faults: dict[str, str] = {}
        self.agenda = field.agenda
        self.listeners: list[Callable[[Event], None]] = []
        self.on_console: Callable[[str], None] = lambda port: None  # if it has one to offer
        self._power = field.fault("power", self._check_life)
        self._crash = field.fault("crash", self._check_life)
        self._freeze = field.fault("freeze", self._check_life)
        self.store_fault = field.fault("store", self._store_changed)
        self.log_fault = field.fault("log", self._log_changed)
        self._bus = field.fault("bus", self._check_modules)
        self._silent = {
            module["name"]: field.fault(f"module.{module['name']}", self._check_modules)
            for module in modules
        }
        self._running = False
        # Never stepped. It tells what the controller calls its sections and counters.
        self.model = Railway(self.config.railway, Journal())
        self._counters = dict.fromkeys(self.model.rack.counter_names, 0)
        self._baseline = dict(self._counters)
        self.zero_counters()
        self._forget()

    def __enter__(self) -> Self:
        self._check_life()
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def run_until(self, end_us: int) -> None:
        raise NotImplementedError

    def command(self, line: str) -> None:
        if self._running:
            self._send(line)
        else:
            self.note("lost", line, "not heard, because the controller is down")

    def stored_log(self) -> bytes:
        """The controller's ring of blocks as it stands. The target must still be entered."""
        raise NotImplementedError

    def zero_counters(self) -> None:
        """Trace the counters as if they stood at 0 now."""
        self._baseline = dict(self._counters)
        for name in self._counters:
            self.field.seen.put(name, 0)

    def note(self, kind: str, subject: str, detail: str | int = "", who: str = "") -> None:
        if kind == "count":
            self.field.seen.put(f"{subject}.axles", detail)
        elif kind == "counter":
            self._counters[subject] = int(detail)
            detail = int(detail) - self._baseline[subject]
            self.field.seen.put(subject, detail)
        elif self.monitoring and kind in ("fault", "cleared", "start"):
            self._active_faults[subject] = weight(str(detail)) if kind == "fault" else "normal"
            weights = {"normal", *self._active_faults.values()}
            worst = next(it for it in ("failure", "disturbance", "normal") if it in weights)
            self.field.seen.put("monitor.status", worst)
        for listener in self.listeners:
            listener(Event(kind, subject, detail, who))

    def _boot(self) -> None:
        raise NotImplementedError

    def _halt(self, frozen: bool) -> None:
        """End the controller where it stands. Its pins keep their levels."""
        raise NotImplementedError

    def _send(self, line: str) -> None:
        raise NotImplementedError

    def _silence(self, module: str, silent: bool) -> None:
        raise NotImplementedError

    def _store_changed(self) -> None:
        pass

    def _log_changed(self) -> None:
        pass

    def _check_life(self) -> None:
        powered = self.field.supply.on and not self._power.on
        running = powered and not (self._crash.on or self._freeze.on)
        if running and not self._running:
            self._drop_pins()
            self._forget()
            self._boot()
        elif self._running and not running:
            self._halt(frozen=powered and not self._crash.on)
            self._forget_faults()
        self._running = running
        if not powered:
            self._drop_pins()

    def _drop_pins(self) -> None:
        self.field.drive(dict.fromkeys(self.pin_outputs, 0))

    def _check_modules(self) -> None:
        for name, fault in self._silent.items():
            self._silence(name, fault.on or self._bus.on)

    def _forget_faults(self) -> None:
        self._active_faults.clear()
        if self.monitoring:
            self.field.seen.put("monitor.status", "failure")  # until it is heard again

    def _forget(self) -> None:
        self._forget_faults()
        for release in self.model.role.releases:
            for section in release.sections:
                self.field.seen.put(f"{section.name}.axles", 0)


def module_outputs(module: dict[str, Any]) -> list[str]:
    return [point["name"] for block in module["outputs"] for point in block["points"]]
