"""Files as users stored them with each released format. The files here are never edited."""

from pathlib import Path

import pytest

from support.portable.crossing import Cabinet
from support.portable.stores import Document
from support.programs import wayside
from support.sites import site
from wayside.firmware.sealed import unseal

VERSIONS = sorted(Path(__file__).parent.glob("[0-9]*"))


@pytest.fixture(params=VERSIONS, ids=lambda it: it.name)
def stored(request):
    return request.param


def documents(stored):
    return {name: Document((stored / name).read_bytes()) for name in ("counters",)}


def test_sites_and_scenarios_still_work(stored):
    assert wayside("check", stored / "two-trains.toml").returncode == 0
    assert wayside("sim", stored / "gmajnice.toml", stored / "scenario.toml").returncode == 0


def test_counters_are_carried_on_with_those_that_the_site_no_longer_has(stored):
    cabinet = Cabinet(site("gmajnice").sealed["main"].decode(), 0, documents(stored))
    cabinet.commission()
    [(_, counters)] = unseal(cabinet.kept["counters"].data, "counters", 1, 1)
    wanted = {"left.switch_offs": 42, "right.switch_offs": 1, "old.resets": 7}
    assert wanted.items() <= counters.items()
