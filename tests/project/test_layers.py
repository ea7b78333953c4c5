"""Which part of the package may import which."""

import ast
import importlib.util
import re
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import quantum_beating as qb
from quantum_beating.released import PATHS

PACKAGE = "quantum_beating"
SOURCE = Path(qb.__file__).parent
# Each imports only from itself and from those before it. So nothing imports `released`, except to open
# the pickle of a release. The other exception is that the build stores the live page's answers.
LAYERS = (
    "__version__",
    "progress",
    "threads",
    "error_state",
    "pickling",
    "physics",
    "parameters",
    "presentation",
    "running",
    "live",
    "book",
    "released",
)
MODULES = {".".join(path.relative_to(SOURCE).with_suffix("").parts): path for path in SOURCE.rglob("*.py")}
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
    if module == "running.building.stored_runs" and within(name, "live"):
        return True
    if layer != "released" and name in MOVED:
        return False
    return name.partition(".")[0] in LAYERS[: LAYERS.index(layer) + 1]


def faults(module, source):
    package = f"{PACKAGE}.{module}".rpartition(".")[0]
    return [name for name in imported(source, package) if not is_allowed(module, name)]


def test_imports_point_one_way():
    # The package's own __init__ gathers the public names from all layers.
    modules = {name: path for name, path in MODULES.items() if name != "__init__"}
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


def test_physics_has_no_circle_of_imports():
    """``imported`` also sees those that are only for types."""
    physics = {name: path for name, path in MODULES.items() if within(name, "physics")}
    graph = {}
    for module, path in physics.items():
        names = list(imported(path.read_bytes(), f"{PACKAGE}.{module}".rpartition(".")[0]))
        graph[module] = {other for other in physics if any(is_from(name, other) for name in names)}
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("physics.run") < order.index("physics.reading.solution") < order.index("physics.solve")
    assert "physics.geometry.__init__" in graph["physics.model.states"]


def is_from(name, module):
    """Whether a full name is a module, or is defined in it."""
    return f"{PACKAGE}.{module}".removesuffix(".__init__") in (name, name.rpartition(".")[0])


def foreign_private_names(source):
    """The names with one underscore that a file reads or imports, and does not define."""
    read, defined = set(), set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Attribute):
            (defined if isinstance(node.ctx, ast.Store) else read).add(node.attr)
        elif isinstance(node, ast.FunctionDef):
            defined.add(node.name)
        elif isinstance(node, ast.alias):
            read.add(node.name)
    of_named_tuples = {"_asdict", "_make", "_replace"}
    return {name for name in read - defined - of_named_tuples if re.fullmatch("_[a-z]\\w*", name)}


def test_no_file_of_the_solver_or_its_readers_uses_anothers_private_names():
    assert foreign_private_names("from a import _b\nsolution._path.end") == {"_b", "_path"}
    layers = ("physics", "presentation", "running.single", "live", "released")
    ours = {name: path for name, path in MODULES.items() if any(within(name, layer) for layer in layers)}
    found = {name: foreign_private_names(path.read_bytes()) for name, path in ours.items()}
    assert {name: names for name, names in found.items() if names} == {}
