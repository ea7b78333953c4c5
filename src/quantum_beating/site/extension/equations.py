"""The numbers of equations. MathJax would set one within its formula, and so off the screen of a phone."""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform

from .search import index_equation

TAG = re.compile(r"\\tag\{(\w+)\}")
MENTION = re.compile(r"\((\d+)\)")


def numbered_equations(doctree: nodes.document) -> list[tuple[str, nodes.math_block]]:
    """The first number of each formula that has one, and that formula."""
    formulas = doctree.findall(nodes.math_block)
    return [(tag[1], formula) for formula in formulas if (tag := TAG.search(formula.astext()))]


def _place_of(number: str) -> str:
    return f"equation-{number.lower()}"


def note_equations(app: Sphinx, doctree: nodes.document) -> None:
    """Let the search find each by its number, and each section whose title names it, such as an erratum."""
    for number, _ in numbered_equations(doctree):
        index_equation(doctree, number, _place_of(number))
    for section in doctree.findall(nodes.section):
        for number in MENTION.findall(section[0].astext()):
            index_equation(doctree, number, section["ids"][0], rank="")


class SetNumbersApart(SphinxPostTransform):
    """Put each number beside the box in which its formula scrolls."""

    default_priority = 6
    formats = ("html",)

    def run(self, **_: Any) -> None:
        for number, formula in numbered_equations(self.document):
            bare, tags = TAG.subn("", formula.astext())
            if tags > 1:  # then each belongs beside its own line
                continue
            formula[:] = [nodes.Text(bare)]
            start = f'<div class="equation" id="{_place_of(number)}">'
            end = f'<span class="equation-number">({number})</span></div>'
            around = [nodes.raw("", start, format="html"), formula, nodes.raw("", end, format="html")]
            formula.parent.replace(formula, around)
