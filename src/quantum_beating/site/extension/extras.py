"""What the site has and a notebook cannot: the opening film, downloads, and finer print."""

import ast
import base64
import html
import re
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import texescape
from sphinx.util.docutils import SphinxDirective

from .. import opening_film as film

FILM_PLACE = "<!-- the opening film -->"  # a comment, so that the page is plain Markdown elsewhere
PICTURE_PLACE = "<!-- the opening picture -->"


def place_film(app: Sphinx, docname: str, source: list[str]) -> None:
    """Put the directive where the page has left room for it."""
    source[0] = source[0].replace(FILM_PLACE, "```{opening-film}\n```")


class OpeningFilm(SphinxDirective):
    """Runs the solver, and gives the film to browsers and its still to paper."""

    def run(self) -> list[nodes.Node]:
        density = film.densities()
        uri = "data:image/png;base64," + base64.b64encode(film.still(density)).decode()
        still = nodes.image(uri=uri, alt=film.ALT, classes=["film-still"])
        return [nodes.raw("", film.player(density), format="html"), nodes.paragraph("", "", still)]


def place_picture(app: Sphinx, doctree: nodes.document) -> None:
    """A chapter's opening picture is drawn once the parameters are known, but is shown above them."""
    place = doctree.next_node(lambda node: isinstance(node, nodes.raw) and PICTURE_PLACE in node.astext())
    cell = doctree.next_node(
        lambda node: isinstance(node, nodes.container) and "tag_opening" in node["classes"]
    )
    if place is not None and cell is not None:
        cell.parent.remove(cell)
        place.parent.replace(place, cell)


def offer_notebook(app: Sphinx, doctree: nodes.document) -> None:
    """End a chapter with its notebook. A browser saves a data address, even on a page opened from a file."""
    path = Path(app.env.doc2path(app.env.docname))
    if path.suffix != ".ipynb" or "book/manual/setting_up" not in app.env.found_docs:
        return
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        cell.metadata.pop("papermill", None)
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    data = base64.b64encode(nbformat.writes(notebook).encode()).decode()
    manual = "../" * app.env.docname.count("/") + "book/manual/setting_up.html"
    offer = (
        f'<p class="notebook-offer"><a download="{html.escape(path.name)}" '
        f'href="data:application/x-ipynb+json;base64,{data}">'
        "Download this notebook</a>. To run, it needs Python 3.11 or later and the package "
        f'<code>quantum-beating</code>; the manual says <a href="{manual}">where to get it</a>.</p>'
    )
    doctree += addnodes.only("", nodes.raw("", offer, format="html"), expr="html")


def name_parts(app: Sphinx, doctree: nodes.document) -> None:
    """LaTeX would drop the captions that group the table of contents."""
    for part in list(doctree.findall(addnodes.toctree)):
        if caption := part.get("caption"):
            line = rf"\clearpage\phantomsection\addcontentsline{{toc}}{{part}}{{{texescape.escape(caption)}}}"
            part.parent.insert(0, nodes.raw("", line, format="latex"))


def hide_wording(app: Sphinx, doctree: nodes.document) -> None:
    """A solution's words are shown as its output, so show only the code that computes."""
    for cell in doctree.findall(nodes.container):
        if "tag_solution" not in cell["classes"] or not (listing := cell.next_node(nodes.literal_block)):
            continue
        with suppress(SyntaxError):  # a cell with IPython's magics is shown as it is
            code = "\n".join(_computing(listing.astext()))
            listing.replace_self(nodes.literal_block(code, code, language=listing["language"]))


def _computing(source: str) -> Iterator[str]:
    """The statements of a solution other than ``say``, without the condition that they stand under."""
    statements = []
    for statement in ast.parse(source).body:
        match statement:
            case ast.If(ast.Call(ast.Attribute(attr="has_defaults")), body):
                statements += body
            case _:
                statements.append(statement)
    for statement in statements:
        code = textwrap.dedent(ast.get_source_segment(source, statement, padded=True) or "")
        if not code.startswith("say("):
            yield code


def name_solutions(app: Sphinx, doctree: nodes.document) -> None:
    """On paper a solution has no fold, whose bar would say what it is."""
    for cell in list(doctree.findall(nodes.container)):
        if "tag_solution" in cell["classes"]:
            label = nodes.paragraph("", "", nodes.strong(text="Solution."))
            cell.parent.insert(cell.parent.index(cell), addnodes.only("", label, expr="latex"))


def keep_punctuation(app: Sphinx, doctree: nodes.document) -> None:
    """A browser would break the line between a formula and the full stop after it."""
    for formula in list(doctree.findall(nodes.math)):
        after = formula.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and after.startswith((".", ",", ":", ";", "%", ")")):
            both = nodes.inline("", "", formula.deepcopy(), nodes.Text(after[0]), classes=["unbroken"])
            formula.parent.replace(after, nodes.Text(after[1:]))
            formula.replace_self(both)


def escape_bars(app: Sphinx, what: str, name: str, thing: Any, options: Any, lines: list[str]) -> None:
    """In our docstrings |q| is a modulus. In reStructuredText it would be a substitution."""
    lines[:] = [re.sub(r"(``.*?``)|\|", lambda found: found[1] or r"\|", line) for line in lines]
