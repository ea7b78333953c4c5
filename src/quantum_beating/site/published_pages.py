"""Which pages the book publishes, so that the build can execute every notebook among them."""

import glob
import re
from pathlib import Path
from typing import Any

import yaml

from ..parameters.text import located

# Front matter that makes Markdown a notebook, or a cell of one.
TEXT_NOTEBOOK = re.compile(r"(?s)\A\s*---\n(?:(?!\n---).)*?\b(?:kernelspec|jupytext|file_format)\b")


def read_config(stage: Path) -> dict[str, Any]:
    """The contents of ``_config.yml``."""
    try:
        config = yaml.safe_load((stage / "_config.yml").read_bytes()) or {}
    except yaml.YAMLError as error:
        raise ValueError(f"_config.yml is not valid YAML: {error}") from None
    if not isinstance(config, dict):
        raise ValueError("_config.yml must hold names with values")
    if "nb_custom_formats" in str(config):
        raise ValueError("_config.yml sets nb_custom_formats, but the build can execute only .ipynb files")
    return config


def _pages(stage: Path) -> tuple[dict[str, Path], list[str]]:
    """The files that will become pages, in the order of the table of contents, and the names of the rest."""
    from sphinx.util.matching import get_matching_files, patfilter
    from sphinx_external_toc.parsing import MalformedError, parse_toc_yaml

    with located("_toc.yml"):
        try:
            contents = parse_toc_yaml(stage / "_toc.yml")
        except (MalformedError, yaml.YAMLError, TypeError) as error:
            raise ValueError(error) from None
    config = read_config(stage)
    paths = get_matching_files(stage, ["**.ipynb", "**.md", "**.rst"], config.get("exclude_patterns") or [])
    files = {name: stage / name for name in sorted(paths)}
    # The table of contents may name a file with or without its ending.
    forms = {
        name: (name, name.removesuffix(path.suffix)) for name, path in files.items() if not _is_paired(path)
    }
    listed = [name for entry in contents for name in forms if entry in forms[name]]
    patterns = contents.globs() if config.get("only_build_toc_files") else ["**"]
    matched = [name for name in forms if any(patfilter(forms[name], pattern) for pattern in patterns)]
    pages = {name: files[name] for name in (*listed, *matched)}
    return pages, [name for name in files if name not in pages]


def _is_paired(path: Path) -> bool:
    """Whether it is the text that jupytext keeps beside a notebook, which is then the page."""
    return path.suffix == ".md" and path.with_suffix(".ipynb").exists() and _is_text_notebook(path)


def _is_text_notebook(path: Path) -> bool:
    return bool(TEXT_NOTEBOOK.match(path.read_text("utf-8-sig", "replace")))


def unpublished_patterns(stage: Path) -> list[str]:
    """For Sphinx to exclude. Jupyter Book's own search takes paths, as in ``book [v2]``, for patterns."""
    return [glob.escape(name) for name in _pages(stage)[1]]


def published_notebooks(stage: Path) -> list[Path]:
    """The notebooks that will become pages, in the order of the table of contents."""
    pages, _ = _pages(stage)
    for name, path in pages.items():
        if path.suffix == ".md" and _is_text_notebook(path):
            raise ValueError(
                f"{name} is a MyST text notebook, which papermill cannot execute; save it as an .ipynb file"
            )
    return [path for path in pages.values() if path.suffix == ".ipynb"]
