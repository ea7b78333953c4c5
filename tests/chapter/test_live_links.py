"""Where the link under an explorer leads."""

from quantum_beating.chapter import live_links


def test_only_a_reader_on_their_own_machine_is_sent_to_make_serve(monkeypatch):
    for name in live_links.HUB_VARIABLES:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(live_links, "has_reader", lambda: True)
    assert 'href="http://127.0.0.1:8000/book/live.html#sigma=0.7"' in live_links.link({"sigma": 0.7})
    monkeypatch.setenv("BINDER_LAUNCH_HOST", "https://example.org/")
    assert live_links.link({"sigma": 0.7}) == ""
    monkeypatch.setattr(live_links, "has_reader", lambda: False)
    assert 'href="live.html#sigma=0.7"' in live_links.link({"sigma": 0.7})
