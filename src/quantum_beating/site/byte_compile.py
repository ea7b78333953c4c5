"""Put compiled modules in the place of the sources in a zip archive.

The browser's Python reads only its own byte code, so ``byte_compile.mjs`` runs this file in Pyodide.
"""

import marshal
import zipfile
from importlib.util import MAGIC_NUMBER, source_hash

UNCHECKED = (1).to_bytes(4, "little")  # by PEP 552: a hash follows, and is not compared with any source


def compile_archive(sources: str, compiled: str) -> None:
    """Read the archive ``sources``, and write the archive ``compiled``."""
    with zipfile.ZipFile(sources) as old, zipfile.ZipFile(compiled, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            if name.endswith(".py"):
                code = compile(data, name, "exec", dont_inherit=True)
                data = MAGIC_NUMBER + UNCHECKED + source_hash(data) + marshal.dumps(code)
                name += "c"
            new.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
