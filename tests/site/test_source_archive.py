"""The archive that the status page offers."""

import zipfile

from quantum_beating.site.source_archive import pack_sources


def test_the_archive_holds_the_whole_repository_and_no_environment(shell, clone, tmp_path):
    tracked = set(shell("git", "ls-files", cwd=clone).stdout.splitlines())
    with zipfile.ZipFile(tmp_path / pack_sources(clone, tmp_path)) as archive:
        packed = {name.removeprefix("quantum-beating/") for name in archive.namelist()}
    assert tracked - packed == set()
    assert [name for name in packed if name.startswith((".git/", ".venv", "node_modules", "_build"))] == []
