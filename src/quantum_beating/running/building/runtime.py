"""What the live page loads: Python for the browser, NumPy, a plotting library, and this package.

``python -m quantum_beating.running.building.runtime DIR`` writes it into a folder.
"""

import io
import json
import sys
import tarfile
import zipfile
from collections.abc import Callable
from importlib import metadata
from pathlib import Path

from ..files import write_whole
from ..sources import PACKAGE
from .downloads import Pin, fetch

FOLDER = "_static/live/runtime"  # in the site
ABSENT = {"manifest.json": b"{}"}  # the page can read this without a failed request

# package.json pins the same Pyodide and uPlot, for their types.
PYODIDE = Pin(
    "pyodide@314.0.8",
    "pyodide-314.0.8.tgz",
    "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb",
)
UPLOT = Pin(
    "uplot@1.6.32", "uplot-1.6.32.tgz", "4b8a8191e425658e3ea8c8c1314b0fc679c861ee3a1af2b20c7b16ba50b5133d"
)
NUMPY = Pin(  # no final release has a wheel for this platform
    "numpy==2.6.0rc1",
    "numpy-2.6.0rc1-cp314-cp314-pyemscripten_2026_0_wasm32.whl",
    "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8",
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
    "licences/uPlot.txt": "LICENSE",
}
LICENCES = Path(__file__).with_name("licences")  # those that Pyodide's archive lacks


def runtime_files(obtain: Callable[[Pin], bytes] = fetch) -> dict[str, bytes]:
    """The contents of the runtime's folder, by name."""
    files = _unpacked(obtain(PYODIDE), {name: name for name in PYODIDE_FILES})
    files |= _unpacked(obtain(UPLOT), UPLOT_FILES)
    files[NUMPY.file] = obtain(NUMPY)
    with zipfile.ZipFile(io.BytesIO(files[NUMPY.file])) as wheel:
        (licence,) = (name for name in wheel.namelist() if name.endswith(".dist-info/licenses/LICENSE.txt"))
        files["licences/NumPy.txt"] = wheel.read(licence)
    files |= {f"licences/{path.name}": path.read_bytes() for path in LICENCES.glob("*.txt")}
    files["licences/quantum-beating.txt"] = _our_licence()
    files["package.zip"] = _package_zip()
    files["manifest.json"] = json.dumps({"numpy": NUMPY.file, "package": "package.zip"}).encode()
    return files


def write_runtime(folder: Path, files: dict[str, bytes]) -> None:
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write_whole(folder / name, data)


def is_installed(site: Path) -> bool:
    return (site / FOLDER / "package.zip").is_file()


def _unpacked(tarball: bytes, members: dict[str, str]) -> dict[str, bytes]:
    with tarfile.open(fileobj=io.BytesIO(tarball)) as archive:
        inside = {entry.name: file.read() for entry in archive if (file := archive.extractfile(entry))}
    return {name: inside[f"package/{member}"] for name, member in members.items()}


def _our_licence() -> bytes:
    if text := metadata.distribution("quantum-beating").read_text("licenses/LICENSE"):
        return text.encode()
    return (PACKAGE.parents[1] / "LICENSE").read_bytes()


def _package_zip() -> bytes:
    """Our modules. The one that prepares the browser is also on top, as it must run before the package."""
    modules = {
        path.relative_to(PACKAGE.parent).as_posix(): path
        for path in PACKAGE.rglob("*.py")
        if not path.is_relative_to(PACKAGE / "sources") and "/." not in f"/{path.relative_to(PACKAGE)}"
    }
    modules |= {path.name: path for path in PACKAGE.glob("live/browser_boot.py")}
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in sorted(modules):  # a bare ZipInfo has a fixed date, so that builds agree to the byte
            archive.writestr(zipfile.ZipInfo(name), modules[name].read_bytes(), zipfile.ZIP_DEFLATED)
    return packed.getvalue()


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    try:
        write_runtime(Path(sys.argv[1]), runtime_files())
    except (RuntimeError, OSError) as error:
        sys.exit(f"error: {error}")
