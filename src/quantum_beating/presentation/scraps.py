"""A chapter's findings, as outputs in the format that papermill's companion scrapbook reads."""

import math
from collections.abc import Mapping
from typing import Any

from ..physics.arguments import plain, shown
from .front_end import show

SCRAP = "application/scrapbook.scrap.json+json"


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


def as_json(value: Any) -> Any:
    """NaN and infinity become None, and what JSON cannot hold becomes text."""
    value = plain(value)
    if isinstance(value, list):
        return [as_json(entry) for entry in value]
    if isinstance(value, Mapping):
        return {str(key): as_json(entry) for key, entry in value.items()}
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value if isinstance(value, int | str | None) else str(value)
