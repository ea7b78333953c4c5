"""An executed notebook is the record of its run, and ``run`` and ``collect`` write files from it."""

import csv
import json
import re
from pathlib import Path

import nbformat
import numpy as np
import papermill
import pytest
from helpers import KERNEL
from nbformat.v4 import new_code_cell, new_output

import quantum_beating as qb
from quantum_beating.cli import main
from quantum_beating.runs import run as command
from quantum_beating.runs.outputs import PDF, RECORD, SCRAP, SVG

pytestmark = pytest.mark.slow
CELLS = (
    "a = 1\nword = 'plain'",
    "%config InlineBackend.figure_formats = ['svg']\nimport matplotlib.pyplot as plt\n"
    "from quantum_beating.book import Page, opening_figure\n"
    "page = Page(globals(), dict(a=1, word='plain'))\nplt.rcParams['font.size'] = 7",
    "with opening_figure('alt', '**Fig. A1.** Opening.') as ax:\n    ax.plot([0, a], label='x')\n"
    "    legend = ax.legend()",
    "plt.plot([0, a])\nplt.xlabel(r'$\\psi$')\nplt.show()",
    "page.figure('A2', 'Shown above.', alt='alt')",
    "plt.plot([a, 0])\npage.paper_figure(3, 'Open.', alt='alt', data={'y': [a, 0]}, error=(0, 'none'))",
    "page.found(levels=list(range(round(a))), said=word, gap=float('nan'),\n"
    "    size=legend.get_texts()[0].get_fontsize())\npage.finish()",
)


@pytest.fixture(scope="module")
def executed(tmp_path_factory):
    """A small chapter, from plain papermill."""
    folder = tmp_path_factory.mktemp("executed")
    cells = list(map(new_code_cell, CELLS))
    cells[0].metadata.tags = ["parameters"]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=KERNEL), folder / "source.ipynb")
    given = {"a": 2, "word": "=1+1"}
    papermill.execute_notebook(folder / "source.ipynb", folder / "a2.ipynb", given, progress_bar=False)
    return folder / "a2.ipynb"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def variant(executed, name, change=lambda notebook: None):
    notebook = nbformat.read(executed, 4)
    change(notebook)
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, name)
    return name


def last_marks(notebook):
    return notebook.cells[-1].outputs[-1].metadata[RECORD]


def fail(notebook):
    notebook.cells[-1].outputs = [new_output("error", ename="ValueError", evalue="σ is\nwrong", traceback=[])]


def drop_the_first_figure(notebook):
    notebook.cells[3].outputs = []


def table():
    with open("all/findings.csv", encoding="ascii") as file:
        return list(csv.DictReader(file))


def names(folder):
    return {path.relative_to(folder).as_posix() for path in Path(folder).rglob("[!.]*") if path.is_file()}


FILES = {"findings.json", *(f"figures/fig-{end}" for end in ("a1.pdf", "a2.pdf", "3.pdf", "3.csv"))}


def test_the_notebook_holds_vector_figures_and_scraps(executed):
    outputs = [output for cell in nbformat.read(executed, 4).cells for output in cell.get("outputs", [])]
    pictures = [output.data for output in outputs if "image/png" in output.data]
    assert [PDF in picture and SVG in picture for picture in pictures] == [True] * 3
    scrap = next(output for output in outputs if SCRAP in output.data)
    assert scrap.data[SCRAP] == {"name": "levels", "data": [0, 1], "encoder": "json", "version": 1}
    assert all(output.data[SCRAP]["data"] is not None for output in outputs if SCRAP in output.data)
    assert scrap.metadata.scrapbook == {"name": "levels", "data": True, "display": False}


def test_collect_writes_the_files_and_a_row(executed):
    assert main(["collect", str(executed), "--out", "all"]) == 0
    assert names("all/a2") == FILES
    for path in Path("all").rglob("*.pdf"):
        assert b"/FontFile2" in path.read_bytes() and not re.search(
            rb"/Type3|/Image\b", path.read_bytes().replace(b"/ImageB", b"")
        )
    assert Path("all/a2/figures/fig-3.csv").read_text("utf-8") == "y\n2.0\n0.0\n"
    found = json.loads(Path("all/a2/findings.json").read_text("utf-8"))
    assert list(found) == ["format_version", "parameters", "findings", "versions"]
    assert found["findings"] == {"levels": [0, 1], "said": "=1+1", "gap": None, "size": 7}
    assert Path("all/findings.csv").read_text("utf-8") == (
        "notebook,status,a,word,levels_1,levels_2,said,gap,size,message\na2.ipynb,ok,2.0,'=1+1,0,1,'=1+1,,7.0,\n"
    )


def test_collect_expands_a_pattern_that_the_shell_has_left(executed, capsys):
    for name in ("a1", "a[2]", "b"):
        variant(executed, f"runs/{name}.ipynb")
    assert main(["collect", "runs/a?.ipynb", "runs/a[2].ipynb", "--out", "all"]) == 0
    assert [row["notebook"] for row in table()] == ["a1.ipynb", "a[2].ipynb"]
    assert main(["collect", "runs/c*.ipynb", "--out", "all"]) == 2
    assert "there is no file" in capsys.readouterr().err


