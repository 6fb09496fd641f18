"""Against OpenSSL's HMAC, at every length that a frame can have."""

import hmac
import random

import pytest

from support.portable.signing import codes
from support.programs import micropython


@pytest.mark.parametrize("on_micropython", [False, True])
def test_every_length_gives_the_standard_code(on_micropython):
    generator = random.Random(1)
    cases = [(generator.randbytes(it % 65), generator.randbytes(it)) for it in range(200)]
    lists = [[list(key), list(data)] for key, data in cases]
    found = micropython("signing", "codes", lists) if on_micropython else codes(lists)
    assert found == [list(hmac.digest(key, data, "sha256")) for key, data in cases]
