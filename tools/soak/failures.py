"""A failed episode, kept as a scenario file."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from ..sim.player import Player
from ..sim.scenario import Scenario
from ..sim.target import Target
from .episode import Breach, Episode


@dataclass(frozen=True)
class Failure:
    episode: int
    day: float
    breaches: list[Breach]
    recurs: bool  # the file breaks the same expectations on a controller that has just started
    file: str | None
    not_written: str | None


def recurs(episode: Episode, breaches: list[Breach], fresh: Target) -> bool:
    """From the file's own text, as `wayside sim` would play it."""
    scenario = Scenario.model_validate(tomllib.loads(episode.text([])))
    _, again = episode.outcome(scenario, Player(fresh).play)
    return [it.expected for it in again] == [it.expected for it in breaches]


def write_new(folder: Path, stem: str, text: str) -> Path:
    """Under the first name that no file has."""
    folder.mkdir(parents=True, exist_ok=True)
    path, number = folder / f"{stem}.toml", 1
    while True:
        try:
            with path.open("x", encoding="utf-8") as file:
                file.write(text)
            return path
        except FileExistsError:
            number += 1
            path = folder / f"{stem}-{number}.toml"
