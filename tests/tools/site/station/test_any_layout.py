"""What must hold of any control table, judged by walking the rails of random layouts."""

from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, pairwise
from random import Random
from typing import NamedTuple

import pytest

from support.layouts import example, maze, mirrored, railway, scattered
from wayside.tools.site.station.checks import objections
from wayside.tools.site.station.conflicts import conflicts_of
from wayside.tools.site.station.flank import Flanks
from wayside.tools.site.station.layout import Layout, Lie

# 116 has a way over two derailers, and 258 a flank that a route shares with its overlap.
SEEDS = [*range(30), 116, 258]
OVERLAP_M = 100


class Rail(NamedTuple):
    """Between two spots, each of which is a track and a chainage. The first is the lower."""

    ends: tuple
    section: str
    needs: frozenset  # of points at its ends: name and position

    def far(self, way):
        return self.ends[way > 0]


class Geography:
    """It reads only the Plan, and knows nothing of how routes are derived."""

    def __init__(self, plan):
        self.plan = plan
        self.signals = {
            ((it["track"], it["at_m"]), 1 if it["towards"] == "b" else -1): name
            for name, it in plan.signals.items()
        }
        self.signal_spots = {name: it for it, name in self.signals.items()}
        machines = plan.points | plan.derailers
        self.spots = {name: (it["track"], it["at_m"]) for name, it in machines.items()}
        self.machines = {it: name for name, it in self.spots.items()}
        self.leaving = defaultdict(list)
        straight = {}
        for name, it in plan.points.items():
            tips = self.spots[name]
            if it["branch"] in plan.points:
                middle_m = (tips[1] + self.spots[it["branch"]][1]) / 2
                far = (min(name, it["branch"]), middle_m)
            else:
                ends_m = [
                    m for each in plan.tracks[it["branch"]]["sections"].values() for m in each
                ]
                far = (it["branch"], min(ends_m, key=lambda m, at_m=tips[1]: abs(m - at_m)))
            straight[tips, 1 if far[1] > tips[1] else -1] = name, 0
            self._lay(tips, far, self._section(*tips), {(name, 1)})
        for name, track in plan.tracks.items():
            marks_m = {m for each in track["sections"].values() for m in each}
            spots = [*self.machines, *(it for it, _ in self.signals)]
            marks_m |= {at_m for on, at_m in spots if on == name} | set(self.limits(name).values())
            for low, high in pairwise((name, it) for it in sorted(marks_m)):
                needs = {straight.get((low, 1)), straight.get((high, -1))} - {None}
                self._lay(low, high, self._section(name, (low[1] + high[1]) / 2), needs)

    def _lay(self, one, other, section, needs):
        rail = Rail(tuple(sorted((one, other), key=lambda it: it[1])), section, frozenset(needs))
        for way in (-1, 1):
            self.leaving[rail.far(-way), way].append(rail)

    def _section(self, track, at_m):
        sections = self.plan.tracks[track]["sections"]
        return next(name for name, (low, high) in sections.items() if low < at_m < high)

    def side(self, track, way):
        end = self.plan.tracks.get(track, {}).get("side_b" if way > 0 else "side_a")
        return {"line": end} if isinstance(end, str) and end != "buffer" else end

    def limits(self, track):
        sides = {way: it for way in (-1, 1) if isinstance(it := self.side(track, way), dict)}
        return {
            way: it["shunting_limit_m"] for way, it in sides.items() if "shunting_limit_m" in it
        }

    def follow(self, signal, to_m, lies):
        """The rails from a signal to a chainage. Every machine on the way must be in `lies`."""
        spot, way = self.signal_spots[signal]
        rails = []
        while (to_m - spot[1]) * way > 0:
            if (machine := self.machines.get(spot)) in self.plan.derailers:
                assert lies.get(machine) == 1
            # Points that lie at the very end, or beyond it, are not run over.
            [rail] = [
                it
                for it in self.leaving[spot, way]
                if all(
                    lies.get(name) == lie or (self.spots[name][1] - to_m) * way >= 0
                    for name, lie in it.needs
                )
            ]
            rails.append(rail)
            spot = rail.far(way)
        return rails

    def ways(self, signal, shunting):
        """Every way from a signal to the first thing that ends it, as the spot and the rails."""
        start, way = self.signal_spots[signal]
        waiting = [[it] for it in self.leaving[start, way]]
        while waiting:
            rails = waiting.pop()
            spot = rails[-1].far(way)
            met = self.plan.signals.get(self.signals.get((spot, way)))
            limit = shunting and self.limits(spot[0]).get(way) == spot[1]
            if (
                limit
                or not self.leaving[spot, way]
                or (met and (shunting or met["kind"] != "shunting"))
            ):
                yield spot, rails
            elif shunting or self.machines.get(spot) not in self.plan.derailers:
                waiting += [[*rails, it] for it in self.leaving[spot, way]]

    def flank(self, route):
        """Each rail, and way, from which a vehicle could roll into the route's points unhindered.

        With it, whether something that the route holds stands at the rail's far end.
        """
        held, found = route.positions, {}
        waiting = [
            (rail, way)
            for name, (lie, _) in route.points.items()
            for way in (-1, 1)
            for rail in self.leaving[self.spots[name], way]
            if (name, 1 - lie) in rail.needs
        ]
        while waiting:
            rail, way = waiting.pop()
            if (rail, -way) in found:
                continue
            spot = rail.far(way)
            machine = self.machines.get(spot)
            turned = machine in held and (machine, 1 - held[machine]) in rail.needs
            derailed = machine in self.plan.derailers and held.get(machine) == 0
            stopped = turned or derailed or self.signals.get((spot, -way)) in route.guards
            found[rail, -way] = stopped
            waiting += [] if stopped else [(it, way) for it in self.leaving[spot, way]]
        return found


