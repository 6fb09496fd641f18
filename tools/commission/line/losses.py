"""Links and cases, each lost in turn."""

from collections.abc import Iterator

from ...testing import rest
from .subject import LOSS_S, LineScript, LineSubject, aspects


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
        script.comes_back(block, name)
        script.shows("The report ends with no reset", it.normal)
        yield script
    for block in it.one_for_each_case():
        name = next(iter(block.signals))
        script = LineScript(f"Case {block.case} dies")
        it.open_way(script, block)
        # A rig cannot reach inside a case.
        crash = f"{block.case}.crash"
        death = crash if crash in it.target.field.faults else f"{block.case}.power"
        script.fault("Kill its controller." if death == crash else "Cut its power.", death)
        at_stop = {f"{name}.aspect": "stop", **it.train_stops([name], 1)}
        script.within(f"{name} shows stop", at_stop, it.limits.between(0, LOSS_S))
        if rear := it.in_rear(name):
            script.within(
                f"{rear} shows stop", aspects([rear], "stop"), it.limits.between(0, LOSS_S)
            )
        script.wait(it.target.power_off_s)
        script.fault("Start it again.", death, on=False, mark="started")
        script.do("Wait for it.", lambda session, _: rest.await_start(session))
        if block.heads:
            script.stays(f"{name} waits for a reset", aspects([name], "stop"), "started")
        else:
            script.comes_back(block, name)
        yield script
