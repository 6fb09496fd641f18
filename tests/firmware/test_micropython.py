"""The shipped files under the real MicroPython interpreter."""

import subprocess

import pytest

from support.portable import crossing, shaking
from support.programs import ROOT, micropython, need
from support.sites import site

SEALED = site("gmajnice-single").sealed["main"].decode()
DEVICE_FILES = sorted(
    path
    for pattern in ("firmware/**/*.py", "drivers/**/*.py", "hal/*.py", "boards/assembly.py")
    for path in ROOT.glob(pattern)
    if path.name != "tcp.py"
)


def test_every_device_file_imports(tmp_path):
    (tmp_path / "wayside").symlink_to(ROOT)
    names = [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in DEVICE_FILES]
    code = "\n".join(f"import wayside.{name.removesuffix('.__init__')}" for name in names)
    result = subprocess.run([need("micropython"), "-c", code], cwd=tmp_path, capture_output=True)
    assert len(names) > 30
    assert (result.returncode, result.stdout, result.stderr) == (0, b"", b"")


@pytest.mark.parametrize("start_ms", [0, 2**30 - 5000, 2**30 - 20_000, 2**30 - 50_000])
def test_a_train_passes_with_the_heap_locked_and_across_the_tick_wrap(start_ms):
    changes = micropython("crossing", "run_passage", SEALED, start_ms)
    cycle_ms = 134
    last_axle_ms = 39_910 + 1400
    lights_on, lights_off = changes["lights.dark"]
    assert lights_on == 0
    assert changes["lights.blank_a"][:80] == list(range(500, 40_500, 500))
    assert changes["bell"][:104:2] == list(range(0, 26_000, 500))
    assert 16_000 <= changes["Z1.lower"][0] <= 16_000 + cycle_ms
    assert 0 <= changes["Z1.raise"][0] - (last_axle_ms + 3000) <= cycle_ms
    assert 0 <= lights_off - (changes["Z1.raise"][0] + 7000) <= cycle_ms
    assert "status.failure" not in changes


def test_both_interpreters_give_the_same_passage():
    assert micropython("crossing", "run_passage", SEALED, 0) == crossing.run_passage(SEALED, 0)


@pytest.mark.parametrize("example", ["gmajnice-single", "lights-only", "two-trains"])
def test_both_interpreters_agree_on_random_inputs(example):
    railway = site(example).configuration().railway
    digest, states = shaking.shake_logic(railway, 7, 3000)
    assert states > 10
    assert micropython("shaking", "shake_logic", railway, 7, 3000) == [digest, states]
