"""Several boards on one pair, with the real link, and the keys that it needs."""

import json

import pytest

from support.boards import BOTH, Board
from support.cables import cable_to_board
from support.playing import VM1
from support.programs import wayside
from wayside.tools.cli.key import read_key
from wayside.tools.field.train import Run, consists


@pytest.mark.parametrize("kind", BOTH)
def test_two_picos_and_an_iono_rp_count_a_train_and_notice_a_restart(tmp_path, kind):
    with Board(kind, tmp_path, "gmajnice-remote", ()) as board:
        board.until(lambda: [it for _, it in board.noted("link")].count("ready") >= 6)
        board.until(lambda: all(it.armed for it in board.target.channels))
        for track in ("left", "right"):
            board.field.add_train(track, VM1 - 1, consists()["ice3"], [Run(VM1 + 300, 160)])
        sections = [
            f"{it}.{track}.approach_a.axles"
            for it in ("main", "twin")
            for track in ("left", "right")
        ]
        board.until_seen(dict.fromkeys(sections, 32))
        assert {it for _, it in board.noted("link")} == {"ready"}
        assert board.noted("rs-485") == []
        board.field.faults["outpost.power"].set(True)
        board.field.faults["outpost.power"].set(False)
        board.until(lambda: [it for _, it in board.noted("fault")].count("count-disturbed") == 2)


def test_a_newcomer_makes_a_key_gives_it_and_is_told_what_is_wrong_meanwhile(tmp_path):
    key = tmp_path / "site key"
    fingerprint = json.loads(wayside("key", key, "--json").stdout)["fingerprint"]
    assert (key.stat().st_mode & 0o777, fingerprint in wayside("key", key).stdout) == (0o600, True)
    key.write_bytes(b"\xef\xbb\xbf" + key.read_bytes().replace(b"\n", b"\r\n"))
    with Board("micropython", tmp_path, "gmajnice", ()) as board:
        board.commission()
        cable = cable_to_board(tmp_path, board)
        assert cable.run("diag", cable.path, "set-key", key, "--pin", "1111")[0] == 1
        assert cable.run("diag", cable.path, "set-key", key, "--pin", "0000") == (0, "Done.\n")
        board.run(2)
        said = cable.run("diag", cable.path)[1]
        assert ("LINK  pair.twin: wrong-key" in said, "channel-lost" in said) == (True, True)
        for on in (True, False):
            board.field.faults["main.power"].set(on)
        assert (board.status()["key"], board.seen["lights"]) == (fingerprint, 1)
        secret = read_key(key)
        assert secret.encode() not in board.target.stored_log()
        cable.unplug()


@pytest.mark.parametrize("text", ["", "be" * 32, 'wayside-key 1\n0000000000000000 {"key": "x"}\n'])
def test_a_file_that_is_no_key_is_refused_and_left(tmp_path, text):
    (tmp_path / "k").write_text(text)
    for command in (["key"], ["diag", "/dev/null", "set-key"]):
        result = wayside(*command, tmp_path / "k")
        assert (result.returncode, "`wayside key`" in result.stderr) == (2, True)
    assert (tmp_path / "k").read_text() == text
