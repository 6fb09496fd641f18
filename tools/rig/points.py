"""The lines that a rig can have to a site's cabinet."""

from dataclasses import dataclass

from ..field.harness import RACK_BUTTONS
from ..site.load import Site
from ..site.points import input_points, output_points

# A sensor loop is a current, which no relay can give.
_LOOP_ENDINGS = (".closed", ".no_short", ".in_tune", ".no_wheel")


@dataclass(frozen=True)
class Contact:
    meaning: str
    terminals: dict[str, str]  # what each controller that gets it calls it; the first is followed


class Points:
    def __init__(self, site: Site, controller: str | None) -> None:
        self.site = site
        self.lead: str = site.configuration(controller).about["controller"]
        self.units = site.linked(self.lead)
        wiring, railway = site.file.wiring, site.file.railway
        self.channels = [it for it in self.units if wiring[it].role != "counting-head"]
        role = wiring[self.channels[0]].role
        self.monitoring = role == "monitor"
        self.heads = [] if self.monitoring else railway.heads_in_use()
        signals = [] if self.monitoring else railway.crossing.signals
        self.lamps = [f"{signal}.{lamp}" for signal in signals for lamp in "ab"]
        self.outputs = {name: it.meaning for name, it in output_points(railway, role).items()}
        self.feeds = {
            f"{lamp}.{ending}": f"feeds the {filament} filament"
            for lamp in self.lamps
            for ending, filament in (("feed", "main"), ("reserve_feed", "reserve"))
        }
        self.meters = [f"{lamp}.{it}" for lamp in self.lamps for it in ("current_a", "voltage_v")]
        self.contacts: dict[str, Contact] = {}
        for name, point in input_points(railway, role).items():
            if self.monitoring or not name.endswith(_LOOP_ENDINGS):
                self._add(name, point.meaning)

    def is_wired(self, contact: Contact) -> bool:
        """Whether the site says that a controller reads it."""
        wiring = self.site.file.wiring
        heads = [it for it in self.units if it not in self.channels]
        return any(
            terminal in wiring[it].inputs
            for unit, terminal in contact.terminals.items()
            for it in (unit, *heads)
        )

    def _add(self, name: str, meaning: str) -> None:
        channels = self.channels
        if name.startswith("isolated."):
            for own in channels if len(channels) > 1 else ():
                others = {it: "isolated.other" for it in channels if it != own}
                key = Contact(f"the key isolates {own}", {own: "isolated.own"} | others)
                self.contacts[f"{own}.isolated"] = key
        elif len(channels) > 1 and name.endswith(RACK_BUTTONS):
            self.contacts |= {f"{it}.{name}": Contact(meaning, {it: name}) for it in channels}
        else:
            self.contacts[name] = Contact(meaning, dict.fromkeys(channels, name))
