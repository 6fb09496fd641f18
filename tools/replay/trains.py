"""Trains that put the same axles over the same heads at the same times as a log has them."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from ..log.entries import Entry
from ..site.railway import Railway

# A wheel is an axle once it has left the head, and is recorded up to a scan after that.
PAST_THE_HEAD_M = 0.09
TOLERANCE_MS = 30
RUN_UP_M = 1
USUAL_KMH = 60
PAUSE_MS = 10_000

Axle = tuple[int, int, float]  # time, +1 towards side B or -1, speed in km/h
Passing = tuple[float, list[Axle]]  # at the head with this chainage
Point = tuple[float, float]  # time, and where the first axle is


def trains_for(found: list[Entry], railway: Railway, start_ms: int) -> list[dict[str, Any]]:
    chainages = railway.heads()
    speeds: dict[str, float] = {}
    tracks: dict[str, dict[str, list[Axle]]] = defaultdict(lambda: defaultdict(list))
    for entry in found:
        if entry.kind == "speed":
            speeds[entry.subject] = max(1, min(600, entry.value))
        elif entry.kind == "axle" and entry.subject in chainages and entry.value:
            track = min(railway.joined(entry.subject.split(".")[0]))
            axle = (
                entry.log_ms - start_ms,
                1 if entry.value > 0 else -1,
                speeds.get(entry.subject, USUAL_KMH),
            )
            tracks[track][entry.subject] += [axle] * min(abs(entry.value), 100)
    trains = [
        {"track": track} | train
        for track, heads in tracks.items()
        for train in _fewest_trains([(chainages[head], axles) for head, axles in heads.items()])
    ]
    return sorted(trains, key=lambda train: train["start_s"])


def _fewest_trains(heads: list[Passing]) -> list[dict[str, Any]]:
    if whole := _one_train(heads):
        return [whole]
    journeys: list[list[Passing]] = []
    for passing in sorted(_passings(heads), key=lambda it: it[1][0][0]):
        fits = (it for it in journeys if _continues(it, passing) and _one_train([*it, passing]))
        if journey := next(fits, None):
            journey.append(passing)
        else:
            journeys.append([passing])
    trains = []
    for journey in journeys:
        whole = _one_train(journey)
        trains += [whole] if whole else [_lone_axle(at, it) for at, some in journey for it in some]
    return trains


def _passings(heads: list[Passing]) -> Iterator[Passing]:
    """Each head's axles, parted wherever they pause or turn round."""
    for head_m, axles in heads:
        start = 0
        for end, (before, axle) in enumerate(pairwise(axles), 1):
            if axle[0] - before[0] > PAUSE_MS or axle[1] != before[1]:
                yield head_m, axles[start:end]
                start = end
        yield head_m, axles[start:]


def _continues(journey: list[Passing], passing: Passing) -> bool:
    last_m, axles = journey[-1]
    return len(axles) == len(passing[1]) and (passing[0] - last_m) * axles[0][1] > 0


def _one_train(heads: list[Passing]) -> dict[str, Any] | None:
    """If one train explains every axle. Its lengths come from the first head that it passed."""
    heads = sorted(heads, key=lambda head: head[1][0][0])
    first = heads[0][1]
    way = first[0][1]
    behind_m = [0.0]
    for (earlier_ms, _, before), (later_ms, _, kmh) in pairwise(first):
        behind_m.append(behind_m[-1] + max(0.5, (later_ms - earlier_ms) * (before + kmh) / 7200))
    alike = all(len(axles) == len(first) and {it[1] for it in axles} == {way} for _, axles in heads)
    if not alike or behind_m[-1] > 5000 or len(first) > 2500:
        return None
    points: list[Point] = sorted(
        (t_ms, way * head_m + PAST_THE_HEAD_M + behind)
        for head_m, axles in heads
        for (t_ms, _, _), behind in zip(axles, behind_m, strict=True)
    )
    corners = _corners(points) if len(points) > 1 else points
    speeds = [(b[1] - a[1]) * 3600 / max(1, b[0] - a[0]) for a, b in pairwise(corners)]
    if not all(0.001 <= kmh <= 600 for kmh in speeds) or len(speeds) > 900:
        return None
    kmh = first[0][2]
    moves = [
        (corners[0][1], kmh),
        *((it[1], speed) for it, speed in zip(corners[1:], speeds, strict=True)),
    ]
    moves.append((corners[-1][1] + RUN_UP_M, moves[-1][1]))
    return {
        "start_s": max(0, corners[0][0] / 1000 - RUN_UP_M * 3.6 / kmh),
        "head_m": way * (corners[0][1] - RUN_UP_M),
        "axles_m": behind_m,
        "moves": [{"to_m": way * to_m, "kmh": speed} for to_m, speed in moves],
    }


def _corners(points: list[Point]) -> list[Point]:
    """The fewest points, near enough, between which a steady speed meets all the others."""
    keep = {0, len(points) - 1}
    spans = [(0, len(points) - 1)]
    while spans:
        first, last = spans.pop()
        (from_ms, from_m), (to_ms, to_m) = points[first], points[last]
        pace = (to_ms - from_ms) / ((to_m - from_m) or 1e-9)
        errors = [
            (abs(from_ms + (points[it][1] - from_m) * pace - points[it][0]), it)
            for it in range(first + 1, last)
        ]
        if errors and max(errors)[0] > TOLERANCE_MS:
            worst = max(errors)[1]
            keep.add(worst)
            spans += [(first, worst), (worst, last)]
    return [points[index] for index in sorted(keep)]


def _lone_axle(head_m: float, axle: Axle) -> dict[str, Any]:
    """Set down before the head and lifted off behind it, as for a miscount there is no train."""
    t_ms, way, kmh = axle
    run_m = 2 * PAST_THE_HEAD_M + 0.02
    return {
        "start_s": max(0, t_ms / 1000 - run_m * 3.6 / kmh),
        "head_m": head_m - way * run_m / 2,
        "axles_m": [0],
        "moves": [{"to_m": head_m + way * run_m / 2, "kmh": kmh}, {"remove": True}],
    }
