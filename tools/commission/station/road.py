"""A level crossing in the station, as its routes and sections work it."""

from collections.abc import Iterator

from ...testing import operator
from ..limits import EARLY_S, REACTION_S, REPORT_S
from ..line.subject import aspects
from ..script import BEFORE
from . import movements
from .script import StationScript
from .subject import BETWEEN_EXITS_S, StationSubject


def road(it: StationSubject) -> Iterator[StationScript]:
    if not (crossing := it.road):
        return
    at_rest = operator.at_rest(crossing)
    opening_s = crossing.switch_off_delay_s + crossing.raising_s * bool(crossing.barriers)
    for route in it.routes:
        if route.road_step is None:
            continue
        script, entered = it.script(route.title), [name for name, _ in movements.places(it, route)]
        movements.open_line(it, script, route)
        script.lay(route.positions)
        it.prepare(script, route)
        script.give(route.phrase, mark="asked")
        limit = it.limits.between(0, BETWEEN_EXITS_S + (route.variant + 1) * REPORT_S)
        script.within("The road signals come on", {"lights": 1}, limit, mark="lit")
        if crossing.barriers:
            script.within("The barriers are down", it.closed, it.limits.timed(it.closing_s), "lit")
        it.clears(script, route)
        script.span("Warning before its signal", it.limits.at_least(it.closing_s), "lit", "cleared")
        script.stays(
            "It showed stop till then", aspects([route.signal], "stop"), "asked", BEFORE + "cleared"
        )
        movements.send(it, script, route)
        beyond = entered[route.road_step + 1 :]
        until = f"into {beyond[0]}" if beyond else f"in {entered[-1]}"
        script.stays("The road stays closed for the train", it.closed, "cleared", until)
        if beyond:
            passing_s = movements.COACH[-1] * 3.6 / movements.speed_kmh(it, route)
            longest_s = passing_s + it.station.shunt_delay_s + opening_s + 2 * REACTION_S
            script.within(
                "It opens behind it", at_rest, it.limits.between(opening_s, longest_s), until
            )
        yield script
    for name in filter(
        None, (each.section_at(crossing.chainage_m) for each in it.station.track.values())
    ):
        script = it.script(f"A vehicle in {name}, with no route")
        it.occupy(script, name)
        script.within("The road signals come on", {"lights": 1}, it.limits.reaction())
        script.wait(it.closing_s)
        script.shows("The road is closed", it.closed)
        it.occupy(script, name, on=False)
        delay_s = it.station.shunt_delay_s + opening_s
        script.within(
            "It opens", at_rest, it.limits.between(delay_s - EARLY_S, delay_s + 2 * REACTION_S)
        )
        yield script
