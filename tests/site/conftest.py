import shutil
from contextlib import contextmanager

import pytest

from quantum_beating.site import build
from quantum_beating.site.live_page import MANIFEST


@contextmanager
def copy_the_live_page(origin, stage, builder):
    site = stage.parent / "_build" / "html"
    (site / "book").mkdir(parents=True)
    if (stage / "book" / "live.md").exists():
        shutil.copytree(stage / "book" / "_static", site / "_static")
        shutil.copy(stage / "book" / "live.md", site / "book" / "live.html")
    yield


@pytest.fixture
def bare_book(tmp_path, monkeypatch):
    """The current folder holds a book without notebooks, and Jupyter Book has a stand-in."""
    (tmp_path / "book" / "_static" / "live").mkdir(parents=True)
    (tmp_path / "book" / "_static" / "live" / "presets.json").write_text("{}")
    (tmp_path / "book" / "_static" / "live" / "start.js").write_text("start();")
    (tmp_path / "book" / "live.md").write_text(f'<script src="../_static/live/start.js"></script>{MANIFEST}')
    (tmp_path / "book" / "index.md").write_text("# Book\n")
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: book/index\n")
    (tmp_path / "_config.yml").write_text("title: Book\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(build, "_execute_all", lambda *_: print("Executing") or {})
    monkeypatch.setattr(build, "_jupyter_book", copy_the_live_page)
    return tmp_path
