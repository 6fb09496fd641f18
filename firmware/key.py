"""The site's key for its links. It is in no configuration, and is never shown."""

import binascii
import json

from ..hal.interfaces import Storage
from .sealed import DamagedError, checksum, seal, unseal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

KIND = "key"
FORMAT = 1
DIGITS = 64


def is_key(text: object) -> bool:
    return isinstance(text, str) and len(text) == DIGITS and not text.strip("0123456789abcdef")


def sealed_key(text: str) -> bytes:
    return seal(KIND, FORMAT, [json.dumps({"key": text})])


def key_in(data: bytes | None) -> str:
    content = unseal(data, KIND, FORMAT, 1)[0][1]
    if not (isinstance(content, dict) and is_key(content.get("key"))):
        raise DamagedError("key damaged: no key in it")
    return content["key"]


def fingerprint(text: str) -> str:
    return checksum(b"fingerprint " + text.encode())[:8]


class Key:
    """`state` is its fingerprint, or why there is none. Without one the links stay down."""

    def __init__(self, storage: Storage, users: "list[Callable[[bytes], None]]") -> None:
        self.storage = storage
        self._users = users
        self.state = "not-set"
        try:
            data = storage.load()
            if data is not None:
                self._use(key_in(data))
        except (DamagedError, OSError):
            self.state = "damaged"

    def fits(self, text: str) -> bool:
        return is_key(text)

    def replace(self, text: str) -> None:
        self._use(text)
        self.storage.save(sealed_key(text))

    def _use(self, text: str) -> None:
        self.state = fingerprint(text)
        for use in self._users:
            use(binascii.unhexlify(text))
