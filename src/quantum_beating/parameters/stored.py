"""The parameters in what a run or a sweep has stored, by this release or an earlier one."""

import platform
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import Any

from ..physics.arguments import QUOTED
from ..version import __version__
from .values import RUN_DEFAULTS, Given, Parameters, normalising_beta

FORMAT_VERSION = 1
TYPED = 12  # characters. A longer number was computed, and not typed
# The parameters of release 1.0. It wrote all of them, and did not say which it had derived.
FIRST_PARAMETERS = ("a", "gamma1", "gamma2", "sigma", "alpha", "beta", "t_end", "tol", "method", "steps")


@cache
def versions(*extra: str) -> dict[str, str]:
    """The versions of what computes the numbers."""
    packages = {name: metadata.version(name) for name in ("numpy", "scipy", *extra)}
    return {"quantum-beating": __version__, "python": platform.python_version()} | packages


def refuse_later_format(stored: Given) -> None:
    """Stop at a file that a later release has written."""
    if (found := str(stored.get("format_version"))) != str(FORMAT_VERSION):
        raise ValueError(
            f"format_version is {found:.{QUOTED}}, and this release reads {FORMAT_VERSION}; "
            "upgrade quantum-beating"
        )


def stored_run(values: Given) -> Parameters:
    """All parameters of a stored run. One that did not yet exist had the value that is now its default."""
    return RUN_DEFAULTS | {"omega": 0.0} | dict(values)


def summary_parameters(summary: Given) -> Parameters:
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


def as_chosen(values: Given, alpha: Any) -> Parameters:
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
