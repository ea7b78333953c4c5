"""The manual against the code, and the rules of the repository."""

import ast
import re
import sys
import tomllib

import nbformat
import papermill
import yaml
from helpers import blocks

import quantum_beating as qb
from quantum_beating.parameters.stored import FIRST_PARAMETERS
from quantum_beating.parameters.values import NAMES, RANGES, RUN_DEFAULTS, clean
from quantum_beating.runs.result import RESULT_COLUMNS


def test_the_manual_lists_every_parameter_range_and_result(root):
    parameters, files = (
        (root / "book" / "manual" / name).read_text("utf-8") for name in ("parameters.md", "result_files.md")
    )
    assert [name for name in NAMES if f"| `{name}` |" not in parameters] == []
    assert [
        name for name in RESULT_COLUMNS if name not in FIRST_PARAMETERS and f"`{name}`" not in files
    ] == []
    ranges = re.findall(r"(?m)^\| `(\w+)` \|.*\| (\S+) to (\S+) \|$", parameters)
    assert {name for name, _, _ in ranges} == RUN_DEFAULTS.keys() & RANGES.keys()
    assert all(RANGES[name] == (float(low), float(high)) for name, low, high in ranges)


def test_the_experiment_the_sweeps_and_the_manual_have_the_same_defaults(root):
    listed = papermill.inspect_notebook(str(root / "book" / "experiment.ipynb"))
    notebook = {name: ast.literal_eval(entry["default"]) for name, entry in listed.items()}
    assert notebook == RUN_DEFAULTS | {"figure_width": 7, "output_dir": None, "overwrite": False}

    page = (root / "book" / "manual" / "parameters.md").read_text("utf-8")
    manual = dict(re.findall(r"(?m)^\| `(\w+)` \|[^|\n]*\| `?([^|`\n]*)`? \|[^|\n]*\|$", page))
    manual["beta"] = manual["beta"].replace(r"$\sqrt{1-\alpha^2}$", "none")
    assert {name: clean(name, value) for name, value in manual.items()} == RUN_DEFAULTS


def test_the_interface_page_documents_every_public_name(root):
    page = (root / "book" / "manual" / "interface.md").read_text("utf-8")
    assert sorted(re.findall(r"\.\. auto\w+:: (\w+)", page)) == sorted(qb.__all__)


def test_the_guide_to_the_solver_names_files_that_exist(root):
    named = re.findall(r"`([\w/]+\.py)`", (root / "book" / "manual" / "solver.ipynb").read_text("utf-8"))
    physics = root / "src" / "quantum_beating" / "physics"
    assert len(named) > 20
    assert [
        name for name in named if not any((top / name).exists() for top in (physics, physics / "reading"))
    ] == []


def test_notebooks_are_stored_without_outputs(root):
    paths = [*root.glob("book/*.ipynb"), *root.glob("book/manual/*.ipynb")]
    cells = [cell for path in paths for cell in nbformat.read(path, 4).cells]
    assert cells
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)


def test_the_solver_loads_only_numpy_and_scipy(shell):
    loaded = shell(sys.executable, "-c", "import sys, quantum_beating; print(*sys.modules)").stdout.split()
    assert not {"matplotlib", "IPython", "yaml", "papermill", "tqdm", "quantum_beating.runs"} & set(loaded)


def test_github_tests_the_oldest_and_the_newest_python(root):
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    oldest, *_, newest = re.findall(r"Python :: (3\.\d+)", " ".join(project["classifiers"]))
    workflow = yaml.safe_load((root / ".github" / "workflows" / "checks.yml").read_text("utf-8"))
    assert workflow["jobs"]["check"]["strategy"]["matrix"]["python"] == [oldest, newest]
    assert project["requires-python"] == f">={oldest}"


def test_github_and_the_manual_have_the_readmes_commands_for_windows(root):
    build, tests = blocks(root / "README.md", "powershell")[0].splitlines()
    steps = yaml.safe_load((root / ".github" / "workflows" / "checks.yml").read_bytes())["jobs"]["windows"][
        "steps"
    ]
    assert [step["run"] for step in steps[-2:]] == [build.removesuffix("=optional"), tests]
    assert {build, tests} <= set(
        blocks(root / "book" / "manual" / "setting_up.md", "powershell")[0].splitlines()
    )


def test_conda_gets_node_and_the_same_pins_and_the_versions_agree(root):
    from_conda = yaml.safe_load((root / "environment.yml").read_bytes())["dependencies"]
    assert {"pip": ["-r requirements.txt", "-e ."]} in from_conda
    assert any(str(package).startswith("nodejs") for package in from_conda)
    project, pins = (
        tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"],
        (root / "requirements.txt").read_text("utf-8"),
    )
    wanted = [*project["dependencies"], *sum(project["optional-dependencies"].values(), [])]
    assert [name for name in wanted if f"\n{re.split('[<>=]', name)[0].lower()}==" not in f"\n{pins}"] == []
    assert (
        project["version"]
        == qb.__version__
        == yaml.safe_load((root / "CITATION.cff").read_text("utf-8"))["version"]
    )
