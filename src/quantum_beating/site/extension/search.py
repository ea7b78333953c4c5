"""What the search must be told, since it ignores numbers and knows only the spellings of the text."""

from itertools import product

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

SPELLINGS = {"Schrödinger": "Schrodinger, Schroedinger", "ionis": "ionization", "tunnelling": "tunneling"}


def add_spellings(app: Sphinx, doctree: nodes.document) -> None:
    """The search indexes a page's keywords too."""
    text = doctree.astext()
    if keywords := [others for word, others in SPELLINGS.items() if word in text]:
        doctree += nodes.meta(name="keywords", content=", ".join(keywords))


def index_figure(doctree: nodes.document, number: str, place: str) -> None:
    """As in "Fig.7", "fig12" or "Figure 7."."""
    _index(doctree, place, ("Figure", "Fig.", "Fig"), ("", " "), (number, f"{number}."))


def index_equation(doctree: nodes.document, number: str, place: str) -> None:
    """As in "(38)", "eq. 38" or "Equation (W5)"."""
    _index(doctree, place, ("", "Equation", "Eq.", "Eq"), ("", " "), (number, f"({number})"))


def _index(doctree: nodes.document, place: str, *choices: tuple[str, ...]) -> None:
    """Each spelling needs an entry, for only an exact match ranks "Fig. 1" above "Fig. 10"."""
    spellings = sorted({"".join(parts).strip() for parts in product(*choices)})
    entries = [("single", spelling, place, "main", None) for spelling in spellings]
    doctree += addnodes.only("", addnodes.index(entries=entries), expr="html")
