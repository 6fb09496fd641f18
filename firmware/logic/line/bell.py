"""The train-announcing bell: one ring for a train towards side B, two for one towards side A."""

from ..patterns import OFF, ON
from ..rack import Element, Rack
from .mail import hear, tell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .blocks import Block
    from .line_track import LineTrack

RING_MS = 3000
GAP_MS = 1000
# Between two announcements, so that one ring and another are not taken for two.
PAUSE_MS = 4000
# Long enough to reach the last case, and to outlast a short loss of a link.
NEWS_MS = 10_000

_QUIET, _FIRST_OF_TWO, _GAP, _LAST_RING, _PAUSE = range(5)


class Departure(Element):
    """At a station: a train has left on this track."""

    STATE = ("news",)

    def __init__(self, rack: Rack, track: str) -> None:
        super().__init__(rack, track + ".departed")
        self._tell = tell(rack, self.name)
        self._lasting = rack.timer(NEWS_MS)
        self.news = 0

    def step(self, leaving: bool) -> None:
        """A long train goes on leaving, and is announced once."""
        if leaving:
            self.news = 1
        if self._lasting.run_while(self.news and not leaving):
            self.news = 0
            self._lasting.run_while(False)
        self.outputs[self._tell] = ON if self.news else OFF


class Bell(Element):
    STATE = ("known", "owed", "stage")

    def __init__(self, rack: Rack, origins: list, own: "dict[str, Departure]") -> None:
        """Each origin is (track, station, way). `own` are the departures at this very case."""
        super().__init__(rack, "announcing_bell")
        self._origins = [
            (own[track], -1, way)
            if not case
            else (None, hear(rack, case, track + ".departed"), way)
            for track, case, way in origins
        ]
        self._ring = rack.output("announcing_bell")
        self._ringing = rack.timer(RING_MS)
        self._gap = rack.timer(GAP_MS)
        self._pause = rack.timer(PAUSE_MS)
        self.known = self.owed = 0  # a bit for each origin
        self.stage = _QUIET

    def step(self) -> None:
        if self._ringing.expired() or self._gap.expired() or self._pause.expired():
            self.stage = (self.stage + 1) % (_PAUSE + 1)
        bit = 1
        for departure, index, way in self._origins:
            if departure or self.fresh[index]:
                news = bit if (departure.news if departure else self.inputs[index]) else 0
                self.owed |= news & ~self.known
                self.known = self.known & ~bit | news
            if self.owed & bit and self.stage == _QUIET:
                self.owed &= ~bit
                self.stage = _LAST_RING if way > 0 else _FIRST_OF_TWO
            bit <<= 1
        ringing = self.stage == _FIRST_OF_TWO or self.stage == _LAST_RING
        self._ringing.run_while(ringing)
        self._gap.run_while(self.stage == _GAP)
        self._pause.run_while(self.stage == _PAUSE)
        self.outputs[self._ring] = ON if ringing else OFF


class Announcing:
    """A station's departures, and a case's bell. A case may have either or both."""

    def __init__(
        self, rack: Rack, config: dict, blocks: "dict[str, Block]", lines: "list[LineTrack]"
    ) -> None:
        self._departures = [
            (Departure(rack, track), blocks[section], lines[index], way)
            for index, track, section, way in config["departures"]
        ]
        own = {it[2].name: it[0] for it in self._departures}
        self._bell = Bell(rack, config["origins"], own) if config["origins"] else None

    def step(self) -> None:
        for departure, block, line, way in self._departures:
            departure.step(block.arrival and line.last_way == way)
        if self._bell:
            self._bell.step()
