"""Turn "(38)", "Fig. 7" citations and presets of the live page into links."""

import re
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.nodes import make_refnode, traverse_parent

from .equations import numbered_equations
from .figures import anchor_of, numbered_figures

MENTION = re.compile(r"\((?P<eq>[A-Z]?\d{1,2})\)|\bFig\.\s(?P<fig>[A-Z]?\d{1,2})\b")
NO_LINKS_IN = (
    nodes.literal,
    nodes.FixedTextElement,
    nodes.math,
    nodes.reference,
    nodes.title,
    nodes.citation,
)


def note_targets(app: Sphinx, doctree: nodes.document) -> None:
    """Give an anchor to each numbered equation, and to each figure above its caption."""
    env: Any = app.env
    shown = env.shown_on_page[env.docname] = set()

    def anchor(before: nodes.Element, name: str) -> None:
        if name not in shown:
            shown.add(name)
            before.parent.insert(before.parent.index(before), nodes.target(ids=[name]))

    for number, formula in numbered_equations(doctree):
        anchor(formula, f"eq-{number.lower()}")
    for number, picture, label in numbered_figures(doctree):
        label["classes"].append("figure-number")
        label.parent["classes"].append("figure-caption")
        anchor(picture, anchor_of(number))


class LinkReferences(SphinxPostTransform):
    """A mention leads to this page if it shows the thing, and else to the first page that does."""

    default_priority = 5  # before MyST resolves its own links

    def run(self, **_: Any) -> None:
        for link in list(self.document.findall(addnodes.pending_xref)):
            anchor = link.get("reftargetid") or ""
            if anchor.startswith(("cite-", "preset=")):  # which MyST would miss on their pages
                if anchor.startswith("preset=") and self.app.builder.format != "html":
                    anchor = ""
                link.replace_self(self._link(link["refdoc"], link["reftarget"], anchor, link.astext()))
        for text in list(self.document.findall(nodes.Text)):
            if MENTION.search(text) and not self._is_exempt(text):
                text.parent.replace(text, self._pieces(text))

    def _is_exempt(self, text: nodes.Text) -> bool:
        around = traverse_parent(text.parent)
        return any(isinstance(node, NO_LINKS_IN) or "figure-number" in node["classes"] for node in around)

    def _pieces(self, text: nodes.Text) -> list[nodes.Node]:
        env: Any = self.env
        here, shown = self._page_of(text), env.shown_on_page
        pages = [here, *self.config.external_site_map]
        pieces: list[nodes.Node] = []
        done = 0
        for mention in MENTION.finditer(text):
            name = f"{mention.lastgroup}-{mention[str(mention.lastgroup)].lower()}"
            if page := next((page for page in pages if name in shown.get(page, ())), None):
                pieces += [nodes.Text(text[done : mention.start()]), self._link(here, page, name, mention[0])]
                done = mention.end()
        return [*pieces, nodes.Text(text[done:])]

    def _page_of(self, node: nodes.Node) -> str:
        """For LaTeX, all pages are in one tree."""
        for file in traverse_parent(node, addnodes.start_of_file):
            return file["docname"]
        return self.env.docname

    def _link(self, here: str, page: str, anchor: str, text: str) -> nodes.reference:
        return make_refnode(self.app.builder, here, page, anchor, nodes.Text(text))
