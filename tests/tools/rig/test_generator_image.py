"""`wayside rig generator`, and the program in its image."""

import subprocess

import mpy_cross
import pytest

from support.boards import firmware, mounted
from support.generators import PROGRAM
from wayside.tools.cli.generator import generator
from wayside.tools.files.problems import InputError
from wayside.tools.image.uf2 import read_firmware


def test_the_program_compiles_for_an_rp2040(tmp_path):
    command = [mpy_cross.mpy_cross, "-march=armv6m", "-o", tmp_path / "main.mpy", PROGRAM]
    assert subprocess.run(command).returncode == 0


def test_the_program_alone_is_written_for_a_board_with_micropython(tmp_path, capsys):
    generator(tmp_path / "main.py")
    assert (tmp_path / "main.py").read_bytes() == PROGRAM.read_bytes()
    assert f"cp {tmp_path / 'main.py'} :main.py" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("out", "stock", "words"),
    [
        ("old.uf2", None, "needs --firmware"),
        ("old.uf2", "missing.uf2", "No such file"),
        ("old.uf2", "old.uf2", "is no UF2 file"),
        ("image.bin", None, "is neither FILE.uf2 nor FILE.py"),
        ("main.py", "old.uf2", "is not needed"),
        ("missing/main.py", None, "cannot be written"),
    ],
)
def test_bad_arguments_are_refused_and_nothing_is_lost(tmp_path, out, stock, words):
    (tmp_path / "old.uf2").write_text("old")
    with pytest.raises(InputError) as refusal:
        generator(tmp_path / out, stock and tmp_path / stock)
    assert words in str(refusal.value.problems[0])
    assert {it.name: it.read_text() for it in tmp_path.iterdir()} == {"old.uf2": "old"}


@pytest.mark.board
def test_the_uf2_holds_the_stock_micropython_and_only_the_program(tmp_path):
    stock, out = read_firmware(firmware()), tmp_path / "generator.uf2"
    generator(out, firmware())
    data = out.read_bytes()
    pages = b"".join(data[first + 32 : first + 288] for first in range(0, len(data), 512))
    store = mounted(pages[-stock.store_bytes :])
    assert pages.startswith(stock.code)
    assert store.listdir() == ["main.py"]
    with store.open("main.py", "rb") as file:
        assert file.read() == PROGRAM.read_bytes()
    with pytest.raises(InputError):
        generator(out, out)
    assert out.read_bytes() == data


def test_a_users_own_program_is_not_overwritten(tmp_path):
    out = tmp_path / "main.py"
    generator(out)
    generator(out)
    out.write_text("print('mine')")
    with pytest.raises(InputError, match="is another program"):
        generator(out)
    assert out.read_text() == "print('mine')"
