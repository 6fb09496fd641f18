"""HMAC-SHA-256 that allocates nothing, after FIPS 180-4 and RFC 2104.

MicroPython's hashlib leaves 400 bytes of garbage for each frame, and a board would pause to collect
it every second. Here only whole words in arrays are shifted right, so any word size will do.
"""

from array import array

from .interfaces import Signer
from .viper import const, micropython, ptr8, ptr32, uint

# The words of the work array.
_SCHEDULE = const(0)
_CONSTANTS = const(64)
_VARIABLES = const(128)  # a to h, which move down one place in each round
_STATE = const(200)
_INITIAL = const(208)
_INNER = const(216)  # the state after the key's block
_OUTER = const(224)
_ALL_ONES = const(232)
_WORDS = const(233)


def _fraction_of_root(prime: int, degree: int) -> int:
    root = 0
    for bit in range(36, -1, -1):
        if (root | 1 << bit) ** degree <= prime << 32 * degree:
            root |= 1 << bit
    return root & 0xFFFFFFFF


@micropython.viper
def _compress(work: ptr32, block: ptr8) -> int:
    ones = uint(work[_ALL_ONES])
    for t in range(16):
        at = t << 2
        work[t] = block[at] << 24 | block[at + 1] << 16 | block[at + 2] << 8 | block[at + 3]
    for t in range(16, 64):
        x = uint(work[t - 15]) & ones
        total = (x >> 7 | x << 25) ^ (x >> 18 | x << 14) ^ x >> 3
        x = uint(work[t - 2]) & ones
        total += (x >> 17 | x << 15) ^ (x >> 19 | x << 13) ^ x >> 10
        work[t] = (total + uint(work[t - 7]) + uint(work[t - 16])) & ones
    at = _VARIABLES + 64
    for t in range(8):
        work[at + t] = work[_STATE + t]
    for t in range(64):
        x = uint(work[at + 4]) & ones
        total = (x >> 6 | x << 26) ^ (x >> 11 | x << 21) ^ (x >> 25 | x << 7)
        total += x & uint(work[at + 5]) ^ (x ^ ones) & uint(work[at + 6])
        total += uint(work[at + 7]) + uint(work[_CONSTANTS + t]) + uint(work[_SCHEDULE + t])
        work[at + 3] = (uint(work[at + 3]) + total) & ones
        x = uint(work[at]) & ones
        total += (x >> 2 | x << 30) ^ (x >> 13 | x << 19) ^ (x >> 22 | x << 10)
        total += x & uint(work[at + 1] | work[at + 2]) | uint(work[at + 1] & work[at + 2])
        at -= 1
        work[at] = total & ones
    for t in range(8):
        work[_STATE + t] = (uint(work[_STATE + t]) + uint(work[at + t])) & ones
    return 0


@micropython.viper
def _move(work: ptr32, to: int, start: int) -> int:
    for index in range(8):
        work[to + index] = work[start + index]
    return 0


@micropython.viper
def _finish(work: ptr32, block: ptr8, data: ptr8, length: int, code: ptr8) -> int:
    """Hashes the data as what follows one whole block. `code` may be `data`."""
    end = length + 72 >> 6 << 6
    for place in range(end):
        byte = 0
        if place < length:
            byte = data[place]
        elif place == length:
            byte = 0x80
        elif place >= end - 4:
            byte = (length + 64 << 3) >> (end - 1 - place << 3) & 0xFF
        block[place & 63] = byte
        if place & 63 == 63:
            _compress(work, block)
    for place in range(32):
        code[place] = work[_STATE + (place >> 2)] >> (3 - (place & 3) << 3) & 0xFF
    return 0


class ViperSigner(Signer):
    def __init__(self) -> None:
        self.code = bytearray(32)
        self._block = bytearray(64)
        self._work = work = array("I", range(_WORDS))
        work[_ALL_ONES] = 0xFFFFFFFF
        primes: list[int] = []
        for number in range(2, 312):
            if all(number % prime for prime in primes):
                work[_CONSTANTS + len(primes)] = _fraction_of_root(number, 3)
                primes.append(number)
        for index in range(8):
            work[_INITIAL + index] = _fraction_of_root(primes[index], 2)

    def use(self, key: bytes) -> None:
        for place, pad in ((_INNER, 0x36), (_OUTER, 0x5C)):
            _move(self._work, _STATE, _INITIAL)
            _compress(self._work, bytes([byte ^ pad for byte in key + bytes(64 - len(key))]))
            _move(self._work, place, _STATE)

    def sign(self, data: bytes | bytearray, length: int) -> None:
        work = self._work
        _move(work, _STATE, _INNER)
        _finish(work, self._block, data, length, self.code)
        _move(work, _STATE, _OUTER)
        _finish(work, self._block, self.code, 32, self.code)
