import pytest

from quantum_beating.running.building import build


@pytest.fixture
def bare_book(tmp_path, monkeypatch):
    """The current folder holds a book without notebooks, and Jupyter Book has a stand-in."""
    (tmp_path / "book" / "_static" / "live").mkdir(parents=True)
    (tmp_path / "book" / "index.md").write_text("# Book\n")
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: book/index\n")
    (tmp_path / "_config.yml").write_text("title: Book\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(build, "_execute_all", lambda *_: print("Executing") or {})
    monkeypatch.setattr(
        build, "_jupyter_book", lambda _, stage, __: (stage.parent / "_build" / "html").mkdir(parents=True)
    )
    return tmp_path
