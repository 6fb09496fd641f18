"""Station layouts, as the railway part of a site file."""

import json
import tomllib

from wayside.tools.examples import SITES
from wayside.tools.site.railway import Railway


def example(name, *edits):
    return edited(SITES[name].read_text(encoding="utf-8"), *edits)


def edited(text, *edits):
    for old, new in edits:
        assert old in text, old
        text = text.replace(old, new, 1)
    return text


def railway(text):
    return Railway.model_validate(tomllib.loads(text)["railway"])


def _value(it):
    if isinstance(it, dict):
        return "{ " + ", ".join(f"{key} = {_value(value)}" for key, value in it.items()) + " }"
    return json.dumps(it)


def _table(heading, table):
    return [f"\n[{heading}]", *(f"{key} = {_value(value)}" for key, value in table.items())]


class Plan:
    """A station, built a part at a time."""

    def __init__(self, name="small", **settings):
        self.name, self.settings = name, settings
        self.tracks, self.points, self.derailers, self.signals = {}, {}, {}, {}

    def track(self, name, *run, speed_kmh=40, **sides):
        """`run` is a chainage, a section, a chainage and so on."""
        sections = {run[n]: [run[n - 1], run[n + 1]] for n in range(1, len(run), 2)}
        self.tracks[name] = {"speed_kmh": speed_kmh, **sides, "sections": sections}

    def turnout(self, name, track, at_m, branch):
        self.points[name] = {"track": track, "at_m": at_m, "branch": branch}

    def crossover(self, one, other):
        """Each is a name, a track and a chainage."""
        self.turnout(*one, other[0])
        self.turnout(*other, one[0])

    def derailer(self, name, track, at_m):
        self.derailers[name] = {"track": track, "at_m": at_m}

    def signal(self, name, track, at_m, towards, kind="exit", **more):
        self.signals[name] = {"track": track, "at_m": at_m, "towards": towards, "kind": kind} | more

    def text(self):
        heading = f"railway.station.{self.name}"
        lines = _table(heading, self.settings)
        for name, track in self.tracks.items():
            lines += _table(f"{heading}.track.{name}", {"speed_kmh": track["speed_kmh"]})
            lines += [f"{it} = {_value(track[it])}" for it in ("side_a", "side_b") if it in track]
            lines += [f"sections.{it} = {ends}" for it, ends in track["sections"].items()]
        for key in ("points", "derailers", "signals"):
            lines += _table(f"{heading}.{key}", getattr(self, key))
        return "\n".join(lines) + "\n"


def mirrored(text):
    """The same station with its sides exchanged."""
    ((name, data),) = tomllib.loads(text)["railway"]["station"].items()
    tracks = data.pop("track")
    parts = {key: data.pop(key, {}) for key in ("points", "derailers", "signals")}
    plan = Plan(name, **data)
    for key, each in parts.items():
        for it in each.values():
            it["at_m"] *= -1
            if "towards" in it:
                it["towards"] = "a" if it["towards"] == "b" else "b"
        setattr(plan, key, each)
    for track, old in tracks.items():
        sections = {it: [-to_m, -from_m] for it, (from_m, to_m) in old["sections"].items()}
        plan.tracks[track] = {"speed_kmh": old["speed_kmh"], "sections": sections}
        for side, opposite in (("side_a", "side_b"), ("side_b", "side_a")):
            if end := old.get(side):
                if isinstance(end, dict) and "shunting_limit_m" in end:
                    end["shunting_limit_m"] *= -1
                plan.tracks[track][opposite] = end
    return plan.text()


