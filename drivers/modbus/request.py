"""A Modbus request, built once and sent again and again."""

from ..octets import copy, crc16

READ_COILS = 1
READ_DISCRETE = 2
READ_HOLDING = 3
READ_INPUT = 4
# There is no function 5 or 6: their reply equals the request, so an echo looks like success.
WRITE_COILS = 15
WRITE_HOLDING = 16

DATA_START = 7  # of a write, after unit, function, address, count and length


def pack(function: int, values: list[int]) -> bytearray:
    """The data bytes that carry these coils or registers."""
    data = bytearray(data_length(function, len(values)))
    for index, value in enumerate(values):
        if function in (READ_COILS, READ_DISCRETE, WRITE_COILS):
            data[index >> 3] |= value << (index & 7)
        else:
            data[2 * index] = value >> 8
            data[2 * index + 1] = value & 0xFF
    return data


def data_length(function: int, count: int) -> int:
    return (count + 7) // 8 if function in (READ_COILS, READ_DISCRETE, WRITE_COILS) else 2 * count


class Request:
    """`frame` is the RTU frame. `data` holds what a write sends, or what a read last got."""

    def __init__(self, unit: int, function: int, address: int, count: int) -> None:
        self.unit = unit
        self.function = function
        self.address = address
        self.count = count
        self.is_write = function >= WRITE_COILS
        self.data = bytearray(data_length(function, count))
        self.frame = bytearray(
            (unit, function, address >> 8, address & 255, count >> 8, count & 255)
        )
        if self.is_write:
            self.frame.append(len(self.data))
            self.frame.extend(self.data)
        self.frame.extend(b"\0\0")
        self.reply_length = 8 if self.is_write else 5 + len(self.data)
        self.seal()

    def readdress(self, unit: int) -> None:
        self.unit = self.frame[0] = unit
        self.seal()

    def seal(self) -> None:
        """Bring `frame` up to date after a change to `data`."""
        frame = self.frame
        if self.is_write:
            copy(frame, DATA_START, self.data, 0, len(self.data))
        crc = crc16(frame, 0, len(frame) - 2)
        frame[-2] = crc & 0xFF
        frame[-1] = crc >> 8
