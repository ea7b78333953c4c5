"""Solve the live page's presets, so that their pictures are there before Python is."""

import json
from collections.abc import Mapping
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from ..live.session import answers_to_store
from ..runs.folder import digest
from ..runs.workers import WorkerError, completed

Preset = Mapping[str, Any]


def stored_runs(
    presets: Mapping[str, Preset], cache: Path, fingerprint: str, reuse: bool, jobs: int | None
) -> dict[str, bytes]:
    """The files of all presets, by name: the messages that draw each run, and its charges.

    They are kept in the file ``cache``. ``fingerprint`` stands for the package and what it runs on.
    """
    keys = {name: digest(repr([fingerprint, preset["values"]]).encode()) for name, preset in presets.items()}
    answers: dict[str, Any] = {}
    with suppress(OSError, ValueError):
        answers = json.loads(cache.read_bytes()) if reuse else {}
    missing = [name for name in presets if keys[name] not in answers]
    if missing:
        print(f"Solving {len(missing)} presets of the live page", flush=True)
    # The greater the power, the longer a run takes. Those start first, so that no core idles at the end.
    missing.sort(key=lambda name: -float(presets[name]["values"].get("sigma", 0)))
    with closing(
        completed(_answers, {name: (name, presets[name]["values"]) for name in missing}, jobs)
    ) as solved:
        for name, result in solved:
            if isinstance(result, WorkerError):
                raise WorkerError(f"the preset {name} was not solved: {result}")
            answers[keys[name]] = result
    cache.write_text(json.dumps({key: answers[key] for key in keys.values()}))

    files = {}
    for name, preset in presets.items():
        messages, charges = answers[keys[name]]
        outcome = messages["verdict"]["outcome"]
        if outcome != preset.get("outcome", outcome):  # a preset is named by what happens
            raise ValueError(
                f"the preset {name} promises the outcome {preset['outcome']!r}, but has {outcome!r}"
            )
        files[f"{name}.json"] = json.dumps(messages, separators=(",", ":")).encode()
        files[f"{name}.csv"] = charges.encode()
    return files


def _answers(name: str, values: Mapping[str, Any]) -> tuple[dict[str, Any], str]:
    try:
        return answers_to_store(values)
    except ValueError as error:
        raise ValueError(f"the preset {name} of the live page cannot be solved: {error}") from None
