"""Solve the live page's presets, so that their pictures are there before Python is."""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..live.session import answers_to_store
from ..runs.folder import Files, digest
from ..runs.workers import all_completed

Preset = Mapping[str, Any]


def stored_runs(
    presets: Mapping[str, Preset], cache: Path, fingerprint: str, reuse: bool, jobs: int | None
) -> Files:
    """The files of all presets, by name: the messages that draw each run, and its charges.

    They are kept in the file ``cache``. ``fingerprint`` stands for the package and what it runs on.
    """
    # The greater the power, the longer a run takes. Those start first, so that no core idles at the end.
    tasks = {
        name: (name, preset["values"]) for name, preset in sorted(presets.items(), key=_power, reverse=True)
    }
    key = digest(repr([fingerprint, tasks]).encode())
    answers: Any = None
    with suppress(OSError, ValueError):
        answers = reuse and json.loads(cache.read_bytes()).get(key)
    if not answers:
        print(f"Solving {len(tasks)} presets of the live page", flush=True)
        answers = dict(all_completed(_answers, tasks, jobs))
        cache.write_text(json.dumps({key: answers}))

    files: Files = {}
    for name, preset in presets.items():
        messages, charges = answers[name]
        outcome = messages["verdict"]["outcome"]
        if (promised := preset.get("outcome", outcome)) != outcome:  # a preset is named by what happens
            raise ValueError(f"the preset {name} promises the outcome {promised!r}, but has {outcome!r}")
        files |= {
            f"{name}.json": json.dumps(messages, separators=(",", ":")).encode(),
            f"{name}.csv": charges.encode(),
        }
    return files


def _power(named: tuple[str, Preset]) -> float:
    _, preset = named
    return float(preset["values"].get("sigma", 0))


def _answers(name: str, values: Preset) -> tuple[dict[str, Any], str]:
    try:
        return answers_to_store(values)
    except ValueError as error:
        raise ValueError(f"the preset {name} of the live page cannot be solved: {error}") from None
