"""The pytest plugin. It is loaded in every pytest run, so it imports the rest only when used."""

from collections.abc import Generator, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from ..files.problems import BenchError, ControllerEndedError, InputError

if TYPE_CHECKING:
    from .bench import Bench
    from .session import Session

_OPTIONS = {
    "site": "A site file, or the name of an example.",
    "on": "virtual (the default), linux, micropython, rp2040, or a rig file.",
    "firmware": "For rp2040: a stock MicroPython for the board.",
}
_BAD_INPUT, _BENCH_FAILED = 2, 3


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("wayside", "Wayside's bench fixture")
    for name, meaning in _OPTIONS.items():
        group.addoption(f"--wayside-{name}", metavar=name.upper(), help=meaning)
        parser.addini(f"wayside_{name}", meaning)


@pytest.fixture
def bench(_wayside_session: "Session") -> "Iterator[Bench]":
    """A crossing at rest, on the target that --wayside-on names."""
    from . import operator
    from .bench import Bench

    operator.recover(_wayside_session)
    _wayside_session.forget()
    yield Bench(_wayside_session)
    _wayside_session.undo()


@pytest.fixture(scope="session")
def _wayside_session(pytestconfig: pytest.Config) -> "Iterator[Session]":
    from ..sim.targets import make_target
    from .session import Session

    site, on, firmware = (_setting(pytestconfig, it) for it in _OPTIONS)
    if site is None:
        remedy = "Give --wayside-site=FILE, or set wayside_site in pytest's configuration."
        pytest.exit(f"the bench fixture needs a site. {remedy}", _BAD_INPUT)
    try:
        stock = Path(firmware) if firmware else None
        target = make_target(on or "virtual", site, firmware=stock, dashes="--wayside-")
    except InputError as error:
        pytest.exit(str(error), _BAD_INPUT)
    if target.monitoring:
        pytest.exit(f"{site} is a monitor. Test it with `wayside sim`.", _BAD_INPUT)
    with Session(target) as session:
        yield session


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item, call: pytest.CallInfo[None]
) -> Generator[None, Any, Any]:
    """A broken bench fails no test, and no later one could run."""
    error = call.excinfo.value if call.excinfo else None
    if _is_the_benchs(item, error):
        pytest.exit(
            f"the bench failed, which says nothing of the controller: {error}", _BENCH_FAILED
        )
    return (yield)


def _is_the_benchs(item: pytest.Item, error: BaseException | None) -> bool:
    ours = "_wayside_session" in getattr(item, "fixturenames", ())
    return ours and isinstance(error, BenchError) and not isinstance(error, ControllerEndedError)


def _setting(config: pytest.Config, name: str) -> str | None:
    """A file that the configuration names lies beside that."""
    if given := config.getoption(f"wayside_{name}"):
        return str(given)
    written = str(config.getini(f"wayside_{name}"))
    beside = (config.inipath.parent if config.inipath else config.rootpath) / written
    return str(beside) if beside.is_file() else written or None
