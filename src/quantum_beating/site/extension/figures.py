"""Two ways to a figure for a reader who holds the paper: the search, and the gallery on the opening page."""

import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.nodes import make_refnode, traverse_parent

from .search import index_figure

CAPTION = re.compile(r"Fig\. ([A-Z]?\d+)\.")
GALLERY_ITEM = re.compile(r"Fig\. ([A-Z]?\d+):")


def anchor_of(number: str) -> str:
    """The name of the place above the figure."""
    return f"fig-{number.lower()}"


def numbered_figures(doctree: nodes.document) -> Iterator[tuple[str, nodes.image, nodes.strong]]:
    """The number of each, its picture, and the bold words with which its caption begins."""
    picture = None
    for node in list(doctree.findall(lambda node: isinstance(node, nodes.image | nodes.strong))):
        if isinstance(node, nodes.image):
            picture = node
        elif picture is not None and (caption := CAPTION.fullmatch(node.astext())):
            yield caption[1], picture, node


def note_figures(app: Sphinx, doctree: nodes.document) -> None:
    """Keep each picture for the gallery, and index it, since the search of the text ignores numbers."""
    env: Any = app.env
    for number, picture, _ in numbered_figures(doctree):
        kept = {name: picture[name] for name in ("uri", "candidates", "alt") if name in picture}
        env.numbered_pictures[number] = env.docname, nodes.image(**kept)
        # A result quotes the text of the element that it leads to, and a cell's output holds the caption too.
        place = f"figure-{number.lower()}"
        _output_around(picture)["ids"].append(place)
        index_figure(doctree, number, place)


def _output_around(picture: nodes.image) -> nodes.Element:
    """The output of the cell that shows the picture. Outside a notebook, the picture itself."""
    return next((node for node in traverse_parent(picture) if "cell_output" in node["classes"]), picture)


class FillGallery(SphinxPostTransform):
    """In a container of the class ``gallery``, an item "Fig. 7: words" becomes a link with its picture."""

    default_priority = 4  # before "Fig. 7" becomes a link by itself

    def run(self, **_: Any) -> None:
        for gallery in list(self.document.findall(nodes.container)):
            if "gallery" in gallery["classes"]:
                gallery[:] = [self._entry(item.astext()) for item in gallery.findall(nodes.list_item)]

    def _entry(self, words: str) -> nodes.paragraph:
        env: Any = self.env
        named = GALLERY_ITEM.match(words)
        if not named or named[1] not in env.numbered_pictures:  # a reader's copy may have dropped the chapter
            return nodes.paragraph(text=words)
        page, picture = env.numbered_pictures[named[1]]
        content = [picture.deepcopy(), nodes.inline(text=words, classes=["gallerywords"])]
        link = make_refnode(self.app.builder, self.env.docname, page, anchor_of(named[1]), content)
        return nodes.paragraph("", "", link)