def large(points):
    """A station named big with exactly this many sets of points, from 2 to 200.

    Up to six through lines are joined by crossovers in both throats. A ladder of up to eight
    station tracks lies outside each outer line, and beyond it a fan of sidings behind a derailer.
    """
    mains = 1 if points < 12 else 2 if points < 60 else 4 if points < 100 else 6
    left = points - 8 * (mains - 1)
    loops = min(16, max(1, left * 2 // 5))
    north = loops // 2 if mains > 1 else 0
    ladders = {"N": north, "S": loops - north}
    sidings = left - 2 * loops
    fans = {"N": sidings // 2 if north else 0}
    fans["S"] = sidings - fans["N"]
    # Everything is laid out from the middle.
    foot_m = 470 + 60 * ladders["S"]
    entry_m = foot_m + 240 * (mains - 1) + 200
    plan = Plan("big", desk=True, overlap_s=180)

    def exits(track, end_m, **more):
        plan.signal(f"C{track}", track, end_m - 50, "b", **more)
        plan.signal(f"D{track}", track, 50 - end_m, "a", **more)

    def ladder(side, main):
        names = [f"{side}{n}" for n in range(1, ladders[side] + 1)]
        for n, (name, inner) in enumerate(zip(names, [main, *names], strict=False)):
            end_m = foot_m - 60 * (n + 1)
            run = (-end_m, f"{name}W", 60 - end_m, name, end_m - 60, f"{name}E", end_m)
            plain = name == names[-1] and not fans[side]
            plan.track(name, *((-end_m, name, end_m) if plain else run))
            exits(name, end_m - 60 * (not plain), shunting=True)
            plan.turnout(f"W{name}W", inner, -end_m - 50, name)
            plan.turnout(f"W{name}E", inner, end_m + 50, name)
        inner = names[-1] if names else main
        for n in range(fans[side]):
            name = f"{side}Y{n + 1}"
            from_m = 60 * (len(names) + 1 + n) - foot_m + 30 * bool(n)
            joint_m = from_m + (60 if n else 90)
            run = (from_m, f"{name}W", joint_m, name, joint_m + 400)
            plan.track(name, *run, speed_kmh=20, side_b="buffer")
            plan.turnout(f"W{name}", inner, from_m - 50, name)
            plan.signal(f"M{name}", name, joint_m, "a", "shunting")
            if not n:
                plan.derailer(f"K{side}", name, from_m + 20)
            inner = name

    ladder("N", "L1")
    plan.tracks = dict(reversed(plan.tracks.items()))
    for n in range(1, mains + 1):
        name = f"L{n}"
        joints_m = [foot_m - 60, *range(foot_m, entry_m - 199, 120), entry_m - 150, entry_m - 50]
        joints_m.append(entry_m + 800)
        west = [it for k, at_m in enumerate(joints_m) for it in (f"{name}W{k}", -at_m)][:0:-1]
        east = [it for k, at_m in enumerate(joints_m) for it in (f"{name}E{k}", at_m)][1:]
        plan.track(
            name,
            *west,
            name,
            *east,
            speed_kmh=100,
            side_a={"line": f"west{n}", "shunting_limit_m": 60 - entry_m},
            side_b=f"east{n}",
        )
        plan.signal(f"A{n}", name, -entry_m, "b", "entry")
        plan.signal(f"B{n}", name, entry_m, "a", "entry")
        plan.signal(f"M{n}", name, 150 - entry_m, "b", "shunting")
        exits(name, foot_m - 60, shunting=True)
    # Two chains of crossovers in each throat lead across all the lines, one each way.
    for n in range(1, mains):
        one, other = f"L{n}", f"L{n + 1}"
        for side, way in (("W", -1), ("E", 1)):
            inner_m = foot_m + 120 * (n - 1)
            outer_m = foot_m + 120 * (2 * (mains - 1) - n)
            for letter, near_m, far_m in (("a", 15, 105), ("b", 105, 15)):
                base_m = inner_m if letter == "a" else outer_m
                plan.crossover(
                    (f"W{side}{n}{letter}", one, way * (base_m + near_m)),
                    (f"W{side}{n}{letter}x", other, way * (base_m + far_m)),
                )
    ladder("S", f"L{mains}")
    return plan.text()


def maze(tracks, crossovers):
    """Parallel lines with a zigzag of crossovers, and no signal among them."""
    plan = Plan("maze", overlap_s=600)
    end_m = 200 + 100 * crossovers
    opposed = []
    for n in range(tracks):
        step = 100 * (tracks - 1)
        inner = [it for at_m in range(100, end_m, step) for it in (at_m, f"S{n}-{at_m}")]
        opposed += inner[1::2]
        run = (-500, f"A{n}", *inner, end_m, f"T{n}", end_m + 400, f"E{n}", end_m + 900)
        plan.track(f"t{n}", *run, side_a=f"west{n}", side_b=f"east{n}")
        plan.signal(f"X{n}", f"t{n}", 0, "b", "entry")
        plan.signal(f"Y{n}", f"t{n}", end_m + 350, "b")
    for n in range(crossovers):
        sweep, lane = divmod(n, tracks - 1)
        lanes = (tracks - 1 - lane, tracks - 2 - lane) if sweep % 2 else (lane, lane + 1)
        at_m = 110 + 100 * n
        plan.crossover((f"U{n}", f"t{lanes[0]}", at_m), (f"V{n}", f"t{lanes[1]}", at_m + 80))
    plan.settings["opposed"] = opposed
    return plan.text()


def scattered(random):
    """Two or three lines with crossovers, sidings, joints and signals anywhere that they fit.

    It is a Plan, since some of its signals may lead nowhere and have to be taken out.
    """
    fouling_m = random.choice((20, 40))
    plan = Plan(fouling_m=fouling_m, overlap_s=200)
    lines = [f"t{n}" for n in range(random.choice((2, 2, 3)))]
    busy = {name: [] for name in lines}  # where there must be no joint
    tips = {name: [] for name in lines}

    def occupy(track, at_m, way):
        tips[track].append(at_m)
        busy[track].append(sorted((at_m - way, at_m + way * (fouling_m - 1))))

    for lane in range(len(lines) - 1):
        at_m = 300 + lane
        for n in range(random.randint(1, 4 if len(lines) == 2 else 2)):
            at_m += random.choice((10, 20, 60, 150, 300))
            one, other = random.sample(lines[lane : lane + 2], 2)
            far_m = at_m + 2 * fouling_m + random.choice((0, 20, 60))
            plan.crossover((f"U{lane}{n}", one, at_m), (f"V{lane}{n}", other, far_m))
            occupy(one, at_m, 1)
            occupy(other, far_m, -1)
            at_m = far_m

    def outer(name, main):
        """A loop or a dead end."""
        from_m = random.randrange(405, 1000, 10)
        to_m = from_m + random.choice((300, 500))
        joined = random.choice(((1,), (-1,), (1, -1)))
        sides = {key: "buffer" for way, key in ((1, "side_a"), (-1, "side_b")) if way not in joined}
        plan.track(name, from_m, f"{name}0", to_m, **sides)
        for way in joined:
            end_m = from_m if way > 0 else to_m
            plan.turnout(f"W{name}{way + 1}", main, end_m - way * fouling_m, name)
            occupy(main, end_m - way * fouling_m, way)
            towards, guard = "a" if way > 0 else "b", random.randrange(4)
            if guard == 0:
                plan.derailer(f"K{name}{towards}", name, end_m + way * 20)
            elif guard > 1:
                plan.signal(
                    f"X{name}{towards}", name, end_m + way * 50, towards, shunting=guard > 2
                )

    outer("north", lines[0])
    outer("south", lines[-1])
    south = plan.tracks.pop("south")
    for name in lines:
        joints_m = [-400, 100]
        while (at_m := joints_m[-1] + random.choice((30, 60, 60, 130, 130, 250))) < 2150:
            while any(low <= at_m <= high for low, high in busy[name]):
                at_m += 10
            joints_m.append(at_m)
        joints_m += [2300, 2800]
        run = [it for n, at_m in enumerate(joints_m) for it in (f"{name}-{n}", at_m)][1:]
        limit = {"shunting_limit_m": 150} if random.random() < 0.5 else {}
        west = {"line": f"west-{name}", "departures": random.random() < 0.8} | limit
        plan.track(name, *run, speed_kmh=10, side_a=west, side_b=f"east-{name}")
        plan.signal(f"A{name}", name, 50, "b", "entry")
        plan.signal(f"B{name}", name, 2350, "a", "entry")
        for n in range(1, len(joints_m) - 2):
            for towards, way in (("a", -1), ("b", 1)):
                kind = random.choice(("exit", "exit", "shunting"))
                back_m = random.choice((50, 55, 110) if kind == "exit" else (0, 20))
                joint_m = joints_m[n + (way > 0)]
                low, high = sorted((joint_m, joint_m - way * back_m))
                fits = back_m < joints_m[n + 1] - joints_m[n]
                if (
                    fits
                    and random.random() < 0.25
                    and not any(low <= it <= high for it in tips[name])
                ):
                    more = {"shunting": True} if kind == "exit" and random.random() < 0.3 else {}
                    at_m = joint_m - way * back_m
                    plan.signal(f"{towards}{name}-{n}", name, at_m, towards, kind, **more)
    plan.tracks["south"] = south
    return plan
