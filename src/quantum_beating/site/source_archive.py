"""The archive of the sources that the status page offers."""

import shutil
import tempfile
from pathlib import Path

from ..runs.sources import SOURCES, copy_sources

CHECKOUT = ("src", "pyproject.toml", "requirements.txt", "Makefile", "README.md", "LICENSE")
# The rest of the repository. It is named, because the site is public and a checkout may hold private files.
TOP_LEVEL_FILES = (
    *("tests", "scripts", ".ci", ".github", ".gitignore", ".gitattributes"),
    *("package.json", "package-lock.json", ".npmrc", "eslint.config.mjs", "tsconfig.json"),
    "tests/released/1.4.0/collected/.collected.json",  # a hidden file is passed over unless it is named
    "tests/released/1.5.0/run/.written.json",
    *("binder", "environment.yml", "CITATION.cff", "CONTRIBUTING.md", "CHANGELOG.md"),
)


def pack_sources(origin: Path, book: Path) -> str:
    """Pack a checkout's sources for the site, and return the name of the file. Empty outside a checkout."""
    if not all((origin / name).exists() for name in CHECKOUT):
        return ""
    with tempfile.TemporaryDirectory() as scratch:
        top = Path(scratch, "quantum-beating")
        names = (*SOURCES, *CHECKOUT, *TOP_LEVEL_FILES)
        copy_sources(origin, top, [name for name in names if (origin / name).exists()])
        return Path(shutil.make_archive(str(book / top.name), "zip", scratch)).name
