"""Each objection to a layout: where it points, what it says, and that its limit is accepted."""

import re

import pytest

from support.layouts import Plan, edited, example, large
from support.objections import assert_told, problems
from support.station_wiring import unwired

HEAD = 'format = 1\nname = "Test"\n'
LOOP, JUNCTION, CORRIDOR = (
    unwired(example(it)) + "\n" for it in ("loop-station", "junction-station", "corridor")
)
BRANCH = "sections.2 = [1250, 1950]"
ROAD = JUNCTION[JUNCTION.index("[railway.crossing]") :]
LINE = CORRIDOR[CORRIDOR.index("[railway.track.main]") : CORRIDOR.index("[railway.crossing]")]
NO_ROAD = edited(CORRIDOR[: CORRIDOR.index("[railway.crossing]")], ('crossing_case = "K1"', ""))


def moved(text, **places):
    for name, at_m in places.items():
        text, count = re.subn(rf"(?m)^({name} = .*?at_m = )[\d.]+", rf"\g<1>{at_m}", text)
        assert count == 1, name
    return text


def joint(text, old_m, new_m):
    """On every track."""
    return text.replace(f"[{old_m}, ", f"[{new_m}, ").replace(f", {old_m}]", f", {new_m}]")


def loop(*edits, **places):
    return moved(edited(LOOP, *zip(edits[::2], edits[1::2], strict=True)), **places)


def junction(*edits, **places):
    return moved(edited(JUNCTION, *zip(edits[::2], edits[1::2], strict=True)), **places)


def corridor(*edits, **places):
    return moved(edited(CORRIDOR, *zip(edits[::2], edits[1::2], strict=True)), **places)


def setting(line):
    return loop("desk = true", line)


def signal(name, at_m, towards, kind, track="1"):
    values = f'track = "{track}", at_m = {at_m}, towards = "{towards}", kind = "{kind}"'
    return LOOP + f"{name} = {{ {values} }}\n"


def derailer(at_m):
    return LOOP + f'[railway.station.loop.derailers]\nK = {{ track = "1", at_m = {at_m} }}\n'


def road(at_m, text=LOOP):
    return text + edited(ROAD, ('"junction"', '"loop"'), ("2800", str(at_m)))


def halt(end_m, side_b="east", derailer_m=None):
    """One track, whose exit signal stands at 900 m."""
    plan = Plan()
    plan.track("t", -100, "A", 50, "T", 950, "E", end_m, side_a="west", side_b=side_b)
    plan.signal("X", "t", 0, "b", "entry")
    plan.signal("Y", "t", 900, "b")
    if side_b == "buffer" or derailer_m:
        plan.signals["Y"]["shunting"] = True
    if derailer_m:
        plan.derailer("K", "t", derailer_m)
    return HEAD + plan.text()


def crossed(from_m):
    """A crossover from 100 to 200 m, and one the other way."""
    plan = Plan()
    for it in "pq":
        run = (-900, f"{it}A", -700, f"{it}T", -100, f"{it}P", 500, f"{it}E", 900)
        plan.track(it, *run, side_a=f"{it}-in", side_b=f"{it}-out")
        plan.signal(f"{it}X", it, -750, "b", "entry")
        plan.signal(f"{it}Y", it, -150, "b")
    plan.crossover(("U1", "p", 100), ("U2", "q", 200))
    plan.crossover(("V1", "q", from_m), ("V2", "p", from_m + 100))
    return HEAD + plan.text()


def long(sections):
    plan = Plan()
    for track, count in (("p", 300), ("q", sections - 300)):
        run = [it for n in range(count) for it in (f"{track}{n}", 100 * n + 100)]
        plan.track(track, -100, *run, side_a=f"{track}-in", side_b=f"{track}-out")
        plan.signal(f"{track}X", track, 50, "b", "entry")
        plan.signal(f"{track}Y", track, 950, "b")
    return HEAD + plan.text()


def many(key, count):
    plan = Plan()
    plan.track("t", 0, "T", 100)
    plan.signal("X", "t", 0, "b")
    part = {"points": {"track": "t", "at_m": 1, "branch": "t"}, "signals": plan.signals["X"]}
    setattr(plan, key, {f"N{it}": part.get(key, plan.tracks["t"]) for it in range(count)})
    return HEAD + plan.text()


