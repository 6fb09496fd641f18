"""The smallest parts of the format, against Python's own where it has them."""

from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wayside.firmware import dates
from wayside.firmware.log import blocks, records


@pytest.mark.parametrize(
    ("number", "data"), [(0, "00"), (-1, "01"), (1, "02"), (-65, "8101"), (75, "9601")]
)
def test_numbers_are_protobufs_zigzag_varints(number, data):
    buffer = bytearray()
    records.put_signed(buffer, number)
    assert (buffer.hex(), records.Reader(bytes.fromhex(data)).signed()) == (data, number)


@given(
    st.lists(st.integers(-(2**50), 2**50) | st.text(max_size=200) | st.sampled_from(records.WORDS))
)
def test_words_come_back_as_they_were(words):
    buffer = bytearray()
    for word in words:
        records.put_word(buffer, word)
    reader = records.Reader(bytes(buffer))
    assert ([reader.word() for _ in words], reader.place) == (words, len(buffer))


@given(st.binary(max_size=60))
def test_any_bytes_give_records_in_order_or_one_of_two_errors(data):
    times = []
    try:
        for record in records.Reader(data).records(0, 10):
            times.append(record[0])
    except (IndexError, ValueError):
        pass
    assert times == sorted(times)


@given(st.binary(min_size=1, max_size=40), st.data())
def test_a_chunk_with_any_bit_changed_is_not_read(payload, data):
    chunk = bytearray(blocks.chunk(blocks.RECORDS, 50, payload))
    assert blocks.read_chunk(bytes(chunk))[:2] == (blocks.RECORDS, 50)
    chunk[data.draw(st.integers(0, len(chunk) - 1))] ^= 1 << data.draw(st.integers(0, 7))
    assert blocks.read_chunk(bytes(chunk)) is None


@given(st.datetimes(datetime(2020, 1, 1), datetime(2099, 12, 31)))
def test_dates_are_pythons(moment):
    moment = moment.replace(microsecond=moment.microsecond // 10_000 * 10_000, tzinfo=UTC)
    unix_ms = round(moment.timestamp() * 1000)
    text = moment.strftime("%Y-%m-%dT%H:%M:%S.%f")[:-4] + "Z"
    assert (dates.text_of(unix_ms), dates.unix_ms_of(text)) == (text, unix_ms)


@pytest.mark.parametrize(
    "text",
    ["", "2031-02-29T00:00:00", "2031-01-01T24:00:00", "1999-01-01T00:00:00", "2031-01-01", "now"],
)
def test_a_date_that_does_not_exist_is_refused(text):
    with pytest.raises(ValueError):  # noqa: PT011
        dates.unix_ms_of(text)
