"""What was written against a release, or stored by it, keeps working.

The folder of each release holds its notebooks and the examples of its manual, a run that it stored, and a
sweep of ``grid.yaml`` that it left half finished. None of them may be edited. ``test_pickles.py`` opens its
pickles, ``test_examples.py`` runs its examples, and the tests of the live page visit its ``addresses.yaml``.
"""

import ast
import importlib
import json
import pickle
from pathlib import Path

import matplotlib
import nbformat
import pytest
from helpers import OTHER_VALUES, blocks

from quantum_beating import book
from quantum_beating.parameters.decide import complete, for_notebook
from quantum_beating.presentation import explorer
from quantum_beating.released import PATHS
from quantum_beating.released.finder import resolve

RELEASES = [Path(__file__).parent / version for version in ("1.0.0", "1.1.0", "1.2.0", "1.3.0")]
FIRST, SECOND, THIRD, FOURTH = RELEASES
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
before_feedback = pytest.mark.parametrize("release", [FIRST, SECOND], ids=lambda release: release.name)
# The middle power gets a map of its density, which is slow for a blow-up. Today's chapter draws that one.
CHEAPER = {"nonlinear_suppression": "{alpha: 0.3, sigmas: [0, 0.2, 1.5], t_end: 8, tol: 1e-7, steps: 200}"}


def imported_names(notebook):
    """Pairs of one of our modules and a name that the notebook takes from it."""
    cells = (cell.source for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "code")
    nodes = list(ast.walk(ast.parse("\n".join(cells))))
    for node in nodes:
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("quantum_beating.") for alias in node.names)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("quantum_beating."):
            module = node.module.removeprefix("quantum_beating.")
            for alias in node.names:
                if f"{module}.{alias.name}" not in PATHS:
                    yield module, alias.name
                    continue
                for use in nodes:
                    if isinstance(use, ast.Attribute) and ast.unparse(use.value) == alias.name:
                        yield f"{module}.{alias.name}", use.attr


@each_release
def test_the_table_has_all_that_its_notebooks_import(release):
    pairs = {pair for path in release.glob("book/*.ipynb") for pair in imported_names(path)}
    assert len(pairs) > 20
    known = PATHS | {"book": book.__all__}
    assert [(module, name) for module, name in pairs if name not in known.get(module, ())] == []


@pytest.mark.parametrize("path", PATHS)
def test_a_released_path_gives_what_the_table_says(path):
    module, starred = importlib.import_module(f"quantum_beating.{path}"), {}
    exec(f"from quantum_beating.{path} import *", starred)
    for name, home in PATHS[path].items():
        assert getattr(module, name) is starred[name] is resolve(home, name)
        assert name in dir(module)
    assert not hasattr(module, "misspelt")


def test_a_lost_module_can_be_reloaded_and_unpickled_from():
    module = importlib.reload(importlib.import_module("quantum_beating.running.perform"))
    assert pickle.loads(b"cquantum_beating.running.perform\nResult\n.") is module.Result
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("quantum_beating.running.misspelt")


@pytest.mark.slow
@pytest.mark.parametrize(
    "path",
    [path for release in RELEASES for path in sorted(release.glob("book/*.ipynb"))],
    ids=lambda path: f"{path.parents[1].name}-{path.stem}",
)
@pytest.mark.filterwarnings("ignore")
def test_its_notebooks_run(without_a_kernel, monkeypatch, path):
    """With one frame of each explorer, which halves the time."""
    frames, frame = {}, explorer._frame
    monkeypatch.setattr(
        explorer,
        "_frame",
        lambda draw, values: frames.get(draw) or frames.setdefault(draw, frame(draw, values)),
    )
    _, shown = without_a_kernel(path, (OTHER_VALUES | CHEAPER)[path.stem])
    assert "| passed |" in shown


@pytest.mark.parametrize("release", [THIRD, FOURTH], ids=lambda release: release.name)
def test_the_chapter_of_its_manual_runs(capsys, release):
    with matplotlib.rc_context():
        matplotlib.use("agg")
        namespace = {}
        for cell in blocks(release / "chapter.md", "python"):
            exec(cell, namespace)
    assert "| passed |" in capsys.readouterr().out


@before_feedback
def test_its_experiment_takes_a_new_summary_unless_that_needs_feedback(tmp_path, release):
    notebook, path = release / "book" / "experiment.ipynb", tmp_path / "summary.json"
    path.write_text(json.dumps({"format_version": 1, "parameters": complete({"sigma": 0.3})}))
    values = for_notebook(notebook, [path], [])
    assert values["sigma"] == 0.3
    assert "feedback" not in values
    path.write_text(json.dumps({"format_version": 1, "parameters": complete({"feedback": 0.5})}))
    with pytest.raises(ValueError, match="unknown parameter 'feedback'"):
        for_notebook(notebook, [path], [])
