"""The command ``benchmark``: time the cases of some parts, perhaps beside another commit."""

import os
import platform
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..parameters.values import refuse_unknown
from ..runs.sources import PACKAGE
from .cases import PARTS
from .in_browser import time_live_page, what_is_missing


def benchmark(parts: Sequence[str], against: str | None) -> None:
    """Print the timings of the named parts, or of all that can run here."""
    refuse_unknown(parts, [*PARTS, "live"], "part")
    missing = what_is_missing()
    if missing and "live" in parts:
        raise ValueError(missing)
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, NumPy {np.__version__}")
    with tempfile.TemporaryDirectory() as scratch:
        packages = [str(PACKAGE.parent)]
        if against:
            packages.append(_unpacked(against, scratch))
        for part in filter(PARTS.get, parts or PARTS):
            print(part)
            for name, case in PARTS[part].items():
                rounds = [case.run_side_by_side(packages) for _ in range(case.repeats)]
                _, note = rounds[0][0]
                _report(f"{name}; {note}" if note else name, [[took for took, _ in each] for each in rounds])
    if not missing and "live" in (parts or ["live"]):
        for name, seconds in time_live_page(packages[0]):
            _report(name, seconds)


def _report(name: str, rounds: list[list[float]]) -> None:
    """Print the median. Each round has our seconds, and perhaps those that they are compared with."""
    ours, *others = np.median(rounds, axis=0)
    compared = "".join(f", which is {ours / theirs:.2f} times {theirs:.2f} s" for theirs in others)
    print(f"  {name}: {ours:.2f} s{compared}", flush=True)


def _unpacked(commit: str, folder: str) -> str:
    """Write the files of a commit of this clone into a folder, and return where its package is."""
    archive = Path(folder, "commit.zip")
    if subprocess.run(["git", "-C", PACKAGE.parents[1], "archive", "--output", archive, commit]).returncode:
        raise ValueError(f"the commit {commit} cannot be read")
    shutil.unpack_archive(archive, folder)
    return os.path.join(folder, "src")
