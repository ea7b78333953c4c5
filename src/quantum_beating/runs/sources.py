"""Find the book's sources, and copy them."""

import filecmp
import re
import shutil
from collections.abc import Iterable
from pathlib import Path

from ..parameters.values import refuse_unknown
from .folder import Files, OutputFolder, holds_anything

SOURCES = ("book", "_config.yml", "_toc.yml")
PACKAGE = Path(__file__).resolve().parents[1]
BY_PRODUCTS = shutil.ignore_patterns(".*", "results", "__pycache__")  # what running the book leaves behind
# The sources that came with this package: inside a wheel, or the checkout.
INSTALLED = PACKAGE / "sources" if (PACKAGE / "sources").is_dir() else PACKAGE.parents[1]
NOT_CODE = re.compile(r"/\.|^quantum_beating/sources/")
EXPERIMENT = INSTALLED / "book/experiment.ipynb"


def package_files(pattern: str) -> Files:
    """Those that match a pattern, without hidden ones, and without the book that a wheel carries."""
    names = (path.relative_to(PACKAGE.parent).as_posix() for path in sorted(PACKAGE.rglob(pattern)))
    return {name: (PACKAGE.parent / name).read_bytes() for name in names if not NOT_CODE.search(name)}


def inline_scripts(*names: str) -> str:
    """An element of HTML with the package's scripts of these names."""
    code = "".join((PACKAGE / name).read_text("utf-8") for name in names)
    return f"<script>{code}</script>"


def current_sources() -> Path:
    """The current folder if it holds a copy of the book, or else the installed sources."""
    is_copy = all(Path(name).exists() for name in (*SOURCES, "book/index.md"))
    return Path.cwd() if is_copy else INSTALLED


def copy_sources(origin: Path, target: Path, names: Iterable[str] = SOURCES) -> None:
    """Copy the files and folders with these ``names``, without by-products. Nothing is replaced."""
    if taken := [name for name in names if holds_anything(target / name)]:
        raise FileExistsError(f"{target} already holds {', '.join(taken)}; choose another folder")
    if target.resolve().is_relative_to(book := (origin / "book").resolve()):
        raise ValueError(f"{target} lies inside the book's sources; choose a folder outside {book}")
    target.mkdir(parents=True, exist_ok=True)
    for name in names:
        if (origin / name).is_dir():
            shutil.copytree(origin / name, target / name, ignore=BY_PRODUCTS, dirs_exist_ok=True)
        else:
            shutil.copy(origin / name, target / name)


def find_notebook(name: str) -> Path:
    """A notebook by its path, or a chapter by its name. A name that could mean either is refused."""
    path = Path(name).expanduser()
    if path.is_file():
        return path
    if path.suffix == ".ipynb":
        raise FileNotFoundError(f"there is no file {path}; for a chapter of the book, leave out the ending")
    chapters = {chapter.stem: chapter for chapter in sorted(current_sources().glob("book/*.ipynb"))}
    refuse_unknown([name], chapters, "notebook")
    beside = Path(f"{name}.ipynb")
    is_result = OutputFolder(Path()).is_as_written(beside.name)
    if beside.is_file() and not is_result and not filecmp.cmp(beside, chapters[name], shallow=False):
        raise ValueError(
            f"{name} may mean the file {beside} here, or {chapters[name]}; give one of those paths"
        )
    return chapters[name]
