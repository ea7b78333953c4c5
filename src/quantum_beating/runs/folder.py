"""The one way in which ``run``, ``sweep``, ``collect`` and ``build`` write to a folder.

1. A command locks the folder. The system frees the lock when the process ends, however it ends.
2. It writes the new files into a hidden folder there, and a plan last. Then it moves them into place. The
   next command finishes a move that has its plan, and discards one that has not. Nothing is ever rolled back.
3. A manifest holds the digest of each file that was written. Whatever is replaced or removed, and is not as
   the manifest says, goes to ``kept-1`` or the like.
"""

import hashlib
import itertools
import json
import os
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Self

from filelock import FileLock, Timeout

Files = dict[str, bytes]  # by their paths within a folder, with forward slashes

LOCK = ".lock"
MANIFEST = ".written.json"
INCOMING = ".incoming"
LITTER = re.compile(r"\..*|Thumbs\.db|desktop\.ini")  # what tools leave in any folder
IS_WINDOWS = sys.platform == "win32"
RETRY_PAUSES = (0.05, 0.2, 0.5, 1.0)  # seconds; a virus scanner or an indexer lets go of a file within that


class FileInUse(RuntimeError):
    """Windows lets nobody replace or remove a file while another program has it open."""


class OutputFolder:
    """Entering it makes the folder if need be, and keeps all other writers out.

    Args:
        path: the folder.
        manifest: the name of its manifest. Commands that remove their stale files each have their own.

    Attributes:
        digests: those of the files that were written earlier, by their names.
        scratch: once it is entered, an empty folder for the command's work, which does not outlast it.
    """

    def __init__(self, path: Path, manifest: str = MANIFEST) -> None:
        self.path = path
        self._manifest = manifest
        self._incoming = path / INCOMING
        self._staged = self._incoming / "files"
        self._plan = self._incoming / "plan.json"
        self.digests = self._read_manifest()

    def __enter__(self) -> Self:
        self.path.mkdir(parents=True, exist_ok=True)
        with ExitStack() as held:
            self._lock(held)
            self._tidy_up()
            self._incoming.mkdir(exist_ok=True)
            # Its name is new, since a child of a command that was killed may still write to the last one.
            self.scratch = Path(tempfile.mkdtemp(dir=self._incoming)).absolute()
            held.callback(self._tidy_up)
            self._held = held.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._held.close()

    def is_as_written(self, name: str) -> bool:
        """Whether a file is there, and is as the manifest says."""
        return _has_digest(self.path / name, [self.digests.get(name)])

    def write(self, files: Files, remove: Collection[str] = (), keep_beside: bool = False) -> None:
        """Write all of the ``files`` and ``remove`` others, or do nothing.

        The old files go before any new one comes. The last one goes first and comes last, so it can vouch for
        the rest. With ``keep_beside``, the folder ``kept-1`` lies beside this one, and not within it.
        """
        stale = [name for name in remove if name not in files]
        digests = {name: recorded for name, recorded in self.digests.items() if name not in stale}
        digests |= {name: digest(data) for name, data in files.items()}
        files = {**files, self._manifest: json.dumps(digests, indent=0).encode()}
        for name, data in files.items():
            _write_to_disk(self._staged / name, data)

        # For each place, the digests of what may be discarded there. Some systems ignore the case.
        caseless = {name.lower(): recorded for name, recorded in self.digests.items()}
        discardable = {
            name: [self.digests.get(name), caseless.get(name.lower()), digests.get(name)]
            for name in (*stale, *files)
        }
        if self.digests:
            discardable[self._manifest] = [digest((self.path / self._manifest).read_bytes())]
        plan = {"discardable": discardable, "stale": stale, "keep_beside": keep_beside}
        draft = self._plan.with_suffix(".draft")
        _write_to_disk(draft, json.dumps(plan).encode())
        draft.replace(self._plan)
        self._move_into_place()

    def _lock(self, held: ExitStack) -> None:
        try:
            held.enter_context(FileLock(self.path / LOCK, blocking=False))
        except Timeout:
            raise ValueError(
                f"another run, sweep or build is writing to {self.path}; wait, or choose another folder"
            ) from None
        except OSError as error:
            with tempfile.TemporaryFile(dir=self.path):  # if that fails too, the folder itself is the trouble
                print(
                    f"Note: {self.path} has no lock ({error}), so start nothing else there.", file=sys.stderr
                )

    def _read_manifest(self) -> dict[str, str | None]:
        try:
            listed = json.loads((self.path / self._manifest).read_bytes())
            digests = listed if isinstance(listed, dict) else dict.fromkeys(listed)  # as up to release 1.3
            return {name: recorded for name, recorded in digests.items() if _stays_within(name)}
        except (OSError, ValueError, TypeError):
            return {}

    def _tidy_up(self) -> None:
        """Finish a move that was interrupted, and discard whatever else is left."""
        if self._plan.exists():
            self._move_into_place()
        shutil.rmtree(self._incoming, ignore_errors=True)
        self.digests = self._read_manifest()

    def _move_into_place(self) -> None:
        """Follow the plan. This may be interrupted too, and is then simply done again."""
        plan = json.loads(self._plan.read_bytes())
        names = list(filter(_stays_within, plan["discardable"]))
        new = [name for name in names if name not in plan["stale"]]
        arriving = [name for name in new if (self._staged / name).is_file()]
        # Once a file has arrived, the stale ones are gone. Their names may differ from its own only in case.
        leaving = (names if arriving == new else arriving)[::-1]
        for name in leaving:
            refuse_if_open(self.path / name)

        kept = unused(self.path.parent if plan["keep_beside"] else self.path, "kept")
        for name in leaving:
            self._clear(name, plan["discardable"][name], kept)
        for name in arriving:
            _move(self._staged / name, self.path / name)
        self._plan.unlink()
        self.digests = self._read_manifest()
        if kept.exists():
            print(f"Note: files in {self.path} that may be your work were moved to {kept}.", file=sys.stderr)

    def _clear(self, name: str, discardable: Collection[str | None], kept: Path) -> None:
        """Make room at a name, also where a file stands in the place of one of its folders."""
        path = self.path / name
        obstacle = next(filter(Path.is_file, path.parents), path)
        if _has_digest(obstacle, discardable):
            obstacle.unlink()
        elif os.path.lexists(obstacle):
            _move(obstacle, kept / obstacle.relative_to(self.path))
        with suppress(OSError):  # it is not empty
            os.removedirs(obstacle.parent)


