"""A log that is cut or altered gives every good record, and names the place."""

import struct
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.logs import opened, record, told, traffic
from support.programs import wayside
from wayside.firmware.log import blocks
from wayside.tools.files.problems import InputError
from wayside.tools.log.file import SIZE_LIMIT
from wayside.tools.log.reading import Log
from wayside.tools.replay.replay import replay
from wayside.tools.report.report import report

BLOCK = 4096
# The most that one chunk holds of an ICE 3's passage, and so the most that one spoilt byte costs.
CHUNK_ENTRIES = 150


class Sample:
    def __init__(self, path):
        record(14 * 400, *traffic(14, 400)).save(path)
        self.data = path.read_bytes()
        self.start = self.data.index(blocks.MAGIC)
        self.log = Log(path)
        self.entries = told(self.log)

    def block(self, number):
        return self.start + (number - 1) * BLOCK

    def changed(self, place, new, length=None):
        return (
            self.data[:place] + new + self.data[place + (len(new) if length is None else length) :]
        )


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return Sample(tmp_path_factory.mktemp("log") / "a.wlog")


def survivors(log):
    return [it for it in told(log) if it[1] != "gap"]


def is_part_of(found, whole):
    rest = iter(whole)
    return all(it in rest for it in found)


@settings(max_examples=60)
@given(st.data())
def test_any_changed_bit_is_found_and_costs_one_chunk_at_most(sample, data):
    place = data.draw(st.integers(sample.block(2), len(sample.data) - 1))
    log = opened(
        sample.changed(place, bytes([sample.data[place] ^ 1 << data.draw(st.integers(0, 7))]))
    )
    found = survivors(log)
    assert is_part_of(found, sample.entries)
    assert len(sample.entries) - len(found) <= CHUNK_ENTRIES
    assert [it.block for it in log.flaws() if it.damage] == [(place - sample.start) // BLOCK + 1]


@settings(max_examples=40)
@given(st.data())
def test_a_file_cut_anywhere_gives_all_that_came_before(sample, data):
    end = data.draw(st.integers(sample.block(2), len(sample.data) - 1))
    log = opened(sample.data[:end])
    whole_chunks = [
        chunk
        for block in sample.log.blocks
        for chunk in block.chunks
        if chunk.byte + blocks.chunk_length(sample.data, chunk.byte) <= end
    ]
    found = survivors(log)
    assert (found, log.damaged()) == (sample.entries[: len(found)], True)
    assert [it for block in log.blocks for it in block.chunks if it.kind >= 0] == whole_chunks


def test_a_forged_record_with_a_right_checksum_breaks_the_chain(sample):
    chunk = next(it for it in sample.log.blocks[1].chunks if it.kind == blocks.RECORDS)
    length = blocks.chunk_length(sample.data, chunk.byte)
    forged = bytearray(sample.data[chunk.byte : chunk.byte + length - 4])
    forged[-1] ^= 1
    log = opened(sample.changed(chunk.byte, forged + struct.pack("<I", zlib.crc32(forged))))
    assert "block 2, " in str(log.flaws()[0])
    assert "does not match the hash in block 3" in str(log.flaws()[0])


@pytest.mark.parametrize(
    ("number", "words"), [(1, "block 1 is"), (2, "block 2 is"), (-1, "is missing")]
)
def test_a_block_that_is_taken_out_is_missed(sample, number, words):
    place = sample.block(number if number > 0 else len(sample.log.blocks))
    log = opened(sample.changed(place, b"", BLOCK))
    assert (log.damaged(), words in str(log.flaws())) == (True, True)


def test_a_log_sent_as_text_loses_only_the_chunks_with_a_line_end(sample):
    log = opened(
        sample.data[: sample.block(2)] + sample.data[sample.block(2) :].replace(b"\r", b"\r\n")
    )
    found = survivors(log)
    assert (log.damaged(), is_part_of(found, sample.entries)) == (True, True)
    assert len(found) > len(sample.entries) / 3


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.integers(0, blocks.BEGIN), st.integers(-99, 10**6), st.binary(max_size=40)),
        max_size=6,
    )
)
def test_whole_chunks_of_nonsense_crash_no_reader(sample, chunks):
    first = sample.data[sample.start : sample.block(2)]
    head = sample.data[sample.block(2) :][: blocks.HEADER_BYTES]
    log = opened(
        first + (head + b"".join(blocks.chunk(*it) for it in chunks)).ljust(BLOCK, b"\xff")
    )
    assert report(log)["trains"]
    assert replay(log).steps > 100


@given(st.binary(max_size=300), st.sampled_from([b"", b"WLOG", b"wayside-log 1\n"]))
def test_anything_else_is_refused(data, start):
    with pytest.raises(InputError, match="holds no log"):
        opened(start + data)


@pytest.mark.parametrize(
    "command", [["log", "verify"], ["log", "show"], ["log", "report"], ["replay"]]
)
def test_each_command_goes_on_names_the_place_and_fails(sample, tmp_path, command):
    (tmp_path / "a").write_bytes(sample.changed(sample.block(2) + 2000, b"garbage"))
    result = wayside(*command, tmp_path / "a")
    assert (result.returncode, len(result.stdout) > 100) == (1, True)
    assert "block 2, byte" in result.stderr


def test_a_newer_format_and_a_huge_file_are_refused(sample, tmp_path):
    with pytest.raises(InputError, match=r"format 2.*Update Wayside"):
        opened(sample.data.replace(b"wayside-log 1", b"wayside-log 2"))
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(SIZE_LIMIT + 1)
    with pytest.raises(InputError, match="over 64 MB"):
        Log(tmp_path / "huge")
