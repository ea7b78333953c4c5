"""A changed run is the run that was asked for."""

import json

import nbformat
import numpy as np
import papermill
import pytest
from helpers import summary
from nbformat.v4 import new_code_cell

from quantum_beating.book import Page
from quantum_beating.chapter.front_end import parameters_cell
from quantum_beating.cli import main
from quantum_beating.parameters.decide import complete, for_notebook
from quantum_beating.runs.result import Result

RUN = ("quantum-beating", "run")
PAGE = "from quantum_beating.book import Page\nPage(globals(), '{}', 'output_dir')"


def notebook(path, defaults, *cells, tag="parameters", injected=""):
    first = [new_code_cell(defaults, metadata={"tags": [tag]})]
    first += [new_code_cell(injected, metadata={"tags": ["injected-parameters"]})] * bool(injected)
    kernel = {"name": "python3", "display_name": "Python", "language": "python"}
    made = nbformat.v4.new_notebook(
        cells=first + list(map(new_code_cell, cells)), metadata={"kernelspec": kernel}
    )
    path.parent.mkdir(exist_ok=True)
    nbformat.write(made, path)
    return path


@pytest.mark.slow
def test_an_executed_notebook_keeps_its_parameters_but_not_its_folder(shell, tmp_path):
    shell(*RUN, "experiment", "-p", "sigma", "0.3", "-p", "t_end", "5", "-p", "tol", "1e-6", "--out", "k")
    first = summary(tmp_path / "k")
    home = dict.fromkeys(("HOME", "USERPROFILE"), str(tmp_path / "home"))
    shell(*RUN, "k/experiment.ipynb", "-p", "alpha", "0.6", "--out=~/x", **home)
    assert summary(tmp_path / "home" / "x")["parameters"] == first["parameters"] | {"alpha": 0.6, "beta": 0.8}
    assert summary(tmp_path / "k") == first
    assert sorted(path.name for path in tmp_path.iterdir()) == ["home", "k"]


@pytest.mark.parametrize(
    ("given", "on_record", "beta"),
    [
        ({"alpha": 0.6}, True, 0.51**0.5),
        ({"alpha": 0.6, "beta": 0.8}, True, 0.8),
        ({"alpha": 0.1}, False, 0.51**0.5),
        ({"alpha": 0.1, "beta": 0.5}, False, 0.5),
    ],
)
def test_a_derived_beta_is_derived_again_and_a_chosen_one_stays(root, tmp_path, given, on_record, beta):
    stored = Result.failure(complete(given), "").summary
    if not on_record:  # as the first release wrote it
        del stored["derived"], stored["derived_from"]
    (file := tmp_path / "summary.json").write_text(json.dumps(stored))
    values = for_notebook(root / "book" / "experiment.ipynb", [file], [("alpha", "0.7")])
    assert complete(values)["beta"] == pytest.approx(beta)


@pytest.mark.parametrize("release", ["today", "1.4.0"])
@pytest.mark.parametrize(("edit", "beta"), [({"beta": 0.3}, 0.3), ({"alpha": 0.6}, 0.8), ({}, 0.99**0.5)])
def test_an_edit_of_a_summary_counts(root, tmp_path, release, edit, beta):
    stored = (
        Result.failure(complete({}), "").summary
        if release == "today"
        else summary(root / "tests" / "released" / release / "run")
    )
    stored["parameters"] |= edit
    (file := tmp_path / "summary.json").write_text(json.dumps(stored))
    assert complete(for_notebook(root / "book" / "experiment.ipynb", [file], []))["beta"] == pytest.approx(
        beta
    )


def test_a_notebook_with_fewer_parameters_repeats_its_own_summary(tmp_path):
    path, file = notebook(tmp_path / "x.ipynb", "sigma = 0.6"), tmp_path / "summary.json"
    file.write_text(json.dumps(Result.failure(complete({"sigma": 0.2}), "").summary))
    assert for_notebook(path, [file], []) == {"sigma": 0.2}
    file.write_text(json.dumps(Result.failure(complete({"a": 4}), "").summary))
    with pytest.raises(ValueError, match="unknown parameter 'a'"):
        for_notebook(path, [file], [])


def test_a_chapters_own_parameter_is_read_by_the_type_of_its_default(tmp_path):
    defaults = 'nonlinear: bool = True\nlabel = "007"\nwidth = 1.5\ntags = ["1"]\nfree = None'
    path, file = notebook(tmp_path / "x.ipynb", defaults), tmp_path / "values"
    expected = {"nonlinear": False, "label": "010", "width": 2.5, "tags": ["02"], "free": 3}
    for text in (
        "nonlinear: no\nlabel: 010\nwidth: 2,5\ntags: [02]\nfree: 3",
        "nonlinear;label;width;tags;free\nNo;010;2,5;[02];3",
    ):
        file.write_text(text)
        assert for_notebook(path, [file], []) == expected
    with pytest.raises(ValueError, match="nonlinear must be one of"):
        for_notebook(path, [], [("nonlinear", "maybe")])

    namespace = {"In": [defaults], "nonlinear": "no", "label": "007"}
    assert Page(namespace, "nonlinear label").parameters == {"nonlinear": False, "label": "007"}


