"""Any cell of any notebook can be run again, with the same result."""

import base64
import json
import shutil
from pathlib import Path

import matplotlib
import nbformat
import pytest
from cells import Cell, clashes
from helpers import summary
from nbclient import NotebookClient

import quantum_beating as qb
from quantum_beating.book import Experiment
from quantum_beating.cli import main
from quantum_beating.runs.record import read_record

BOOK = Path(__file__).resolve().parents[2] / "book"


def sources(path):
    return {cell.id: cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"}


@pytest.mark.parametrize("path", sorted(BOOK.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_name_that_outlives_a_cell_belongs_to_that_cell(path):
    cells = sources(path)
    *middle, _ = cells.values()
    (parameters,) = (
        c.source for c in nbformat.read(path, 4).cells if "parameters" in c.metadata.get("tags", [])
    )
    read_by_the_page = ", ".join(Cell(parameters).writes)
    assert clashes(cells | {"Page(globals())": read_by_the_page}) == {}
    assert [cell for cell in middle if "page.check" in cell] == [], "`finish` forgets the checks it has shown"


@pytest.mark.parametrize(
    ("cells", "names"),
    [
        (["x = 1", "print(x)", "for x in y: pass"], ["x"]),
        (["x = 1", "x += 1"], ["x"]),
        (["x = []", "x.append(1)"], ["x"]),
        (["x = {}", "def f(): x[0] = 1"], ["x"]),
        (["x = 1\nf = lambda: [x for _ in y]", "import x"], ["x"]),
        (["x = 1", "if y: x = 2\nprint(x)"], ["x"]),
        (["x = 1", "print(x)", "[(x := n) for n in y]"], ["x"]),
        (["x = 1\nprint(x)", "for x in y: print(x)"], []),
        (["x = 1", "print(x)", "[x for x in y]", "def f(x): x.append(1)"], []),
    ],
)
def test_the_rule_finds_what_it_should(cells, names):
    assert list(clashes(dict(enumerate(cells)))) == names


def test_a_kernel_replaces_only_its_own_results_and_keeps_them(tmp_path, well):
    def save(t_end, folder, overwrite=False):
        given = {"sigma": 0, "t_end": t_end, "tol": 1e-3, "output_dir": str(folder), "overwrite": overwrite}
        with matplotlib.rc_context():
            Experiment(given, " ".join(given)).save(qb.solve(qb.Problem.beating(well), t_end, 1e-3))

    ours = tmp_path / "ours"
    for t_end in (1, 2, 2, 3):
        save(t_end, ours)
    assert [summary(folder)["t_reached"] for folder in (ours, *sorted(ours.glob("earlier-*")))] == [3, 1, 2]

    foreign = shutil.copytree(ours, tmp_path / "foreign")
    save(3, shutil.copytree(ours, tmp_path / "repeated"))
    with pytest.raises(FileExistsError, match="earlier results"):
        save(1, foreign)
    assert summary(foreign)["t_reached"] == 3
    save(1, foreign, overwrite=True)
    assert summary(foreign)["t_reached"] == 1


@pytest.mark.slow
def test_a_saved_notebook_is_ok_only_if_its_cells_have_run_since_the_parameters_were_set(tmp_path):
    notebook = nbformat.read(BOOK / "experiment.ipynb", 4)
    notebook.cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    parameters, *_ = notebook.cells
    parameters.source += "\nsigma, t_end, tol = 0, 1, 1e-3"
    problem = next(cell for cell in notebook.cells if "problem" in Cell(cell.source).writes)
    (plot,) = (cell for cell in notebook.cells if "plt.show()" in cell.source)
    plot.source += "\nplt.plot([0, 1])\nplt.show()"
    client = NotebookClient(notebook, resources={"metadata": {"path": str(tmp_path)}})

    def record_after(cells):
        for cell in cells:
            client.execute_cell(cell, notebook.cells.index(cell))
        return read_record(notebook)

    without_problem = [cell for cell in notebook.cells if cell is not problem]
    with client.setup_kernel():
        record = record_after(notebook.cells)
        assert record.status == "ok"
        assert record.files()["figures/fig-x1.pdf"] == base64.b64decode(
            plot.outputs[0].data["application/pdf"]
        )
        assert record_after([notebook.cells[-2], notebook.cells[-1]]).status == "ok"

        client.wait_for_reply(client.kc.execute("a = 4"))  # as from a console, or a cell that was deleted
        assert record_after(without_problem[1:]).status == "mixed"
        assert record_after([problem, *notebook.cells[4:]]).run["parameters"]["a"] == 4
        parameters.source += "\na = 5"
        assert record_after(without_problem).status == "mixed"

        problem.source += "\nproblem.couplings *= 2"
        assert record_after(notebook.cells).status == "edited"
    nbformat.write(notebook, tmp_path / "a.ipynb")
    assert main(["collect", str(tmp_path / "a.ipynb"), "--out", str(tmp_path)]) == 0
    assert (tmp_path / "findings.csv").read_text().splitlines()[1].startswith("a.ipynb,edited,undecided,")


@pytest.mark.slow
def test_the_experiment_can_be_edited_and_run_on_in_a_live_kernel(tmp_path):
    parameters, *cells = sources(BOOK / "experiment.ipynb").values()
    at = next(n for n, cell in enumerate(cells) if "problem" in Cell(cell).writes)
    blowing_up = "problem = qb.Problem.beating(qb.DoubleWell(3, -0.5, -0.5), sigma=1.2)"
    client = NotebookClient(nbformat.v4.new_notebook(), resources={"metadata": {"path": str(tmp_path)}})

    def run(*texts):
        shown = []
        for text in texts:
            client.nb.cells.append(nbformat.v4.new_code_cell(text))
            cell = client.execute_cell(client.nb.cells[-1], len(client.nb.cells) - 1)
            shown.append([output.data for output in cell.outputs if "data" in output])
        return shown

    with client.setup_kernel():
        for output_dir, old, new in (
            (None, "results/run-1", "results/run-2"),
            ("kept", "kept/earlier-1", "kept"),
        ):
            start = f"{parameters}\nsigma, t_end, tol, output_dir = 0.3, 5, 1e-5, {output_dir!r}"
            shown = run(start, *cells)
            assert run(*reversed([start, *cells])) == shown[::-1]
            edited = json.dumps(run(blowing_up, *cells[at + 1 :]))
            assert "The solution blows up" in edited and json.dumps(f"`{Path(new)}`").strip('"') in edited
            assert [summary(tmp_path / name)["status"] for name in (old, new)] == ["ok", "blow-up"]
    assert sorted(path.name for path in (tmp_path / "results").iterdir()) == ["run-1", "run-2"]
