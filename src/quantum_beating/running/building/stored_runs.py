"""Solve the live page's presets, so that their pictures are there before Python is."""

import hashlib
import json
import shutil
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from ...live.session import answers_to_store
from ..files import write_whole
from ..workers import MachineryError, on_cores

Preset = Mapping[str, Any]
SUFFIXES = (".json", ".csv")  # the messages that draw a run, and its charges


def stored_runs(
    presets: Mapping[str, Preset], cache: Path, fingerprint: str, reuse: bool, jobs: int | None
) -> dict[str, bytes]:
    """The files of all presets, by name. ``fingerprint`` stands for the package and what it runs on."""
    if not reuse:
        shutil.rmtree(cache, ignore_errors=True)
    cache.mkdir(exist_ok=True)
    kept = {name: cache / _key(fingerprint, preset["values"]) for name, preset in presets.items()}
    for path in list(cache.iterdir()):
        if path.with_suffix("") not in kept.values():
            path.unlink()
    missing = [name for name in presets if not all(kept[name].with_suffix(end).exists() for end in SUFFIXES)]
    if missing:
        print(f"Solving {len(missing)} presets of the live page", flush=True)

    # The greater the power, the longer a run takes. Those start first, so that no core idles at the end.
    missing.sort(key=lambda name: -float(presets[name]["values"].get("sigma", 0)))
    tasks = {name: (name, presets[name]["values"]) for name in missing}
    with closing(on_cores(_texts, tasks, jobs)) as finished:
        for name, texts in finished:
            if isinstance(texts, MachineryError):
                raise MachineryError(f"the preset {name} was not solved: {texts}")
            for suffix, text in zip(SUFFIXES, texts, strict=True):
                write_whole(kept[name].with_suffix(suffix), text.encode())

    files = {
        name + end: path.with_suffix(end).read_bytes() for name, path in kept.items() for end in SUFFIXES
    }
    for name, preset in presets.items():
        _check_outcome(name, preset, json.loads(files[f"{name}.json"])["verdict"]["outcome"])
    return files


def _key(fingerprint: str, values: Mapping[str, Any]) -> str:
    return hashlib.sha256(repr([fingerprint, values]).encode()).hexdigest()


def _texts(name: str, values: Mapping[str, Any]) -> tuple[str, str]:
    try:
        messages, csv = answers_to_store(values)
    except ValueError as error:
        raise ValueError(f"the preset {name} of the live page cannot be solved: {error}") from None
    return json.dumps(messages, separators=(",", ":")), csv


def _check_outcome(name: str, preset: Preset, outcome: str) -> None:
    """A preset is named by what happens, so that must be what does."""
    if outcome != preset.get("outcome", outcome):
        raise ValueError(f"the preset {name} promises the outcome {preset['outcome']!r}, but has {outcome!r}")
