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
    match value := plain(value):
        case list():
            return [as_json(entry) for entry in value]
        case Mapping():
            return {str(key): as_json(entry) for key, entry in value.items()}
        case float():
            return float(value) if math.isfinite(value) else None
        case int() | str() | None:
            return value
    return str(value)
