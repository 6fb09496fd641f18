"""HMAC-SHA-256 from the standard library."""

import hmac

from ..interfaces import Signer


class HmacSigner(Signer):
    def __init__(self) -> None:
        self.code = bytearray(32)
        self._key = b""

    def use(self, key: bytes) -> None:
        self._key = key

    def sign(self, data: bytes | bytearray, length: int) -> None:
        self.code[:] = hmac.digest(self._key, data[:length], "sha256")
