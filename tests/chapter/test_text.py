"""Text stays text in the Markdown that the product writes."""

import html
import re

import pytest
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from quantum_beating.chapter import page
from quantum_beating.chapter.prose import markdown_table, verbatim

render = MarkdownIt("gfm-like", {"linkify": False}).use(dollarmath_plugin).render
TEXTS = [
    "|q| < 1",
    "<script>alert(1)</script>",
    "a*b*c, __d__ and ~~e~~",
    "[x](y) ![x](y) &amp;",
    r"C:\new\|x \ ",
    "$5 or $6",
    "one ` tick",
]


def first_cell(table):
    cells = re.findall(r"<td[^>]*>(.*?)</td>", render(table))
    assert len(cells) == 3 and cells[2] == "passed"
    return cells[0]


@pytest.fixture
def shown(monkeypatch):
    def check(claim):
        said = []
        monkeypatch.setattr(page, "say", lambda text, **_: said.append(text))
        frame = page.Page({}, "")
        frame.check(claim, True)
        frame.finish()
        return first_cell(*said)

    return check


@pytest.mark.parametrize("text", [*TEXTS, "two\n\n# lines"])
def test_a_check_reads_as_it_was_written(shown, text):
    assert shown(text) == html.escape(text.replace("\n", " ").strip(), quote=False)


def test_a_check_keeps_its_formulas_and_code(shown):
    assert shown(r"`a|<b>` has $|q_1|<\|x\|$") == (
        r'<code>a|&lt;b&gt;</code> has <span class="math inline">\vert q_1\vert &lt;\Vert x\Vert</span>'
    )


def test_any_table_takes_a_bar():
    assert first_cell(markdown_table(["|a|", "b", "c"], [["**|q|**", 1, "passed"]])) == "<strong>|q|</strong>"


@pytest.mark.parametrize("name", [*TEXTS, "`a``b`"])
def test_the_name_of_a_folder_is_shown_as_it_is(name):
    assert render(f"in {verbatim(name)}") == f"<p>in <code>{html.escape(name, quote=False)}</code></p>\n"
