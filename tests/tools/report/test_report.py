"""The report, against what the field was told to do."""

import json
import re
from datetime import date

import pytest

from support.logs import DAY_S, Recording, record, traffic
from support.playing import (
    IM3,
    POINTS,
    ROAD,
    VM1,
    departure,
    fault,
    on_and_off,
    press,
    repair,
    through,
    train,
    turn,
)
from support.programs import wayside
from wayside.tools.field.train import consists
from wayside.tools.report.inspections import overdue
from wayside.tools.report.report import report

# CS1's current and the battery's voltage on measuring channels.
MEASURED = (
    (
        "[wiring.main.bus.house.modules]",
        '[wiring.main.bus.house.modules]\nmeter = { profile = "wb-mai6", unit = 20 }',
    ),
    ('"signals1.IN5"', '{ at = "meter.IN1", between = [8, 20] }'),
    ('"track.IN8"', '{ at = "meter.IN2", between = [15.5, 19] }'),
)


def reported(*parts, **options):
    return report(record(*parts, **options).log())


def codes(found):
    return [(it["code"], it["subject"]) for it in found["findings"]]


def test_each_train_has_its_direction_axles_speed_and_times():
    back = train(POINTS, (VM1 - 700, 72), track="right", start_s=200, axles="freight-two-axle")
    found = reported(600, through(160, axles="ice3"), *departure(200, "right"), back)
    first, second = found["trains"]
    assert [(it["track"], it["direction"], it["axles"], it["kmh"]) for it in (first, second)] == [
        ("left", "A to B", 32, 160),
        ("right", "B to A", 46, 72),
    ]
    assert first["warning_s"] == pytest.approx((ROAD - VM1) / (160 / 3.6), abs=0.03)
    assert second["warning_s"] == pytest.approx((POINTS - ROAD) / 20, abs=0.3)
    assert first["down_before_s"] == pytest.approx(first["warning_s"] - 26, abs=0.3)
    assert first["lowering_s"] == pytest.approx({"Z1": 10, "Z2": 10}, abs=0.2)
    assert first["raising_s"] == pytest.approx({"Z1": 7, "Z2": 7}, abs=0.2)
    assert (found["faults"], found["findings"]) == ([], [])


def test_every_consist_is_one_train_though_its_coaches_may_span_the_island():
    names = tuple(consists())
    found = reported(len(names) * 400, *traffic(len(names), 400, names))
    assert [it["axles"] for it in found["trains"]] == [len(it) for it in consists().values()]


def test_a_train_that_sets_back_is_marked():
    [row] = reported(200, train(VM1 - 10, (IM3 + 5, 100), 5, (VM1 - 50, 100)))["trains"]
    assert (row["remark"], row["axles"]) == ("set back", 2)


def test_ordinary_traffic_shows_no_trend():
    found = reported(30 * 400, *traffic(30, 400))
    assert (len(found["trains"]), found["findings"]) == (30, [])


@pytest.mark.parametrize("site", ["gmajnice-single", "gmajnice-monitor"])
def test_a_barrier_that_gets_slower_is_named_before_it_fails(site):
    found = reported(30 * 400, *traffic(30, 400), fault(0, "Z2.stiff"), site=site)
    assert (codes(found), found["faults"]) == ([("barrier-slower", "Z2")] * 2, [])
    # 0.5 % more each time: the 4th and the 27th closure are the middles of the outer quarters.
    early, late = re.search(
        r"lowering .* from (\S+) s to (\S+) s", found["findings"][0]["text"]
    ).groups()
    assert (float(early), float(late)) == pytest.approx((10.2, 11.35), abs=0.1)


def test_a_train_that_is_too_fast_has_a_short_warning():
    assert codes(reported(100, through(200))) == [("short-warning", "left")]
    assert ("barriers-not-down", "left") in codes(reported(100, through(300)))


def test_long_closures_outages_and_days_without_a_train_are_found():
    closure = [turn(10, True, "manual_switch"), turn(1210, False, "manual_switch")]
    found = reported(4 * DAY_S, *closure, fault(5000, "mains"), repair(12_200, "mains"))
    assert [code for code, _ in codes(found)] == ["mains-off", "long-closure", "no-train"]
    assert "off for 2 h 0 min" in found["findings"][0]["text"]
    assert "closed for 20 min" in found["findings"][1]["text"]


@pytest.mark.parametrize("site", ["gmajnice-single", "gmajnice-monitor"])
def test_an_outage_goes_on_across_a_restart(site):
    parts = [fault(0, "mains"), fault(3000, "power"), repair(3005, "power"), repair(6000, "mains")]
    found = reported(6100, *parts, site=site)["findings"]
    [text] = [it["text"] for it in found if it["code"] == "mains-off"]
    # With no calendar, the ten minutes after the last sign of life may be missing.
    assert 29 <= int(re.search(r"off for 1 h (\d+) min", text)[1]) <= 40


