"""Stand-ins for the slow parts of the four commands, so that a test can give each of them many times."""

import shutil
from contextlib import contextmanager
from pathlib import Path

import nbformat
from helpers import fill, in_this_process

from quantum_beating.plots import overview
from quantum_beating.runs import run as command
from quantum_beating.runs import sweep
from quantum_beating.site import build

STORED = Path(__file__).parents[1] / "released" / "1.4.0"
COMMANDS = {
    "run": ["run", "experiment", "--overwrite"],
    "sweep": ["sweep", "grid.yaml", "--extend"],
    "collect": ["collect", "a.ipynb"],
    "build": ["build"],
}


def execute(source, values, cwd, timeout, scratch, progress):
    """An experiment whose files all end with the text of ``age.txt``."""
    age = Path("age.txt").read_text()
    for name in ("charges.csv", "summary.json"):
        (scratch / name).write_text(
            (STORED / "run" / name).read_text("utf-8").replace("1.4.0", age) + "\n" * len(age)
        )
    notebook = nbformat.read(STORED / "executed.ipynb", 4)
    notebook.metadata.age = age
    return notebook


@contextmanager
def jupyter_book(origin, stage, builder):
    shutil.copytree(
        stage / "book", stage.parent / "_build" / "html", ignore=shutil.ignore_patterns("*.ipynb")
    )
    yield


def use_stand_ins(setattr):
    setattr(command, "execute", execute)
    setattr(sweep, "completed", in_this_process)
    setattr(overview, "overview", lambda rows: b"%d rows" % len(rows))
    setattr(build, "_jupyter_book", jupyter_book)


def give_inputs(age):
    """Fill the current folder with what the commands read. The ``age`` is "old" or "newer"."""
    notebook = (STORED / "executed.ipynb").read_text("utf-8").replace('"1.4.0"', f'"{age}"')
    book = {
        "book/index.md": age,
        "book/page.md": age,
        "_config.yml": "only_build_toc_files: true",
        "_toc.yml": "root: book/index",
    }
    grid = f"sigma: 0\nt_end: [1, {len(age)}]\nmethod: product\nsteps: 4"
    Path("book").mkdir(exist_ok=True)
    shutil.copy(STORED.parents[2] / "book" / "experiment.ipynb", "book")
    fill(Path(), {"age.txt": age, "grid.yaml": grid, "a.ipynb": notebook} | book)
