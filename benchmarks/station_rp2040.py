"""loop-station on an emulated Pico: routes by buttons and console, and a train through them."""

from block_rp2040 import console_values
from figure import Figure

from support.boards import firmware
from wayside.tools.field.agenda import SECOND
from wayside.tools.field.train import Removal, Run
from wayside.tools.lockstep.rp2040 import Rp2040Target
from wayside.tools.sim.player import Player
from wayside.tools.site.load import load_site

# A long train, since only the order of the sections matters here, and emulated time is dear.
AXLES_M, KMH = [0, 300], 600


def measure() -> list[Figure]:
    target = Rp2040Target(load_site("loop-station"), None, firmware())
    player, seen = Player(target), target.field.seen
    changes: dict[tuple[str, int | str], int] = {}

    def wait(length_s: float) -> None:
        target.run_until(target.agenda.now_us + round(length_s * SECOND))

    def note(name: str, value: int | str) -> None:
        changes.setdefault((name, value), target.agenda.now_us)

    with player.switched_on():
        player.bring_to_rest()
        for on in (True, False):
            for button in ("A", "2"):
                target.field.inputs[f"loop.panel.{button}"].set(on)
            wait(1)
        target.command("route 2 east")
        wait(6)
        assert seen["A.aspect"] == seen["C2.aspect"] == "caution"
        seen.watchers.append(note)
        target.field.add_train("1", 900, AXLES_M, [Run(3400, KMH), Removal()])
        wait(17)
        for command in ("route east 1", "route 1 west"):
            target.command(command)
            wait(1)
        wait(5)
        assert seen["B.aspect"] == seen["D1.aspect"] == "clear"
        target.field.faults["W1.trailed"].set(True)
        wait(2)
        found = console_values(target, target.lead, "scan")
        found |= console_values(target, target.lead, "version")
        target.field.faults["bus"].set(True)
        wait(2)
        lost_us = console_values(target, target.lead, "scan")["longest_us"]
    stop_us = changes["A.aspect", "stop"] - changes["WP.occupied", 1]
    return [
        Figure("Longest scan since reset", found["longest_us"] / 1000, "ms", 10),
        Figure("The same after losing every module", lost_us / 1000, "ms", 10),
        Figure("Free heap", round(found["heap_free"] / 1000), "kB", at_least=24),
        Figure("First axle to stop", round(stop_us / 1000), "ms", 500),
    ]
