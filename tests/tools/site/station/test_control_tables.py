"""The control tables of the examples, as the rules give them from the geography.

A route's first line has its command, signal, sections, points and the section with the road.
`overlap` lists sections and points. `flank` lists points, signals at stop, then clear sections.
Points and derailers are + when normal and - when reverse.
"""

import re
from itertools import combinations

import pytest

from support import layouts
from wayside.tools.site.station.conflicts import conflicts_of
from wayside.tools.site.station.routes import routes_of

LOOP = """
route west 1 | A  | WP 1  | W1+ |
    overlap EP | W2+
    flank      | D2 C2 |
route west 2 | A  | WP 2  | W1- |
    overlap EP | W2-
    flank      | D1 C1 |
route east 1 | B  | EP 1  | W2+ |
    overlap WP | W1+
    flank      | C2 D2 |
route east 2 | B  | EP 2  | W2- |
    overlap WP | W1-
    flank      | C1 D1 |
route 1 east | C1 | EP EA | W2+ |
    flank      | C2 |
route 2 east | C2 | EP EA | W2- |
    flank      | C1 |
route 1 west | D1 | WP WA | W1+ |
    flank      | D2 |
route 2 west | D2 | WP WA | W1- |
    flank      | D1 |
"""

# The columns are in the order of the rows, and x excludes.
LOOP_CONFLICTS = """
route west 1 | . x x x . x x x
route west 2 | x . x x x . x x
route east 1 | x x . x x x . x
route east 2 | x x x . x x x .
route 1 east | . x x x . x . .
route 2 east | x . x x x . . .
route 1 west | x x . x . . . x
route 2 west | x x x . . . x .
"""

# Over one of two crossovers that lie back to back, the other's far points are wanted both ways:
# W1, W15, W4 or W16. They lie normal, and the search goes on beyond their tips.
JUNCTION = """
route west-in 1 | A | WS P3 P1 P5 1 | W3+ W13- W15- W5- |
    overlap P6 | W6-
    flank W1+ K1+ | D2 D3 D4 D5 C2 | WO P7 P9 P11
route west-in 2 | A | WS P3 P1 P5 2 | W3+ W13- W15- W5+ |
    overlap P6 | W6+
    flank W1+ K1+ | D1 D3 D4 D5 C1 | WO P7 P9 P11
route west-in 3 | A | WS P3 P7 3 | W3+ W13+ W7+ |
    overlap P8 |
    flank W1+ W15+ K1+ | D4 D5 | P9 P11
route west-in 4 | A | WS P3 P7 P9 4 | W3+ W13+ W7- W9+ |
    overlap P10 | W10+
    flank W1+ W15+ K1+ | D3 D5 C5 | P11
route west-in 5 | A | WS P3 P7 P9 P11 5 | W3+ W13+ W7- W9- W11+ |
    overlap P10 | W10-
    flank W1+ W15+ K1+ | D3 D4 C4 |

route east-in 1 | B | P14 P2 P6 1 | W14+ W2+ W6- | P14
    overlap P5 | W5-
    flank W16+ W4+ | C2 D2 |
route east-in 2 | B | P14 P2 P6 2 | W14+ W2+ W6+ | P14
    overlap P5 | W5+
    flank W16+ W4+ | C1 D1 |
route east-in 3 | B | P14 P2 P4 P8 3 | W14+ W2- W4- W8+ | P14
    overlap P7 |
    flank W16+ W12+ | C1 C2 | P6 P16 EO
route east-in 4 | B | P14 P2 P4 P8 P10 4 | W14+ W2- W4- W8- W12- W10+ | P14
    overlap P9 | W9+
    flank W16+ K1+ | C1 C2 C3 C5 F D5 | P6 P16 EO P11
route east-in 5 | B | P14 P2 P4 P8 P10 5 | W14+ W2- W4- W8- W12- W10- | P14
    overlap P11 | W11+
    flank W16+ K1+ | C1 C2 C3 C4 F | P6 P16 EO

route branch 4 | F | P10 4 | W12+ W10+ | P10
    overlap P9 | W9+
    flank W8+ K1+ | C5 D5 | P11
route branch 5 | F | P10 5 | W12+ W10- | P10
    overlap P11 | W11+
    flank W8+ K1+ | C4 |

route 1 east-out | C1 | P6 P2 P14 P16 EO | W6- W2+ W14- W16- | P16
    flank W4+ W12+ | C2 C3 B | P4 P8
route 2 east-out | C2 | P6 P2 P14 P16 EO | W6+ W2+ W14- W16- | P16
    flank W4+ W12+ | C1 C3 B | P4 P8
route 3 east-out | C3 | P8 P4 P16 EO | W8+ W4+ W16+ | P16
    flank W12+ W2+ W14+ | |
route 3 east-out variant 1 | C3 | P8 P4 P2 P14 P16 EO | W8+ W4- W2- W14- W16- | P16
    flank W12+ | C1 C2 B | P6
route 4 east-out | C4 | P10 P8 P4 P16 EO | W10+ W12- W8- W4+ W16+ | P16
    flank W2+ W14+ | C3 C5 F |
route 4 east-out variant 1 | C4 | P10 P8 P4 P2 P14 P16 EO | W10+ W12- W8- W4- W2- W14- W16- | P16
    flank | C1 C2 C3 C5 B F | P6
route 5 east-out | C5 | P10 P8 P4 P16 EO | W10- W12- W8- W4+ W16+ | P16
    flank W2+ W14+ | C3 C4 F |
route 5 east-out variant 1 | C5 | P10 P8 P4 P2 P14 P16 EO | W10- W12- W8- W4- W2- W14- W16- | P16
    flank | C1 C2 C3 C4 B F | P6
route 4 branch | C4 | P10 BA | W10+ W12+ | P10
    flank W8+ | C5 |
route 5 branch | C5 | P10 BA | W10- W12+ | P10
    flank W8+ | C4 |

route 1 west-out | D1 | P5 P1 WO | W5- W15+ W1+ |
    flank W13+ W3+ | D2 |
route 2 west-out | D2 | P5 P1 WO | W5+ W15+ W1+ |
    flank W13+ W3+ | D1 |
route 3 west-out | D3 | P7 P3 P1 WO | W7+ W13+ W3- W1- |
    flank W15+ K1+ | D1 D2 D4 D5 M1 | P5 P9 P11
route 4 west-out | D4 | P9 P7 P3 P1 WO | W9+ W7- W13+ W3- W1- |
    flank W15+ K1+ | D1 D2 D3 D5 M1 | P5 P11
route 5 west-out | D5 | P11 P9 P7 P3 P1 WO | W11+ W9- W7- W13+ W3- W1- |
    flank W15+ K1+ | D1 D2 D3 D4 M1 | P5

shunt 3 WS | D3 | P7 P3 WS | W7+ W13+ W3+ |
    flank W1+ W15+ K1+ | D4 D5 | P9 P11
shunt 4 WS | D4 | P9 P7 P3 WS | W9+ W7- W13+ W3+ |
    flank W1+ W15+ K1+ | D3 D5 | P11
shunt 5 WS | D5 | P11 P9 P7 P3 WS | W11+ W9- W7- W13+ W3+ |
    flank W1+ W15+ K1+ | D3 D4 |
shunt yard WS | M2 | SP P11 P9 P7 P3 WS | K1- W11- W9- W7- W13+ W3+ |
    flank W1+ W15+ | D3 D4 D5 |
shunt WS 1 | M1 | P3 P1 P5 1 | W3+ W13- W15- W5- |
    flank W1+ K1+ | D2 D3 D4 D5 | WO P7 P9 P11
shunt WS 2 | M1 | P3 P1 P5 2 | W3+ W13- W15- W5+ |
    flank W1+ K1+ | D1 D3 D4 D5 | WO P7 P9 P11
shunt WS 3 | M1 | P3 P7 3 | W3+ W13+ W7+ |
    flank W1+ W15+ K1+ | D4 D5 | P9 P11
shunt WS 4 | M1 | P3 P7 P9 4 | W3+ W13+ W7- W9+ |
    flank W1+ W15+ K1+ | D3 D5 | P11
shunt WS 5 | M1 | P3 P7 P9 P11 5 | W3+ W13+ W7- W9- W11+ |
    flank W1+ W15+ K1+ | D3 D4 |
shunt WS yard | M1 | P3 P7 P9 P11 SP yard | W3+ W13+ W7- W9- W11- K1- |
    flank W1+ W15+ | D3 D4 D5 |
"""

