"""The figures and the findings that ``run`` writes beside its notebook."""

import os
from contextlib import suppress
from pathlib import Path

from ..files import keep_copies
from ..handing_over.record import FINDINGS, read_record


def changes_for(executed: Path, target: Path) -> tuple[dict[str, bytes], list[str]]:
    """The files to write in the folder of ``target``, and those of the notebook's earlier run to remove.

    Where another notebook's or the reader's are in the way of a first run, they go into a folder of its name.
    """
    out, record = target.parent, read_record(executed)
    files = record.files()
    if record.status == "mixed":
        print("No figures and findings are written, since a cell has changed a parameter.")
    earlier: dict[str, bytes] = {}
    with suppress(ValueError, OSError):
        earlier = read_record(target).files()

    is_crowded = not target.exists() and any(os.path.lexists(out / name) for name in files)
    if is_crowded or (out / "figures").is_file() or (out / target.stem / FINDINGS).exists():
        files, earlier = (_within(target.stem, each) for each in (files, earlier))
        print(f"Its figures and findings go to {out / target.stem}, beside those that are here.")

    there = {name: (out / name).read_bytes() for name in files | earlier if (out / name).is_file()}
    ours = [name for name, data in there.items() if data == earlier.get(name)]
    others = [name for name, data in there.items() if name not in ours and data != files.get(name, data)]
    keep_copies(out, others, f"some files beside {target.name} are not as its earlier run left them")
    return files, [name for name in ours if name not in files]


def _within(folder: str, files: dict[str, bytes]) -> dict[str, bytes]:
    return {f"{folder}/{name}": data for name, data in files.items()}
