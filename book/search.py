"""Teach Sphinx's search the paper's numbered statements. static/search.js is its other half."""

import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish

STATEMENT = re.compile(r"\b(?:Lemma|Theorem|Algorithm|Definition|Equation) (?:\d+|[A-Z])\b")


class WithStatements(SearchEnglish):
    """Sphinx drops numbers, which would make Lemma 5 and Lemma 8 the same word."""

    def split(self, input: str) -> list[str]:
        return [*super().split(input), *STATEMENT.findall(input)]


def index_statements(app: Sphinx, page: nodes.document) -> None:
    """Where a name such as Lemma 5 is in bold, it is stated, and the search should lead there."""
    for bold in list(page.findall(nodes.strong)):
        if name := STATEMENT.match(bold.astext()):
            anchor = nodes.make_id(f"statement {name[0]}")
            if anchor not in page.ids:
                bold["ids"].append(anchor)
                page.set_id(bold)
                bold += addnodes.index(entries=[("single", name[0], anchor, "main", None)])


def setup(app: Sphinx) -> None:
    app.add_search_language(WithStatements)
    app.connect("doctree-read", index_statements)
