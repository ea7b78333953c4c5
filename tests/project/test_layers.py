"""Which part of the package may import which."""

import ast
import importlib.util
import sys
from pathlib import Path

import pytest

import quantum_beating as qb
from quantum_beating.released import PATHS

PACKAGE = "quantum_beating"
SOURCE = Path(qb.__file__).parent
# Each imports only from itself and from those before it. So nothing imports `released`, except to open
# the pickle of a release.
LAYERS = (
    "__version__",
    "progress",
    "threads",
    "pickling",
    "physics",
    "parameters",
    "presentation",
    "running",
    "live",
    "book",
    "released",
)
MOVED = {f"{old}.{name}" for old, homes in PATHS.items() for name, home in homes.items() if home != old}


def imported(source, package):
    """The full name of all that a module of ``package`` imports, in whatever form and wherever in it."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def within(name, module):
    return f"{name}.".startswith(f"{module}.")


def is_allowed(module, name):
    """Whether a module, named from the top of the package, may import a full name."""
    layer = module.partition(".")[0]
    if not within(name, PACKAGE):
        known = (*sys.stdlib_module_names, "numpy", "scipy")
        return layer != "physics" or name.partition(".")[0] in known
    name = name.removeprefix(f"{PACKAGE}.")
    if within(module, "physics.paper") and within(name, "physics.adaptive"):
        return False
    if module == "pickling" and within(name, "released.pickles"):
        return True
    if layer != "released" and name in MOVED:
        return False
    return name.partition(".")[0] in LAYERS[: LAYERS.index(layer) + 1]


def faults(module, source):
    package = f"{PACKAGE}.{module}".rpartition(".")[0]
    return [name for name in imported(source, package) if not is_allowed(module, name)]


def test_imports_point_one_way():
    modules = {
        ".".join(path.relative_to(SOURCE).with_suffix("").parts): path for path in SOURCE.rglob("*.py")
    }
    del modules["__init__"]  # it gathers the public names from all layers
    assert "physics.solve" in modules
    assert [
        (module, name) for module, path in modules.items() for name in faults(module, path.read_bytes())
    ] == []


@pytest.mark.parametrize(
    ("module", "source"),
    [
        ("physics.solve", "from ..running.files import naming"),
        ("physics.solve", "from .. import parameters"),
        ("physics.solve", "from .. import sweep"),
        ("physics.solve", "import quantum_beating as qb"),
        ("physics.solve", "import yaml"),
        ("physics.__init__", "import quantum_beating.presentation.plots"),
        ("physics.model.wells", "def f():\n    from quantum_beating.running import cli"),
        ("physics.paper.uniform", "from ..adaptive.steps import ORDER"),
        ("physics.paper.uniform", "from .. import adaptive"),
        ("presentation.plots", "from ..book import say"),
        ("running.cli", "from ..released.adapters import fate"),
        ("running.cli", "from .results import DEFAULTS"),
    ],
)
def test_every_form_of_a_wrong_import_is_seen(module, source):
    assert faults(module, source)
