"""What runs on a board is the source with fewer names. The lockstep tests compare behaviour."""

import ast

import pytest

from support.sites import site
from wayside.tools.examples import SITES
from wayside.tools.image.modules import needed_modules
from wayside.tools.image.shrink import _numbers, shrunk, source_of

MODULES = sorted(
    {
        it
        for name in SITES
        for controller in site(name).sealed
        for it in needed_modules(site(name).configuration(controller))
    }
    | {"firmware/logic/loops"}
)


def nodes(text, kind):
    return [it for it in ast.walk(ast.parse(text)) if isinstance(it, kind)]


@pytest.mark.parametrize("module", MODULES)
def test_a_boards_traceback_fits_the_source(module):
    source = source_of(module).read_text(encoding="utf-8")
    for kind in (ast.Return, ast.For, ast.AugAssign):
        assert {it.lineno for it in nodes(shrunk(module), kind)} == {
            it.lineno for it in nodes(source, kind)
        }


def test_a_class_and_its_bases_in_other_modules_number_their_members_alike():
    """The same name must be the same member, and two names never one."""
    classes = {
        it.name: (module, it) for module in MODULES for it in nodes(shrunk(module), ast.ClassDef)
    }

    def lineage(name):
        module, node = classes[name]
        used = {it.attr for it in nodes(ast.unparse(node), ast.Attribute)}
        yield {(it, number) for it, number in _numbers(module).items() if f"_{number}" in used}
        for base in (ast.unparse(it).rpartition(".")[2] for it in node.bases):
            yield from lineage(base) if base in classes else ()

    assert len([*lineage("Station")]) == 4
    for name in classes:
        pairs = set().union(*lineage(name))
        assert len(pairs) == len(dict(pairs)) == len({it for _, it in pairs}), name
