"""What the package ships, and offers."""

import shutil
import zipfile

from helpers import fill

import quantum_beating as qb


def test_the_wheel_packs_only_the_sources(root, tmp_path):
    from hatchling.builders.wheel import WheelBuilder

    for name in ("pyproject.toml", "README.md", "LICENSE", "_config.yml", "_toc.yml"):
        shutil.copy(root / name, tmp_path)
    strays = ("book/results/run-1/summary.json", "book/.ipynb_checkpoints/a.ipynb", "book/__pycache__/a.pyc")
    fill(tmp_path, dict.fromkeys(("src/quantum_beating/results.py", "book/_static/book.css", *strays), ""))
    (wheel,) = WheelBuilder(str(tmp_path)).build(directory=str(tmp_path / "dist"), versions=["standard"])
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info" not in name}
    wanted = ("results.py", "sources/book/_static/book.css", "sources/_config.yml", "sources/_toc.yml")
    assert packed == {f"quantum_beating/{name}" for name in wanted}


def test_dir_lists_what_loads_on_demand():
    assert {"sweep", "plot_density", "plot_intensities", "solve"} <= set(dir(qb))
