"""The one place that decides a run's parameters.

Later sources win: the defaults, the values that the notebook was executed with, the files, and what is typed.
A value that was derived is not passed on, but derived again from what the others have become.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from .notebooks import declared_parameters, inherited_parameters, read_notebook
from .text import located
from .values import RUN_DEFAULTS, Derived, Given, Parameters, clean, normalising_beta, refuse_unknown, unique


def for_notebook(notebook: Path, files: Sequence[Path], typed: Iterable[tuple[str, str]]) -> Parameters:
    """The values to inject into a notebook. The others keep the defaults of its parameters cell."""
    typed = list(typed)
    with located(notebook):
        contents = read_notebook(notebook)
        declared = declared_parameters(contents)
        inherited = inherited_parameters(contents)
        if not declared and (inherited or files or typed):
            raise ValueError(
                "the tag 'parameters' is missing, or its cell assigns nothing; add the tag to the cell of "
                "defaults (in JupyterLab: Property Inspector, Add Tag)"
            )
        values = _cleaned(inherited, declared)
    values |= unique(pair for path in files for pair in _one_run(path, declared).items())
    return values | _cleaned(unique(typed), declared)


def complete(values: Given) -> Parameters:
    """All parameters of one run: cleaned, with the defaults for those not given, and the rest derived."""
    run = derive(RUN_DEFAULTS | _cleaned(values, RUN_DEFAULTS))
    if (run["method"] == "adaptive") != (run["steps"] is None):
        raise ValueError("steps must be given with method 'paper' or 'product', and left out with 'adaptive'")
    if run["omega"] is None and (run["drive1"] or run["drive2"]):
        raise ValueError("drive1 and drive2 need omega, the frequency of the drive; give it too")
    return run | {"omega": run["omega"] or 0.0}


def derive(values: Parameters) -> Parameters:
    """Fill in β where it was left open, marked as ``Derived``."""
    if values.get("beta", 0) is not None:
        return values
    return values | {"beta": Derived(normalising_beta(values["alpha"]))}


def derived_names(run: Given) -> list[str]:
    """The parameters of a run that nobody chose."""
    return [name for name, value in run.items() if isinstance(value, Derived)]


def as_given(run: Given) -> Parameters:
    """A run's parameters with the derived ones left open again."""
    return dict(run) | dict.fromkeys(derived_names(run))


def _one_run(path: Path, declared: Given) -> Parameters:
    from .files import read_file  # only here, since it needs YAML, which the live page lacks

    with located(path):
        found = read_file(path, declared)
        if isinstance(found, list) and len(found) > 1:
            raise ValueError(f"it holds {len(found)} runs; use `quantum-beating sweep`")
        return _cleaned(found[0] if isinstance(found, list) else found, declared)


def _cleaned(values: Given, defaults: Given) -> Parameters:
    refuse_unknown(values, defaults)
    return {name: clean(name, value, default=defaults[name]) for name, value in values.items()}
