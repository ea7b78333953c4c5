"""A Sphinx extension. The notebooks hold plain Markdown, which reads well in JupyterLab; this dresses it."""

from typing import Any

from sphinx.application import Sphinx

from . import equations, extras, figures, links


def setup(app: Sphinx) -> dict[str, Any]:
    """Called by Sphinx."""
    app.connect("builder-inited", _keep_notes)
    app.connect("doctree-read", extras.place_picture)
    app.connect("doctree-read", links.note_targets)
    app.add_post_transform(links.LinkReferences)
    app.connect("doctree-read", figures.note_figures)
    app.add_post_transform(figures.FillGallery)
    app.add_directive("opening-film", extras.OpeningFilm)
    app.connect("source-read", extras.place_film)
    app.connect("doctree-read", equations.note_equations)
    app.add_post_transform(equations.SetNumbersApart)
    app.connect("doctree-read", extras.offer_notebook)
    app.connect("doctree-read", extras.name_parts)
    app.connect("doctree-read", extras.hide_wording)
    app.connect("doctree-read", extras.name_solutions)
    app.connect("doctree-read", extras.keep_punctuation)
    app.connect("autodoc-process-docstring", extras.escape_bars)
    return {}


def _keep_notes(app: Sphinx) -> None:
    """Let Sphinx store, from one build to the next, what each page shows and each figure's picture."""
    app.env.__dict__ = {"shown_on_page": {}, "numbered_pictures": {}} | app.env.__dict__
