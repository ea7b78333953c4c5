"""How outputs are marked in an executed notebook. Whoever reads one needs neither IPython nor Matplotlib."""

import math
from collections.abc import Mapping
from typing import Any

from ..physics.arguments import plain

RECORD = "quantum_beating"  # the key, in an output's metadata, of what the notebook hands over
PNG, PDF, SVG = "image/png", "application/pdf", "image/svg+xml"
SCRAP = "application/scrapbook.scrap.json+json"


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
