"""Sections, the sequence of a train, resets, and what is lost and found again."""

import pytest

from support.lines import at, driven, overstatements, play, refusals, site
from support.playing import command, fault, press, repair, train, turn

GREEN = turn(0, True, "E.proceed")
H1, H2, H3, H4 = 10_050, 11_550, 13_050, 14_550


def through(start_s=0.0, **options):
    """At 30 m/s. Its first axle is at H1 after 5 s, and then at a head every 50 s."""
    return train(H1 - 150, (15_200, 108), None, track="up", start_s=start_s, **options)


def test_a_train_leaves_stop_caution_and_clear_behind_it():
    run = play("block-line", 200, GREEN, through(axles="ice3"))
    shown = {
        it: [run.at(f"B{n}.aspect", it) for n in (1, 2, 3)] for it in (4, 6, 56, 63, 113, 163, 199)
    }
    assert shown == {
        4: ["clear", "clear", "clear"],
        6: ["stop", "clear", "clear"],
        56: ["stop", "stop", "clear"],
        63: ["caution", "stop", "clear"],
        113: ["clear", "caution", "stop"],
        163: ["clear", "clear", "caution"],
        199: ["clear", "clear", "clear"],
    }
    for signal, head_s in (("B1", 5), ("B2", 55), ("B3", 105)):
        assert head_s - 0.01 < run.first(f"{signal}.aspect", "stop") < head_s + 0.1
    assert run.values("status") == {"normal"}


def test_both_stations_see_each_section():
    run = play("block-line", 200, through())
    for station in ("B1", "B3"):
        seen = [
            [run.at(f"{station}.panel.S{n}.clear", it) for n in (1, 2, 3)]
            for it in (4, 30, 80, 130, 190)
        ]
        assert seen == [[1, 1, 1], [0, 1, 1], [1, 0, 1], [1, 1, 0], [1, 1, 1]]


@pytest.mark.parametrize(("cut_s", "joined_s"), [(10, 190), (54.9, 55.3), (55.3, 120), (100, 107)])
@pytest.mark.parametrize("link", ["B1.link", "B2.link"])
def test_a_cut_link_gives_stop_and_heals_with_no_reset_wherever_the_train_was(
    link, cut_s, joined_s
):
    run = play("block-line", 200, GREEN, through(), fault(cut_s, link), repair(joined_s, link))
    if joined_s > cut_s + 1:
        assert run.values(f"{link[:2]}.aspect", cut_s + 1, joined_s) == {"stop"}
    assert [run.at(it, 199) for it in ("B1.aspect", "B2.aspect", "status")] == [
        "clear",
        "clear",
        "normal",
    ]
    assert overstatements(site("block-line").file.railway, run.trace) == []


def test_a_case_that_restarts_needs_its_sections_reset_from_a_station_and_no_visit():
    resets = [at(20, "B3", "reset S1"), at(22, "B1", "reset S2")]
    run = play("block-line", 30, GREEN, fault(2, "B2.power"), repair(5, "B2.power"), *resets)
    assert run.values("B1.aspect", 3, 20) == run.values("B2.aspect", 2.1, 22) == {"stop"}
    assert [run.at(it, 25) for it in ("B1.aspect", "B2.aspect", "status")] == [
        "clear",
        "clear",
        "normal",
    ]
    assert (run.at("B3.S1.resets", 25), run.at("B1.S2.resets", 25), run.at("B1.S1.resets", 25)) == (
        1,
        1,
        0,
    )
    [obeyed] = [it for _, it in run.all_events if (it.controller, it.kind) == ("B2", "command")]
    assert (obeyed.subject, obeyed.detail, obeyed.who) == ("S2", "reset", "B1")


def test_with_track_circuits_a_restart_needs_nothing():
    run = play("circuits", 12, fault(2, "K1.power"), repair(5, "K1.power"))
    assert [run.at(it, 11) for it in ("U0.aspect", "U1.aspect", "status")] == [
        "clear",
        "clear",
        "normal",
    ]


