"""Lamps, sections, links and supplies, each failed in turn."""

from collections.abc import Iterator

from ...site.line_plan import Block
from ...site.line_points import COLOURS
from ...testing import stations
from ..sheet import Limit
from .passages import GONE, await_mark, depart
from .subject import FOLLOW_S, LOSS_S, LineScript, LineSubject, aspects, heading

SHORT_BREAK_S, BREAK_LIMIT_S = 1.5, 2


def lamps(it: LineSubject) -> Iterator[LineScript]:
    for block, name in it.signals():
        yield _fallback(it, block, name)
        script = LineScript(f"{name}: a welded green")
        it.open_way(script, block, name)
        script.fault("Bridge the green's contact.", f"{name}.green.welded")
        script.fault("Cut the next signal off.", *_cutting(it, block))
        script.shows("The red burns", {f"{name}.red": 1})
        if rear := it.in_rear(name):
            script.shows(f"{rear} is held at stop", aspects([rear], "stop"))
        script.fault("Restore the next signal.", *_cutting(it, block), on=False)
        script.wait(3)
        script.stays(
            "The signal stays at stop, and is reported",
            aspects([name], "stop") | it.failed,
            "now",
            3,
        )
        yield script


def _cutting(it: LineSubject, block: Block) -> list[str]:
    """The faults that leave a signal with a dark one ahead."""
    endings = ("dark",) if block.is_last else (*COLOURS, "aux_red")
    return [f"{block.ahead}.{ending}" for ending in endings]


def _fallback(it: LineSubject, block: Block, name: str) -> LineScript:
    script = LineScript(f"{name}: filaments and the fallback")
    it.open_way(script, block, name)
    proving = it.limits.between(0, it.line.proving_s + 0.3)
    for fault in (
        *(f"{colour}.{one}" for colour in COLOURS for one in ("main", "reserve")),
        "aux_red",
    ):
        if it.has(block.case, f"{name}.{fault}"):
            script.fault(f"Break {name}.{fault}.", f"{name}.{fault}", mark="broken")
            script.within("A disturbance is reported", it.disturbed, it.report)
            script.fault("Mend it.", f"{name}.{fault}", on=False)
            script.within("The report ends", it.normal, it.report)
            script.stays("The signal has shown clear", aspects([name], "clear"), "broken")
    script.fault("Break both filaments of the green.", f"{name}.green")
    script.within("The yellow lights", aspects([name], "caution"), proving)
    script.within("A failure is reported", it.failed, it.report)
    for station in it.line.stations:
        if it.has(station, f"panel.{name}.fault"):
            script.shows(f"{station} sees which signal", {f"{station}.panel.{name}.fault": 1})
    script.fault("Break the yellow.", f"{name}.yellow")
    script.within(
        "The red lights", {f"{name}.red": 1, f"{name}.train_stop": 1}, proving, mark="red"
    )
    if rear := it.in_rear(name):
        follow = it.limits.between(0, FOLLOW_S)
        script.within(f"{rear} shows caution", aspects([rear], "caution"), follow, "red")
    script.fault("Break the red.", f"{name}.red")
    script.shows("The auxiliary red lights", {f"{name}.aux_red": 1, f"{name}.aspect": "stop"})
    script.wait(2)
    script.fault("Break the auxiliary red.", f"{name}.aux_red")
    if rear:
        script.within(f"{rear} shows stop", aspects([rear], "stop"), it.limits.between(0, FOLLOW_S))
    script.fault("Mend them all.", *(f"{name}.{each}" for each in (*COLOURS, "aux_red")), on=False)
    _comes_back(script, block, name)
    return script


def _comes_back(script: LineScript, block: Block, name: str) -> None:
    if block.is_exit:
        script.wait(3)
        script.stays(f"{name} waits for a new command", aspects([name], "stop"), "now", 3)
    else:
        script.shows(f"{name} shows clear by itself", aspects([name], "clear"))