_LOOP_1 = JUNCTION[JUNCTION.index("[railway.station.junction.track.1]") :].partition("\n\n")[0]
ACROSS = junction(_LOOP_1, "") + _LOOP_1
STUB = (
    HEAD
    + """
[railway.station.stub.track.t]
speed_kmh = 10
side_a = "west"
side_b = "buffer"
sections = { A = [-100, 50], T = [50, 99] }
[railway.station.stub.signals]
X = { track = "t", at_m = 0, towards = "b", kind = "entry" }
"""
)
# One way ends at the shunting limit, and the other joins its section beyond that.
TWO_ENDS = loop(
    *('"east"', '{ line = "east", shunting_limit_m = 1955 }', "C1 =", "# ", "C2 =", "# "),
    *("WP = [1050, 1250]", "WP = [1050, 1100]\nsections.X = [1100, 1250]"),
) + "".join(
    f'M{n} = {{ track = "1", at_m = {at_m}, towards = "b", kind = "shunting" }}\n'
    for n, at_m in ((1, 1100), (2, 2150))
)

# A site, how the line that is blamed begins, and pieces of the message in their order.
REFUSED = [
    # It does not join up.
    (
        loop("[1950, 2150]", "[1951, 2150]"),
        "sections.EP",
        "1 ends at 1950 m and EP begins at 1951 m|joint of the last",
    ),
    (
        loop("[1950, 2150]", "[1949, 2150]"),
        "sections.EP",
        "1 ends at 1950 m and EP begins at 1949 m",
    ),
    (
        loop("sections.WP = [1050, 1250]", ""),
        "sections.1",
        "WA ends at 1050 m and 1 begins at 1250 m",
    ),
    (loop("[1950, 2150]", "[2150, 1950]"), "sections.EP", "EP runs backwards|lower chainage first"),
    (
        loop('side_b = "east"', ""),
        "[railway.station.loop.track.1]",
        'track 1 ends at 3000 m, and nothing joins|side_b = "buffer"',
    ),
    (
        loop("W1 = {", "# {"),
        "[railway.station.loop.track.2]",
        'track 2 ends at 1250 m|branch = "2"|side_a',
    ),
    (
        loop(BRANCH, f'{BRANCH}\nside_b = "buffer"'),
        'side_b = "buffer"',
        "1950 m in points W2|Remove side_b",
    ),
    (
        loop("W2 = {", 'W3 = { track = "1", at_m = 1150, branch = "2" }\nW2 = {'),
        "W3",
        "1250 m, and both W1 and W3|Correct one",
    ),
    (loop('branch = "2"', 'branch = "3"'), "W1", 'W1 branches to "3"|Use one of 1, 2'),
    (loop('branch = "2"', 'branch = "1"'), "W1", "W1 branches to its own track|Name the one"),
    (loop('branch = "2"', 'branch = "W2"'), "W1", "W1 branches to its own track"),
    (
        junction('branch = "W1"', 'branch = "W15"'),
        "W1 ",
        'W1 branches to W3, but that to "W15"|give W3 branch = "W1"',
    ),
    (loop(W1=1300), "W1", "W1 at 1300 m lies beside track 2|Move it"),
    (loop('W1 = { track = "1"', 'W1 = { track = "9"'), "W1", 'no known track, "9"|Use one of 1, 2'),
    (loop('C2 = { track = "2"', 'C2 = { track = "9"'), "C2", 'no known track, "9"|Use one of 1, 2'),
    (loop(W1=199), "W1", "W1 at 199 m is off track 1|200 to 3000 m|Move it"),
    (loop(W1=1050), "W1", "W1 at 1050 m lies on a joint|Move one"),
    (derailer(1200), "K ", "K and W1 are both at 1200 m|Move one"),
    (
        junction('side_b = "buffer"', 'side_b = "Buffer"'),
        'side_b = "Buffer"',
        '"Buffer" would be a line|write "buffer"',
    ),
    (
        junction('side_b = "buffer"', 'side_b = "buffer-stop"'),
        'side_b = "buffer-',
        'write "buffer"',
    ),
    (loop('"east"', "{ departures = false }"), "side_b", "departures is for a line|Add line"),
    (ACROSS, "W5", "branch of W5 would cross track 3|List the tracks in the order"),
    (crossed(199), "V1", "branches of U1 and V1 cross|Move them apart"),
    (
        corridor("[2150, 3750]", "[2160, 3750]"),
        'side_b = "main"',
        "track 1 ends at 2150 m, and S1 of the line begins at 2160 m|Let them meet",
    ),
    (
        corridor("[3750, 5350]", "[3750, 5340]"),
        'side_a = "main"',
        "track 3 ends at 5350 m, and S2 of the line begins at 5340 m",
    ),
    (
        corridor('side_b = "main"', 'side_b = "mian"'),
        "[railway.station.alder.",
        'track main of the line does not lead into alder|side_b = "main"',
    ),
    (
        corridor('["alder", "K1", "birch"]', '["birch", "K1", "alder"]'),
        "[railway.station.alder.",
        'does not lead into alder|side_a = "main"',
    ),
    (
        corridor('["alder", "K1", "birch"]', '["K1", "alder", "birch"]'),
        "cases",
        "station alder is at neither end|first or last",
    ),
    (
        NO_ROAD.partition("[railway.track.main]")[0],
        "[railway.station.birch.",
        "two stations need a [railway.line]|split the file",
    ),
    # Sections and points.
    (
        loop("[200, 1050]", "[180, 200]\nsections.X = [200, 1050]"),
        "sections.WA",
        "WA is 20 m long|over 20 m",
    ),
    (
        loop("[200, 1050]", "[-751, 1050]"),
        "sections.WA",
        "WA is 1801 m long, over the 1800 m|Divide it",
    ),
    (setting('opposed = ["WQ"]'), "opposed", 'no section "WQ"|Use one of WA'),
    (
        loop(
            "sections.WP = [1050, 1250]\nsections.1 = [1250,",
            "sections.WP = [1050, 1239]\nsections.1 = [1239,",
        ),
        "W1",
        "WP ends 39 m beyond the tips of W1|joint to 1240 m",
    ),
    (
        loop(BRANCH, "sections.2 = [1239, 1950]"),
        "W1",
        "track 2 is 39 m from the tips of W1, and must be 40 to 400 m|Move one",
    ),
    (loop(BRANCH, "sections.2 = [1601, 1950]"), "W1", "track 2 is 401 m from the tips of W1"),
    (junction(W3=1279), "W1 ", "points W3 is 79 m from the tips of W1, and must be 80 to 400 m"),
    (derailer(1239), "K ", "K is 39 m beyond the tips of W1|Move it to 1240 m"),
    (derailer(1961), "K ", "K is 39 m beyond the tips of W2|Move it to 1960 m"),
    # Signals.
    (loop(C2=1901), "C2", "beyond C2 is 49 m from it, and must be 50 to 300 m|at_m = 1900"),
    (loop(D2=1551), "D2", "beyond D2 is 301 m from it|at_m = 1300"),
    (signal("M", 2451, "a", "shunting"), "M ", "B and M face the same way in EA|put a joint"),
    (junction(M2=2091), "M2", "beyond M2 is 301 m from it, and must be 0 to 300 m|at_m = 1790"),
    (signal("M", 1150, "b", "shunting"), "M ", "W1 lies between M and its joint|Move it beyond"),
    (derailer(900), "A ", "K lies before entry signal A|Move it"),
    (loop(C2=1951), "C2", "C2 at 1951 m is off track 2|1250 to 1950 m"),
    (corridor(B=2150), "B ", "B stands within track 1|50 m or more beyond B"),
    (
        loop(A=1100),
        "A ",
        "A stands in WP, and must be in the first section from line west|Check `towards`",
    ),
    (loop(A=3001), "A ", "A at 3001 m is off track 1"),
    (
        signal("E", 1500, "b", "entry", "2"),
        "E ",
        "no line comes onto track 2 from side_a|add the line",
    ),
    (
        loop('2200, towards = "a"', '2200, towards = "b"'),
        "B ",
        "line west has the entry signal A already|Check `towards`",
    ),
    (
        loop('kind = "entry"', 'kind = "entry", shunting = true'),
        "A ",
        "no shunting comes from the line|Remove",
    ),
    (signal("M", 2150, "b", "shunting"), "M ", "no route begins at M|a shunting limit follows"),
    (
        junction("B = {", "# {"),
        'side_b = { line = "east-in"',
        "east-in has no entry signal and no departures|Give it one",
    ),
    (
        junction("limit_m = 1060", "limit_m = -1"),
        'side_a = { line = "west-in"',
        "shunting limit at -1 m is off track 3",
    ),
    (TWO_ENDS, "M1", "`shunt WP EP` would name two routes|Divide EP"),
    (loop("[200, 1050]", "[921, 1050]"), "A ", "track 1 begins 79 m before A|80 m|Lengthen"),
    (loop(A=150), "A ", "track 1 begins 50 m beyond A|80 m"),
    # Overlaps.
    (halt(999), "Y ", "overlap of Y is 99 m, up to line east, and must be 100 m|Move Y back"),
    (halt(999, "buffer"), "Y ", "overlap of Y is 99 m, up to a buffer stop, and must be 100 m"),
    (halt(1100, "buffer", 999), "Y ", "overlap of Y is 99 m, up to derailer K"),
    (loop(W1=1099), "A ", "overlap of A is 99 m, up to W1, and must be 100 m|at_m = 999"),
    (loop(W2=2101), "B ", "overlap of B is 99 m, up to W2|at_m = 2201"),
    (
        junction(W14=2861, W16=2941),
        "B ",
        "overlap of B is 99 m, up to W14|at_m = 3001",
    ),  # it fouls from 2901 m
    (STUB, "X ", "overlap of X is 99 m, up to the end of track t|at_m = -1"),
    (
        junction("limit_m = 1060", "limit_m = 1049"),
        "A ",
        "overlap of A is 49 m, up to the shunting limit, and must be 50 m|at_m = 999",
    ),
    # Spacing and times. From 80 km/h: 66.7 m of reaction and 411.5 m of braking, in 40.04 s.
    (
        setting("reaction_s = 22"),
        "A ",
        "is 900 m beyond A, but braking from 80 km/h takes 900 m|lower the speed",
    ),
    (
        loop("speed_kmh = 80", "speed_kmh = 113"),
        "A ",
        "C2 is 900 m beyond A, but braking from 113 km/h takes 915 m",
    ),
    (setting("release_s = 40"), "release_s", "release_s = 40|track 1|Use 41 or more"),
    (setting("overlap_s = 46"), "overlap_s", "overlap_s = 46|Use 47 or more"),  # 650 m take 46.5 s
    (setting("throw_limit_s = 4.9"), "throw_limit_s", "throw_limit_s = 4.9|Use 5 or more"),
    # A road.
    (road(1099), "A ", "road is 99 m beyond A, within its overlap of 100 m|Move A back"),
    (road(1999), "C1", "road is 99 m beyond C1"),
    (road(999), "chainage_m", "road at 999 m is before A|Move the signal out"),
    (road(3001), "chainage_m", "road at 3001 m crosses no track of loop|Check the chainage"),
    (
        junction("2800", "600"),
        "chainage_m",
        "road at 600 m crosses line west-out beyond track 2|Lengthen",
    ),
    (
        junction('station = "junction"', 'station = "juncton"'),
        "station =",
        'no station "juncton"|Use one of junction',
    ),
    (
        LOOP
        + LINE.partition("[railway.line]")[0]
        + CORRIDOR[CORRIDOR.index("[railway.crossing]") :],
        "[railway.crossing]",
        'a crossing must lie in the station|station = "loop"',
    ),
    (
        corridor("VM1 = 3700", "VM1 = 2149"),
        "heads",
        "main.VM1 at 2149 m lies within station alder|station_m",
    ),
    (
        corridor('side_a.head = "VM1"', 'side_a.head = "VM1"\nside_a.treadle_m = 2149'),
        "side_a.head",
        "treadle_m at 2149 m lies within station alder",
    ),
    (
        corridor('island = ["IM3", "IM13"]', "island_m = [5380, 5420]", "4600", "5400"),
        "chainage_m",
        'road at 5400 m lies within station birch|station = "birch"',
    ),
    (
        corridor("station_m = 5500", "station_m = 5501"),
        "side_b.station_m",
        "station_m = 5501|as late as 5500 m|Use that",
    ),
    (corridor(" VM1 = 3700,", ""), "side_a.head", 'no head "VM1"'),
    # Company and names.
    (
        edited(
            NO_ROAD,
            ("[railway.line.track.main]", '[railway.line.track.main]\nworking = "lock-and-block"'),
        ),
        "working",
        "not lock-and-block|a site of its own",
    ),
    (
        corridor('3700, case = "K1"', '3700, case = "alder"'),
        "[railway.line.track.main]",
        "U1 is given to alder|Remove it",
    ),
    (
        LOOP + "[railway.track.spare]\nspeed_kmh = 80\n",
        "[railway.track.spare]",
        "nothing uses track spare|[railway.station.NAME.track]",
    ),
    (loop("C2 =", "WP ="), "sections.WP", "WP names two things|Rename one"),
    (corridor("C4 =", "C2 ="), 'C2 = { track = "4"', "C2 names two things|share no name"),
    (corridor("C4 =", "U1 ="), "U1 ", "U1 names two things"),
    (loop('"east"', '"west"'), "side_b", "west names two things"),
    (
        loop("W2 =", "2 ="),
        "[railway.station.loop.track.2]",
        "2 names a track and something else|Rename one",
    ),
    (loop("C2 =", "group ="), "group", "group is a word that Wayside uses|another name"),
    (
        LOOP.replace("station.loop", "station.shunt"),
        "[railway.station.shunt]",
        "shunt is a word that Wayside uses",
    ),
    # Size.
    (many("points", 201), "[railway.station.small.points]", "too many|at most 200"),
    (many("signals", 401), "[railway.station.small.signals]", "too many|at most 400"),
    (many("tracks", 201), "[railway.station.small.track.N0]", "too many|at most 200"),
    (long(601), "[railway.station.small]", "601 sections, over the limit of 600|Join some"),
    (HEAD + large(200), "[railway.station.big]", "over 3000 routes|Add signals"),
    (
        CORRIDOR + LOOP.partition('"Loop station"')[2],
        "[railway.station.alder.",
        "too many|at most 2",
    ),
]
ACCEPTED = [
    crossed(201),
    loop("WP = [1050, 1250]", "X = [1050, 1070.1]\nsections.WP = [1070.1, 1250]"),
    junction(W14=2860, W16=2940),
    loop("[200, 1050]", "[-750, 1050]"),
    loop("[200, 1050]", "[-751, 1050]", "desk = true", 'opposed = ["WA"]'),
    joint(LOOP, 1250, 1240),
    loop(BRANCH, "sections.2 = [1600, 1950]", D2=1650),
    junction(W3=1280),
    derailer(1240).replace("D1 =", "# "),
    loop(D2=1550),
    junction(M2=2090),
    loop("[200, 1050]", "[920, 1050]"),
    halt(1000),
    halt(1000, "buffer"),
    halt(1100, "buffer", 1000),
    loop(W1=1100),
    loop(W2=2100),
    junction("limit_m = 1060", "limit_m = 1050"),
    setting("reaction_s = 21.98"),
    setting("release_s = 41"),
    setting("overlap_s = 47"),
    setting("throw_limit_s = 5"),
    road(1100),
    road(2000),
    corridor("VM1 = 3700", "VM1 = 2150"),
    junction('"branch"', '"Buford"'),
    long(600),
]


@pytest.mark.parametrize(("text", "line", "words"), REFUSED, ids=[it[2][:50] for it in REFUSED])
def test_a_mistake_is_told_on_its_line(tmp_path, text, line, words):
    assert_told(problems(tmp_path, text), line, words)


@pytest.mark.parametrize("text", ACCEPTED, ids=range(len(ACCEPTED)))
def test_a_limit_itself_is_accepted(tmp_path, text):
    assert problems(tmp_path, text) == []