def test_so_it_is_in_a_notebook_that_the_first_release_executed(root, tmp_path):
    stored = summary(root / "tests" / "released" / "1.0.0" / "run")["parameters"]
    cell = "\n".join(f"{name} = {value!r}" for name, value in stored.items())
    values = for_notebook(notebook(tmp_path / "old.ipynb", cell, injected=cell), [], [("alpha", "0.6")])
    assert complete(values) == complete(stored | {"alpha": 0.6, "beta": 0.8})


@pytest.mark.parametrize(("beta", "expected"), [(None, 0.8), (0.5, 0.5)])
def test_so_it_is_in_a_live_kernel(beta, expected):
    namespace = {"alpha": 0.1, "beta": beta}
    Page(namespace, "alpha beta")
    namespace["alpha"] = 0.6
    assert Page(namespace, "alpha beta").parameters["beta"] == expected


def test_a_lost_tag_is_named(tmp_path, capsys):
    path = notebook(tmp_path / "x.ipynb", "sigma = 0.3", tag="other")
    assert main(["run", str(path), "-p", "sigma", "0.5", "--out", str(tmp_path / "out")]) == 2
    assert "tag 'parameters' is missing" in capsys.readouterr().err


@pytest.mark.slow
def test_a_folder_name_that_papermill_has_changed_is_refused(shell, tmp_path):
    notebook(tmp_path / "x.ipynb", "output_dir = None", PAGE.format("output_dir"), "open(output_dir, 'w')")
    command = ("papermill", "x.ipynb", "out.ipynb")
    assert "-r output_dir" in shell(*command, "-p", "output_dir", "2026_12_21", fails=True).stderr
    shell(*command, "-r", "output_dir", "2026_12_21")
    assert sorted(path.name for path in tmp_path.glob("20*")) == ["2026_12_21"]


@pytest.mark.slow
def test_papermills_text_for_an_array_is_a_list(tmp_path):
    path = notebook(tmp_path / "x.ipynb", "sigmas = [1]", PAGE.format("sigmas"), "print(sigmas)")
    done = papermill.execute_notebook(
        path, tmp_path / "out.ipynb", {"sigmas": str(np.array([0.3, 0.6]))}, progress_bar=False
    )
    assert done.cells[-1].outputs[0].text == "[0.3, 0.6]\n"


@pytest.mark.parametrize("as_file", [False, True])
@pytest.mark.parametrize(
    ("depth", "size", "message"),
    [
        (1, 3 * 10**9, "larger than the limit"),
        (100_000, 0, "nested too deeply"),
    ],
)
def test_a_huge_or_deep_notebook_is_refused(tmp_path, capsys, as_file, depth, size, message):
    with (path := tmp_path / "x.ipynb").open("w") as file:
        file.write('{"cells": [], "metadata": {"x": ' + "[" * depth + "]" * depth + "}}")
        file.truncate(size or None)  # a hole, which takes no room
    given = ["experiment", "-f", str(path)] if as_file else [str(path)]
    assert main(["run", *given, "--out", str(tmp_path / "out")]) == 2
    said = capsys.readouterr().err
    assert message in said
    assert said.count(str(path)) == 1


@pytest.mark.parametrize(
    "value", ["-" * 100_000 + "1", "1" + "+1" * 100_000, "{[1]: 2}"], ids=["signs", "sum", "key"]
)
def test_an_injected_cell_that_python_cannot_read_is_refused(tmp_path, value):
    with pytest.raises(ValueError, match="only plain values"):
        for_notebook(notebook(tmp_path / "x.ipynb", "a = 1", injected=f"a = {value}"), [], [])


@pytest.mark.slow
def test_a_notebook_of_tens_of_megabytes_is_read(tmp_path):
    path = notebook(tmp_path / "x.ipynb", "a = 1", "#" * 30_000_000, injected="a = 2")
    assert for_notebook(path, [path], []) == {"a": 2}


def test_a_file_for_one_run_is_read_like_that_of_a_sweep(tmp_path):
    path, file = notebook(tmp_path / "x.ipynb", "sigma = t_end = 1"), tmp_path / "one.txt"
    file.write_text("- sigma: 0.3\n  t_end: 10,5\n  notes: mine")
    assert for_notebook(path, [file], []) == {"sigma": 0.3, "t_end": 10.5}
    assert for_notebook(path, [notebook(file, "sigma = 1", injected="sigma = 2")], []) == {"sigma": 2}
    file.write_text("sigma: 0.3\nt_end: 10,20")
    with pytest.raises(ValueError, match="ambiguous"):
        for_notebook(path, [file], [])


def test_a_name_that_papermill_has_injected_is_unknown_until_it_is_mended():
    misspelt, mended = "# Parameters\ngama = 2", "# Parameters\ngamma = 2"
    assert parameters_cell(["gamma = 1", misspelt], ["gamma"]) == ({"gamma": 1}, ["gama"])
    assert parameters_cell(["gamma = 1", misspelt, "pass", mended], ["gamma"]) == ({"gamma": 1}, [])
    assert parameters_cell(["gamma = 1", mended, "# Parameters\nmine = 5"], ["gamma"]) == ({"gamma": 1}, [])
