"""Wiring that does not suit its station, and the limits that are just accepted."""

import pytest

from support.layouts import example
from support.objections import assert_told, problems
from support.sites import site
from wayside.tools.site.load import load_site


def wired(name, *edits):
    return example(name, *zip(edits[::2], edits[1::2], strict=True))


def debounced(point, terminal, debounce_ms):
    old = f'{point} = "{terminal}"'
    return wired(
        "loop-station", old, f'{point} = {{ at = "{terminal}", debounce_ms = {debounce_ms} }}'
    )


SLOW_SHUNT = (
    "[railway.station.alder.track.1]",
    "[railway.station.alder]\nshunt_delay_s = 4.9\n[railway.station.alder.track.1]",
)
MISWIRED = [
    (
        debounced("motors.off", "GPIO18", 480),
        "motors.off",
        "motors.off answers its output up to|over proving_s = 0.5|faster bus",
    ),
    (
        debounced("WP.clear", "GPIO13", 480),
        "WP.clear",
        "a train on WP would put a signal to stop|limit of 500 ms|faster bus",
    ),
    # The end of an exit must outlast shunt_delay_s, though its track's other end joins a line.
    (
        wired(
            "corridor",
            *SLOW_SHUNT,
            "WA = [200, 1050]",
            "WA = [920, 1050]",
            "speed_kmh = 80",
            "speed_kmh = 100",
        ),
        "WA.clear",
        "100 km/h is through WA in 4680 ms|Lengthen it",
    ),
    (
        wired("junction-station", "diesel = true", "diesel = true\nrequest_s = 30"),
        "request_s",
        "request_s = 30|points and the road|Raise it",
    ),
    (
        wired("loop-station", 'role = "station"', 'role = "block"'),
        "role",
        'loop is a station|role = "station"',
    ),
    (
        wired("loop-station").replace("wiring.loop", "wiring.lop"),
        "role",
        "no [railway.station.lop]|Did you mean loop?",
    ),
    (
        wired("loop-station").replace("wiring.loop", "wiring.lop"),
        "[railway.station.loop]",
        "loop has no wiring|Add [wiring.loop]",
    ),
    (
        wired("block-line", 'role = "block"', 'role = "station"'),
        "role",
        "there is no [railway.station.|Add it",
    ),
    (
        wired("loop-station") + '[wiring.more]\nlike = "loop"\nrole = "crossing"\n',
        'role = "crossing"',
        "more has no part in this station|a site of its own",
    ),
    (
        wired("corridor", 'link.K1-birch.port = "/dev/ttyUSB1"', ""),
        "[wiring.birch]",
        "K1 and birch share no link|link.K1-birch.port",
    ),
    (
        wired(
            "corridor", 'link.K1-birch.port = "/dev/ttyUSB1"', 'link.alder-K1.port = "/dev/ttyUSB1"'
        ),
        "link.alder-K1",
        "alder and birch share link alder-K1, and are not neighbours|its own",
    ),
]


@pytest.mark.parametrize(("text", "line", "words"), MISWIRED, ids=[it[2][:50] for it in MISWIRED])
def test_wiring_that_does_not_suit_the_station_is_told(tmp_path, text, line, words):
    assert_told(problems(tmp_path, text, load_site), line, words)


@pytest.mark.parametrize(("point", "terminal"), [("WP.clear", "GPIO13"), ("motors.off", "GPIO18")])
def test_half_a_second_from_an_input_to_an_output_is_just_in_time(tmp_path, point, terminal):
    # A Pico scans in 20 ms, and the signals are a cycle of the bus away.
    [bus] = site("loop-station").configuration().wiring["buses"]
    spare_ms = 500 - 20 - bus["cycle_ms"]
    assert problems(tmp_path, debounced(point, terminal, spare_ms), load_site) == []
    late = problems(tmp_path, debounced(point, terminal, spare_ms + 1), load_site)
    assert_told(late, point, "501 ms late")


def test_a_request_may_last_just_as_long_as_the_points_and_the_road_take(tmp_path):
    crossing = site("junction-station").file.railway.crossing
    needed_s = 10 + 16 + crossing.lowering_s + crossing.travel_margin_s
    for request_s, count in ((needed_s, 0), (needed_s - 0.1, 1)):
        text = wired("junction-station", "diesel = true", f"diesel = true\nrequest_s = {request_s}")
        assert len(problems(tmp_path, text, load_site)) == count