@contextmanager
def output_folders(first: OutputFolder, second: OutputFolder) -> Iterator[tuple[OutputFolder, OutputFolder]]:
    """Enter both. If they are the same folder, the first serves for both."""
    with first, ExitStack() as held:
        is_same = os.path.realpath(first.path) == os.path.realpath(second.path)
        yield first, first if is_same else held.enter_context(second)


def digest(data: bytes) -> str:
    """What tells later whether ``data`` has changed. Manifests on users' disks hold it."""
    return hashlib.sha256(data).hexdigest()


def files_in(folder: Path) -> Files:
    """All files below a folder, but for its lock and its manifest."""
    paths = (
        path for path in sorted(folder.rglob("*")) if path.is_file() and path.name not in (LOCK, MANIFEST)
    )
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def unused(folder: Path, stem: str) -> Path:
    """The first of ``stem-1``, ``stem-2`` and so on that a folder does not hold."""
    places = (folder / f"{stem}-{number}" for number in itertools.count(1))
    return next(place for place in places if not os.path.lexists(place))


def holds_anything(path: Path) -> bool:
    """Whether there is a file, or a folder with more than empty folders and the litter that tools leave."""
    if not path.is_dir():
        return os.path.lexists(path)
    entries = (entry for entry in path.iterdir() if not LITTER.fullmatch(entry.name))
    return any(entry.is_symlink() or holds_anything(entry) for entry in entries)


def refuse_if_open(path: Path) -> None:
    """Fail now, if replacing this file would fail later. Giving it its own name changes nothing."""
    if not (IS_WINDOWS and path.is_file()):
        return
    for pause in RETRY_PAUSES:
        with suppress(PermissionError):
            path.rename(path)
            return
        time.sleep(pause)
    raise FileInUse(
        f"{path} cannot be replaced. It is open in another program, such as Excel or a PDF reader. "
        "Close it, and try again"
    )


def _has_digest(path: Path, digests: Collection[str | None]) -> bool:
    """Line ends do not count, since git may have changed them."""
    if path.is_symlink() or not path.is_file():
        return False
    data = path.read_bytes()
    return digest(data) in digests or digest(data.replace(b"\r\n", b"\n")) in digests


def _stays_within(name: str) -> bool:
    """Whether a name that was read from a file stays in its folder."""
    return not Path(name).anchor and ".." not in Path(name).parts


def _move(path: Path, place: Path) -> None:
    place.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(path, place)


def _write_to_disk(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
