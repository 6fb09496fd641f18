"""What runs on a board is the source with fewer names. The lockstep tests compare behaviour."""

import ast

import pytest

from support.sites import site
from wayside.tools.examples import SITES
from wayside.tools.image.modules import needed_modules
from wayside.tools.image.shrink import shrunk, source_of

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


def test_no_private_member_is_shared_between_modules():
    """Each module numbers its own, and a subclass elsewhere must not overwrite its base's."""
    classes = {
        it.name: (module, it) for module in MODULES for it in nodes(shrunk(module), ast.ClassDef)
    }

    def numbered(node):
        return {
            it.attr
            for it in nodes(ast.unparse(node), ast.Attribute)
            if it.attr[0] == "_" and it.attr[1:].isdigit()
        }

    def ancestors(node):
        for base in node.bases:
            if found := classes.get(ast.unparse(base).rpartition(".")[2]):
                yield found
                yield from ancestors(found[1])

    pairs = [
        (node, base)
        for module, node in classes.values()
        for other, base in ancestors(node)
        if other != module
    ]
    assert len(pairs) > 20
    assert [(node.name, base.name) for node, base in pairs if numbered(node) & numbered(base)] == []
