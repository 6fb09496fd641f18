"""One step of a relay crossing's order: the contacts that show it, held against what is due."""

from . import faults
from .rack import Element, Rack

REST = 0
ACTIVE = 1
EITHER = 2


class Finding(Element):
    """What it finds stays until it is acknowledged, since the train will long have gone."""

    def __init__(self, rack: Rack, name: str) -> None:
        super().__init__(rack, name)
        self.found = False  # in this step

    def find(self, fault: int) -> None:
        self.found = True
        if fault == self.fault:
            self.rack.journal.note("again", self.name, faults.NAMES[fault])
        self.report(fault)


class RelayContact(Finding):
    STATE = ("active", "operated")

    def __init__(self, rack: Rack, config: dict) -> None:
        super().__init__(rack, config["pin"] + " " + config["relay"])
        self._level = rack.input(config["pin"])
        self._rest = config["rest"]
        self.active = 0
        self.operated = 0  # since all contacts of its step were last at rest

    def sense(self) -> int:
        """+1 if it has just left its rest level, -1 if it has come back. Stale, it stands still."""
        self.found = False
        if not self.fresh[self._level]:
            return 0
        before = self.active
        self.active = self.inputs[self._level] ^ self._rest
        self.operated |= self.active
        return self.active - before


class Step(Finding):
    """Its contacts are twins. With none, it is taken to do whatever is due."""

    STATE = ("active", "due", "by_itself", "overdue", "blamed")

    def __init__(
        self, rack: Rack, config: dict, name: str, pick_ms: int = 0, drop_ms: int = 0
    ) -> None:
        super().__init__(rack, name)
        self.contacts = [RelayContact(rack, each) for each in config["steps"].get(name, ())]
        # By what is due, and last for a move of its own: another module may be a cycle behind.
        lengths_ms = (drop_ms or config["step_ms"], pick_ms or config["step_ms"], config["skew_ms"])
        self._limits = [rack.timer(length_ms) for length_ms in lengths_ms]
        self._apart = rack.timer(config["twin_ms"])
        self.active = 0
        self.due = EITHER
        self.by_itself = 0  # it left the state that was due
        self.overdue = 0
        self.blamed = 0
        # Worked out afresh in every step.
        self.rose = self.fell = self.split = self.wrong = self._moved = False

    def sense(self) -> None:
        self.rose = self.found = False
        before = self.active
        count = 0
        for contact in self.contacts:
            change = contact.sense()
            count += contact.active
            if change:
                self.active = contact.active
                self.rose = self.rose or change > 0
        self.split = 0 < count < len(self.contacts)
        if self.split and self.due != EITHER:
            self.active = self.due  # one channel is right, and the other is reported as a twin
        elif self.contacts and not self.split:
            self.active = 1 if count else 0
        self._moved = self.active != before
        self.fell = self._moved and not self.active

    def judge(self, due: int, twins: int = 1) -> None:
        if due != EITHER and (self.split or not self.contacts):
            self.active = due
        elif self.split and self.rose:
            self.active = 1  # the twin that has moved is believed
        self.wrong = due != EITHER and self.active != due
        if due != self.due:
            self.due = due
            self.by_itself = self.overdue = 0
        elif self.wrong and self._moved:
            self.by_itself = 1
        if not self.wrong:
            if self.overdue and not self.by_itself:
                self.find(faults.STEP_LATE)
            self.by_itself = self.overdue = 0
        waiting = EITHER if self.by_itself else due
        for kind in range(3):
            if self._limits[kind].run_while(self.wrong and kind == waiting) and not self.overdue:
                self.overdue = 1
                self.find(_FAULT_BY_WAITING[kind])
        self._compare_twins(twins)

    def acknowledge(self) -> None:
        if not self.overdue:
            self.report(faults.NONE)
        for contact in self.contacts:
            if not self.blamed:
                contact.report(faults.NONE)

    def _compare_twins(self, wanted: int) -> None:
        if self._apart.run_while(self.split and wanted) and not self.blamed:
            self.blamed = 1
            for contact in self.contacts:
                if contact.active != self.active:
                    self._blame(contact)
        if self.split:
            return
        for contact in self.contacts:
            # A pulse may be over before the twins have been apart for long.
            if self.fell and wanted and not (contact.operated or self.blamed):
                self._blame(contact)
            contact.operated = contact.active
        self.blamed = 0

    def _blame(self, contact: RelayContact) -> None:
        # With nothing due there is no telling, and a slow twin's pulse comes alone.
        if self.due == EITHER and not contact.fault:
            for twin in self.contacts:
                if twin.fault:
                    contact = twin
        contact.find(faults.TWINS_DISAGREE)
        self.found = True


_FAULT_BY_WAITING = (faults.NOT_RETURNED, faults.STEP_MISSING, faults.OUT_OF_TURN)