def sections(it: LineSubject) -> Iterator[LineScript]:
    for block in (each for each in it.blocks if each.stretch):
        script = LineScript(f"{block.name}, {heading(block.track, block.way)}: a reset")
        name = it.open_way(script, block)[it.along(block.track, block.way).index(block)]
        _disturb(script, block)
        script.stays(f"{name} is at stop", aspects([name], "stop"), "now", 5)
        script.shows("A failure is reported", it.failed)
        # The station furthest from the first signal, so that the command crosses the links.
        station = it.line.origin(-block.way)
        script.counted(station, f"reset {block.name}", f"{block.name}.resets")
        for other in _sharing(it, block):
            script.command(station, f"reset {other}")
        _comes_back(script, block, name)
        script.shows("The report ends", it.normal)
        yield script
    for _, _, blocks in it.ways():
        if blocks[0].heads and not blocks[0].is_exit:
            yield _sweep(it, blocks)


def _disturb(script: LineScript, block: Block) -> None:
    fault = f"{block.head_at(0)}.wire" if block.heads else f"{block.name}.rail"
    text = "Cut its first head's cable." if block.heads else "Shunt it, as a train would."
    script.fault(text, fault)
    script.wait(2)
    script.fault("Undo that.", fault, on=False)
    script.wait(3)


def _sharing(it: LineSubject, block: Block) -> list[str]:
    """The other sections that its first head disturbs."""
    head = block.head_at(0)
    return list(
        dict.fromkeys(b.name for b in it.blocks if head in b.heads and b.name != block.name)
    )


def _sweep(it: LineSubject, blocks: list[Block]) -> LineScript:
    block, station = blocks[0], it.line.origin(blocks[0].way)
    name, reset = next(iter(block.signals)), f"reset {block.name}"
    script = LineScript(f"{block.name}: a train inside, and a sweep")
    it.open_way(script, block)
    _disturb(script, block)
    depart(script, blocks)
    await_mark(script, "The train is inside.", f"into {block.name}", 4)
    script.command(station, reset, "last-count-inward")
    script.counted(station, f"{reset} sweep", f"{block.name}.resets", mark="swept")
    await_mark(script, "The train leaves the line.", GONE)
    script.stays("The train that was inside has swept nothing", aspects([name], "stop"), "swept")
    script.command(station, f"{reset} sweep")
    script.command(station, f"on-sight {name}")
    depart(script, blocks)
    script.within(
        "The authority ends with the train's passing",
        {f"{name}.train_stop": 1},
        it.limits.reaction(),
        f"into {block.name}",
    )
    text = f"{name} shows stop until the second train has swept the section"
    script.stays(text, aspects([name], "stop"), "swept", f"out of {block.name}")
    script.shows("It then clears", {f"{name}.train_stop": 0})
    return script


def losses(it: LineSubject) -> Iterator[LineScript]:
    wiring = it.target.site.file.wiring
    for block in it.blocks:
        if block.ahead_signal.case == block.case:
            continue
        beyond = it.line.cases[it.line.cases.index(block.case) + block.way]
        [link] = wiring[block.case].link.keys() & wiring[beyond].link.keys()
        name = next(iter(block.signals))
        script = LineScript(f"{name}: link {link} is cut")
        it.open_way(script, block)
        script.fault("Cut the link.", f"{block.case}.link.{link}")
        script.within(f"{name} shows stop", aspects([name], "stop"), it.limits.between(0, LOSS_S))
        script.shows("Both stations report a failure", it.failed)
        script.fault("Join it again.", f"{block.case}.link.{link}", on=False)
        _comes_back(script, block, name)
        script.shows("The report ends with no reset", it.normal)
        yield script
    for block in _one_for_each_case(it):
        name = next(iter(block.signals))
        script = LineScript(f"Case {block.case} dies")
        it.open_way(script, block)
        script.fault("Kill its controller, with its outputs as they are.", f"{block.case}.crash")
        at_stop = {f"{name}.aspect": "stop", f"{name}.train_stop": 1}
        script.within(f"{name} shows stop", at_stop, it.limits.between(0, LOSS_S))
        if rear := it.in_rear(name):
            script.within(
                f"{rear} shows stop", aspects([rear], "stop"), it.limits.between(0, LOSS_S)
            )
        script.fault("Start it again.", f"{block.case}.crash", on=False, mark="started")
        script.do("Wait for it.", lambda session, _: stations.await_start(session))
        if block.heads:
            script.stays(f"{name} waits for a reset", aspects([name], "stop"), "started")
        else:
            _comes_back(script, block, name)
        yield script


