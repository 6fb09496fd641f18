"""The field model alone, driven by hand."""

import pytest

from support.playing import VM1
from support.sites import site
from wayside.tools.field.agenda import microseconds
from wayside.tools.field.field import Field
from wayside.tools.field.train import Run, consists
from wayside.tools.site.points import output_points


@pytest.fixture
def field():
    loaded = site("gmajnice-single")
    railway = loaded.file.railway
    return Field(railway, {"main": list(output_points(railway))}, {}, lambda: None)


def seen_at(field, t_s, signal):
    field.agenda.run_until(microseconds(t_s))
    return field.seen[signal]


@pytest.mark.parametrize(("way", "first"), [(1, 0), (-1, 1)])
def test_a_wheel_gives_four_edges_60_mm_apart(field, way, first):
    edges = []
    field.damped.watchers.append(
        lambda line, damped: edges.append((field.agenda.now_us, line[1], 1 - damped))
    )
    field.add_train("left", VM1 - way * 1.09, [0, 2.5], [Run(VM1 + way * 10, 450)])
    field.agenda.run_until(10**6)
    wheel = [(0, first, 0), (480, 1 - first, 0), (960, first, 1), (1440, 1 - first, 1)]
    assert edges == [(start + t, *rest) for start in (8000, 28_000) for t, *rest in wheel]


def test_a_barrier_takes_its_travel_times_and_falls_without_power(field):
    field.channels["main"].failsafe_relay.set_beating(True)
    field.channels["main"].drive({"Z1.raise": 1, "Z1.clutch": 1})
    assert [seen_at(field, t, "Z1.position") for t in (6.999, 7, 20)] == ["moving", "up", "up"]
    field.channels["main"].drive({"Z1.raise": 0, "Z1.clutch": 0})
    times = (22.999, 23, 32.999, 33)
    assert [seen_at(field, t, "Z1.position") for t in times] == ["up", "moving", "moving", "down"]


def test_no_output_gets_past_a_heartbeat_that_has_stopped(field):
    field.channels["main"].drive({"lights.dark": 1})
    assert field.seen["CS1.a"] == 1
    field.channels["main"].failsafe_relay.beat()
    assert [seen_at(field, t, "CS1.a") for t in (0.599, 0.6)] == [0, 1]


def test_a_blanking_line_that_sticks_cannot_keep_a_lamp_dark(field):
    field.channels["main"].failsafe_relay.set_beating(True)
    field.channels["main"].drive({"lights.blank_a": 1})
    assert [seen_at(field, t, "CS1.a") for t in (0.699, 0.7)] == [0, 1]


def test_the_battery_lasts_eight_hours_and_warns_after_six(field):
    field.faults["mains"].set(True)
    field.agenda.run_until(microseconds(6 * 3600 - 1))
    assert field.contacts["battery"] == 1
    assert (seen_at(field, 8 * 3600 - 1, "lights"), field.contacts["battery"]) == (1, 0)
    assert seen_at(field, 8 * 3600, "lights") == 0


def test_the_shipped_trains_have_their_published_numbers_of_axles():
    assert {name: len(axles) for name, axles in consists().items()} == {
        "ice3": 32,
        "metro": 32,
        "freight-bogie": 46,
        "freight-two-axle": 46,
        "hslm-a1": 50,
        "hslm-a4": 44,
        "hslm-a10": 36,
    }
