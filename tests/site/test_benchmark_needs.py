from quantum_beating.cli import main


def test_the_benchmark_of_the_live_page_says_what_it_lacks(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["benchmark", "live"]) == 2
    message = capsys.readouterr().err
    assert "Chromium" in message and "build --live" in message
