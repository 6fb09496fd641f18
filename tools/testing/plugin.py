"""The pytest plugin. It is loaded in every pytest run, so it imports the rest only when used."""

from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import pytest

from ..files.problems import BenchError, ControllerEndedError, InputError

if TYPE_CHECKING:
    from ..sim.target import Target
    from .bench import Bench
    from .session import Session

_OPTIONS = {
    "site": "A site file, or the name of an example.",
    "on": "virtual (the default), linux, micropython, rp2040, or a rig file.",
    "firmware": "For rp2040: a stock MicroPython for the board.",
}
_TARGET: "pytest.StashKey[Target]" = pytest.StashKey()
_BAD_INPUT, _BENCH_FAILED = 2, 3


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("wayside", "Wayside's bench fixture")
    for name, meaning in _OPTIONS.items():
        group.addoption(f"--wayside-{name}", metavar=name.upper(), help=meaning)
        parser.addini(f"wayside_{name}", meaning)


@pytest.fixture
def bench(_wayside_session: "Session") -> "Iterator[Bench]":
    """A site at rest, on the target that --wayside-on names."""
    from . import operator, rest
    from .bench import Bench

    (rest if _wayside_session.railway.cases else operator).recover(_wayside_session)
    _wayside_session.forget()
    _wayside_session.target.late_us = 0
    yield Bench(_wayside_session)
    _wayside_session.undo()


@pytest.fixture(scope="session")
def _wayside_session(
    pytestconfig: pytest.Config, record_testsuite_property: Callable[[str, object], None]
) -> "Iterator[Session]":
    from ..targets import make_target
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
    pytestconfig.stash[_TARGET] = target
    record_testsuite_property("wayside_target", target.title)
    record_testsuite_property("wayside_simulated", str(target.simulated).lower())
    try:
        with Session(target) as session:
            yield session
    except BenchError as error:
        _stop(str(error))


def pytest_terminal_summary(terminalreporter: Any, config: pytest.Config) -> None:
    if target := config.stash.get(_TARGET, None):
        terminalreporter.line(
            f"Wayside's bench: {target.title}" + " (SIMULATED)" * target.simulated
        )


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item, call: pytest.CallInfo[None]
) -> Generator[None, Any, Any]:
    """A broken bench fails no test, and no later one could run."""
    error = call.excinfo.value if call.excinfo else None
    target = item.config.stash.get(_TARGET, None)
    if target and "bench" in getattr(item, "fixturenames", ()):
        from ..sim.target import LAG_US

        if isinstance(error, BenchError) and not isinstance(error, ControllerEndedError):
            _stop(str(error))
        if isinstance(error, AssertionError) and target.late_us > LAG_US:
            _stop(
                f"{item.name} failed while the bench lagged by {target.late_us // 1000} ms. Wait "
                "with bench.wait and never time.sleep, on a machine that has nothing else to do."
            )
    return (yield)


def _stop(reason: str) -> NoReturn:
    pytest.exit(f"the bench failed, which says nothing of the controller: {reason}", _BENCH_FAILED)


def _setting(config: pytest.Config, name: str) -> str | None:
    """A file that the configuration names lies beside that."""
    if given := config.getoption(f"wayside_{name}"):
        return str(given)
    written = str(config.getini(f"wayside_{name}"))
    beside = (config.inipath.parent if config.inipath else config.rootpath) / written
    return str(beside) if beside.is_file() else written or None
