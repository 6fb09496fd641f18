"""What a station sees of the whole line."""

from .. import faults
from ..patterns import OFF, ON
from ..rack import Element, Rack
from .mail import Heard, hear
from .reports import FAULT_BITS, SIGNAL_FAULTS, SUPPLY_BITS, SUPPLY_FAULTS, WORST_BITS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .blocks import Block

_CASE_FAULTS = (faults.NONE, faults.CASE_DISTURBED, faults.CASE_FAILED)


class SectionView(Element):
    """It is clear only if every case that detects it says so."""

    def __init__(self, rack: Rack, name: str, own: "Block | None", cases: list[str]) -> None:
        super().__init__(rack, name + ".report")
        self.section_name = name
        self._own = own
        self._cases = [
            (hear(rack, it, name + ".clear"), hear(rack, it, name + ".sound")) for it in cases
        ]
        self._clear_lamp = rack.output("panel." + name + ".clear")
        self._fault_lamp = rack.output("panel." + name + ".fault")
        self.clear = self.heard = self.sound = False

    def step(self) -> None:
        own = self._own
        clear = own is None or own.clear
        heard = sound = True
        for is_clear, is_sound in self._cases:
            clear = clear and self.inputs[is_clear] == 1
            heard = heard and self.fresh[is_sound] == 1
            sound = sound and self.inputs[is_sound] == 1
        if heard:
            self.report(faults.NONE if sound else faults.SECTION_IN_DOUBT)
        self.clear = clear
        self.heard = heard
        self.sound = sound and (own is None or own.sound)
        self.outputs[self._clear_lamp] = ON if clear else OFF
        self.outputs[self._fault_lamp] = OFF if self.sound else ON

    def state(self) -> str:
        if self._own and not self._own.clear:
            return self._own.state()
        if not self.sound:
            return "in doubt" if self.heard else "unknown"
        return "clear" if self.clear else "occupied"


class SignalView(Element):
    """One of this case's own signals reports its faults itself, and has only its lamp here."""

    def __init__(self, rack: Rack, name: str, own: "Any", case: str) -> None:
        super().__init__(rack, name)
        self._own = own
        if not own:
            self._alive = hear(rack, case, "alive")
            self._code = Heard(rack, case, name + ".fault", FAULT_BITS)
        self._lamp = rack.output("panel." + name + ".fault")

    def step(self) -> None:
        if self._own:
            faulty = self._own.worst_fault()
        elif self.inputs[self._alive]:
            if (code := self._code.get()) or self.fault:
                self.report(SIGNAL_FAULTS[min(code, len(SIGNAL_FAULTS) - 1)])
            faulty = self.fault
        else:
            faulty = True  # and what was last heard of it stands
        self.outputs[self._lamp] = ON if faulty else OFF


class CaseView(Element):
    """Reports what the views of its signals and its supply do not explain."""

    def __init__(self, rack: Rack, case: str, parts: list[Element]) -> None:
        super().__init__(rack, case + ".case")
        self._alive = hear(rack, case, "alive")
        self._worst = Heard(rack, case, "worst", WORST_BITS)
        self._supply_code = Heard(rack, case, "supply", SUPPLY_BITS)
        self._supply = Element(rack, case + ".supply")
        self._parts = parts + [self._supply]

    def step(self, starting: bool) -> int:
        """Says whether it is heard."""
        if not self.inputs[self._alive]:
            self.report(faults.NONE if starting else faults.CASE_SILENT)
            return 0
        self._supply.report(SUPPLY_FAULTS[self._supply_code.get()])
        explained = 0
        for part in self._parts:
            if part.fault:
                explained = max(explained, 2 if part.fault >= faults.FIRST_FAILURE else 1)
        worst = min(self._worst.get(), 2)
        self.report(_CASE_FAULTS[worst if worst > explained else 0])
        return 1


class Overview:
    def __init__(self, rack: Rack, config: dict, blocks: "dict[str, Block]", own: dict) -> None:
        """`own` are this case's signals, by name."""
        self.sections = [
            SectionView(rack, it["name"], blocks.get(it["name"]), it["cases"])
            for it in config["sections"]
        ]
        self._signals = [SignalView(rack, it, own.get(it), case) for it, case in config["signals"]]
        self._cases = []
        for case in config["cases"]:
            parts: list[Element] = [
                view for view, it in zip(self.sections, config["sections"]) if case in it["cases"]
            ]
            parts += [view for view, it in zip(self._signals, config["signals"]) if it[1] == case]
            self._cases.append(CaseView(rack, case, parts))

    def step_sections(self) -> None:
        for view in self.sections:
            view.step()

    def step_faults(self, starting: bool) -> int:
        """Says whether every case is heard."""
        heard = 1
        for signal in self._signals:
            signal.step()
        for case in self._cases:
            heard &= case.step(starting)
        return heard
