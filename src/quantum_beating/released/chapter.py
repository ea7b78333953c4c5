"""The frame of the notebooks of release 1.0. Later ones use ``page.Page``."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from ..presentation.frame import Frame
from ..presentation.marks import RECORD
from ..presentation.page import provenance
from ..presentation.pictures import show_figure
from ..presentation.prose import say
from ..presentation.style import use_book_style


class Chapter(Frame):
    """Those notebooks hand over their figures, and compute with a β that is filled in."""

    def __init__(self, namespace: dict[str, Any], names: str, optional: str = "") -> None:
        super().__init__(namespace, names, optional)
        namespace.update(self.parameters)
        use_book_style()

    def figure(self, figure: Figure, caption: str, alt: str, **record: Any) -> None:
        show_figure(figure, alt)
        say(caption, **{RECORD: record})

    def paper_figure(
        self,
        number: int,
        figure: Figure,
        caption: str,
        alt: str,
        data: Mapping[str, Any],
        parameters: Mapping[str, Any] | str,
        error: float,
        error_from: str,
        as_printed: bool = True,
    ) -> None:
        label = (
            f"Fig. {number} of the paper."
            if as_printed
            else f"After Fig. {number} of the paper, with other values."
        )
        self.figure(
            figure,
            f"**{label}** {caption}",
            alt,
            number=number,
            **provenance(data, parameters, error, error_from),
        )
