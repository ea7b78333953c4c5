"""Where a notebook saves its results, when its cells are edited and run again in one kernel."""

import itertools
from pathlib import Path
from typing import Any

from ..files import holds_anything
from ..writer import sole_writer
from . import run_folder

Files = dict[str, bytes]

# These outlive the notebook's own names, which its set-up cell makes anew.
_saved: dict[Path, Files] = {}  # what this kernel has last saved in each folder, by its resolved path
_made: list[Path] = []  # the folders that it has made for want of an output_dir


def prepare(output_dir: str | None, parameters: dict[str, Any], overwrite: bool) -> None:
    """Refuse a folder that cannot take the result, before any time is spent on it."""
    if output_dir is not None:
        run_folder.prepare_folder(output_dir, parameters, overwrite or _is_ours(Path(output_dir)))
    elif not _made:
        _made.append(run_folder.prepare_folder(None, parameters, False))


def save(output_dir: str | None, parameters: dict[str, Any], files: Files, overwrite: bool) -> Path:
    """Save a result, and return its folder.

    Without an ``output_dir``, each different result has a folder of its own. With one, the latest result is
    in it. Unless told to ``overwrite``, this kernel's previous result goes into a folder within, and anyone
    else's is refused.
    """
    if output_dir is None:
        folder = _own_folder(parameters, files)
        run_folder.save(folder, files)
    else:
        folder = Path(output_dir)
        with sole_writer(folder):
            if not overwrite and _is_ours(folder) and not _holds(folder, files):
                _set_aside(folder, _saved[folder.resolve()])
                overwrite = True
            run_folder.write(folder, files, overwrite)
    _saved[folder.resolve()] = files
    return folder


def _holds(folder: Path, files: Files) -> bool:
    return all(
        (folder / name).is_file() and (folder / name).read_bytes() == data for name, data in files.items()
    )


def _is_ours(folder: Path) -> bool:
    return folder.resolve() in _saved and _holds(folder, _saved[folder.resolve()])


def _own_folder(parameters: dict[str, Any], files: Files) -> Path:
    same = [folder for folder in _made if _holds(folder, files)]
    empty = [folder for folder in _made if folder.is_dir() and not holds_anything(folder)]
    if same or empty:
        return (same or empty)[0]
    _made.append(run_folder.prepare_folder(None, parameters, False))
    return _made[-1]


def _set_aside(folder: Path, files: Files) -> None:
    places = (folder / f"earlier-{number}" for number in itertools.count(1))
    place = next(place for place in places if not place.exists() or _holds(place, files))
    place.mkdir(exist_ok=True)
    run_folder.save(place, files)
