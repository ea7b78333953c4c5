"""The benchmark runs. No test holds it to a time."""

import re

import pytest

from quantum_beating.benchmark import cases, parts
from quantum_beating.cli import main


def test_the_benchmark_of_the_live_page_says_what_it_lacks(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["benchmark", "live"]) == 2
    message = capsys.readouterr().err
    assert "Chromium" in message and "build --live" in message


def test_every_case_is_python():
    for part in (*cases.PARTS.values(), cases.IN_BROWSER):
        assert all(compile(case.script, name, "exec") for name, case in part.items())


@pytest.mark.slow
def test_a_case_is_timed_beside_a_commit(clone, capsys, monkeypatch):
    case = cases.Case("qb.solve(paper(), 1, 1e-3).t_end", "f'to {result}'", repeats=1)
    monkeypatch.setattr(parts, "PARTS", {"own": {"short": case}})
    assert main(["benchmark", "own", "--against", "HEAD"]) == 0
    assert re.search(r"short; to 1.0: [\d.]+ s, which is [\d.]+ times", capsys.readouterr().out)
