"""What a user's own test gets as its `bench`. docs/bench-tests.md describes it."""

from collections.abc import Collection, Mapping, Sequence

from ..field.agenda import SECOND
from ..field.driver import Driving
from ..field.train import consists
from ..field.wires import Wires
from ..files.problems import choose_from, shown, suggestion
from ..sim.scenario import LONGEST_S
from ..sim.scenario_checks import why_impossible
from ..sim.trace import Value
from . import commands, console, journeys, lines
from .journeys import Journey
from .routes import routes
from .session import Session, Values


class Bench:
    """Names are those of a scenario file, and times are in seconds on the bench's clock."""

    def __init__(self, session: Session) -> None:
        self._session = session

    @property
    def now_s(self) -> float:
        return self._session.now_s

    def __getitem__(self, signal: str) -> Value:
        """What is seen in the field now."""
        self._session.need([signal])
        return self._session.target.field.seen[signal]

    def train(
        self,
        track: str,
        side: str = "a",
        *,
        kmh: float | None = None,
        consist: str | None = None,
        stand_s: float = 0,
    ) -> Journey:
        """Start a train from that side. It runs while the test waits."""
        if not self._session.railway.crossing_tracks():
            raise ValueError("train is for a crossing's tracks, and this site has none. Use drive.")
        way = f"{track} from {side.lower()}"
        known = {f"{it.track} from {it.side[-1]}": it for it in routes(self._session.railway)}
        axles_m = _checked_train(way, known, kmh, consist, stand_s)
        return journeys.send(self._session, known[way], kmh, stand_s, axles_m)

    def drive(
        self, track: str, side: str = "a", *, kmh: float | None = None, consist: str | None = None
    ) -> None:
        """Start a train along a line, or from a line into a station. Its driver obeys signals."""
        arrivals = lines.arrivals(self._session.railway)
        if track in arrivals:
            lines.send_in(self._session, track, kmh, _checked_train(track, arrivals, kmh, consist))
            return
        line = self._session.railway.line
        known = {
            f"{name} from {'a' if way > 0 else 'b'}": way
            for name, it in (line.track if line else {}).items()
            for way in it.ways()
        }
        way = f"{track} from {side.lower()}"
        axles_m = _checked_train(way, [*known, *arrivals], kmh, consist)
        lines.send(self._session, track, known[way], Driving(), kmh, axles_m)

    def command(self, line: str, controller: str | None = None) -> str:
        """Give a signaller's command, and wait. Gives "done", or the code of its refusal."""
        phrase = " ".join(line.split())
        takers = [it.name for it in self._session.target.takers(phrase)]
        if not takers:
            phrases = [one for it in self._session.target.cases for one in it.model.role.phrases]
            raise ValueError(f"no case takes {shown(line)}. {suggestion(phrase, phrases)}")
        if controller is not None and controller not in takers:
            raise ValueError(f"{shown(controller)} does not take that. {choose_from(takers)}")
        return commands.give(self._session, controller or takers[0], phrase)

    def set(self, name: str, on: bool = True) -> None:
        self._session.set(name, on)
        self._let_relays_move()

    def press(self, button: str, *others: str) -> None:
        """Press them together, and release them."""
        self._session.press(button, *others)

    def fault(self, name: str) -> None:
        self._session.fault(name)
        self._let_relays_move()

    def repair(self, name: str) -> None:
        self._session.fault(name, False)
        self._let_relays_move()

    def wait(self, for_s: float) -> None:
        if for_s:
            _check_length(for_s)
            self._session.wait(for_s)

    def until(self, values: Values, within_s: float) -> float:
        """Wait until the values hold together, and give that moment. Fails if they do not."""
        __tracebackhide__ = True
        _check(values, within_s, self._session.target.field)
        found_s = self._session.first(values, self.now_s, self.now_s + within_s)
        if found_s is None:
            found = self._session.differences(values, self.now_s)
            raise AssertionError(f"waited {within_s:g} s for {dict(values)}, and found {found}")
        return found_s

    def holds(self, values: Values, for_s: float) -> None:
        """Wait, and fail if the values ever do not hold."""
        __tracebackhide__ = True
        _check(values, for_s, self._session.target.field)
        from_s = self.now_s
        broken_s = self._session.first(values, from_s, from_s + for_s, hold=False)
        if broken_s is not None:
            found = self._session.differences(values, broken_s)
            raise AssertionError(f"{dict(values)} held for {broken_s - from_s:.2f} s, then {found}")

    def per_minute(self, signal: str, for_s: float) -> float:
        """Wait, and give how often the signal rose."""
        _check_length(for_s)
        return self._session.per_minute(signal, self.now_s, self.now_s + for_s)

    def console(self, request: str, controller: str | None = None) -> list[console.Row]:
        """The rows of a console command that changes nothing."""
        target = self._session.target
        if controller is not None and controller not in target.units:
            remedy = suggestion(controller, target.units)
            raise ValueError(f"there is no controller {shown(controller)}. {remedy}")
        unit = target.units[controller] if controller else target.lead
        return console.ask(self._session, unit, request)

    def _let_relays_move(self) -> None:
        """The test may go on to read an instrument of its own."""
        self._session.wait(self._session.target.blur_us / SECOND)


def _checked_train(
    way: str, ways: Collection[str], kmh: float | None, consist: str | None, stand_s: float = 0
) -> Sequence[float]:
    """Gives its axles."""
    for kind, name, names in (("route", way, ways), ("consist", consist, consists())):
        if name is not None and name not in names:
            raise ValueError(f"there is no {kind} {shown(name)}. {suggestion(name, names)}")
    if not (kmh is None or 1 <= kmh <= 600) or not 0 <= stand_s <= 86_400:
        raise ValueError(f"kmh = {kmh} must be 1 to 600, and stand_s = {stand_s} 0 to 86400.")
    return consists()[consist] if consist else journeys.TEST_TRAIN


def _check(values: Values, length_s: float, field: Wires) -> None:
    """No values, or no time, would make a check that cannot fail."""
    _check_length(length_s)
    if not isinstance(values, Mapping) or not values:
        raise ValueError(f'{values!r} names no values. Write them as in {{"lights": 1}}.')
    for signal, value in values.items():
        if reason := why_impossible(signal, value, field):
            raise ValueError(reason)


def _check_length(length_s: float) -> None:
    if not 0 < length_s <= LONGEST_S:
        raise ValueError(f"a length of {length_s} s must be over 0, and at most {LONGEST_S}.")
