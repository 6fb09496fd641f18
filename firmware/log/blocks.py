"""A block of format 1: a header that names the block before it, then chunks with checksums."""

import binascii
import struct

from ...hal.interfaces import BLOCK_BYTES
from .records import TICK_MS, Reader, put_signed

MAGIC = b"WLOG"
FORMAT = 1
# Magic, format, scan period, block number, run number, time, calendar offset, legend, hash.
_HEADER = "<4sBBIIqq8s16s"
HEADER_BYTES = 58
HASH_BYTES = 16

# The kinds of chunk.
RECORDS = 0
LEGEND = 1
CHECKPOINT = 2
GAP = 3  # records before this were lost
BEGIN = 4  # the logic starts afresh
_LENGTH_BITS = 12


def _with_check(data: bytes | bytearray) -> bytes:
    return bytes(data) + struct.pack("<I", binascii.crc32(data))


def _is_whole(data: bytes) -> bool:
    return len(data) > 4 and _with_check(data[:-4]) == data


def header(*fields: int | bytes) -> bytes:
    return _with_check(struct.pack(_HEADER, MAGIC, FORMAT, *fields))


def read_header(data: bytes) -> tuple | None:
    """The fields from the format on, or None."""
    if len(data) == HEADER_BYTES and data[:4] == MAGIC and _is_whole(data):
        return struct.unpack(_HEADER, data[:-4])[1:]
    return None


def chunk(kind: int, after_ms: int, payload: bytes) -> bytes:
    data = bytearray(2)
    put_signed(data, after_ms // TICK_MS)
    data.extend(payload)
    struct.pack_into(">H", data, 0, kind << _LENGTH_BITS | len(data) + 4)
    return _with_check(data)


def chunk_length(data: bytes, place: int) -> int:
    """What the chunk there says of itself, if that can be true. Otherwise 0."""
    length = (data[place] << 8 | data[place + 1]) % BLOCK_BYTES if place + 1 < len(data) else 0
    return length if length > 6 and data[place] >> 4 <= BEGIN else 0


def read_chunk(data: bytes) -> tuple[int, int, Reader] | None:
    """Its kind, its time after the header's, and a reader that stands at its payload."""
    if not _is_whole(data):
        return None
    reader = Reader(data[:-4])
    reader.place = 2
    return data[0] >> 4, reader.signed() * TICK_MS, reader
