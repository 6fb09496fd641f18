"""One controller's end of a link: it takes its turn, and believes only what is proved."""

import binascii

from ...hal import ticks
from ...hal.image import Image
from ...hal.interfaces import Clock, Driver, SerialPort, Signer
from ..octets import copy, crc16, differs
from . import frames
from .cargo import Receiver, Sender

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator

# With a scan and the road's own step, values are restrictive within 1 s of a loss.
STALE_MS = 900
# Longer than a station takes to answer. One that has not begun by then is passed over.
SLOT_MS = 40
SHORTEST_ROUND_MS = 50
# On a line that never falls silent.
LONGEST_ROUND_MS = 700
_REMEMBERED = 32  # frames sent, which is more than fit into STALE_MS
# Noise must not fill the log with one reason after another.
_REASON_MS = 4000

READY = "ready"
SILENT = "silent"
NO_KEY = "no-key"
WRONG_KEY = "wrong-key"
ONE_WAY = "one-way"
OTHER_SITE = "other-site"
SAME_NAME = "same-name"
PORT_LOST = "port-lost"


class Peer:
    def __init__(self, link: str, config: dict, receiver: Receiver) -> None:
        self.name = link + "." + config["name"]
        self.place: int = config["place"]
        self.length: int = config["length"]  # 0 if nothing in its frames is used
        self.check = binascii.unhexlify(config["check"])
        self.receiver = receiver
        self.boot = bytearray(frames.BOOT_BYTES)
        self.sequence = -1
        self.floor = 0  # another boot must echo this frame of ours, or a later one
        self.since_ms = -1  # when we sent the frame that it last echoed; else, of the last verdict
        self.state = ""
        self.doubt = SILENT
        self.accepted = self.refused = 0


