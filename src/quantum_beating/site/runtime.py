"""What the live page needs besides its scripts: Python for the browser, NumPy, uPlot, and this package."""

import io
import re
import tarfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from importlib import metadata
from itertools import filterfalse
from pathlib import Path

from ..runs.folder import Files
from ..runs.sources import package_files
from .compiled import compiled
from .downloads import Pin, fetch

# package.json pins the same Pyodide and uPlot, for their types.
PYODIDE = Pin(
    "pyodide@314.0.8",
    "pyodide-314.0.8.tgz",
    "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb",
)
UPLOT = Pin(
    "uplot@1.6.32", "uplot-1.6.32.tgz", "4b8a8191e425658e3ea8c8c1314b0fc679c861ee3a1af2b20c7b16ba50b5133d"
)
NUMPY = Pin(
    "numpy==2.6.0",
    "numpy-2.6.0-cp314-cp314-pyemscripten_2026_0_wasm32.whl",
    "25d2d483a1f15de63ea4a840f2ba0995bcf6e752a51394d67d3460632022a7fc",
)
PYODIDE_FILES = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "python_stdlib.zip",
    "pyodide-lock.json",
)
UPLOT_FILES = {
    "uPlot.esm.js": "dist/uPlot.esm.js",
    "uPlot.min.css": "dist/uPlot.min.css",
}
LICENCES = Path(__file__).with_name("licences")  # those that Pyodide's archive lacks
# What only serves to test NumPy, to compile and type other code against it, or to build this book.
NOT_FOR_RUNNING = re.compile(r"/(tests|f2py|include|_examples|_pyinstaller|site|benchmark)/|\.(pyi|pxd|a)$")


@dataclass(frozen=True)
class Runtime:
    """Files by their names.

    Attributes:
        python: Pyodide and NumPy, which are large and seldom change.
        page: uPlot and this package, which go beside the page's scripts.
        licences: those of all these.
    """

    python: Files
    page: Files
    licences: Files


def make_runtime(obtain: Callable[[Pin], bytes] = fetch) -> Runtime:
    """From the archives that ``obtain`` gives."""
    pyodide = _unpacked(obtain(PYODIDE), {name: name for name in PYODIDE_FILES})
    uplot = _unpacked(obtain(UPLOT), UPLOT_FILES | {"licence": "LICENSE"})
    numpy = _unzipped(obtain(NUMPY))

    licences = {path.name: path.read_bytes() for path in LICENCES.glob("*.txt")}
    (licences["NumPy.txt"],) = (numpy[name] for name in numpy if name.endswith("-info/licenses/LICENSE.txt"))
    licences["uPlot.txt"] = uplot.pop("licence")
    licences["quantum-beating.txt"] = (
        metadata.distribution("quantum-beating").read_text("licenses/LICENSE") or ""
    ).encode()

    sources = {
        "python_stdlib.zip": pyodide["python_stdlib.zip"],
        "numpy.zip": _zipped(numpy),
        "package.zip": _zipped(_our_modules()),
    }
    archives = compiled(sources, pyodide)
    package = {"package.zip": archives.pop("package.zip")}
    return Runtime(pyodide | archives, uplot | package, licences)


def _unpacked(tarball: bytes, members: dict[str, str]) -> Files:
    with tarfile.open(fileobj=io.BytesIO(tarball)) as archive:
        return {
            name: file.read()
            for name, member in members.items()
            if (file := archive.extractfile(f"package/{member}"))
        }


def _our_modules() -> Files:
    """The one that prepares the browser is also on top, as it must run before the package."""
    modules = package_files("*.py")
    return modules | {"browser_boot.py": modules["quantum_beating/live/browser_boot.py"]}


def _unzipped(data: bytes) -> Files:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _zipped(files: Files) -> bytes:
    """Without what the browser has no use for."""
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in sorted(filterfalse(NOT_FOR_RUNNING.search, files)):
            # A bare ZipInfo has a fixed date, so that builds agree to the byte.
            archive.writestr(zipfile.ZipInfo(name), files[name], zipfile.ZIP_DEFLATED)
    return packed.getvalue()
