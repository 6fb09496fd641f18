"""The power goes at every write of a ring that wraps, and part of the way through each."""

import json

import pytest

from support.logs import Recording, opened, record, told, traffic
from support.playing import fault, on_and_off, through
from support.portable.stores import Flash
from wayside.firmware.log.blocks import HEADER_BYTES
from wayside.hal.interfaces import BLOCK_BYTES
from wayside.tools.log.entries import STATE, entries
from wayside.tools.replay.replay import replay

pytestmark = pytest.mark.xdist_group("power-loss")
# As the manual has it.
LOST_MS = 2200
SLOTS = 12


class Timed(Flash):
    def __init__(self, now_ms):
        super().__init__(SLOTS)
        self._now_ms = now_ms
        self.times_ms = []

    def _change(self, start, data):
        super()._change(start, data)
        self.times_ms.append(self._now_ms())


def notes_and_points(log):
    return [(it.block, it.uptime_ms, *it[1:4]) for it in entries(log) if it.kind != STATE]


@pytest.fixture(scope="module")
def run():
    parts = [*traffic(6, 400), *on_and_off(350, "left"), fault(700, "CS1.a.main")]
    target = Recording()
    target.lead.blocks = Timed(lambda: target.now_ms)
    # An earlier life has nearly filled it.
    target.lead.blocks.data[:] = record(42 * 400, *traffic(42, 400), blocks=Flash(SLOTS)).ring
    target.before = bytes(target.lead.blocks.data)
    return target.play(2400, *parts)


def cuts(run, every_byte=False):
    """The flash as each cut leaves it, the cut's time, and the flash before that write."""
    data = bytearray(run.before)
    for (start, written), t_ms in zip(
        run.lead.blocks.history, run.lead.blocks.times_ms, strict=True
    ):
        before = bytes(data)
        lengths = {1, len(written) // 2, len(written) - 1, len(written)}
        for length in sorted(range(1, len(written)) if every_byte else lengths):
            data[start : start + length] = written[:length]
            yield bytes(data), t_ms, before, (start, written, length)
        data[start : start + len(written)] = written


def check(run, data, t_ms, erased_block):
    log = opened(data)
    assert not log.damaged(), log.flaws()
    found = notes_and_points(log)
    # Nothing is invented, and nothing is missing in between.
    wanted = run.everything[run.places[found[0]] :]
    assert found == wanted[: len(found)]
    assert found[0][0] <= erased_block + 1
    missing = wanted[len(found) :]
    assert not missing or missing[0][1] >= t_ms - LOST_MS
    return log


@pytest.fixture(scope="module")
def reference(run):
    old, new = notes_and_points(opened(run.before)), notes_and_points(run.log())
    run.everything = old + [it for it in new if it[0] > old[-1][0]]
    run.places = {it: place for place, it in reversed(list(enumerate(run.everything)))}
    run.oldest = new[0][0]
    assert run.oldest > old[0][0], "the ring did not wrap"
    return run


def test_a_cut_loses_only_the_last_seconds_and_never_an_older_record(reference):
    whole = [it for it in cuts(reference) if it[3][2] == len(it[3][1])]
    torn = [
        it
        for number, it in enumerate(cuts(reference))
        if number % 7 == 0 or it[3][0] % BLOCK_BYTES == 0
    ]
    assert len(whole) > 90
    for data, t_ms, _, _ in whole + torn:
        check(reference, data, t_ms, reference.oldest - 1)


def test_so_does_a_cut_at_each_byte_of_a_header_and_of_the_chunk_after_it(reference):
    chosen = [
        it
        for it in cuts(reference, every_byte=True)
        if it[3][0] % BLOCK_BYTES in (0, HEADER_BYTES) and len(it[3][1]) < 100
    ][:120]
    assert len(chosen) > HEADER_BYTES
    for data, t_ms, _, _ in chosen:
        check(reference, data, t_ms, reference.oldest - 1)


def test_after_a_cut_the_chain_goes_on_unbroken_and_replays(reference):
    for number, (data, _, _, (start, _, _)) in enumerate(cuts(reference)):
        if number % 61 == 0 or start % BLOCK_BYTES == 0:
            flash = Flash(SLOTS)
            flash.data[:] = data
            log = record(70, through(), blocks=flash).log()
            assert not log.damaged(), log.flaws()
            assert [it[2] for it in told(log, "axle")][-4:] == ["left.IM13"] * 4
            assert not replay(log).differences


def test_a_count_is_never_stored_ahead_of_its_record():
    target = Recording()
    store = target.lead.stores["counters"]
    saved = []
    save = store.save
    store.save = lambda data: (
        saved.append((data, bytes(target.lead.blocks.data[:16_384]))),
        save(data),
    )
    target.play(30, *on_and_off(5, "left", "right"), fault(9, "mains"))
    assert len(saved) >= 5
    for data, ring in saved:
        counters = json.loads(data.split(b" ", 2)[2])
        log = opened(ring)
        log._learn(target.config.legend)  # which follows the very first records
        recorded = {name: value for _, _, name, value in told(log, "counter")}
        assert recorded == {name: value for name, value in counters.items() if value}
