"""Tables and progress bars at a terminal."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from typing import Any

from ..files.problems import printable

WIDTH = 120
Cell = list[list[str]]  # groups of words, each of which begins a line


def print_table(headings: list[str], rows: Iterable[Sequence[Any]]) -> None:
    """Laid out here, since rich takes a millisecond for each row and a report has thousands."""
    from rich.cells import cell_len

    rows = list(rows)
    numeric = [
        not any(isinstance(row[place], str) for row in rows if place < len(row))
        for place in range(len(headings))
    ]
    lines = [[printable(it) for it in headings], *([_cell(it) for it in row] for row in rows)]
    lines = [line + [""] * (len(headings) - len(line)) for line in lines]
    widths = [max(cell_len(line[place]) for line in lines) for place in range(len(headings))]
    drawn = [
        "  ".join(
            " " * (width - cell_len(cell)) + cell
            if right
            else cell + " " * (width - cell_len(cell))
            for cell, width, right in zip(line, widths, numeric, strict=False)
        ).rstrip()
        for line in lines
    ]
    print(drawn[0], _rule(widths), *drawn[1:], sep="\n")


def print_wrapped_table(headings: list[str], rows: list[list[Cell]]) -> None:
    """Within WIDTH, unless whole words cannot be. The words must be printable."""
    from rich.cells import cell_len

    # A large station's table has a million words, so plain ones are spared the measuring.
    plain = all("".join(group).isascii() for row in rows for cell in row for group in cell)
    length = len if plain else cell_len

    def drawn(cells: Sequence[str]) -> str:
        if plain:
            return (template % tuple(cells)).rstrip()
        padded = (it + " " * (width - length(it)) for it, width in zip(cells, widths, strict=True))
        return "  ".join(padded).rstrip()

    widths = _share_width(headings, rows, length)
    template = "  ".join(f"%-{it}s" for it in widths)
    lines = [drawn(headings), _rule(widths)]
    for row in rows:
        cells = [_wrap(cell, width, length) for cell, width in zip(row, widths, strict=True)]
        lines += map(drawn, zip_longest(*cells, fillvalue=""))
    print("\n".join(lines))


def _share_width(
    headings: list[str], rows: list[list[Cell]], length: Callable[[str], int]
) -> list[int]:
    """Each spare place goes to the column that would take the most lines."""
    widths, most, totals = [], [], []
    for place, heading in enumerate(headings):
        groups = [[heading], *(group for row in rows for group in row[place])]
        lengths = [length(" ".join(it)) for it in groups]
        widths.append(max(map(length, set().union(*groups))))
        most.append(max(lengths))
        totals.append(sum(lengths))
    for _ in range(WIDTH - len(_rule(widths))):
        if cramped := [it for it, width in enumerate(widths) if width < most[it]]:
            widths[max(cramped, key=lambda it: totals[it] / widths[it] ** 2)] += 1
    return widths


def _wrap(cell: Cell, width: int, length: Callable[[str], int]) -> list[str]:
    lines: list[str] = []
    for group in cell:
        room = -1
        for word in group:
            needed = length(word)
            if needed < room:
                lines[-1] += " " + word
                room -= needed + 1
            else:
                lines.append(word)
                room = width - needed
    return lines or ["-"]


def _rule(widths: list[int]) -> str:
    stroke = "─" if sys.stdout.encoding.lower().startswith("utf") else "-"
    return stroke * (sum(widths) + 2 * len(widths) - 2)


def _cell(value: Any) -> str:
    if value is None:
        return "-"
    return f"{value:.2f}" if isinstance(value, float) else printable(str(value))


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float, float], None]]:
    """Gives a function that takes the step, how much is done, and of what."""
    from rich.console import Console
    from rich.progress import Progress

    with Progress(
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        disable=not sys.stderr.isatty(),
        redirect_stdout=sys.stdout.isatty(),
    ) as progress:
        task = progress.add_task("Starting")

        def advance(step: str, done: float, total: float) -> None:
            progress.update(task, description=step, completed=done, total=total, refresh=True)

        yield advance
