"""The seven threats of EN 50159, and restarts."""

import itertools
import random
import struct

import pytest

from support.links import KEY, Wire, attacks, signed, with_crc
from support.sites import site


@pytest.fixture
def wire():
    return Wire().run(500)


def hold_back(wire, count, name="twin"):
    """The next frames of that station, which reach nobody. The clock then stands still."""
    held, source = [], wire.ends[name]
    wire.run(30)
    wire.tap = lambda end, frame: held.append(frame) if end is source else frame
    while len(held) < count:
        wire.run(1)
    return held


def test_a_frame_is_as_the_manual_gives_it(wire):
    main, twin = wire.ends.values()
    [frame] = hold_back(wire, 1)
    heard = [it for it in main.sent if it[3:11] == frame[11:19]]
    check = bytes.fromhex(twin.config["check"])
    head = struct.pack(">BBBII", 0xD2, 36, 0x21, 2, len(twin.sent)) + heard[0][3:11] + check
    assert frame == signed(head + struct.pack(">HB", twin.value, 0))


def test_repetition(wire):
    [frame] = hold_back(wire, 1)
    assert [wire.ends["main"].accepts(frame) for _ in range(3)] == [True, False, False]


def test_resequencing(wire):
    first, second = hold_back(wire, 2)
    assert [wire.ends["main"].accepts(it) for it in (second, first)] == [True, False]


def test_deletion_is_ridden_out_or_gives_restrictive_values_within_a_second(wire):
    main = wire.ends["main"]
    every_third = itertools.cycle([True, True, False])
    wire.tap = lambda end, frame: frame if next(every_third) else None
    wire.run(5000)
    assert (main.notes, main.expired_ms) == (["ready"], [])
    wire.tap, lost_ms = lambda end, frame: None, wire.now_ms
    wire.run(1000)
    assert (main.notes, 500 < main.expired_ms[0] - lost_ms <= 920) == (["ready", "silent"], True)
    wire.tap = lambda end, frame: frame
    assert wire.run(400).ends["main"].states() == ["ready"]


@pytest.mark.parametrize(("late_ms", "accepted"), [(899, True), (900, False), (2**30 + 100, False)])
def test_delay_is_measured_from_our_own_frame_that_it_echoes(wire, late_ms, accepted):
    main = wire.ends["main"]
    [frame] = hold_back(wire, 1)
    due_ms = main.sent_ms[frame[11:19]] + late_ms
    wire.run(min(5000, due_ms - wire.now_ms))
    wire.now_ms = due_ms
    assert main.accepts(frame) == accepted


def test_a_line_that_delays_everything_is_never_believed(wire):
    main, queue = wire.ends["main"], []
    wire.tap = lambda end, frame: frame if end is main else queue.append((wire.now_ms, frame))
    before = len(main.got)
    for _ in range(8000):
        wire.run(1)
        if queue and wire.now_ms - queue[0][0] > 1000:
            main.unread += queue.pop(0)[1]
    assert (len(main.got) - before <= 1, main.states()) == (True, ["one-way"])


def test_corruption_of_any_bit_even_with_the_crc_put_right(wire):
    main = wire.ends["main"]
    [frame] = hold_back(wire, 1)
    for bit in range(8 * len(frame)):
        spoilt = (int.from_bytes(frame, "big") ^ 1 << bit).to_bytes(len(frame), "big")
        assert not main.accepts(spoilt)
        assert bit < 16 or not main.accepts(with_crc(spoilt[:-2]))
    assert main.accepts(frame)


def test_insertion_from_another_link_or_site_with_the_same_key(wire):
    [frame] = hold_back(wire, 1)
    for label in (b"wayside-link 1\nNPr 571.8 Gmajnice\nother", b"wayside-link 1\nElsewhere\npair"):
        assert not wire.ends["main"].accepts(signed(frame[:-10], KEY, label))
    assert wire.ends["main"].accepts(signed(frame[:-10]))


def test_masquerade_without_the_key_or_by_reflection(wire):
    main = wire.ends["main"]
    [frame] = hold_back(wire, 1)
    assert not main.accepts(signed(frame[:-10], bytes(32)))
    assert not main.accepts(main.sent[-1])
    assert not main.accepts(with_crc(main.sent[-1][:2] + b"\x21" + main.sent[-1][3:-2]))
    assert main.accepts(frame)


def test_nothing_from_before_our_restart_is_accepted_though_the_numbers_come_round_again(wire):
    old = list(wire.ends["twin"].sent)
    wire.ends["twin"].running = False
    main = wire.start("main")
    for _ in range(20):
        wire.run(50)
        assert not any(main.accepts(frame) for frame in old)


def test_nor_from_before_theirs_once_they_are_heard_again(wire):
    main = wire.ends["main"]
    [unheard] = hold_back(wire, 1)
    wire.tap = lambda end, frame: frame
    wire.start("twin")
    while not main.got[-1][1]:
        wire.run(1)
    assert (main.expired_ms, main.accepts(unheard)) == ([], False)


def test_another_railway_is_never_believed():
    wire = Wire()
    wire.start("twin", site=site("gmajnice", ("raising_s = 7", "raising_s = 6")))
    wire.run(5000)
    assert [(it.got, it.states()) for it in wire.ends.values()] == [([], ["other-site"])] * 2


def test_of_thousands_of_damaged_replayed_or_forged_frames_none_is_accepted():
    wire = Wire()
    for kind, frame in itertools.islice(attacks(wire, random.Random(1)), 4000):
        assert not wire.ends["main"].accepts(frame), kind
