"""What the log holds, held against what the field and the logic did."""

from collections import Counter
from datetime import UTC, datetime

import pytest

from support.logs import Recording, record, told, traffic, wrapped
from support.playing import BUS_S, command, fault, repair, through
from support.portable.stores import Flash
from wayside.tools.log.entries import POINT_KINDS, entries
from wayside.tools.replay.replay import replay
from wayside.tools.service.messages import CHATTY

NOON_MS = round(datetime(2031, 5, 6, 12, tzinfo=UTC).timestamp() * 1000)


def test_every_contact_change_axle_and_note_is_there_with_its_scans_time():
    target = Recording()
    contacts = []
    target.field.contacts.watchers.append(lambda *it: contacts.append((target.now_ms, *it)))
    parts = [fault(5, "CS1.a.main"), command(6, "switch-off left"), repair(70, "CS1.a.main")]
    log = target.play(80, through(axles="ice3"), *parts).log()

    notes = [
        (t_ms + -t_ms % 10, it.kind, it.subject, it.detail)  # a module speaks between two scans
        for t_ms, it in target.heard
        if it.kind not in (*CHATTY, "counter")  # the bench shifts those
    ]
    assert [it for it in told(log) if it[1] not in (*POINT_KINDS, "counter")] == notes
    assert {"start", "command", "refused", "fault", "cleared"} <= {it[1] for it in notes}
    axles = Counter((head, way) for _, _, head, way in told(log, "axle"))
    assert axles == {(f"left.{head}", 1): 32 for head in ("VM1", "IM3", "IM13")}
    inputs = told(log, "input")
    assert len(contacts) > 20
    for t_ms, name, level in contacts:
        assert [
            it for it in inputs if it[2:] == (name, level) and 0 <= it[0] - t_ms <= BUS_S * 1000
        ]


def test_flashing_is_one_record_and_not_one_for_each_flash():
    outputs = told(record(80, through()).log(), "output")
    for name in ("lights.blank_a", "bell"):
        assert [it[3] for it in outputs if it[2] == name][-2:] == ["flashing", 0]


def test_a_restart_is_recorded_with_its_cause_and_the_log_goes_on():
    log = record(
        40, fault(5, "freeze"), repair(9, "freeze"), fault(20, "power"), repair(21, "power")
    )
    found = [(it.run, it.value) for it in entries(log.log()) if it.kind in ("start", "last-stop")]
    assert found == [(1, ""), (2, ""), (2, "scan-late"), (3, ""), (3, "power-cut-or-killed")]
    assert not log.log().flaws()


@pytest.mark.parametrize("jump_ms", [-10 * 86_400_000, -1000, 3_600_000])
def test_the_log_stays_in_order_when_the_clock_jumps(jump_ms):
    target = Recording()
    for t_s, unix_ms in ((30, NOON_MS), (40, NOON_MS + 10_000 + jump_ms)):
        target.at(t_s, lambda it=unix_ms: target.scan.recorder.note("clock", "clock", it, "x"))
    found = list(entries(target.play(80, through()).log()))
    assert [it.log_ms for it in found] == [it.uptime_ms for it in found]
    assert [it.log_ms for it in found] == sorted(it.log_ms for it in found)
    # What came before the first setting is dated from it.
    assert found[0].time == "2031-05-06T11:59:30.00Z"
    assert found[-1].unix_ms == NOON_MS - 30_000 + found[-1].uptime_ms + jump_ms


def test_a_full_ring_gives_up_its_oldest_blocks_and_wears_evenly():
    run = wrapped()
    numbers = [block.header.number for block in run.log().blocks]
    assert numbers[0] > 1
    assert numbers == list(range(numbers[0], numbers[0] + 9))  # three of twelve are kept erased
    assert max(run.lead.blocks.erases) - min(run.lead.blocks.erases) <= 1
    assert (run.log().flaws(), told(run.log(), "fault")) == ([], [])


def test_flash_is_erased_only_while_the_road_is_open():
    target = Recording(blocks=Flash(8))
    lights = []
    erase = target.lead.blocks.erase
    target.lead.blocks.erase = lambda slot: (
        lights.append(target.field.seen["lights"]),
        erase(slot),
    )
    target.play(40 * 400, *traffic(40, 400))
    assert (len(lights) > 2, set(lights)) == (True, {0})


def test_a_failing_store_is_a_disturbance_and_changes_nothing_on_the_road():
    trains = traffic(20, 400)
    sound = record(12_000, *trains)
    failing = record(12_000, *trains, fault(100, "log"), repair(4000, "log"))
    for signal in ("lights", "Z1.position", "CS1.a"):
        assert failing.trace.changes(signal) == sound.trace.changes(signal)
    assert [it for _, it in failing.trace.changes("status")] == ["normal", "disturbance", "normal"]
    log = failing.log()
    assert [it[3] for it in told(log, "gap")] == ["store-failed"]
    assert [it[3] for it in told(log, "cleared")][-1] == "log-failed"
    result = replay(log)
    assert (log.damaged(), result.differences, result.stretches) == (False, [], 2)


def test_a_short_failure_of_the_store_loses_nothing():
    sound, failing = (
        record(80, through()),
        record(80, through(), fault(5, "log"), repair(30, "log")),
    )
    assert [it[2:] for it in told(failing.log(), "axle", "road")] == [
        it[2:] for it in told(sound.log(), "axle", "road")
    ]
    assert not told(failing.log(), "gap")


def test_a_full_heap_costs_records_but_not_the_crossing():
    target = Recording()

    def starve():
        def once(*_):
            del target.scan.recorder.stamp
            raise MemoryError

        target.scan.recorder.stamp = once

    target.at(30, starve)
    target.play(500, through(), through(start_s=300))
    assert target.trace.changes("lights") == record(
        500, through(), through(start_s=300)
    ).trace.changes("lights")
    log = target.log()
    result = replay(log)
    assert (len(told(log, "gap")), log.damaged(), result.differences) == (1, False, [])
    assert result.stretches == 2
    assert ("log", "log-failed") in [it[2:] for it in told(log, "fault")]


def test_a_full_heap_delays_a_count_but_does_not_lose_it(monkeypatch):
    def starved(*_):
        raise MemoryError

    target = Recording()
    target.at(12, lambda: monkeypatch.setattr("wayside.firmware.counters.seal", starved))
    target.at(30, monkeypatch.undo)
    target.play(60, fault(5, "CS1.a.main"))
    notes = [it[1:] for it in told(target.log(), "fault", "cleared") if it[2] == "store"]
    assert notes == [("fault", "store", "store-failed"), ("cleared", "store", "store-failed")]


def test_each_train_has_its_speed_recorded_even_if_it_is_the_last_ones():
    log = record(400, through(100), through(100, start_s=200)).log()
    assert [it[3] for it in told(log, "speed") if it[2] == "left.VM1"] == [100, 100]