def test_a_counted_reset_takes_the_sealed_button_too():
    broken = [fault(1, "up.H4.wire"), repair(2, "up.H4.wire")]
    both = press(10, "B1.panel.reset.S3", "B1.panel.sealed")
    run = play("block-line", 15, *broken, *press(5, "B1.panel.reset.S3"), *both)
    assert (run.at("B3.aspect", 9), run.at("B3.aspect", 14), run.at("S3.resets", 14)) == (
        "stop",
        "caution",
        1,
    )


def test_a_reset_that_could_not_be_delivered_is_not_obeyed_when_the_link_returns():
    broken = [fault(1, "up.H4.wire"), repair(2, "up.H4.wire")]
    run = play(
        "block-line",
        20,
        *broken,
        fault(4.9, "B2.link"),
        command(5, "reset S3"),
        repair(7, "B2.link"),
    )
    assert (run.values("B3.aspect", 2), refusals(run)) == ({"stop"}, ["no-answer"])


def test_a_sweep_keeps_the_signal_at_stop_until_a_train_on_sight_has_been_counted_through():
    broken = [fault(1, "up.H1.wire"), repair(2, "up.H1.wire")]
    orders = [command(5, "reset S1 sweep"), command(40, "on-sight B1")]
    run = play("block-line", 420, GREEN, *broken, *orders, driven(9800, 12_000, kmh=60))
    entered_s, left_s = run.first("S1.occupied", 1), run.first("S1.occupied", 0)
    assert entered_s > 40
    assert left_s - entered_s > 1450 / (20 / 3.6)
    assert (run.values("B1.aspect", 2, left_s), run.at("B1.aspect", left_s + 1)) == (
        {"stop"},
        "caution",
    )
    assert run.at("up.trips", 420) == 0


def test_a_train_that_sets_back_out_of_a_section_leaves_it_held():
    shunting = train(H1 - 30, (H1 + 100, 36), (H1 - 30, 36), track="up")
    run = play("block-line", 50, shunting, command(40, "reset S1"))
    assert (run.values("B1.aspect", 3.1, 40), run.at("B1.aspect", 41)) == ({"stop"}, "clear")
    assert ("S1.sequence", "section-held") in run.noted("fault", "B1")


def test_a_wheel_that_rocks_at_the_far_head_holds_nothing():
    rocking = train(H1 - 30, (H2 + 30, 108), (H2 + 10, 18), (H2 + 100, 36), track="up")
    run = play("block-line", 80, rocking)
    assert (run.at("B1.aspect", 79), run.values("status")) == ("caution", {"normal"})


def test_a_signal_in_rear_waits_until_the_entry_signal_has_been_proved_at_stop():
    run = play(
        "block-line", 220, GREEN, fault(0, "E.stuck"), through(), turn(200, False, "E.proceed")
    )
    assert (run.values("B3.aspect", 106, 200), run.at("B3.aspect", 201)) == ({"stop"}, "caution")
    assert ("B3", "not-covered") in run.noted("fault", "B1")


def test_nor_does_a_restart_forget_that_it_has_not():
    stuck = [turn(0, True, "U3.proceed"), fault(0, "U3.stuck")]
    run = play("circuits", 240, *stuck, through(), fault(200, "K2.power"), repair(205, "K2.power"))
    assert run.values("U2.aspect", 106) == {"stop"}


def test_a_signal_that_is_dark_behind_a_train_holds_the_one_in_rear_until_it_is_lit():
    dark = [fault(0, "B2.red"), fault(0, "B2.aux_red")]
    run = play("block-line", 200, GREEN, *dark, through(), repair(180, "B2.aux_red"))
    assert (run.values("B1.aspect", 6, 180), run.at("B1.aspect", 183)) == ({"stop"}, "clear")


