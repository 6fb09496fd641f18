"""One site's field, put together."""

from collections.abc import Mapping, Sequence
from functools import partial

from ..site.railway import Railway
from .agenda import Action
from .barrier import Barrier
from .channels import Channels
from .relays import Blanking
from .road_signal import RoadSignal
from .supply import Supply
from .track import Layout
from .train import Move, Train
from .wires import Wires


class Field(Wires):
    """`outputs` names the wired outputs of each channel."""

    def __init__(
        self,
        railway: Railway,
        outputs: Mapping[str, list[str]],
        spacings_mm: dict[str, int],
        supply_changed: Action,
        relay_worked: bool = False,
    ) -> None:
        super().__init__()
        self._relay_worked = relay_worked  # and so has no failsafe relay
        crossing = railway.crossing
        self._supply_changed = supply_changed
        self.channels = Channels(self, outputs, self._feed)
        self._indications = [
            name
            for name in self.channels.outputs
            if name.startswith(("desk.", "sign."))
            or name.endswith((".by_hand", ".proved", ".acknowledge"))
        ]
        self._signals = [RoadSignal(self, name) for name in crossing.signals]
        self.barriers = {
            name: Barrier(self, name, crossing.lowering_s, crossing.raising_s)
            for name in crossing.barriers
        }
        self._blanking = [Blanking(self.agenda, self._feed) for _ in "ab"]
        self.supply = Supply(self, crossing.rectifiers, crossing.battery_h, self._on_supply)
        self._add_hand_inputs(railway)
        self._layout = Layout(self, railway, None if relay_worked else spacings_mm)
        self._feed()
        self.add_spot = self._layout.add_spot
        self.trains: list[tuple[str, Train]] = []

    def add_train(
        self, track: str, head_m: float, axles_m: Sequence[float], moves: Sequence[Move]
    ) -> None:
        train = Train(self.agenda, self._layout.spots_from(track), head_m, axles_m, moves)
        self.trains[:] = [it for it in self.trains if it[1].present]
        self.trains.append((track, train))
        train.appear()

    def _on_supply(self) -> None:
        self._feed()
        self._supply_changed()

    def _feed(self) -> None:
        supplied = self.supply.on
        on = (self.channels.energised(self._relay_worked) if supplied else set()).__contains__
        lights = supplied and not on("lights.dark")
        blank_a = self._blanking[0].blanks(on("lights.blank_a"))
        blank_b = self._blanking[1].blanks(on("lights.blank_b"))
        self.seen.put("lights", int(lights))
        for signal in self._signals:
            signal.feed((lights and not blank_a, lights and not blank_b), on("bell"))
        for name, barrier in self.barriers.items():
            barrier.drive(supplied, on(f"{name}.raise"), on(f"{name}.lower"), on(f"{name}.clutch"))
        if on("status.failure") or not on("status.no_failure"):
            self.seen.put("status", "failure")
        else:
            self.seen.put("status", "normal" if on("status.no_disturbance") else "disturbance")
        for name in ("no_failure", "failure"):
            self.seen.put(f"contact.{name}", int(on(f"status.{name}")))
        for name, receivers in self._layout.tones.items():
            receivers.acknowledge(on(f"{name}.acknowledge"))
        if not self._relay_worked:
            up = {name: supplied and it.failsafe_relay.up for name, it in self.channels.items()}
            self.seen.put("failsafe_relay", int(all(up.values())))
            for name in up if len(up) > 1 else ():
                self.seen.put(f"{name}.failsafe_relay", int(up[name]))
        for name in self._indications:
            self.seen.put(name, int(on(name)))

    def _add_hand_inputs(self, railway: Railway) -> None:
        crossing = railway.crossing
        breaking = {"manual_switch": "manual_switch_off"}
        for station in railway.stations().values():
            breaking[f"{station}.exit_route"] = f"{station}.no_exit_route"
            breaking[f"{station}.points_occupied"] = f"{station}.points_clear"
        buttons = [
            f"{track}.{button}"
            for track in crossing.track
            for button in ("rack_on", "rack_off", "island_reset", "island_sweep")
            if not self._relay_worked
        ] + [
            f"{desk}.{button}"
            for desk in crossing.desks
            for button in ("on", "off", "acknowledge", *crossing.track)
        ]
        buttons += crossing.trial_buttons()
        for name, contact in (breaking | {button: button for button in buttons}).items():
            self.input(name, partial(self._work, name, contact)).set(False)

    def _work(self, name: str, contact: str) -> None:
        self.contacts.put(contact, int(self.inputs[name].on == (name == contact)))