EXCLUSIVE = [
    ("route west-in 3", "route east-in 3", "head on, in one track"),
    ("shunt WS 3", "route east-in 3", "shunting against a train"),
    ("route west-in 1", "route 2 west-out", "they cross"),
    ("route west-in 4", "route branch 5", "each overlap lies in the other route"),
    ("route west-in 3", "route 4 east-out", "the overlap's section, without its points"),
    ("route east-in 3", "route west-in 4", "likewise at the west end"),
    ("route west-in 4", "route 5 branch", "an exit from another track cannot take the overlap"),
    ("route east-in 3", "shunt 3 WS", "shunting cannot take an overlap"),
    ("route west-in 3", "shunt WS 3", "the same way, as a train and as shunting"),
    ("route 3 east-out", "route 3 east-out variant 1", "two ways from one signal"),
    ("route 3 east-out variant 1", "route east-in 2", "the variant uses the other main"),
    ("route 1 east-out", "route 4 east-out", "one line"),
    ("route east-in 3", "route 2 east-out", "they cross at the east end"),
    ("route east-in 5", "shunt WS yard", "the siding's points are in the overlap"),
    ("route branch 4", "shunt yard WS", "the derailer guards the overlap"),
    ("route 3 west-out", "route 1 west-out", "one line, from both sides"),
]
COMPATIBLE = [
    ("route west-in 3", "route 3 east-out", "a through run"),
    ("route west-in 3", "route 3 east-out variant 1", "a through run by the variant"),
    ("route east-in 2", "route 2 west-out", "a through run the other way"),
    ("route west-in 1", "route 1 east-out", "through a loop, across the other main twice"),
    ("route east-in 4", "route 4 west-out", "likewise the other way"),
    ("route west-in 5", "route 5 branch", "through onto the branch"),
    ("route branch 5", "route 5 west-out", "through from the branch"),
    ("route west-in 3", "route east-in 2", "the two mains"),
    ("route west-in 4", "route east-in 1", "a loop of each main"),
    ("route 3 east-out", "route 2 west-out", "departures on the two mains"),
    ("route 3 east-out", "route east-in 1", "side by side over the road"),
    ("route 3 east-out", "route branch 4", "the main and the branch"),
    ("route west-in 3", "route 5 branch", "W12 turns the branch train from the overlap"),
    ("route 1 east-out", "route 4 branch", "both want W12 normal"),
    ("route 4 east-out", "route 4 west-out", "away from each other, from one track"),
    ("shunt yard WS", "route 2 west-out", "shunting beside a departure"),
    ("shunt WS 3", "route 3 east-out", "shunting behind a departure"),
    ("route west-in 3", "route branch 5", "the overlap ends short of the other's flank"),
]