def test_a_loss_of_shunt_shorter_than_the_delay_changes_nothing():
    run = play("circuits", 70, through(), fault(20, "S1.shunt"), repair(21.4, "S1.shunt"))
    assert (run.values("U0.aspect", 5.1, 55), run.at("U0.aspect", 60)) == ({"stop"}, "caution")
    assert run.values("status") == {"normal"}


def test_an_earlier_train_in_the_next_circuit_is_no_proof_of_moving_on():
    standing = train(H1 - 150, (H2 + 300, 108), track="up")
    second = train(H1 - 150, (H1 + 300, 108), track="up", start_s=70)
    run = play("circuits", 120, standing, second, fault(100, "S1.shunt"))
    assert (run.values("U0.aspect", 76), run.at("status", 110)) == ({"stop"}, "failure")


def test_a_sweep_of_a_counted_section_does_not_hold_the_circuit_in_rear():
    broken = [fault(1, "up.H3.wire"), repair(2, "up.H3.wire"), command(3, "reset S3 sweep")]
    run = play("mixed", 200, *broken, through())
    assert run.at("U1.aspect", 199) == "clear"
    assert "section-held" not in [it for _, it in run.noted("fault", "K1")]


def test_each_track_of_a_double_line_has_its_own_signals_and_they_are_always_lit():
    down = train(13_200, (9500, 108), track="down")
    run = play("double-track", 130, through(), down)
    assert [run.at(f"{it}.aspect", 30) for it in ("U0", "U1", "D2", "D1")] == [
        "stop",
        "caution",
    ] * 2
    assert all("dark" not in run.values(f"{it}.aspect") for it in ("U0", "U1", "D2", "D1"))


def test_a_case_works_its_crossing_and_neither_half_disturbs_the_other():
    faults = [
        fault(1, "U1.green"),
        repair(5, "U1.green"),
        fault(7, "CS1.a.main"),
        repair(9, "CS1.a.main"),
    ]
    run = play("with-a-crossing", 200, *faults, through(10))
    assert (run.at("status", 4), run.at("line.status", 4)) == ("normal", "failure")
    assert (run.at("status", 8.9), run.at("U1.aspect", 8.9)) == ("disturbance", "clear")
    assert run.times("lights", 1) == [pytest.approx(10 + 1100 / 30, abs=0.1)]
    assert [run.at(it, 199) for it in ("lights", "U1.aspect", "line.status")] == [
        0,
        "clear",
        "normal",
    ]


@pytest.mark.parametrize(
    "sign",
    [[train(H1 - 150, (H2 + 5, 108), track="up", axles="ice3")], [command(5, "reset S1 sweep")]],
    ids=["half-counted-out", "sweep-awaited"],
)
def test_a_direct_reset_throws_no_sign_of_a_train_away(sign):
    run = play("block-line", 80, *sign, command(70, "reset S1"))
    assert (refusals(run), run.values("B1.aspect", 6)) == (["needs-sweep"], {"stop"})


def test_a_station_is_not_told_that_a_block_signal_has_been_stopped():
    assert play("block-line", 5, command(1, "stop B2")).noted("refused", "B1") == [
        ("B2", "automatic")
    ]


def test_a_fault_does_not_end_because_its_case_falls_silent():
    broken = [
        fault(1, "B3.green"),
        fault(2, "B3.yellow"),
        fault(5, "B2.link"),
        repair(9, "B2.link"),
    ]
    run = play("block-line", 12, GREEN, *broken)
    assert [it for it in run.noted("fault", "B1") if it[0] == "B3"][-1] == ("B3", "yellow-out")
    assert ("B3", "yellow-out") not in run.noted("cleared", "B1")


def test_a_sound_start_logs_no_fault_but_is_no_normal_state_until_every_case_is_heard():
    run = play("circuits", 20, fault(0, "K2.power"), repair(5, "K2.power"), start="cold")
    assert [it for _, it in run.all_events if it.kind == "fault"] == []
    assert (run.values("K0.status", 0, 5), run.at("status", 19)) == ({"failure"}, "normal")
