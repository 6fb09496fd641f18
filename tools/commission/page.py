"""A report as one HTML file, which loads nothing and runs nothing."""

from pathlib import Path
from typing import TextIO

from markupsafe import Markup

from ... import __version__
from ..files.problems import printable
from ..sim.trace_picture import draw
from .report import Report
from .sheet import Diagram

# So that the diagram's letters are as large as the table's on A4.
_PLOT = 640


def write_html(report: Report, file: TextIO) -> None:
    import jinja2  # here, since a running controller loads every command

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"printable": printable, "drawn": _drawn, "css_text": _css_text}
    file.write(environment.get_template("page.html").render(report=report, version=__version__))


def _drawn(diagram: Diagram) -> Markup:
    return Markup(draw(diagram.trace, "", diagram.marks_ms, _PLOT) if diagram.trace else "")


def _css_text(text: str) -> Markup:
    """HTML's escapes mean nothing in a style sheet."""
    return Markup("".join(it if it.isalnum() else f"\\{ord(it):06x}" for it in text))