def rows(table):
    found = {}
    for record in re.split(r"\n+(?! )", table.strip()):
        first, *rest = (line.strip() for line in record.splitlines())
        phrase, signal, sections, points, road = (it.split() for it in first.split("|"))
        more = {"overlap": "|", "flank": "||"} | dict(it.split(" ", 1) for it in rest)
        overlap, overlap_points = (it.split() for it in more["overlap"].split("|"))
        flank_points, guards, space = (set(it.split()) for it in more["flank"].split("|"))
        found[" ".join(phrase)] = {
            "signal": signal,
            "sections": sections,
            "points": set(points),
            "road": road,
            "overlap": overlap,
            "overlap's points": set(overlap_points),
            "flank points": flank_points,
            "flank signals": guards,
            "flank space": space,
        }
    return found


def row_of(route):
    def lies(points, wanted):
        return {name + "+-"[lie] for name, (lie, step) in points.items() if wanted(name, step)}

    last = len(route.sections)
    return {
        "signal": [route.signal],
        "sections": route.sections,
        "points": lies(route.points, lambda _, step: step < last),
        "road": [] if route.road_step is None else [route.sections[route.road_step]],
        "overlap": route.overlap,
        "overlap's points": lies(route.points, lambda _, step: step == last),
        "flank points": lies(route.flank_points, lambda name, _: name not in route.points),
        "flank signals": set(route.guards),
        "flank space": set(route.flank_space),
    }


def derived(example):
    railway = layouts.railway(layouts.example(example))
    ((name, station),) = railway.station.items()
    return list(routes_of(station, railway.road_in(name)))


def excluded(routes):
    return {
        route.title: {routes[index].title for index in others} - {route.title}
        for route, others in zip(routes, conflicts_of(routes), strict=True)
    }


@pytest.fixture(scope="module")
def tables():
    return {
        example: {route.title: route for route in derived(example)}
        for example in ("loop-station", "junction-station")
    }


@pytest.fixture(scope="module")
def junction_conflicts():
    return excluded(derived("junction-station"))


TABLES = {"loop-station": rows(LOOP), "junction-station": rows(JUNCTION)}


@pytest.mark.parametrize("example", TABLES)
def test_there_are_these_routes_and_no_others(example):
    assert sorted(route.title for route in derived(example)) == sorted(TABLES[example])


@pytest.mark.parametrize(
    ("example", "phrase"), [(example, phrase) for example in TABLES for phrase in TABLES[example]]
)
def test_a_route_holds_what_the_rules_ask(tables, example, phrase):
    assert row_of(tables[example][phrase]) == TABLES[example][phrase]


def test_a_route_is_an_entry_an_exit_or_for_shunting(tables):
    for phrase, route in tables["junction-station"].items():
        train = "entry" if route.signal in ("A", "B", "F") else "exit"
        assert route.kind == ("shunting" if phrase.startswith("shunt") else train), phrase


def test_only_trains_from_the_west_pass_a_shunting_signal_that_faces_them(tables):
    for phrase, route in tables["junction-station"].items():
        assert set(route.escorts) == ({"M1"} if route.signal == "A" else set()), phrase


def test_a_loop_allows_through_runs_and_departures_to_opposite_sides():
    matrix = dict(line.split(" | ") for line in LOOP_CONFLICTS.strip().splitlines())
    assert excluded(derived("loop-station")) == {
        phrase: {other for other, mark in zip(matrix, marks.split(), strict=True) if mark == "x"}
        for phrase, marks in matrix.items()
    }


@pytest.mark.parametrize(("one", "other", "why"), EXCLUSIVE)
def test_these_routes_exclude_each_other(junction_conflicts, one, other, why):
    assert other in junction_conflicts[one], why


@pytest.mark.parametrize(("one", "other", "why"), COMPATIBLE)
def test_these_routes_can_be_set_together(junction_conflicts, one, other, why):
    assert other not in junction_conflicts[one], why


def test_exclusion_is_mutual(junction_conflicts):
    for one, other in combinations(junction_conflicts, 2):
        assert (other in junction_conflicts[one]) == (one in junction_conflicts[other])
