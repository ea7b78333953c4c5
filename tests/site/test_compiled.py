"""Compiling for the browser. A stand-in for Node.js uses this Python, so the result can be imported."""

import io
import marshal
import zipfile
import zipimport

import pytest
from helpers import stand_in

from quantum_beating.site.compiled import compiled

NODE = """
import sys
sys.path.append(".")
from byte_compile import compile_archive
for name in sys.argv[2:]:
    compile_archive("sources/" + name, "compiled/" + name)
"""
PYODIDE = {"pyodide.mjs": b"one version"}


def archive(source):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as files:
        files.writestr(zipfile.ZipInfo("module.py"), source)
        files.writestr(zipfile.ZipInfo("data.txt"), "kept")
    return packed.getvalue()


@pytest.fixture
def node(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / "quantum-beating").mkdir()
    return stand_in(tmp_path, "node", NODE)


def test_the_modules_import_without_their_sources(node, tmp_path):
    (path := tmp_path / "a.zip").write_bytes(compiled({"a.zip": archive("answer = 6 * 7")}, PYODIDE)["a.zip"])
    assert zipfile.ZipFile(path).namelist() == ["module.pyc", "data.txt"]
    exec(zipimport.zipimporter(str(path)).get_code("module"), names := {})
    assert names["answer"] == 42


def test_only_what_has_changed_or_is_damaged_is_compiled_again(node, tmp_path, capsys):
    def work(pyodide=PYODIDE, b="2"):
        done = compiled({"a.zip": archive("x = 1"), "b.zip": archive(f"x = {b}")}, pyodide)
        exec(marshal.loads(zipfile.ZipFile(io.BytesIO(done["b.zip"])).read("module.pyc")[16:]), names := {})
        assert names["x"] == int(b)
        return [name for said in [capsys.readouterr().out] for name in done if name in said]

    assert work() == ["a.zip", "b.zip"]
    assert work() == []
    assert work(b="3") == ["b.zip"]
    cached = tmp_path / "quantum-beating" / "a.zip.compiled"
    cached.write_bytes(cached.read_bytes()[:-1])
    assert work(b="3") == ["a.zip"]
    assert work({"pyodide.mjs": b"another"}, b="3") == ["a.zip", "b.zip"]


@pytest.mark.parametrize("cause", ["missing", "too old"])
def test_without_node_the_sources_are_shipped_and_a_line_says_why(node, capsys, cause):
    stand_in(node.parent, "node", r"raise SystemExit('minified\nSyntaxError: too old')")
    if cause == "missing":
        node.unlink()
    sources = {"a.zip": archive("x = 1")}
    assert compiled(sources, PYODIDE) == sources
    assert "Node.js did not compile it" in capsys.readouterr().out
