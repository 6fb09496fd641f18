"""Two stations' real logic under any loss, delay, restart and slow store, in any order."""

import random
from collections import deque

import pytest

from support import lines
from wayside.firmware import commands
from wayside.firmware.logic.line.token import Token
from wayside.firmware.logic.rack import Journal
from wayside.firmware.logic.railway import Railway

WORKINGS = ["automatic", "consent", "lock-and-block"]
RUNS, STEPS = 12, 1500


class Station:
    """Its field is sound and empty. Frames reach it in order, or not at all."""

    def __init__(self, config, exit_signal):
        self.config, self.exit = config, exit_signal
        self.store, self.saving, self.frames = {}, None, deque()
        self.start()

    def start(self):
        self.logic = Railway(self.config, Journal())
        self.rack, self.saving = self.logic.rack, None
        self.inputs = {name: index for index, name in enumerate(self.rack.input_names)}
        self.outputs = {name: index for index, name in enumerate(self.rack.output_names)}
        zero = (".lit", ".proceed", ".rail_contact")
        for name in self.inputs:
            if not name.startswith("from."):
                self.put(
                    name,
                    self.store.get(name, 0)
                    if name.startswith("kept.")
                    else int(not name.endswith(zero)),
                )
        self.step()

    def put(self, name, value):
        self.rack.inputs[self.inputs[name]] = value or 0
        self.rack.fresh[self.inputs[name]] = int(value is not None)

    def on(self, name):
        return self.rack.outputs[self.outputs[name]] & 1

    def step(self, elapsed_ms=0, phrase=None):
        self.logic.step(elapsed_ms, phrase and commands.parse(phrase, self.logic.role))
        for _ in range(2):
            if self.rack.store_wanted:
                self.put("stored", 0)
            self.put(f"{self.exit}.red.lit", 1 - self.on(f"{self.exit}.red_off"))
            for lamp in ("yellow", "green"):
                self.put(f"{self.exit}.{lamp}.lit", self.on(f"{self.exit}.{lamp}"))
            self.logic.step(0)

    def work_the_store(self):
        """A write begins, then lands, and only then is the logic told."""
        if self.saving is None and self.rack.store_wanted:
            self.rack.store_wanted = False
            self.saving = {name: self.rack.outputs[it] & 1 for name, it, _ in self.rack.latches}
        elif self.saving is not None and self.store != self.saving:
            self.store = self.saving
        elif self.saving is not None:
            self.saving = None
            for name, value in self.store.items():
                self.put(name, value)
            self.put("stored", int(not self.rack.store_wanted))
            self.step()

    def send_to(self, other):
        other.frames.append({it[5:]: self.on(it) for it in self.outputs if it.startswith("tell.")})

    def hear(self, frame):
        for name in self.inputs:
            if name.startswith("from."):
                self.put(name, frame and frame[name.split(".", 2)[2]])
        self.step()


def stations(working):
    text = lines.between_stations(working, (1, -1)).replace(
        'heads = ["H0", "H1"]', "circuit_m = [10_050, 11_550]"
    )
    text = text.replace("13000", "11500").replace("13100", "11600")
    site = lines.loaded(lines.wired(text))
    return [
        Station(site.configuration(name).railway, it) for name, it in (("K0", "U0"), ("K1", "D1"))
    ]


def shake(pair, chance, spoil_stores):
    """One random thing happens at one station."""
    one, other = chance.sample(pair, 2)
    roll = chance.random()
    if roll < 0.25:
        one.step(
            0,
            chance.choice(
                [it for it in one.logic.role.phrases if it.split()[0] not in ("lamps", "reset")]
            ),
        )
    elif roll < 0.45:
        one.work_the_store()
    elif roll < 0.62:
        one.send_to(other)
    elif roll < 0.85 and one.frames:
        one.hear(one.frames.popleft())
    elif roll < 0.86 and one.frames:
        one.frames.popleft()
    elif 0.86 < roll < 0.865:
        one.hear(None)
    elif 0.865 < roll < 0.88:
        one.store = {} if spoil_stores and roll < 0.866 else one.store
        one.start()
    else:
        one.step(chance.choice([10, 500, 2000, 100_000]))


def run(working, seed, spoil_stores=False):
    """Gives the stations, each one's clearances, and whether both ever held the line at once."""
    pair, chance = stations(working), random.Random(seed)
    senders, both = [], False
    for _ in range(STEPS):
        shake(pair, chance, spoil_stores)
        holding = [it for it in pair if it.on("tell.up.sends")]
        lifted = [it for it in pair if it.on(f"{it.exit}.train_stop_off")]
        both = both or len(holding) > 1 or len(lifted) > 1
        senders += [it.exit for it in holding if senders[-1:] != [it.exit]]
    return pair, senders, both


@pytest.mark.parametrize("working", WORKINGS)
def test_both_ends_never_hold_the_line_and_one_does_once_all_is_mended(working):
    changes = 0
    for seed in range(RUNS):
        pair, senders, both = run(working, seed)
        assert not both, seed
        changes += max(0, len(senders) - 1)
        for _ in range(12):
            for one, other in (pair, pair[::-1]):
                one.step(2000, f"stop {one.exit}")
                for phrase in ("block up", "release up") * (working == "lock-and-block"):
                    one.step(0, phrase)
                for _ in range(3):
                    one.work_the_store()
                one.step(100_000)
                one.send_to(other)
                other.hear(other.frames.pop())
                other.frames.clear()
        assert sorted(it.on("tell.up.receives") for it in pair) == [0, 1], seed
    assert changes >= 2


def test_nor_if_a_board_is_changed_for_one_with_an_empty_store():
    assert not any(run("automatic", seed, spoil_stores=True)[2] for seed in range(RUNS))


def test_the_check_would_notice_a_change_that_is_told_before_it_is_stored(monkeypatch):
    step = Token.step

    def hasty(self):
        step(self)
        self.outputs[self._tell_turn] = self._turn.value

    monkeypatch.setattr(Token, "step", hasty)
    assert any(run("automatic", seed)[2] for seed in range(200))
