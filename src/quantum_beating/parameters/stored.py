"""The parameters in what a run or a sweep has stored, by this release or an earlier one."""

import platform
import re
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from typing import Any

from .. import __version__
from ..physics.arguments import QUOTED
from .values import RUN_DEFAULTS, Derived, normalising_beta

FORMAT_VERSION = 1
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


def marked(values: Mapping[str, Any], derived: list[str] | None) -> dict[str, Any]:
    """Mark the ``derived`` values. If that is not on record, β was derived if it has the very value."""
    if derived is None:
        try:
            derived = ["beta"] if float(values["beta"]) == normalising_beta(float(values["alpha"])) else []
        except (KeyError, TypeError, ValueError):
            derived = []
    return {name: Derived(value) if name in derived else value for name, value in values.items()}


def summary_parameters(summary: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters that repeat the run of a ``summary.json``, or of a chapter's ``findings.json``."""
    refuse_later_format(summary)
    if summary.get("edited"):
        raise ValueError(
            "an edited notebook made this run, so its parameters cannot repeat it; run that notebook"
        )
    if "findings" in summary:
        return without_idle_omega(summary["parameters"])
    return without_idle_omega(marked(stored_run(summary["parameters"]), summary.get("derived")))


def without_idle_omega(values: dict[str, Any]) -> dict[str, Any]:
    """A run without a drive stores an ``omega`` of 0, which nobody has chosen for a drive that is added."""
    is_idle = all(str(values.get(name)) in ("0", "0.0") for name in ("omega", "drive1", "drive2"))
    return values | {"omega": None} if is_idle else values
