"""The executed notebook of ``run``. It bears a seal, so that one which was edited is never removed."""

import itertools
import json
import re
from pathlib import Path

from ..files import digest, keep_copies, write_whole

KEY = "quantum_beating_seal"  # in the notebook's metadata: the digest of the file, with this value left empty
SEAL = re.compile(rb'(?<="%b": ")[0-9a-f]*' % KEY.encode())


def sealed(executed: Path) -> bytes:
    notebook = json.loads(executed.read_bytes())
    notebook["metadata"][KEY] = ""
    text = json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n"
    return _with_seal(text.encode())


def keep_if_edited(target: Path) -> None:
    """Before the reader has it overwritten. One from a release that set no seal is simply replaced."""
    if target.is_file() and SEAL.search(target.read_bytes()) and not _is_as_written(target):
        keep_copies(target.parent, [target.name], f"{target.name} was edited after its run")


def store_failure(executed: Path, target: Path) -> Path:
    """Under this name, a failure neither replaces a result nor blocks a retry."""
    forget_failures(target)
    stems = itertools.chain([target.stem], (f"{target.stem}.{number}" for number in itertools.count(2)))
    places = (target.with_name(f"{stem}.failed.ipynb") for stem in stems)
    place = next(place for place in places if not place.exists())
    write_whole(place, sealed(executed))
    return place


def forget_failures(target: Path) -> None:
    """Remove the failed attempts at a notebook, unless they were edited."""
    for path in target.parent.glob("*.failed.ipynb"):
        if name_on_success(path) == target.name and _is_as_written(path):
            path.unlink()


def name_on_success(source: Path) -> str:
    return re.sub(r"(\.\d+)?\.failed(?=\.ipynb$)", "", source.name)


def _with_seal(data: bytes) -> bytes:
    seal = digest(SEAL.sub(b"", data))
    return SEAL.sub(seal.encode(), data)


def _is_as_written(path: Path) -> bool:
    data = path.read_bytes() if path.is_file() else b""
    return bool(SEAL.search(data)) and data == _with_seal(data)
