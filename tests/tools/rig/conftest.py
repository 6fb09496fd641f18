import subprocess

import pytest

from support.programs import WAYSIDE
from support.sites import PATIENT, edited

# One signal, short approaches and few optional contacts, since these tests run in real time.
SMALL = (
    *PATIENT,
    ("VM1 = 11_380", "VM1 = 11_400"),
    ('["CS1", "CS2"]', '["CS1"]'),
    ("switch_off_delay_s = 3 ", "switch_off_delay_s = 1 "),
)
LEFT_OUT = ("CS2.", "main.IM3.ok", "main.IM13.ok", "manual_switch_off", "desk.lights")


@pytest.fixture
def small_site(tmp_path):
    lines = edited("lights-only", *SMALL).splitlines(keepends=True)
    path = tmp_path / "site.toml"
    path.write_text("".join(it for it in lines if not it.startswith(LEFT_OUT)))
    return path


@pytest.fixture
def start():
    """Runs `wayside` beside the test, and ends it afterwards."""
    started = []

    def start(*arguments, **options):
        streams = {
            "stdin": subprocess.DEVNULL,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
        }
        command = [*WAYSIDE, *map(str, arguments)]
        started.append(subprocess.Popen(command, text=True, **streams | options))
        return started[-1]

    yield start
    for process in started:
        process.terminate()
        with process:
            process.wait()
