"""What the search must be told, since it ignores numbers."""

from itertools import product

from docutils import nodes
from sphinx import addnodes


def index_figure(doctree: nodes.document, number: str, place: str) -> None:
    """As in "Fig.7", "fig12" or "Figure 7."."""
    _index(doctree, place, "main", ("Figure", "Fig.", "Fig"), ("", " "), (number, f"{number}."))


def index_equation(doctree: nodes.document, number: str, place: str, rank: str = "main") -> None:
    """As in "(38)", "eq. 38" or "Equation (W5)". Without a ``rank``, it follows the main results."""
    _index(doctree, place, rank, ("", "Equation", "Eq.", "Eq"), ("", " "), (number, f"({number})"))


def _index(doctree: nodes.document, place: str, rank: str, *choices: tuple[str, ...]) -> None:
    """Each spelling needs an entry, for only an exact match ranks "Fig. 1" above "Fig. 10"."""
    spellings = sorted({"".join(parts).strip() for parts in product(*choices)})
    entries = [("single", spelling, place, rank, None) for spelling in spellings]
    doctree += addnodes.only("", addnodes.index(entries=entries), expr="html")
