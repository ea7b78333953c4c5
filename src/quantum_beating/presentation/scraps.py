"""A chapter's findings, as outputs in the format that papermill's companion scrapbook reads."""

from collections.abc import Mapping
from typing import Any

from ..physics.arguments import plain, shown
from .front_end import show
from .marks import SCRAP, as_json


def show_finding(name: str, value: Any, metadata: Mapping[str, Any]) -> None:
    """A finding is a number, a word or None, or a list of those."""
    data = as_json(value)
    entries = plain(value) if isinstance(data, list) else [value]
    if not all(isinstance(plain(entry), int | float | str | None) for entry in entries):
        raise ValueError(
            f"{name} must be a real number, a word or None, or a list of those, not {shown(value)}"
        )
    scrap = {"name": name, "data": data, "encoder": "json", "version": 1}
    marks = {"scrapbook": {"name": name, "data": True, "display": False}}
    show({SCRAP: scrap, "text/plain": f"{name} = {data}"}, marks | dict(metadata))
