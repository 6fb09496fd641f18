import tomllib

import jsonschema
import pytest

from support import lines, stations
from support.playing import fault, play, through, turn
from support.sites import edited, site
from wayside.firmware.logic.rack import Journal
from wayside.firmware.logic.railway import Railway
from wayside.tools.examples import SITES
from wayside.tools.files.problems import InputError
from wayside.tools.site.points import input_points, output_points
from wayside.tools.site.schema import site_schema

ON_A_PIN = ('Z1.down = "booms.IN2"', 'Z1.down = { at = "GPIO20", invert = true }')
OWN_PROFILE = """
[profile.acme]
watchdog_unit_ms = 10
inputs.table = "coil"
inputs.address = 100
inputs.channels = { IN1 = 0, IN2 = 1, IN3 = 2, IN4 = 3, IN5 = 4 }
outputs = { address = 16, channels = { K1 = 0, K2 = 1, K3 = 2, K4 = 3, K5 = 4, K6 = 9 } }
setup = [{ kind = "setting", table = "holding", address = 40, values = ["watchdog", 1] }]
[wiring.main]
"""


def checksums(*edits):
    config = site("gmajnice-single", *edits).configuration()
    return config.railway_checksum, config.wiring_checksum


@pytest.mark.parametrize("example", sorted(SITES.keys() - {*lines.EXAMPLES, *stations.EXAMPLES}))
def test_the_checker_knows_exactly_the_points_that_the_logic_has(example):
    loaded = site(example)
    rack = Railway(loaded.configuration().railway, Journal()).rack
    internal = ("stored", "store", "log", "io_ok", ".axles", ".free", ".exact")
    internal += ("other.lowering", "other.sound", "other.alone", ".no_demand")
    wired = [it for it in rack.input_names if not it.endswith(internal) or "treadle" in it]
    outputs = [it for it in rack.output_names if not it.startswith("own.")]
    role = loaded.configuration().about["role"]
    assert sorted(wired) == sorted(input_points(loaded.file.railway, role))
    assert sorted(outputs) == sorted(output_points(loaded.file.railway, role))
    assert bool(loaded.notes) == (example in ("tone-crossing", "gmajnice-remote"))


def test_railway_and_wiring_each_have_their_own_checksum():
    railway, wiring = checksums()
    moved = checksums(ON_A_PIN)
    retimed = checksums(("raising_s = 7", "raising_s = 5"))
    assert (moved[0] == railway, moved[1] == wiring) == (True, False)
    assert (retimed[0] == railway, retimed[1] == wiring) == (False, True)
    assert checksums(("# L50", "# a new comment"), ("Z1.up =", '"Z1.up" =')) == (railway, wiring)


def test_moving_an_input_to_a_pin_and_inverting_it_changes_no_behaviour():
    manual = ('manual_switch_off = "rack.IN1"', 'manual_switch_off = "GPIO21"')
    run = play(90, through(), turn(70, True, "manual_switch"), edits=[ON_A_PIN, manual])
    assert run.values("status") == {"normal"}
    assert run.times("lights", 1)[1] == pytest.approx(70.02, abs=0.011)
    assert "cut wire" in site("gmajnice-single", ON_A_PIN).notes[0].message


def test_a_site_may_bring_its_own_profile():
    edits = [("[wiring.main]\n", OWN_PROFILE), ('"wb-mr6c", unit = 3', '"acme", unit = 3')]
    module = site("gmajnice-single", *edits).configuration().wiring["buses"][0]["modules"][2]
    assert module["setup"] == [
        {"kind": "setting", "function": 3, "address": 40, "values": [200, 1]}
    ]
    assert [(it["address"], it["count"]) for it in module["outputs"] + module["inputs"]] == [
        (16, 10),
        (100, 5),
    ]
    assert play(9, fault(1, "module.lamps"), edits=edits).at("desk.normal", 3.1) == 0


def test_a_profile_cannot_claim_a_watchdog_that_it_does_not_set():
    with pytest.raises(InputError, match="a watchdog needs both"):
        site("gmajnice-single", ("[wiring.main]\n", OWN_PROFILE.replace('"watchdog"', "200")))


def test_a_site_may_list_several_controllers():
    wiring = "[wiring.main]\n" + edited("lights-only").partition("[wiring.main]\n")[2]
    twin = wiring.replace("[wiring.main", "[wiring.twin").replace("38_400", "57_600")
    both = site("lights-only", ("[wiring.main]\n", f"{twin}\n[wiring.main]\n"))
    assert (
        both.configuration("twin").railway_checksum == both.configuration("main").railway_checksum
    )
    assert both.configuration("twin").wiring["buses"][0]["baud"] == 57_600
    with pytest.raises(InputError, match=r"several controllers.*--controller.*twin, main"):
        both.configuration()


@pytest.mark.parametrize("example", SITES)
def test_the_schema_accepts_the_examples(example):
    jsonschema.validate(tomllib.loads(edited(example)), site_schema())


@pytest.mark.parametrize(
    "edit",
    [("pre_ring_s", "pre_rign_s"), ("raising_s = 7", "raising_s = 70"), ('"booms.IN2"', "2")],
)
def test_the_schema_refuses_mistakes(edit):
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(tomllib.loads(edited("gmajnice-single", edit)), site_schema())
