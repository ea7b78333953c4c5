"""What several test files share, apart from fixtures."""

import json
import re
import sys
from contextlib import suppress
from pathlib import Path

import nbformat
import pytest

WINDOWS = sys.platform == "win32"
KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python", "language": "python"}}
OTHER_VALUES = {
    "model": "{a: 2, gamma1: -1, gamma2: -1.2, sigma: 0.2, t_end: 10}",
    "spectra": "{a: 0.8, gamma1: -3, gamma2: 2}",
    "beating_states": "{a: 1, gamma1: -2, gamma2: -3, alpha: '0,6', t_end: 10, tol: 1e-8, steps: 300}",
    "asymmetric_case": "{a: 2, gamma1: -1, gamma2: -2, alpha: 0.3, t_end: 9, tol: 1e-9, steps: 300}",
    "quadratures": "{a: 2, gamma1: -1, gamma2: -0.8, sigma: 0.2, t_end: 20, steps: 400}",
    "nonlinear_suppression": "{alpha: 0.3, sigmas: '[0.2, 1.5]', t_end: 8, tol: 1e-7, steps: 200}",
    "errata": "{a: 1, gamma1: -2, gamma2: -3}",
    "accuracy": "{a: 2, gamma1: -1, gamma2: -1, sigma: 0.2, sigmas: [0.1, 0.4], t_end: 10, tol: 1e-6, steps: "
    "400}",
    "long_times": "{a: 2, gamma1: -0.8, gamma2: -0.8, sigma: 0.3, t_end: 50, tol: 1e-4, map_size: 2, "
    "map_t_end: 20}",
    "why_it_traps": "{a: 2, gamma1: -0.8, gamma2: -0.9, alpha: 0.3, sigmas: [0.2], t_end: 100, tol: 1e-3}",
    "driven_wells": "{a: 2, gamma1: -0.8, gamma2: -0.9, sigma: 0.2, drive2: -1.5, t_end: 30, tol: 1e-4}",
    "three_dimensions": "{a: 2, gamma1: -0.8, gamma2: -0.9, sigma: 0.2, sigmas: [0.3], t_end: 20, tol: 1e-4}",
    "pressure": "{a: 2, gamma: -0.8, sigma: 0.9, tol: 1e-7}",
    "two_dimensions": "{a: 2, gamma: -0.8, alpha: 0.3, sigma: 0.1, t_end: 20, steps: 300}",
    "experiment": "{sigma: 0.3, t_end: 5, tol: 1e-6}",
}


def not_on_windows(reason):
    return pytest.mark.skipif(WINDOWS, reason=f"Windows has no {reason}")


def link(name, target):
    """Make a symbolic link, or skip the test. Windows allows that only in its developer mode."""
    with suppress(OSError):
        Path(name).symlink_to(target, target_is_directory=True)
    if not Path(name).is_symlink():
        pytest.skip("symbolic links cannot be made here")


def stand_in(folder, name, code):
    """Make a program that runs this Python code, and return its path. On Windows it is a batch file."""
    (script := folder / f"{name}_code.py").write_text(code, encoding="utf-8")
    if WINDOWS:
        (program := folder / f"{name}.cmd").write_text(f'@"{sys.executable}" "{script}" %*', encoding="oem")
    else:
        (program := folder / name).write_text(f'#!/bin/sh\nexec "{sys.executable}" "{script}" "$@"')
        program.chmod(0o755)
    return program


def in_this_process(function, tasks, *_):
    """Stands in for ``completed``."""
    return ((name, function(*arguments)) for name, arguments in tasks.items())


def fill(folder, texts):
    """Write files into a folder, and return that."""
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def held(folder):
    """The text of each file below a folder, but for hidden files and what a command is still at work on."""
    paths = (path for path in folder.rglob("[!.]*") if path.is_file() and ".incoming" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_text("latin-1") for path in paths}


def write_notebook(path, *cells, parameters=None):
    """Make a notebook of code cells, and return its path."""
    tagged = [nbformat.v4.new_code_cell(parameters, metadata={"tags": ["parameters"]})] if parameters else []
    nbformat.write(
        nbformat.v4.new_notebook(cells=[*tagged, *map(nbformat.v4.new_code_cell, cells)], metadata=KERNEL),
        path,
    )
    return path


def summary(folder):
    return json.loads((folder / "summary.json").read_text("utf-8"))


def prose(path):
    outputs = (output for cell in nbformat.read(path, 4).cells for output in cell.get("outputs", []))
    return " ".join(output.get("data", {}).get("text/markdown", "") for output in outputs)


def blocks(path, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", path.read_text(encoding="utf-8"))
