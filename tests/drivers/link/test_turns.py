"""Several stations on one pair."""

import random

import pytest

from support.links import WRAP, Wire

SLOW = [("link.pair.port =", "link.pair.baud = 9600\nlink.pair.port =")]
SLOW.append(('link.pair.port = "RS485"', 'link.pair.port = "RS485"\nlink.pair.baud = 9600'))


def all_ready(wire, *names):
    return {state for name in names or wire.ends for state in wire.ends[name].states()} == {"ready"}


@pytest.mark.parametrize("edits", [(), SLOW], ids=["19200", "9600"])
@pytest.mark.parametrize("echo", [False, True])
def test_three_take_turns_within_the_checkers_round(edits, echo):
    wire = Wire("gmajnice-remote", *edits)
    wire.echo = echo
    wire.run(10_000)
    assert (all_ready(wire), wire.collisions) == (True, 0)
    for end in wire.ends.values():
        assert (len(end.sent) >= 9800 / end.config["round_ms"], end.expired_ms) == (True, [])


@pytest.mark.parametrize("edits", [(), SLOW], ids=["19200", "9600"])
@pytest.mark.parametrize("dead", ["main", "twin", "outpost"])
def test_the_rest_go_on_without_one_and_it_joins_again(dead, edits):
    wire = Wire("gmajnice-remote", *edits).run(1000)
    wire.ends[dead].running = False
    wire.run(3000)
    others = [end for name, end in wire.ends.items() if name != dead]
    assert [it.notes for it in others] == [["ready", "ready", "silent"]] * 2
    wire.start(dead)
    assert all_ready(wire.run(900))


@pytest.mark.parametrize("seed", range(5))
def test_a_flash_erase_at_any_moment_loses_nobody(seed):
    generator = random.Random(seed)
    wire = Wire("gmajnice-remote").run(1000)
    for _ in range(20):
        end = generator.choice(list(wire.ends.values()))
        end.running = False
        wire.run(400)
        end.running = True
        wire.run(generator.randrange(500, 700))
    assert [end.expired_ms for end in wire.ends.values()] == [[]] * 3


def test_it_heals_after_noise_that_never_paused():
    wire, generator = Wire().run(500), random.Random(2)
    wire.tap = lambda end, frame: None
    for _ in range(2000):
        for end in wire.ends.values():
            end.unread += generator.randbytes(2)
        wire.run(1)
    assert [it.states() for it in wire.ends.values()] == [["silent"]] * 2
    wire.tap = lambda end, frame: frame
    assert all_ready(wire.run(500))


def test_frames_may_arrive_in_pieces_33_ms_apart():
    wire = Wire()
    for end in wire.ends.values():
        take = end.readinto
        end.readinto = lambda buffer, take=take: 0 if wire.now_ms % 33 else take(buffer)
    assert (all_ready(wire.run(5000)), wire.ends["main"].expired_ms) == (True, [])


@pytest.mark.parametrize(
    ("twin", "states"),
    [
        ({"key": None}, ["silent", "no-key"]),
        ({"key": bytes(32)}, ["wrong-key", "wrong-key"]),
        ({"called": "main"}, ["same-name", "same-name"]),
    ],
)
def test_a_mistake_in_setting_up_is_named(twin, states):
    wire = Wire()
    wire.run(13).start("twin", **twin)
    assert [end.states()[0] for end in wire.run(9000).ends.values()] == states


def test_a_port_that_was_lost_is_used_again():
    wire = Wire().run(500)
    main = wire.ends["main"]
    main.port_lost = True
    assert wire.run(1000).ends["main"].states() == ["port-lost"]
    main.port_lost = False
    assert all_ready(wire.run(800))


def test_a_new_key_is_no_restart():
    wire = Wire().run(500)
    for end in wire.ends.values():
        end.station.use_key(bytes(32))
        wire.run(2000)
    main = wire.ends["main"]
    assert (main.notes, sum(it[1] for it in main.got)) == (["ready", "wrong-key", "ready"], 1)


def test_the_last_sequence_number_is_followed_by_a_new_identity():
    wire = Wire()
    wire.ends["twin"].station.sequence = WRAP - 10
    wire.run(3000)
    stamps = [it[3:11] for it in wire.ends["twin"].sent]
    assert (len(set(stamps)), len({it[:4] for it in stamps})) == (len(stamps), 2)
    assert (all_ready(wire), sum(it[1] for it in wire.ends["main"].got)) == (True, 2)
