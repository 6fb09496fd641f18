"""What a link carries. It is always a whole state, so a lost frame loses nothing."""


class Sender:
    length = 0

    def pack(self, frame: bytearray, at: int, now_ms: int) -> None:
        """On its own, a station that only proves that it is there."""


class Receiver:
    def unpack(self, frame: bytearray, at: int, now_ms: int, restarted: bool) -> None:
        """A proved frame. `restarted`: its sender has started since the one before it."""

    def expire(self) -> None:
        """Everything takes its restrictive value."""
