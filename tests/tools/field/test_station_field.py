"""A station's rails. Trains without a driver show that each accident can happen and is seen."""

import pytest

from support.playing import command, fault, turn
from support.stations import play, run


def rolling(track, head_m, *moves, **options):
    return run(track, head_m, *moves, driver=None, **options)


@pytest.mark.parametrize(
    ("parts", "taken", "other"), [([], "1", "2"), ([command(0, "points W1 reverse")], "2", "1")]
)
def test_a_train_goes_where_the_points_lie(parts, taken, other):
    played = play(70, *parts, rolling("west", 1000, (1500, 36), start_s=10))
    assert played.first(f"{taken}.occupied", 1) == pytest.approx(35, abs=0.002)
    assert played.times("WP.occupied", 0) == [pytest.approx(35 + 1.9875, abs=0.002)]
    assert (played.values(f"{other}.occupied"), played.accidents) == ({0}, {})


def test_one_axle_is_always_in_one_section_and_can_set_back():
    played = play(100, rolling("west", 1000, (1300, 36), (1000, 36), axles=[0]))
    assert played.times("WP.occupied", 1) == [pytest.approx(it, abs=0.002) for it in (5, 35)]
    assert played.at("WA.occupied", 100) == 1


def test_a_train_that_appears_over_points_stands_as_they_lie():
    played = play(1, rolling("2", 1260, (1261, 1), axles=[0, 250]))
    assert [played.at(f"{it}.occupied", 1) for it in ("WA", "WP", "1", "2")] == [1, 1, 0, 1]


@pytest.mark.parametrize(
    ("parts", "accidents"),
    [
        ([rolling("1", 1500), rolling("west", 1000, (1600, 72))], {"collisions": 1}),
        ([rolling("2", 1500), rolling("west", 1000, (1600, 72))], {}),
        # Its first axle stands 30 m from the tips, within the 40 m to the fouling point.
        ([rolling("2", 1260, (1230, 36)), rolling("west", 1000, (1600, 72))], {"collisions": 1}),
        ([rolling("2", 1260, (1245, 36)), rolling("west", 1000, (1600, 72))], {}),
        ([command(8, "points W1 reverse"), rolling("west", 1000, (1600, 72), start_s=9)], {}),
        (
            [
                fault(0, "WP.shunt"),
                command(8, "points W1 reverse"),
                rolling("west", 1000, (1600, 72)),
            ],
            {"derailments": 1},
        ),
        (
            [rolling("1", 1210), command(1, "points W1 reverse emergency")],
            {"throws_under_trains": 1},
        ),
        ([rolling("1", 1190), command(1, "points W1 reverse emergency")], {}),
    ],
)
def test_accidents_are_counted(parts, accidents):
    assert play(40, *parts).accidents == accidents


def test_a_buffer_stop_is_hit_unless_a_driver_sees_it():
    for driver, accidents in ((None, {"collisions": 1}), ("obeys", {})):
        train = run("siding", 1900, (2200, 20), driver=driver)
        assert play(90, train, site="junction-station").accidents == accidents


def test_a_train_on_one_line_works_no_detector_of_another():
    played = play(60, rolling("main", 3000, (3800, 72)), rolling("2", 1800), site="corridor")
    assert played.first("S2.occupied", 1) == pytest.approx(37.5, abs=0.002)
    assert played.values("1.occupied") == {0}


def test_a_driver_waits_at_the_signal_of_the_track_that_he_is_on():
    parts = command(0, "route west 2"), run("west", 500, (3000, 40)), command(250, "route 1 east")
    played = play(300, *parts)
    assert (played.at("C1.aspect", 300), played.values("EP.occupied")) == ("clear", {0})


def test_a_driver_who_cannot_stop_halts_beyond_the_signal_and_stays():
    played = play(
        200, command(0, "route west 1"), run("west", 0, (1800, 80)), command(44, "stop A")
    )
    assert (played.at("station.trips", 200), played.at("WP.occupied", 200)) == (1, 1)
    assert played.values("1.occupied") == {0}


def test_the_crank_winds_points_over_at_an_eighth_of_the_motors_speed():
    played = play(40, turn(1, True, "W1.crank", "W1.wind_reverse"))
    assert played.first("W1.position", "reverse") == pytest.approx(33)
