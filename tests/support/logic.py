"""The bare logic, with inputs set by name and time given by hand."""

from support import sites
from wayside.firmware import commands
from wayside.firmware.logic.faults import NAMES
from wayside.firmware.logic.patterns import OFF
from wayside.firmware.logic.rack import Journal
from wayside.firmware.logic.railway import Railway

AT_REST_OPEN = (".axles", ".down", ".rack_on", ".rack_off", ".island_reset", ".island_sweep")
AT_REST_OPEN += (".occupied", "isolated.own", "isolated.other", "other.lowering", "other.alone")
AT_REST_OPEN += (".test_disturbance", ".test_failure")


class Logic(Journal):
    """Begins at rest, with every count known and the barriers up."""

    def __init__(self, example="gmajnice-single", *edits):
        self.notes = []
        self.railway = Railway(sites.site(example, *edits).configuration().railway, self)
        self.rack = rack = self.railway.rack
        crossing = self.railway.role
        buttons = tuple(f"{desk}." for desk in crossing.desks)
        for index, name in enumerate(rack.input_names):
            rack.inputs[index] = int(
                not name.endswith(AT_REST_OPEN) and not name.startswith(buttons)
            )
            rack.fresh[index] = 1
        self.railway.step(0)
        self.wait(60_000)
        for track in crossing.tracks:
            self.command(f"switch-on {track.name}")
            self.command(f"switch-off {track.name}")
        self.wait(3500)
        self.set({name: 0 for name in rack.input_names if name.endswith(".lit")})
        self.command("acknowledge")
        self.wait(4_000_000)
        assert self.on("lights.dark")
        assert not self.faults()
        self.notes.clear()

    def note(self, kind, subject, detail="", who=""):
        self.notes.append((kind, subject, detail))

    def set(self, values):
        """None makes an input stale."""
        for name, value in values.items():
            index = self.rack.input_names.index(name)
            self.rack.inputs[index], self.rack.fresh[index] = value or 0, int(value is not None)
        self.railway.step(0)

    def axles(self, head, count):
        self.set({f"{head}.axles": count})
        self.set({f"{head}.axles": 0})

    def command(self, line):
        """Gives the refusal, if there is one."""
        before = len(self.notes)
        self.railway.step(0, commands.parse(line, self.railway.role))
        self.railway.step(0)
        return next((it[2] for it in self.notes[before:] if it[0] == "refused"), None)

    def wait(self, length_ms):
        while length_ms:
            step_ms = min(length_ms, self.railway.due_ms())
            self.railway.step(step_ms)
            self.railway.step(0)
            length_ms -= step_ms

    def pattern(self, name):
        return self.rack.outputs[self.rack.output_names.index(name)]

    def on(self, name):
        return self.pattern(name) != OFF

    def faults(self):
        return {(it.name, NAMES[it.fault]) for it in self.rack.elements if it.fault}

    def changes_after(self, length_ms, observe):
        """Whether what is observed holds until one tick before, and has changed by then."""
        before = observe()
        self.wait(length_ms - 10)
        held = observe() == before
        self.wait(10)
        return held and observe() != before
