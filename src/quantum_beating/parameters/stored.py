"""The parameters in what a run or a sweep has stored, by this release or an earlier one."""

import platform
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import Any

from ..physics.arguments import QUOTED
from ..version import __version__
from .values import RUN_DEFAULTS, normalising_beta

FORMAT_VERSION = 1
TYPED = 12  # characters. A longer number was computed, and not typed
FIRST_RELEASE = "1.0.0"
# The parameters of that release. It wrote all of them, and did not say which it had derived.
FIRST_NAMES = ("a", "gamma1", "gamma2", "sigma", "alpha", "beta", "t_end", "tol", "method", "steps")


@cache
def versions(*extra: str) -> dict[str, str]:
    """The versions of what computes the numbers."""
    packages = {name: metadata.version(name) for name in ("numpy", "scipy", *extra)}
    return {"quantum-beating": __version__, "python": platform.python_version()} | packages


def refuse_later_format(stored: Mapping[str, Any]) -> None:
    """Stop at a file that a later release has written."""
    if str(stored.get("format_version")) != str(FORMAT_VERSION):
        raise ValueError(
            f"format_version is {str(stored.get('format_version'))[:QUOTED]}, and this release reads "
            f"{FORMAT_VERSION}; upgrade quantum-beating"
        )


def refuse_other_meaning(summary: Mapping[str, Any]) -> None:
    """Stop at a result that may not stand beside ours. Every release so far means the same by its numbers."""

    def order(version: str) -> list[int]:
        return [int(part) for part in re.findall(r"\d+", version)[:3]]

    refuse_later_format(summary)
    version = str(summary.get("versions", {}).get("quantum-beating"))
    if not order(FIRST_RELEASE) <= order(version) <= order(__version__):
        raise ValueError(
            f"quantum-beating {version} computed this run, and its numbers may differ in meaning from those "
            f"of {__version__}; resume with that version, or choose another folder"
        )


def stored_run(values: Mapping[str, Any]) -> dict[str, Any]:
    """All parameters of a stored run. One that did not yet exist had the value that is now its default."""
    return RUN_DEFAULTS | {"omega": 0.0} | dict(values)


def summary_parameters(summary: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters that repeat the run of a ``summary.json``, or of a chapter's ``findings.json``."""
    refuse_later_format(summary)
    if summary.get("edited"):
        raise ValueError(
            "an edited notebook made this run, so its parameters cannot repeat it; run that notebook"
        )
    if "findings" in summary:
        return as_chosen(summary["parameters"], None)
    values = stored_run(summary["parameters"])
    if summary.get("derived") == []:
        return as_chosen(values, None)
    if "derived_from" not in summary and "derived" in summary and len(str(values["beta"])) > TYPED:
        return as_chosen(values | {"beta": None}, None)  # and so it is derived, even if alpha was edited
    return as_chosen(values, summary.get("derived_from", values)["alpha"])


def as_chosen(values: Mapping[str, Any], alpha: Any) -> dict[str, Any]:
    """Stored parameters, with None for those that nobody has chosen.

    Those are a β that has the very value which was derived from this ``alpha``, if any, and the ``omega``
    of 0 that a run without a drive stores.
    """
    chosen = dict(values)
    with suppress(TypeError, ValueError):
        if float(values.get("beta", "")) == normalising_beta(float(alpha)):
            chosen["beta"] = None
    if all(str(values.get(name)) in ("0", "0.0") for name in ("omega", "drive1", "drive2")):
        chosen["omega"] = None
    return chosen
