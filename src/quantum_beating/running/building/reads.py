"""What a notebook has read while it ran, from the log of ``note_reads``."""

import inspect
import json
from dataclasses import dataclass, field
from pathlib import Path

from . import note_reads


@dataclass
class Reads:
    """Files and folders by their absolute paths."""

    stamps: dict[Path, str] = field(default_factory=dict)  # of what it read, and had not made itself
    written: set[Path] = field(default_factory=set)
    started_a_program: bool = False


def prelude(log: Path) -> str:
    """The code that makes a kernel write that log."""
    return f"{inspect.getsource(note_reads)}\nnote_reads({str(log)!r})"


def _is_of_the_machine(path: Path) -> bool:
    """Such a path holds no data, and its stamp changes all the time."""
    return path.is_relative_to("/proc") or path.is_relative_to("/sys") or path.is_char_device()


def logged_reads(log: Path) -> Reads:
    reads = Reads()
    for line in log.read_text(encoding="utf-8").splitlines():
        kind, name, stamp = json.loads(line)
        path = Path(name)
        if kind == "program":
            reads.started_a_program = True
        elif kind == "written":
            reads.written.add(path)
        elif path not in reads.written and not _is_of_the_machine(path):
            reads.stamps.setdefault(path, stamp)
    for path in reads.written:
        if reads.stamps.get(path) == "":  # it looked for a file, and then made it
            del reads.stamps[path]
    return reads