def test_a_closure_goes_on_across_a_restart():
    parts = [turn(10, True, "manual_switch"), *press(599, "left.exit_route")]
    parts += [fault(603, "power"), repair(604, "power"), turn(1200, False, "manual_switch")]
    [finding] = reported(1300, *parts, *on_and_off(1220, "left", "right"))["findings"]
    assert (finding["code"], "closed for 20 min" in finding["text"]) == ("long-closure", True)


def test_a_train_that_stands_on_the_island_for_hours_is_one_train():
    standing = train(VM1 - 10, (ROAD + 90, 100), 7200, (ROAD + 120, 10), (POINTS, 60), axles="ice3")
    [row] = reported(7600, standing)["trains"]
    assert (row["axles"], row["remark"]) == (32, "")


def test_a_miscount_does_not_swallow_the_next_train():
    parts = [fault(0, "left.IM13.deaf"), through(), repair(200, "left.IM13.deaf")]
    found = reported(500, *parts, through(start_s=300))
    assert [(it["axles"], it["remark"]) for it in found["trains"]] == [
        (4, "not counted out"),
        (4, ""),
    ]


def test_a_train_that_a_restart_cuts_in_two_is_not_many_trains():
    slow = train(VM1 - 10, (IM3 - 5, 100), (POINTS, 20), axles="freight-two-axle")
    found = reported(200, slow, fault(80, "power"), repair(81, "power"))
    assert [it["remark"] for it in found["trains"]] == ["not counted out", "partly recorded"]
    assert (found["trains"][1]["axles"], codes(found)) == (None, [])


def test_barriers_whose_contacts_are_stale_are_not_said_to_be_up():
    assert not codes(reported(100, through(), fault(35, "module.booms")))


def test_a_train_that_stops_short_of_the_road_had_no_short_warning():
    found = reported(200, train(VM1 - 10, (IM3 + 2, 200), 60, (POINTS, 30)))
    assert codes(found) == [("early-on-island", "left")]


@pytest.mark.parametrize("pin", ["X502/01", "X502/04", "X501/12", "X501/13"])
def test_one_bad_contact_makes_no_closure_and_no_train(pin):
    parts = [fault(100, f"{pin}.reversed"), repair(130, f"{pin}.reversed")]
    found = reported(400, through(), *parts, through(start_s=300), site="gmajnice-monitor")
    # The relay crossing is also closed while it starts.
    assert (found["closures"], len(found["trains"])) == (3, 2)


def test_a_lamp_and_a_battery_that_weaken_are_named():
    parts = [*traffic(40, 3600), fault(0, "CS1.ageing"), fault(0, "battery.ageing")]
    found = reported(40 * 3600, *parts, edits=MEASURED)
    assert codes(found) == [("weakening", "CS1.lit"), ("weakening", "battery")]
    assert not codes(reported(40 * 3600, *traffic(40, 3600), edits=MEASURED))


def test_a_monitors_report_has_each_passages_verdict():
    parts = [through(), through(start_s=100), fault(90, "X501/08.stuck")]
    found = reported(200, *parts, site="gmajnice-monitor")
    assert [it["remark"] for it in found["trains"]] == ["in-order", "out-of-order"]
    assert found["trains"][0]["lowering_s"] == pytest.approx({"Z1": 10, "Z2": 10}, abs=0.2)
    assert [(it["subject"], it["active"]) for it in found["faults"]] == [("X501/08 O11", True)]


def test_a_passage_that_never_ended_is_marked():
    found = reported(100, through(), fault(22, "Z1.jam"), site="gmajnice-monitor")
    assert found["trains"][0]["remark"] == "out-of-order"


@pytest.mark.parametrize(
    ("today", "words"),
    [
        ((2031, 2, 13), None),
        ((2031, 2, 14), "falls due on 2031-02-28"),
        ((2031, 3, 1), "due since"),
    ],
)
def test_an_inspection_is_announced_two_weeks_ahead(today, words):
    found = overdue({2: date(2030, 12, 31)}, date(*today))
    assert [words in it for it in found] == [True] * bool(words)


def test_the_command_prints_it_and_an_inspection_that_is_due(tmp_path):
    target = Recording()
    notes = [
        ("clock", "clock", 1_935_835_200_000),
        ("inspected", "months", 2),
        ("clock", "clock", 1_945_835_200_000),
    ]
    for t_s, note in enumerate(notes, 1):
        target.at(t_s, lambda note=note: target.scan.recorder.note(*note))
    log = target.play(100, through()).save(tmp_path / "log")
    said = wayside("log", "report", log).stdout
    assert "A to B      4   144" in said
    assert "every 2 months has been due since 2031-07-06" in said
    assert json.loads(wayside("log", "report", log, "--json").stdout)["trains"][0]["axles"] == 4
