"""The archive of the sources that the status page offers."""

import shutil
import tempfile
from pathlib import Path

from ..sources import copy_sources

CHECKOUT = ("src", "pyproject.toml", "requirements.txt", "Makefile", "README.md", "LICENSE")


def pack_sources(origin: Path, book: Path) -> str:
    """Pack a checkout's sources for the site, and return the name of the file. Empty outside a checkout."""
    if not all((origin / name).exists() for name in CHECKOUT):
        return ""
    with tempfile.TemporaryDirectory() as scratch:
        copy_sources(origin, top := Path(scratch, "quantum-beating"))
        shutil.copytree(origin / "src", top / "src", ignore=shutil.ignore_patterns(".*", "__pycache__"))
        for name in CHECKOUT[1:]:
            shutil.copyfile(origin / name, top / name)
        return Path(shutil.make_archive(str(book / top.name), "zip", scratch)).name
