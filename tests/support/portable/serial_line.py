"""A serial line on a stepped clock, with Modbus RTU servers at its far end."""

import struct


def _shifted(crc):
    for _ in range(8):
        crc = crc >> 1 ^ 0xA001 if crc & 1 else crc >> 1
    return crc


_SHIFTED = [_shifted(byte) for byte in range(256)]


def framed(body):
    crc = 0xFFFF
    for byte in body:
        crc = crc >> 8 ^ _SHIFTED[(crc ^ byte) & 0xFF]
    return bytes(body) + struct.pack("<H", crc)


def answer(modules, frame):
    assert framed(frame[:-2]) == frame
    unit, function, address, count = struct.unpack(">BBHH", frame[:6])
    module = modules.get(unit)
    if module is None or module.silent:
        return b""
    refusal = module.asked(function, address)
    if refusal:
        return framed(bytes((unit, function | 0x80, refusal)))
    if function == 15:
        module.write(1, address, [frame[7 + bit // 8] >> bit % 8 & 1 for bit in range(count)])
    elif function == 16:
        module.write(3, address, list(struct.unpack(">" + "H" * count, frame[7:-2])))
    else:
        values = [module.read(function, address + offset) for offset in range(count)]
        data = bytearray((count + 7) // 8)
        if function > 2:
            data = struct.pack(">" + "H" * count, *values)
        else:
            for bit, value in enumerate(values):
                data[bit // 8] |= value << bit % 8
        return framed(bytes((unit, function, len(data))) + data)
    return framed(frame[:6])


class SerialLine:
    """The two calls of a port allocate nothing; `carry` does the work between them."""

    def __init__(self, modules, reply_ms=3):
        self.modules = modules
        # From a request and its true reply to what arrives: [(delay in ms, bytes)].
        self.mangle = lambda request, reply: [(reply_ms, reply)]
        self.unplugged = False
        self.requests = 0
        self._written = None
        self._coming = []
        self._arrived = b""
        self._taken = 0

    def write(self, data):
        if self.unplugged:
            raise OSError("gone")
        self._written = data

    def readinto(self, buffer):
        if self.unplugged:
            raise OSError("gone")
        count = min(len(buffer), len(self._arrived) - self._taken)
        for index in range(count):
            buffer[index] = self._arrived[self._taken + index]
        self._taken += count
        return count

    def carry(self, now_ms):
        if self._written:
            request, self._written = bytes(self._written), None
            self.requests += 1
            for delay_ms, data in self.mangle(request, answer(self.modules, request)):
                self._coming.append((now_ms + delay_ms, data))
        # One wire: nothing overtakes what was sent before it.
        while self._coming and self._coming[0][0] <= now_ms:
            self._arrived = self._arrived[self._taken :] + self._coming.pop(0)[1]
            self._taken = 0
