"""Which sources count as lying in a known repository."""

import pytest

from quantum_beating.site.repository_links import theme_options


def test_only_sources_in_the_checkout_are_linked(monkeypatch, tmp_path):
    monkeypatch.setenv("GITHUB_REPOSITORY", "owner/name")
    monkeypatch.setenv("GITHUB_SERVER_URL", "https://github.com")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(checkout := tmp_path / "checkout"))
    assert theme_options(checkout)["path_to_docs"] == ""
    assert theme_options(checkout / "docs" / "mine")["path_to_docs"] == "docs/mine"
    assert theme_options(tmp_path / "installed") == {}
    monkeypatch.setenv("GITHUB_SERVER_URL", "https://git.example.org")
    assert theme_options(checkout) == {}


@pytest.mark.parametrize(
    ("files", "button"),
    [
        (["book/index.md"], False),
        (["docs/requirements.txt"], False),
        (["binder/runtime.txt", "requirements.txt"], False),
        (["binder/postBuild"], True),
        ([".binder/environment.yml"], True),
        (["requirements.txt"], True),
    ],
)
def test_there_is_a_binder_button_only_with_an_environment(monkeypatch, tmp_path, files, button):
    monkeypatch.setenv("GITHUB_REPOSITORY", "owner/name")
    monkeypatch.setenv("GITHUB_SERVER_URL", "https://github.com")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(tmp_path))
    for name in files:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    options = theme_options(tmp_path / "docs")
    assert options["use_source_button"]
    assert ("launch_buttons" in options) == button