def _one_for_each_case(it: LineSubject) -> list[Block]:
    return list({block.case: block for block in reversed(it.blocks)}.values())[::-1]


def power(it: LineSubject) -> Iterator[LineScript]:
    for block in _one_for_each_case(it):
        case, name = block.case, next(iter(block.signals))
        script = LineScript(f"Case {case}: its supplies")
        it.open_way(script, block)
        for source, text, reported in (
            ("mains", "Switch the mains off.", it.disturbed),
            ("battery", "Weaken the battery.", it.failed),
        ):
            if it.has(case, source):
                script.fault(text, f"{case}.{source}", mark="lost")
                script.within("It is reported", reported, it.report)
                script.fault("Undo that.", f"{case}.{source}", on=False)
                script.within("The report ends", it.normal, it.report)
                script.stays(f"{name} has shown clear", aspects([name], "clear"), "lost")
        if it.has(case, "supply"):
            _breaks(it, script, block, name)
        yield script
    for case in it.line.diesels:
        script = LineScript(f"The diesel at {case}")
        running = f"{case}.diesel"
        for verb, level in (("start", 1), ("stop", 0)):
            script.command(case, f"diesel {verb}")
            script.wait(10 * level)
            script.shows(f"It {verb}s", {running: level})
        script.fault("Switch the mains off.", f"{case}.mains")
        script.within("It takes over by itself", {running: 1}, Limit(high=20))
        yield script


def _breaks(it: LineSubject, script: LineScript, block: Block, name: str) -> None:
    supply = f"{block.case}.supply"
    script.fault(f"Break the proceed supply for {SHORT_BREAK_S} s.", supply, mark="break")
    script.wait(SHORT_BREAK_S)
    script.fault("Restore it.", supply, on=False)
    script.wait(2)
    script.stays("The red has stayed dark", {f"{name}.red": 0} | it.normal, "break")
    script.shows(f"{name} shows clear", aspects([name], "clear"))
    script.fault("Break it for longer.", supply)
    limit = it.limits.between(BREAK_LIMIT_S, BREAK_LIMIT_S + 0.3)
    script.within(f"{name} shows stop", aspects([name], "stop"), limit)
    script.fault("Restore it.", supply, on=False)
    _comes_back(script, block, name)


def night(it: LineSubject) -> Iterator[LineScript]:
    dimmed = [f"{case}.night" for case in it.line.cases if it.has(case, "night")]
    for station in it.line.stations if dimmed else ():
        script = LineScript(f"From {station}")
        names = it.open_way(script, it.blocks[0])
        script.command(station, "lamps night", mark="night")
        script.shows("Every case switches to night", dict.fromkeys(dimmed, 1))
        script.command(station, "lamps day")
        script.shows("Every case switches to day", dict.fromkeys(dimmed, 0))
        script.stays("No aspect has changed", aspects(names, "clear"), "night")
        yield script


def by_eye(it: LineSubject) -> Iterator[LineScript]:
    """Current alone cannot show that two wires are exchanged at a signal's head."""
    for _, name in it.signals():
        script = LineScript(f"At signal {name}")
        for aspect, lamp in (("stop", "red"), ("caution", "yellow"), ("clear", "green")):
            script.person(
                f"While the console says {aspect}, look: which lamp is lit?", f"only the {lamp}"
            )
        script.person("With the red's lamp taken out, look", "the auxiliary red is lit")
        script.person(
            "Test the train stop's magnet at stop, at proceed and with no power",
            "active, lifted, active",
        )
        for time in ("day", "night"):
            script.person(f"The voltage at the green's lamp by {time}", Limit(unit="V"))
        yield script
