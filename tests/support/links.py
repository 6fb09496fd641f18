"""Real stations on a stepped clock, and frames made by hand from docs/link.md."""

import hmac
import struct

from pymodbus.framer import FramerRTU

from support import sites
from wayside.drivers.link.cargo import Receiver, Sender
from wayside.drivers.link.station import Station
from wayside.hal.linux.signer import HmacSigner

KEY = bytes(range(32))
WRAP = 1 << 30


def with_crc(body):
    return body + FramerRTU.compute_CRC(body).to_bytes(2, "big")


def signed(body, key=KEY, label=b"wayside-link 1\nNPr 571.8 Gmajnice\npair"):
    link_key = hmac.digest(key, label, "sha256")
    return with_crc(body + hmac.digest(link_key, body, "sha256")[:8])


class End(Sender, Receiver):
    """A station with its port. Its cargo is a number, and `got` lists what it accepted."""

    def __init__(self, wire, config, boot, key):
        self.wire, self.config = wire, config
        self.length = config["length"] - 25 - 8 * len(config["peers"])
        self.value, self.got, self.notes, self.sent = 0, [], [], []
        self.unread = bytearray()
        self.expired_ms, self.sent_ms = [], {}
        self.running, self.port_lost = True, False
        receivers = [self] * len(config["peers"])
        self.station = Station(self, self, HmacSigner(), config, boot, self, receivers)
        if key:
            self.station.use_key(key)

    def note(self, kind, subject, detail):
        self.notes.append(detail)

    def states(self):
        return [peer.state for peer in self.station.peers]

    def pack(self, frame, at, now_ms):
        self.value += 1
        struct.pack_into(">H", frame, at, self.value & 0xFFFF)

    def unpack(self, frame, at, now_ms, restarted):
        self.got.append((struct.unpack_from(">H", frame, at)[0], restarted))

    def expire(self):
        self.expired_ms.append(self.wire.now_ms)

    def readinto(self, buffer):
        if self.port_lost:
            raise OSError
        count = min(len(buffer), len(self.unread))
        buffer[:count] = self.unread[:count]
        del self.unread[:count]
        return count

    def write(self, data):
        self.sent.append(bytes(data))
        self.sent_ms[bytes(data[3:11])] = self.wire.now_ms
        self.wire.put(self, bytes(data))

    def accepts(self, data):
        """Whether these bytes, arriving now, give it anything."""
        before = len(self.got)
        self.unread += data + bytes(120)
        while self.unread:
            self.station.poll(self.wire.now_ms % WRAP)
        return len(self.got) > before


class Wire:
    """Bytes take their time, and those that overlap are spoilt. `tap` may change each frame."""

    def __init__(self, example="gmajnice", *edits, start_ms=WRAP - 2000):
        self.site = sites.site(example, *edits)
        self.now_ms = start_ms
        self.tap = lambda end, frame: frame
        self.echo = False
        self.collisions = self._boots = 0
        self._on_the_wire = []
        self.ends = {}
        for name in self.site.sealed:
            self.start(name)

    def start(self, name, key=KEY, site=None, called=None):
        self._boots += 1
        [config] = (site or self.site).configuration(called or name).wiring["links"]
        self.ends[name] = End(self, config, struct.pack(">I", self._boots), key)
        return self.ends[name]

    def put(self, end, frame):
        byte_ms = 10_000 / end.config["baud"]
        if frame := self.tap(end, frame):
            self._on_the_wire.append([end, frame, self.now_ms, byte_ms, 0])

    def run(self, length_ms):
        for _ in range(length_ms):
            self.now_ms += 1
            self._carry()
            for end in self.ends.values():
                if end.running:
                    if not self.now_ms % 10:
                        end.station.read(self.now_ms % WRAP)
                    end.station.poll(self.now_ms % WRAP)
        return self

    def _carry(self):
        talking = [it[0] for it in self._on_the_wire]
        self.collisions += len(talking) > 1
        for sending in list(self._on_the_wire):
            source, frame, from_ms, byte_ms, done = sending
            sending[4] = int((self.now_ms - from_ms) / byte_ms)
            piece = frame[done : sending[4]]
            for end in self.ends.values():
                if end.running and (end not in talking or (self.echo and end is source)):
                    end.unread += piece if len(talking) == 1 else bytes(len(piece))
            if sending[4] >= len(frame):
                self._on_the_wire.remove(sending)


def attacks(wire, generator):
    """Endless (kind, frame) against `main`, whose link is up again before each hundred."""
    main = wire.ends["main"]
    seen, count = [], 0
    while True:
        count += 1
        twin = wire.start("twin") if count % 50 == 0 else wire.ends["twin"]
        wire.run(400)
        while main.states() != ["ready"] or main.got[-1][0] != twin.value:
            wire.run(10)
        seen = [*seen[-2000:], *twin.sent[-4:]]
        held = []
        wire.tap = lambda end, frame, held=held, twin=twin: (
            held.append(frame) if end is twin else frame
        )
        while not held:
            wire.run(1)
        wire.tap = lambda end, frame: frame
        # It would be accepted as it is, so each attack is refused for what was done to it.
        [good] = held
        for _ in range(100):
            spoilt = bytearray(good)
            for place in generator.sample(range(len(good) - 2), generator.randint(1, 4)):
                spoilt[place] ^= generator.randint(1, 255)
            yield "damaged", bytes(spoilt)
            yield "altered, with a right CRC", with_crc(bytes(spoilt[:-2]))
            yield "replayed", generator.choice(seen)
            yield "forged", signed(good[:-10], generator.randbytes(32))
        assert main.accepts(good)
