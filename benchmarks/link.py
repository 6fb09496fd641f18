"""A million bad frames against one station, and a wheel at a counting head to lit lamps."""

import itertools
import random
from collections import Counter

from figure import Figure
from reaction import delays_ms, spread

from support.links import Wire, attacks
from wayside.tools.bench.linux import LinuxTarget

FRAMES = 1_000_000


def measure() -> list[Figure]:
    wire = Wire()
    accepted: Counter[str] = Counter()
    for kind, frame in itertools.islice(attacks(wire, random.Random(0)), FRAMES):
        accepted[kind] += wire.ends["main"].accepts(frame)
    each = FRAMES // len(accepted)
    return [
        *(
            Figure(f"Accepted of {each}: {kind}", it, "", at_most=0)
            for kind, it in accepted.items()
        ),
        *spread("Remote wheel to lamps", delays_ms("gmajnice-remote", LinuxTarget, 100), 200, 200),
    ]
