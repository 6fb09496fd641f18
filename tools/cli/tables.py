"""Tables and progress bars at a terminal."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ..files.problems import printable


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
    rule = ("─" if sys.stdout.encoding.lower().startswith("utf") else "-") * (
        sum(widths) + 2 * len(widths) - 2
    )
    drawn = [
        "  ".join(
            " " * (width - cell_len(cell)) + cell
            if right
            else cell + " " * (width - cell_len(cell))
            for cell, width, right in zip(line, widths, numeric, strict=False)
        ).rstrip()
        for line in lines
    ]
    print(drawn[0], rule, *drawn[1:], sep="\n")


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