class Case:
    def __init__(self, plan, parts):
        self.plan, self.geography = plan, Geography(plan)
        self.routes = parts.routes[plan.name]
        self.conflicts = list(map(set, conflicts_of(self.routes)))
        self.ways = [self.geography.signal_spots[it.signal][1] for it in self.routes]
        self.rails, self.overlaps = [], []
        for route, way in zip(self.routes, self.ways, strict=True):
            lies = {name: lie for name, (lie, _) in route.points.items()}
            self.rails.append(self.geography.follow(route.signal, route.end_m, lies))
            beyond = route.end_signal, route.end_m + way * OVERLAP_M, lies
            has_overlap = route.kind != "shunting" and route.end_signal
            self.overlaps.append(self.geography.follow(*beyond) if has_overlap else [])

    def compatible(self):
        pairs = combinations(range(len(self.routes)), 2)
        pairs = [(one, other) for one, other in pairs if other not in self.conflicts[one]]
        return pairs + [it[::-1] for it in pairs]


@cache
def case(seed):
    """The first layout that passes once the signals that are objected to have been taken out."""
    random = Random(seed)
    while True:
        plan = scattered(random)
        while found := objections(parts := railway(plan.text())):
            if any(path[-2] != "signals" or path[-1][0] in "AB" for path, _ in found):
                break
            for path, _ in found:
                plan.signals.pop(path[-1], None)
        else:
            return Case(plan, parts)


def sections(rails):
    return list(dict.fromkeys(it.section for it in rails))


def goes_on(first, second):
    return first.end_signal == second.signal and "shunting" not in (first.kind, second.kind)


def test_the_layouts_have_all_that_is_hard():
    seen = Counter()
    for route in (route for seed in SEEDS for route in case(seed).routes):
        seen.update(it for it in ("variant", "alternative", "escorts") if getattr(route, it))
        seen.update([route.kind, *{"derailer" for it in route.flank_points if it[0] == "K"}])
    assert len(seen) == 7
    assert min(seen.values()) >= 10


@pytest.mark.parametrize("seed", SEEDS)
def test_a_route_holds_the_rails_that_its_points_lead_over(seed):
    it = case(seed)
    for route, way, rails, overlap in zip(it.routes, it.ways, it.rails, it.overlaps, strict=True):
        [behind] = it.geography.leaving[rails[0].far(-way), -way][:1]
        assert route.sections == [one for one in sections(rails) if one != behind.section]
        assert route.overlap == [one for one in sections(overlap) if one != route.sections[-1]]
        if route.end_signal:
            assert it.geography.signals[rails[-1].far(way), way] == route.end_signal


