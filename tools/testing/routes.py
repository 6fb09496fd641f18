"""Each way by which a train can come to the road."""

from dataclasses import dataclass

from ..site.railway import Railway, SwitchOnPoint


@dataclass(frozen=True)
class Route:
    track: str
    side: str
    points: tuple[SwitchOnPoint, ...]  # the first that a train meets comes first
    road_m: float
    island_m: tuple[float, float]  # in running order
    end_m: float  # the last detector on the far side
    kmh: float
    halt_m: float | None
    held_to_m: float  # the road stays closed until the last axle has passed here

    @property
    def way(self) -> int:
        """+1 is towards side B."""
        return self.points[0].way

    @property
    def start_m(self) -> float:
        return self.points[0].chainage_m

    @property
    def station(self) -> SwitchOnPoint | None:
        return next((it for it in self.points if it.kind == "station"), None)

    @property
    def direction(self) -> str:
        return "A to B" if self.way > 0 else "B to A"


def routes(railway: Railway) -> list[Route]:
    found = []
    crossing = railway.crossing
    for name, track in crossing.track.items():
        points = railway.switch_on_points(name)
        for (key, side), far, way in zip(
            track.sides().items(), (track.side_b, track.side_a), (1, -1), strict=True
        ):
            own = sorted(
                (it for it in points if it.side == key), key=lambda it: it.chainage_m * way
            )
            if not own:
                continue
            first_m, last_m = railway.island_ends(name)[::way]
            beyond = [it for it in points if it.side != key and it.kind != "station"]
            sections = [it.chainage_m for it in beyond if it.kind in ("head", "circuit")]
            found.append(
                Route(
                    track=name,
                    side=key,
                    points=tuple(own),
                    road_m=crossing.chainage_m,
                    island_m=(first_m, last_m),
                    end_m=way * max(way * it for it in (last_m, *(it.chainage_m for it in beyond))),
                    kmh=railway.line_speed_kmh(name),
                    halt_m=side.halt_m,
                    held_to_m=sections[0] if far.hold_departing else last_m,
                )
            )
    return found
