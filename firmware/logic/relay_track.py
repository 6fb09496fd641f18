"""One track of a relay crossing, followed from its contacts."""

from . import faults
from .rack import Element, Rack
from .relay_step import ACTIVE, EITHER, REST, Step

IDLE = 0
ANNOUNCED = 1
PASSED = 2
PHASE_NAMES = ("no demand", "train-announced", "train-passed")

# A switch-on point that operates again after this long has felt another train.
NEXT_TRAIN_MS = 10_000


class RelayTrack(Element):
    STATE = ("phase", "felt", "following", "alone")

    def __init__(self, rack: Rack, config: dict, name: str) -> None:
        super().__init__(rack, name)
        self._point = Step(rack, config, name + ".switch_on_point")
        self._stored = Step(rack, config, name + ".stored")
        self._switched_on = Step(rack, config, name + ".switched_on")
        self.island = Step(rack, config, name + ".island_passed")
        self.steps = [self._point, self._stored, self._switched_on, self.island]
        self._point_quiet = rack.timer(NEXT_TRAIN_MS)
        self._established = rack.timer(config["step_ms"])
        self.phase = IDLE
        self.felt = 0  # the switch-on point has operated for this train
        self.following = 0  # another train may be behind it
        self.alone = 0  # nothing else has asked for the road, so the order is strict

    def advance(self) -> None:
        point = self._point
        if self.phase == ANNOUNCED:
            if point.rose and self.felt and self._point_quiet.expired():
                self.following = 1
            if self.island.rose:
                self.phase = PASSED
            elif self._came_to_nothing():
                self.forget()
        elif point.rose or self._stored.rose or self._switched_on.rose:
            self.alone = 1 if self.phase == IDLE else 0
            self.phase = ANNOUNCED
            self.felt = 0
            self.rack.journal.note("demand", self.name, PHASE_NAMES[ANNOUNCED])
        if point.rose:
            self.felt = 1
        self._established.run_while(self.phase == ANNOUNCED)
        self._point_quiet.run_while(self.phase == ANNOUNCED and not point.active)

    def release(self) -> None:
        """The crossing has begun to open. A train announced just now may not have been in time."""
        if self.phase == ANNOUNCED and self._established.expired():
            self.island.find(faults.STEP_MISSING)
            self.phase = PASSED
            self.alone = 0
        self.following = 0

    def forget(self) -> None:
        self.phase = IDLE
        self.felt = self.following = self.alone = 0

    def judge(self) -> None:
        if self.phase == IDLE:
            point = held = island = REST
        elif self.phase == ANNOUNCED:
            point = EITHER if self.felt else ACTIVE
            held = ACTIVE
            island = EITHER
        else:
            point = EITHER
            held = island = ACTIVE if self.alone and not self.following else EITHER
        self._point.judge(point)
        self._stored.judge(held)
        self._switched_on.judge(held)
        self.island.judge(island)

    def _came_to_nothing(self) -> bool:
        stored = self._stored
        switched_on = self._switched_on
        gone = (stored.overdue or not stored.contacts) and (
            switched_on.overdue or not switched_on.contacts
        )
        return bool(gone and (stored.overdue or switched_on.overdue) and not self._point.active)