@pytest.mark.parametrize("seed", SEEDS)
def test_the_basic_way_to_each_line_and_shunting_signal_has_the_fewest_points_reverse(seed):
    it = case(seed)
    geography, fewest = it.geography, {}
    for name, signal in it.plan.signals.items():
        way = geography.signal_spots[name][1]
        kinds = ["exit"] * (signal["kind"] == "exit")
        kinds += ["shunting"] * (signal["kind"] == "shunting" or signal.get("shunting", False))
        for kind in kinds:
            for spot, rails in geography.ways(name, kind == "shunting"):
                end, target = geography.side(spot[0], way), geography.signals.get((spot, way))
                if kind == "exit":
                    leaves = not target and isinstance(end, dict) and end.get("departures", True)
                    target = leaves and end["line"]
                entered = [b.section for a, b in pairwise(rails) if a.section != b.section]
                if target and len(set(entered)) == len(entered):
                    turns = len({one for rail in rails for one in rail.needs if one[1]})
                    passed = (geography.machines.get(rail.far(way)) for rail in rails)
                    turns += sum(one in it.plan.derailers for one in passed)
                    key = name, kind, target
                    fewest[key] = min(turns, fewest.get(key, turns))
    assert fewest == {
        (route.signal, route.kind, route.line or route.end_signal): sum(
            route.running_points.values()
        )
        for route in it.routes
        if route.kind != "entry" and not route.variant and (route.line or route.end_signal)
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_routes_that_do_not_conflict_share_no_rail_and_agree_on_all_points(seed):
    it = case(seed)
    rails, overlaps = (list(map(set, each)) for each in (it.rails, it.overlaps))
    lies = [route.positions for route in it.routes]
    for one, other in it.compatible():
        first, second = it.routes[one], it.routes[other]
        told = first.title, second.title
        assert one not in it.conflicts[other], told
        assert rails[one].isdisjoint(rails[other]), told
        assert all(lies[other].get(name, lie) == lie for name, lie in lies[one].items()), told
        shared = overlaps[one] & (rails[other] | overlaps[other])
        assert not shared or it.ways[one] == it.ways[other], told
        if not (goes_on(first, second) or goes_on(second, first)):
            # A movement that waits in an overlap is detected there, and leaves it.
            waits_in = it.rails[other][0].section
            assert {rail.section for rail in shared} <= {waits_in} - set(second.sections), told


@pytest.mark.parametrize("seed", SEEDS)
def test_nothing_reaches_a_flank_but_past_what_the_route_holds(seed):
    it = case(seed)
    flanks = [it.geography.flank(route) for route in it.routes]
    for route, flank in zip(it.routes, flanks, strict=True):
        watched = {*route.sections, *route.overlap, *route.flank_space}
        watched |= {rail.section for (rail, _), stopped in flank.items() if stopped}
        for (rail, way), stopped in flank.items():
            spot = rail.far(-way)
            assert rail.section in watched, route.title
            assert stopped or (spot, way) not in it.geography.signals, route.title
    for one, other in it.compatible():
        movement = ((rail, it.ways[other]) for rail in it.rails[other])
        assert flanks[one].keys().isdisjoint(movement), (one, other)


def table(text):
    [routes] = railway(text).routes.values()
    return {
        route.title: vars(route)
        | {"end_m": abs(route.end_m), "joints_m": [abs(it) for it in route.joints_m]}
        | {"flank_space": set(route.flank_space), "conflicts": {routes[it].title for it in others}}
        for route, others in zip(routes, conflicts_of(routes), strict=True)
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_a_station_seen_from_the_other_side_has_the_same_table(seed):
    text = case(seed).plan.text()
    assert not objections(railway(mirrored(text)))
    assert table(mirrored(text)) == table(text)


def test_so_has_the_junction():
    text = example("junction-station").partition("[railway.crossing]")[0]
    assert table(mirrored(text)) == table(text)


def test_of_countless_ways_only_the_basic_one_and_three_variants_are_routes():
    # Each of three entry signals reaches each of three exit signals, which lead onto their lines.
    ways = Counter(it.ends for it in railway(maze(3, 100)).routes["maze"])
    assert sorted(ways.values()) == [1] * 3 + [4] * 9


def test_what_guards_both_a_section_and_the_overlap_outlasts_both():
    """The overlap goes by time, perhaps while the train's tail is still on the points."""
    found = []
    for seed in SEEDS:
        [station] = railway(case(seed).plan.text()).station.values()
        flanks = Flanks(Layout(station))
        for route in case(seed).routes:
            last, needs = len(route.sections) - 1, defaultdict(set)
            for name, (position, step) in route.points.items():
                for it in flanks.of(Lie(name, position), route.positions):
                    needs[it[0]].add(step > last)
            steps = route.guards | {name: it[1] for name, it in route.flank_points.items()}
            both = [it for it in steps if len(needs[it]) == 2 and it not in route.points]
            found += [steps[it] == last for it in both]
    assert set(found) == {True}
