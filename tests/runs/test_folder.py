"""The one way to write a folder: one writer, one whole result, and nothing of a reader's is destroyed."""

import errno
import itertools
import json
import os
import threading
from pathlib import Path

import pytest
from helpers import fill, held, link

from quantum_beating.runs import folder as folders
from quantum_beating.runs.folder import FileInUse, OutputFolder

OLD = {"figures/a.pdf": "old", "gone/b.csv": "old", "summary.json": "old"}
NEW = {"figures/a.pdf": "new", "figures/c.pdf": "new", "summary.json": "new"}


def write(path, texts, **options):
    """Write these files in place of all the earlier ones."""
    with OutputFolder(path) as folder:
        folder.write({name: text.encode() for name, text in texts.items()}, folder.digests, **options)


def taken(path):
    """What a folder holds for the next command."""
    with OutputFolder(path):
        return held(path)


def test_our_own_files_are_replaced_and_no_others_are_touched(tmp_path):
    write(tmp_path, OLD)
    mine = {"figures/mine.pdf": "mine", "notes.txt": "mine"}
    write(fill(tmp_path, mine), NEW)
    assert held(tmp_path) == NEW | mine
    assert set(os.listdir(tmp_path)) - {".lock"} == {".written.json", "figures", "notes.txt", "summary.json"}


def test_whatever_we_did_not_write_as_it_stands_is_kept(tmp_path, capsys):
    write(tmp_path, OLD)
    mine = {"figures/a.pdf": "edited", "gone/b.csv": "stale and edited", "figures/c.pdf": "never ours"}
    write(fill(tmp_path, mine), NEW)
    assert held(tmp_path) == NEW | {f"kept-1/{name}": text for name, text in mine.items()}
    assert "kept-1" in capsys.readouterr().err
    write(fill(tmp_path, {"summary.json": "again"}), NEW)
    assert held(tmp_path / "kept-2") == {"summary.json": "again"}


@pytest.mark.parametrize("manifest", [None, "{", "[1]", json.dumps(list(OLD))])
def test_without_digests_that_is_every_file_that_differs(tmp_path, manifest):
    fill(tmp_path, OLD | {"summary.json": "new"} | ({".written.json": manifest} if manifest else {}))
    write(tmp_path, NEW)
    assert NEW.items() <= held(tmp_path).items()
    assert list(held(tmp_path).values()).count("old") == 2
    assert "kept-1/summary.json" not in held(tmp_path)


def test_a_folder_or_a_link_in_the_place_of_a_file_is_kept_and_so_is_a_file_in_that_of_a_folder(tmp_path):
    mine = {"summary.json/thesis.tex": "mine", "figures": "mine"}
    write(fill(tmp_path / "out", mine), NEW)
    assert held(tmp_path / "out") == NEW | {f"kept-1/{name}": text for name, text in mine.items()}
    (tmp_path / "out" / "summary.json").unlink()
    link(tmp_path / "out" / "summary.json", fill(tmp_path, {"outside": "new"}) / "outside")
    write(tmp_path / "out", OLD)
    assert (tmp_path / "outside").read_text() == "new"
    assert (tmp_path / "out" / "kept-2" / "summary.json").is_symlink()


def test_line_ends_that_git_has_changed_are_no_edit(tmp_path):
    write(tmp_path, {"table.csv": "a\nb\n"})
    (tmp_path / "table.csv").write_bytes(b"a\r\nb\r\n")
    write(tmp_path, NEW)
    assert held(tmp_path) == NEW


def test_a_manifest_cannot_lead_outside(tmp_path):
    fill(tmp_path, {"beside": "", "out/.written.json": json.dumps({"../beside": folders.digest(b"")})})
    write(tmp_path / "out", NEW)
    assert (tmp_path / "beside").exists()


@pytest.mark.parametrize("renamed", ["book/Page", "Book/page"])
def test_a_file_may_be_renamed_in_its_letter_case(tmp_path, renamed):
    """To Windows and macOS, the two names are one file."""
    write(tmp_path, {"book/page": "old"})
    write(tmp_path, {renamed: "new"})
    assert held(tmp_path) == {renamed: "new"}


@pytest.mark.parametrize("trouble", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_after_a_failure_at_any_point_there_is_one_whole_result(tmp_path, monkeypatch, trouble):
    """On a drive without inodes too, as WebDAV is on Windows."""
    monkeypatch.setattr(os.path, "samestat", lambda *_: True)
    results = []
    for moment in itertools.count():
        write(path := tmp_path / str(moment), OLD)
        countdown = itertools.count(moment, -1)

        def failing(change, countdown=countdown):
            def changed(*arguments, **options):
                if next(countdown) == 0:
                    raise trouble
                return change(*arguments, **options)

            return changed

        with monkeypatch.context() as broken:
            for name in ("fsync", "rename", "replace", "unlink"):
                broken.setattr(os, name, failing(getattr(os, name)))
            try:
                write(path, NEW)
            except type(trouble):
                assert held(path) in (OLD, NEW) or "summary.json" not in held(path)
        results.append(taken(path))
        if next(countdown) >= 0:
            break
    assert results.count(OLD) + results.count(NEW) == len(results)
    assert results.count(OLD) > 3 and results.count(NEW) > 3


def test_a_second_writer_is_refused_at_once_under_any_name(tmp_path):
    with OutputFolder(tmp_path / "out"):
        with pytest.raises(ValueError, match="another run, sweep or build is writing"):
            write(tmp_path / "out", NEW)
        link(tmp_path / "alias", tmp_path / "out")
        with pytest.raises(ValueError, match="another run, sweep or build is writing"):
            write(tmp_path / "alias", NEW)
    assert taken(tmp_path / "out") == {}


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.EACCES])
def test_where_no_lock_can_be_had_a_line_says_so(tmp_path, monkeypatch, capsys, code):
    def refuse(*_, **__):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(folders, "FileLock", refuse)
    write(tmp_path, NEW)
    assert held(tmp_path) == NEW
    assert "has no lock" in capsys.readouterr().err


def test_a_file_that_is_open_leaves_the_old_result_whole_until_it_is_closed(tmp_path, held_open):
    write(tmp_path, OLD)
    with held_open(tmp_path / "figures/a.pdf"):
        with pytest.raises(FileInUse, match="open in another program"):
            write(tmp_path, NEW)
        assert held(tmp_path) == OLD
    assert taken(tmp_path) == NEW


def test_a_program_that_soon_lets_go_is_waited_for(tmp_path, held_open, monkeypatch):
    monkeypatch.setattr(folders, "RETRY_PAUSES", (0.01,) * 6000)
    write(tmp_path, OLD)
    holder = held_open(Path(tmp_path, "summary.json"))
    holder.__enter__()
    threading.Timer(0.1, holder.__exit__, (None, None, None)).start()
    write(tmp_path, NEW)
    assert held(tmp_path) == NEW