class Station(Driver):
    """It neither blocks nor allocates, apart from `use_key`."""

    def __init__(
        self,
        image: Image,
        port: SerialPort,
        signer: Signer,
        config: dict,
        boot: bytes,
        sender: Sender,
        receivers: list[Receiver],
    ) -> None:
        self._note = image.note
        self._port = port
        self._finder = frames.Finder(port, config["longest"])
        self._signer = signer
        self._sender = sender
        self._name = config["name"]
        self._label = config["label"]
        self._place = config["place"]
        self._gap_ms = config["gap_ms"]
        self._frame_ms = config["frame_ms"]
        self.peers = [Peer(self._name, *it) for it in zip(config["peers"], receivers)]
        self._count = len(self.peers) + 1
        self._check_at = frames.check_at(self._count)
        self._frame = frame = bytearray(frames.length_of(self._count, sender.length))
        copy(frame, 0, bytes((frames.SYNC, len(frame), self._count << 4 | self._place)), 0, 3)
        copy(frame, self._check_at, binascii.unhexlify(config["check"]), 0, frames.CHECK_BYTES)
        self._boot = bytearray(boot)
        self.sequence = 0  # of the last frame sent
        self._sent_ms = [0] * _REMEMBERED
        self._keyed = False
        self._quiet_ms = -1
        self._wait_ms = 0

    def use_key(self, key: bytes) -> None:
        """Each link has its own key, made from the site's."""
        label = self._label.encode()
        self._signer.use(key)
        self._signer.sign(label, len(label))
        self._signer.use(bytes(self._signer.code))
        self._keyed = True

    def read(self, now_ms: int) -> None:
        for peer in self.peers:
            if peer.since_ms < 0:
                peer.since_ms = now_ms
            limit_ms = STALE_MS if peer.state == READY else _REASON_MS
            if ticks.since(now_ms, peer.since_ms) >= limit_ms:
                peer.receiver.expire()
                self._set_state(peer, peer.doubt if self._keyed else NO_KEY)
                peer.since_ms = now_ms
                peer.doubt = SILENT

    def poll(self, now_ms: int) -> None:
        if self._quiet_ms < 0:
            self._sent_ms[0] = now_ms
            self._wait(now_ms, (self._place + 1) * SLOT_MS)
        try:
            if self._finder.listen():
                self._hear(now_ms)
            elif ticks.since(now_ms, self._quiet_ms) < self._wait_ms:
                return
            round_ms = ticks.since(now_ms, self._sent_ms[self.sequence % _REMEMBERED])
            least_ms = LONGEST_ROUND_MS if self._quiet_ms == now_ms else SHORTEST_ROUND_MS
            if self._keyed and round_ms >= least_ms:
                self._send(now_ms)
        except OSError:
            self._doubt_all(PORT_LOST)
            # Counted as sent, or an old frame would look young again when the clock wraps.
            if ticks.since(now_ms, self._sent_ms[self.sequence % _REMEMBERED]) >= LONGEST_ROUND_MS:
                self._advance(now_ms)

    def statistics(self, clock: Clock) -> "Iterator[tuple]":
        yield self._name, "frames_sent", self.sequence
        yield self._name, "stray_bytes", self._finder.stray_bytes
        for peer in self.peers:
            yield peer.name, "link", peer.state or "starting"
            ready = peer.state == READY
            yield peer.name, "age_ms", ticks.since(clock.now_ms(), peer.since_ms) if ready else None
            yield peer.name, "accepted", peer.accepted
            yield peer.name, "refused", peer.refused

    def _wait(self, now_ms: int, length_ms: int) -> None:
        self._quiet_ms = now_ms
        self._wait_ms = length_ms

    def _wait_after(self, sender: int, now_ms: int, extra_ms: int) -> None:
        slots = (self._place - sender - 1) % self._count
        # Two stations that sent at once must not do so again.
        if sender == self._place:
            slots += self._place
        self._wait(now_ms, extra_ms + self._gap_ms + slots * SLOT_MS)

    def _hear(self, now_ms: int) -> None:
        finder = self._finder
        sender = -1
        while length := finder.find():
            sender = finder.frame[frames.SENDER_AT] & 15
            self._judge(finder.frame, length, sender, now_ms)
        if sender < 0 or finder.waiting():
            self._wait(now_ms, (self._place + 1) * SLOT_MS + self._gap_ms)
        else:
            self._wait_after(sender, now_ms, 0)

    def _judge(self, frame: bytearray, length: int, sender: int, now_ms: int) -> None:
        if frame[frames.SENDER_AT] >> 4 != self._count or sender >= self._count:
            self._doubt_all(OTHER_SITE)
        elif sender == self._place:
            # Some adapters hear their own frames.
            if differs(frame, frames.STAMP_AT, self._boot, frames.BOOT_BYTES):
                self._doubt_all(SAME_NAME)
        elif self._keyed:
            peer = self.peers[sender - 1 if sender > self._place else sender]
            doubt = self._prove(peer, frame, length, now_ms)
            if doubt:
                peer.doubt = doubt
                peer.refused = ticks.add(peer.refused, 1)

    def _prove(self, peer: Peer, frame: bytearray, length: int, now_ms: int) -> str:
        """Accepts the frame, or gives the reason not to."""
        code_at = length - frames.CODE_BYTES - frames.CRC_BYTES
        self._signer.sign(frame, code_at)
        if differs(frame, code_at, self._signer.code, frames.CODE_BYTES):
            return WRONG_KEY
        if peer.state != READY:
            self._echo(peer, frame)  # or neither end could ever begin
        echo_at = frames.echo_at(peer.place, self._place)
        echoed = frames.sequence_in(frame, echo_at)
        sent_ms = self._sent_ms[echoed % _REMEMBERED]
        if (
            differs(frame, echo_at, self._boot, frames.BOOT_BYTES)
            or not max(0, self.sequence - _REMEMBERED) < echoed <= self.sequence
            or ticks.since(now_ms, sent_ms) >= STALE_MS
        ):
            return ONE_WAY
        sequence = frames.sequence_in(frame, frames.STAMP_AT)
        restarted = peer.sequence < 0 or bool(
            differs(frame, frames.STAMP_AT, peer.boot, frames.BOOT_BYTES)
        )
        if echoed < peer.floor if restarted else sequence <= peer.sequence:
            return ONE_WAY
        if peer.length and (
            length != peer.length or differs(frame, self._check_at, peer.check, frames.CHECK_BYTES)
        ):
            return OTHER_SITE
        if restarted:
            copy(peer.boot, 0, frame, frames.STAMP_AT, frames.BOOT_BYTES)
            # Its former self was dead before our next frame, and so cannot echo that.
            peer.floor = min(self.sequence, ticks.MASK - 1) + 1
        peer.sequence = sequence
        peer.since_ms = sent_ms
        peer.doubt = SILENT
        peer.accepted = ticks.add(peer.accepted, 1)
        self._echo(peer, frame)
        self._set_state(peer, READY)
        peer.receiver.unpack(frame, self._check_at + frames.CHECK_BYTES, now_ms, restarted)
        return ""

    def _echo(self, peer: Peer, frame: bytearray) -> None:
        at = frames.echo_at(self._place, peer.place)
        copy(self._frame, at, frame, frames.STAMP_AT, frames.STAMP_BYTES)

    def _advance(self, now_ms: int) -> None:
        if self.sequence == ticks.MASK:
            # No stamp is used twice, so after years this passes for a restart.
            self._boot[0] = self._boot[0] + 1 & 0xFF
            self.sequence = 0
            for peer in self.peers:
                peer.floor = 0
        self.sequence += 1
        self._sent_ms[self.sequence % _REMEMBERED] = now_ms

    def _send(self, now_ms: int) -> None:
        frame = self._frame
        self._advance(now_ms)
        at = frames.STAMP_AT + copy(frame, frames.STAMP_AT, self._boot, 0, frames.BOOT_BYTES)
        for index in range(4):
            frame[at + index] = self.sequence >> 24 - 8 * index & 0xFF
        self._sender.pack(frame, self._check_at + frames.CHECK_BYTES, now_ms)
        at = len(frame) - frames.CODE_BYTES - frames.CRC_BYTES
        self._signer.sign(frame, at)
        at += copy(frame, at, self._signer.code, 0, frames.CODE_BYTES)
        crc = crc16(frame, 0, at)
        frame[at] = crc & 0xFF
        frame[at + 1] = crc >> 8
        self._finder.forget()
        # A little chance parts even two stations that were given the same name.
        self._wait_after(self._place, now_ms, self._frame_ms + (crc & 7))
        self._port.write(frame)

    def _doubt_all(self, doubt: str) -> None:
        for peer in self.peers:
            peer.doubt = doubt

    def _set_state(self, peer: Peer, state: str) -> None:
        if state != peer.state:
            peer.state = state
            self._note("link", peer.name, state)
