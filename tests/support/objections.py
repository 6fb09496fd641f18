"""What the checker says about a station's text, and on which line."""

import re

from wayside.tools.files.document import Document
from wayside.tools.files.problems import InputError
from wayside.tools.site.model import FORMAT
from wayside.tools.site.model import TestedSiteFile as Unwired
from wayside.tools.site.railway_checks import check_railway


def problems(tmp_path, text, load=None):
    path = tmp_path / "site.toml"
    path.write_text(text, encoding="utf-8")
    try:
        if load:
            load(path)
        else:
            document = Document(path)
            check_railway(document, document.validate(Unwired, FORMAT).railway, False)
    except InputError as error:
        found = (re.fullmatch(r".*site\.toml:(\d+): (.*)", it) for it in str(error).splitlines())
        return [(text.splitlines()[int(it[1]) - 1], it[2]) for it in found if it] or [str(error)]
    return []


def assert_told(found, line, words):
    pattern = ".*".join(map(re.escape, words.split("|")))
    assert any(at.startswith(line) and re.search(pattern, it) for at, it in found), found
