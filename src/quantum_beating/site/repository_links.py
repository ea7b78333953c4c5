"""Links from each page to its source, to the issue tracker and to Binder, where the repository is known."""

import os
from pathlib import Path
from typing import Any

GITHUB = "https://github.com"
BINDER = "https://mybinder.org"
# Binder installs from these files, in the first of these folders that the repository has.
BINDER_FOLDERS = ("binder", ".binder", ".")
ENVIRONMENT_FILES = ("postBuild", "requirements.txt", "environment.yml", "Pipfile", "setup.py", "Dockerfile")


def _has_environment(checkout: Path) -> bool:
    folders = [checkout / name for name in BINDER_FOLDERS if (checkout / name).is_dir()]
    return bool(folders) and any((folders[0] / name).is_file() for name in ENVIRONMENT_FILES)


def theme_options(origin: Path) -> dict[str, Any]:
    """The theme's buttons for the sources in ``origin``. Empty unless GitHub Actions has checked them out."""
    name = os.environ.get("GITHUB_REPOSITORY")
    checkout = Path(os.environ.get("GITHUB_WORKSPACE") or origin).resolve()
    on_github = os.environ.get("GITHUB_SERVER_URL", GITHUB) == GITHUB  # Binder cannot reach a private server
    if not (name and on_github and origin.resolve().is_relative_to(checkout)):
        return {}
    options: dict[str, Any] = {
        "repository_url": f"{GITHUB}/{name}",
        "repository_branch": os.environ.get("GITHUB_SHA") or "HEAD",
        "path_to_docs": "/".join(origin.resolve().relative_to(checkout).parts),
        "use_repository_button": True,
        "use_source_button": True,
        "use_issues_button": True,
    }
    if _has_environment(checkout):
        options["launch_buttons"] = {"binderhub_url": BINDER, "notebook_interface": "jupyterlab"}
    return options
