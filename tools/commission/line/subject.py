"""The line under test, and the sequences that many of its items share."""

from collections.abc import Iterator

from ...field.agenda import SECOND
from ...sim.target import Target
from ...site.line_plan import Block, blocks_of
from ...testing import stations
from ...testing.session import Session, Values
from ..limits import Limits
from ..script import Script
from ..sheet import Limit, Marks, Measured

STOP_S = 0.1
FOLLOW_S = 0.5
# A link's values are stale within this.
LOSS_S = 1.0
SETTLED_S = 8


class LineScript(Script):
    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.procedure.on_the_line = True

    def command(self, case: str, phrase: str, outcome: str = stations.DONE, mark: str = "") -> None:
        found: dict[str, str] = {}

        def give(session: Session, _: Marks) -> None:
            found["outcome"] = stations.give(session, case, phrase)
            session.wait(1)  # for the other station to hear of it

        self.do(f"At {case}: {phrase}.", give, mark)
        text = "It is carried out" if outcome == stations.DONE else "It is refused"
        self.check(text, Limit(exactly=outcome), lambda *_: found["outcome"])

    def counted(self, case: str, phrase: str, counter: str, mark: str = "") -> None:
        signal = f"{case}.{counter}"

        def note(session: Session, marks: Marks) -> None:
            marks[signal] = float(session.target.field.seen[signal])

        self.do(f"Read the counter {counter} at {case}.", note)
        self.command(case, phrase, mark=mark)
        self.check(
            "The counter has gone up by",
            Limit(1, 1, ""),
            lambda session, marks: float(session.target.field.seen[signal]) - marks[signal],
        )

    def comes_back(self, block: Block, name: str) -> None:
        if block.is_exit:
            self.wait(3)
            self.stays(f"{name} waits for a new command", aspects([name], "stop"), "now", 3)
        else:
            self.shows(f"{name} shows clear by itself", aspects([name], "clear"))

    def shows(self, text: str, values: Values) -> None:
        """Once things have settled, whether or not it was so before."""

        def measure(session: Session, _: Marks) -> Measured:
            if session.first(values, session.now_s, session.now_s + SETTLED_S) is None:
                return session.differences(values, session.now_s)
            return "yes"

        self.check(text, Limit(exactly="yes"), measure)


class LineSubject:
    def __init__(self, target: Target) -> None:
        self.target = target
        self.railway = target.site.file.railway
        self.line = self.railway.the_line
        self.blocks = blocks_of(self.railway)
        self.limits = Limits(target.blur_us / SECOND)
        # Reports pass from case to case.
        self.report = self.limits.report(self.line.proving_s + 0.2 * len(self.line.cases))
        self.normal, self.disturbed, self.failed = (
            {f"{it}.status": status for it in self.line.stations}
            for status in ("normal", "disturbance", "failure")
        )

    def ways(self, *workings: str) -> Iterator[tuple[str, int, list[Block]]]:
        for name, track in self.line.track.items():
            for way in track.ways() if not workings or track.working in workings else ():
                yield name, way, self.along(name, way)

    def along(self, track: str, way: int) -> list[Block]:
        return [it for it in self.blocks if (it.track, it.way) == (track, way)]

    def signals(self) -> Iterator[tuple[Block, str]]:
        return ((block, name) for block in self.blocks for name in block.signals)

    def one_for_each_case(self) -> list[Block]:
        return list({block.case: block for block in reversed(self.blocks)}.values())[::-1]

    def in_rear(self, signal: str) -> str | None:
        return next((next(iter(it.signals)) for it in self.blocks if it.ahead == signal), None)

    def has(self, case: str, point: str) -> bool:
        wiring = self.target.site.file.wiring[case]
        return point in wiring.inputs or point in wiring.outputs

    def obtain(self, script: LineScript, track: str, way: int) -> None:
        if self.line.track[track].two_way or self.line.track[track].working == "consent":
            text = f"Obtain track {track} for a train from {self.line.origin(way)}."
            script.do(text, lambda session, _: stations.obtain(session, track, way))

    def open_way(self, script: LineScript, block: Block, signal: str = "") -> list[str]:
        """Gives the signals that then show clear. `signal` chooses among exit signals."""
        blocks = self.along(block.track, block.way)
        names = [signal if signal in it.signals else next(iter(it.signals)) for it in blocks]
        self.obtain(script, block.track, block.way)
        entry = blocks[-1].ahead
        script.set(f"The station clears {entry}.", f"{entry}.proceed")
        if blocks[0].is_exit:
            script.command(blocks[0].case, f"clear {names[0]}")
        script.shows(f"{', '.join(names)}: clear", aspects(names, "clear"))
        script.wait(1)
        return names


def aspects(signals: list[str], aspect: str) -> dict[str, str]:
    return {f"{it}.aspect": aspect for it in signals}


def heading(track: str, way: int) -> str:
    return f"Track {track}, {'A to B' if way > 0 else 'B to A'}"
