"""The checksummed form: `$TAG TEXT*CRC`, the same in both directions."""

import binascii


class RequestError(Exception):
    """Its arguments are a code for programs, and a sentence for people."""


def frame(tag: str, text: str) -> bytes:
    body = (tag + " " + text).encode()
    return b"$" + body + _check(body) + b"\r\n"


def unframe(line: bytes) -> tuple[str, str] | None:
    """The tag and the text of a line without its ending, if it is whole."""
    body = line[1:-9]
    if line[:1] != b"$" or line[-9:] != _check(body):
        return None
    tag, _, text = body.decode().partition(" ")
    return tag, text


def _check(body: bytes) -> bytes:
    return f"*{binascii.crc32(body):08x}".encode()
