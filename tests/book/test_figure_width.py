"""At the width of a journal's column, the figures keep their text legible and apart."""

import re
import zlib
from itertools import combinations
from pathlib import Path

import pytest
from matplotlib.text import Text

from quantum_beating.chapter import figures

BOOK = Path(__file__).resolve().parents[2] / "book"
pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]
WELL = "a: 2, gamma1: -0.9, gamma2: -0.9"


def boxes_of_texts(figure, monkeypatch):
    """Of those that are drawn."""
    boxes, draw = {}, Text.draw

    def note(text, renderer):
        if text.get_visible() and text.get_text().strip():
            boxes[id(text)] = text.get_text(), text.get_window_extent(renderer).padded(-1)
        draw(text, renderer)

    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", note)
        figure.set_layout_engine("none")
        figure.draw_without_rendering()
    return list(boxes.values())


def font_sizes(pdf):
    streams = [zlib.decompress(data) for data in re.findall(rb"(?s)stream\n(x.*?)\nendstream", pdf)]
    return [float(size) for data in streams for size in re.findall(rb"/F\d+ ([\d.]+) Tf", data)]


@pytest.mark.parametrize(
    ("chapter", "values", "count"),
    [
        ("spectra", "", 2),
        ("beating_states", f"{WELL}, t_end: 50, steps: 500", 3),
        ("asymmetric_case", "a: 2, gamma1: -1, gamma2: -2, t_end: 9, tol: 1e-8, steps: 300", 5),
        ("quadratures", f"{WELL}, t_end: 20, steps: 400", 3),
        ("nonlinear_suppression", f"{WELL}, sigmas: [0.3, 0.95], t_end: 12, tol: 1e-6, steps: 200", 4),
        ("nonlinear_suppression", f"{WELL}, sigmas: [0.3], t_end: 12, tol: 1e-6, steps: null", 3),
        ("experiment", "t_end: 20, tol: 1e-6", 1),
    ],
)
def test_every_figure_fits_a_column(without_a_kernel, monkeypatch, chapter, values, count):
    drawn, png = [], figures.png

    def keep(figure):
        picture = png(figure)
        drawn.append((figure.bbox.frozen(), figures.pdf(figure), boxes_of_texts(figure, monkeypatch)))
        return picture

    monkeypatch.setattr(figures, "png", keep)
    monkeypatch.setattr("matplotlib.pyplot.show", lambda: None)  # so the figure stays open for its caption
    monkeypatch.setattr("quantum_beating.chapter.explorer._static", lambda *_: None)
    _, shown = without_a_kernel(BOOK / f"{chapter}.ipynb", f"{{figure_width: 3.4, {values}}}")
    assert len(drawn) == count
    assert "null" not in values or "paper's scheme" not in shown
    for paper, pdf, boxes in drawn:
        assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == pytest.approx(3.4 * 72)
        assert min(font_sizes(pdf)) >= 7
        assert [text for text, box in boxes if not all(paper.contains(*xy) for xy in box.corners())] == []
        assert [(a[0], b[0]) for a, b in combinations(boxes, 2) if a[1].overlaps(b[1])] == []
