"""Raw flash under the log's files: block n is the file log/n, and a write only clears bits."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_BLOCK_BYTES = 4096


class Flash:
    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        with open(f"log/{block}", "rb") as file:
            file.seek(offset)
            file.readinto(buffer)

    def writeblocks(self, block: int, data: bytearray, offset: int) -> None:
        if offset % 256 or len(data) % 256:
            raise ValueError("flash takes whole pages")
        cells = bytearray(len(data))
        self.readblocks(block, cells, offset)
        for place, byte in enumerate(data):
            cells[place] &= byte
        self._put(block, offset, cells)

    def ioctl(self, operation: int, block: int) -> None:
        for offset in range(0, _BLOCK_BYTES, 256):
            self._put(block, offset, b"\xff" * 256)

    def _put(self, block: int, offset: int, data: bytes | bytearray) -> None:
        with open(f"log/{block}", "r+b") as file:
            file.seek(offset)
            file.write(data)


class FileSystem:
    def __init__(self, device: "Any", **sizes: int) -> None:
        self._device = device

    def open(self, path: str, mode: str) -> "Any":
        self._device.readblocks(int(path.split("/")[1]), bytearray(1))
        return open(path, mode)