def test_a_notebook_without_findings_gets_a_row_that_says_why(executed):
    def clear(notebook, cells=slice(None)):
        for cell in notebook.cells[cells]:
            cell.outputs, cell.execution_count = [], None

    changes = {
        "failed": fail,
        "failed, since cut short": lambda notebook: clear(notebook, slice(4, None)),
        "later release": lambda notebook: last_marks(notebook).run.update(format_version=2),
        "mixed": lambda notebook: last_marks(notebook).run.parameters.update(a=5),
        "no record": lambda notebook: notebook.cells.pop(),
        "older release": lambda notebook: last_marks(notebook).pop("run"),
        "unexecuted": clear,
    }
    paths = [variant(executed, f"{name}.ipynb", change) for name, change in changes.items()]
    assert main(["collect", *paths, "--out", "all"]) == 0
    assert [row["status"] for row in table()] == [name.partition(",")[0] for name in changes]
    assert table()[0]["message"] == "ValueError: sigma is wrong"
    assert all(row["a"] == "2.0" and row["message"] and "said" not in row for row in table())
    assert names("all") == {"findings.csv"}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (["text.ipynb"], "text.ipynb: the file is not a Jupyter notebook"),
        (["damaged.ipynb"], "damaged.ipynb: the notebook is damaged"),
        (["missing.ipynb"], "no file missing.ipynb"),
        (["empty"], "empty holds no notebook"),
        (["other/A2.ipynb", "more/other/a2.ipynb"], "have the same names"),
    ],
)
def test_bad_input_stops_before_anything_is_written(executed, capsys, given, cause):
    Path("text.ipynb").write_text("a: 3")
    Path("damaged.ipynb").write_text('{"cells": [1], "metadata": {}}')
    Path("empty").mkdir()
    variant(executed, "other/A2.ipynb")
    variant(executed, "more/other/a2.ipynb")
    assert main(["collect", str(executed), *given, "--out", "all"]) == 2
    assert cause in capsys.readouterr().err
    assert not Path("all").exists()


def test_a_notebook_that_is_not_ok_removes_nothing(executed):
    variant(executed, "runs/a.ipynb")
    assert main(["collect", "runs", "runs/a.ipynb", "--out", "all"]) == 0
    variant(executed, "runs/a.ipynb", fail)
    variant(executed, "runs/José.ipynb")
    assert main(["collect", "runs", "--out", "all"]) == 0
    assert [row["status"] for row in table()] == ["ok", "failed"]
    assert names("all/a") == FILES

    variant(executed, "runs/a.ipynb", drop_the_first_figure)
    assert main(["collect", "runs/a.ipynb", "--out", "all"]) == 0
    assert names("all/a") == FILES - {"figures/fig-a1.pdf"}


def test_the_table_has_a_row_for_each_folder_in_the_order_of_their_numbers(executed):
    for name in ("a4", "a10", "a3.5", "a3.25"):
        assert main(["collect", variant(executed, f"{name}.ipynb"), "--out", "all"]) == 0
    assert [row["notebook"] for row in table()] == ["a3.25.ipynb", "a3.5.ipynb", "a4.ipynb", "a10.ipynb"]
    assert {(row["status"], row["a"], row["levels_2"]) for row in table()} == {("ok", "2.0", "1")}


def test_notebooks_of_one_name_are_named_by_their_folders(executed):
    for folder in ("run1", "run2"):
        variant(executed, f"{folder}/experiment.ipynb")
    assert main(["collect", "run1", "run2", "--out", "all"]) == 0
    assert [row["notebook"] for row in table()] == ["run1/experiment.ipynb", "run2/experiment.ipynb"]
    assert names("all/run2/experiment") == FILES


def test_a_failure_under_papermill_is_forgotten_once_the_notebook_has_run_again(executed):
    mended = variant(executed, "a.ipynb", lambda notebook: notebook.metadata.papermill.update(exception=True))
    assert main(["collect", mended, "--out", "all"]) == 0
    assert table()[0]["status"] == "ok"


def test_of_two_pictures_that_could_be_a_captions_own_neither_is_handed_over(executed):
    def show_another(notebook):
        notebook.cells[4].outputs += notebook.cells[4].outputs

    assert main(["collect", variant(executed, "a.ipynb", show_another), "--out", "all"]) == 0
    assert names("all/a") == FILES - {"figures/fig-a2.pdf"}


def test_run_replaces_its_own_figures_keeps_edited_ones_and_shares_a_folder(executed, monkeypatch):
    def run(chapter, result, *options):
        monkeypatch.setattr(command, "execute", lambda *_, **__: nbformat.read(result, 4))
        assert main(["run", chapter, "--out", "out", *options]) == 0

    run("spectra", executed)
    assert names("out") == FILES | {"spectra.ipynb"}
    Path("out/figures/fig-3.csv").write_text("mine")
    run("spectra", variant(executed, "fewer.ipynb", drop_the_first_figure), "--overwrite")
    assert names("out") == FILES - {"figures/fig-a1.pdf"} | {"spectra.ipynb", "kept-1/figures/fig-3.csv"}
    assert Path("out/kept-1/figures/fig-3.csv").read_text("utf-8") == "mine"
    for options in ((), ("--overwrite",)):
        run("model", executed, *options)
        assert names("out/model") == FILES
    assert not Path("out/kept-2").exists()


def test_a_run_of_spectra_hands_over_its_figure_and_can_be_repeated():
    assert main(["run", "spectra", "-p", "a", "5", "--out", "wide"]) == 0
    assert names("wide") == {"spectra.ipynb", "findings.json", "figures/fig-1.pdf", "figures/fig-1.csv"}
    ground, excited = qb.DoubleWell(5, -0.5, -0.5).bound_states()
    x, *states = np.loadtxt("wide/figures/fig-1.csv", delimiter=",", skiprows=1, unpack=True)
    np.testing.assert_allclose(states, [ground(x), excited(x)])
    found = json.loads(Path("wide/findings.json").read_text("utf-8"))["findings"]
    assert found["energies"] == [ground.energy, excited.energy]

    assert main(["run", "spectra", "-f", "wide/findings.json", "--out", "again"]) == 0
    for name in ("findings.json", "figures/fig-1.pdf"):
        assert Path("again", name).read_bytes() == Path("wide", name).read_bytes()
