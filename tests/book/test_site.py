"""The built site, in Chromium."""

import csv
import io
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, unquote, urlsplit
from urllib.request import url2pathname

import nbformat
import pytest
from PIL import Image
from playwright.sync_api import expect

pytestmark = pytest.mark.slow
BOOK = Path(__file__).resolve().parents[2] / "book"
PAGES = sorted(
    path.relative_to(BOOK).with_suffix("").as_posix()
    for pattern in ("*.ipynb", "*.md", "manual/*.md")
    for path in BOOK.glob(pattern)
)
PHONE = {"width": 375, "height": 700}
EXPLORERS = ("spectra", "beating_states", "asymmetric_case", "quadratures", "nonlinear_suppression")
PROSE = """() => {
    const text = document.querySelector("article").cloneNode(true);
    text.querySelectorAll("pre, code, .sig, script, mjx-container").forEach(node => node.remove());
    return text.textContent;
}"""
UNLINKED = PROSE.replace(
    "pre, code,", "a, h1, h2, h3, .figure-number, .equation-number, .citation, summary, pre, code,"
)


@pytest.fixture(scope="module")
def site(root, unavailable):
    if not (root / "_build" / "html" / "index.html").exists():
        unavailable("the tests of the site need `make book` first")
    return root / "_build" / "html"


@pytest.fixture(scope="module")
def served(site):
    """The address of the site, under a sub-path of a server on this machine."""
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=site.parents[1])
    ) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/_build/html"
        server.shutdown()


def leave_out_mathjax(page):
    """Setting a chapter's formulas takes seconds, which a test that does not look at them can spare."""
    page.route("**/mathjax/**", lambda route: route.fulfill(content_type="text/javascript"))


def visit(browser, base, name, formulas=False, **options):
    """Open a page. Returns it, what went wrong, and what it loaded. An outside request is a fault."""
    page, faults, loaded = browser.new_page(**options), [], set()

    def guard(route):
        if route.request.url.startswith(base):
            loaded.add(unquote(urlsplit(route.request.url.removeprefix(base)).path).lstrip("/"))
            route.continue_()
        else:
            faults.append(f"outside request: {route.request.url}")
            route.abort()

    page.route("**/*", guard)
    if not formulas:
        leave_out_mathjax(page)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.goto(f"{base}/book/{name}.html")
    page.evaluate("async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }")
    return page, faults, loaded


@pytest.mark.parametrize("name", PAGES)
def test_page_from_a_file_on_a_dark_phone(browser, site, name):
    page, faults, loaded = visit(
        browser, site.as_uri(), name, formulas=True, viewport=PHONE, color_scheme="dark"
    )
    assert faults == []
    assert_is_whole(page)
    if name != "live":  # which has its own tests
        assert_suits_a_dark_phone(page)
        assert 0 < sum((site / path).stat().st_size for path in loaded if "mathjax" not in path) < 5e6
        assert not [path for path in loaded if path.startswith("_static/live/")]
    page.close()


@pytest.mark.parametrize("name", ["index", "spectra", "manual/limits"])
def test_page_from_a_sub_path_of_a_server(browser, served, name):
    page, faults, loaded = visit(browser, served, name, formulas=True)
    assert faults == [] and f"book/{name}.html" in loaded
    assert page.locator("mjx-container").count() > 0
    page.close()


def assert_is_whole(page):
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert re.findall(r".{0,30}(?:\$|\\[a-z(\[]|\*\*|`|\{\w+\}|\| *:--).{0,30}", page.evaluate(PROSE)) == []
    assert re.findall(r"\([A-Z]?\d\d?\)|Fig\. [A-Z]?\d+", page.evaluate(UNLINKED)) == []
    assert page.locator(".output.stderr, .output.traceback").count() == 0
    pictures = page.locator(".cell_output img:not(.explorer img)")
    assert pictures.count() == page.locator(".figure-caption").count()
    images = page.eval_on_selector_all("article img", "all => all.map(i => [i.alt, i.naturalWidth])")
    assert all(width > 0 and len(alt.split()) > 4 for alt, width in images)
    for link in set(page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)")):
        if (parts := urlsplit(link)).scheme == "file":
            target = Path(url2pathname(parts.path))
            assert target.is_file(), link
            if parts.fragment and not (target.name == "live.html" and "=" in parts.fragment):
                assert f'id="{parts.fragment}"' in target.read_text(encoding="utf-8"), link


def assert_suits_a_dark_phone(page):
    assert page.evaluate("document.documentElement.dataset.theme") == "dark"
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    starts = page.eval_on_selector_all(
        "div.math",
        """all => all.map(e => e.querySelector("mjx-math").getBoundingClientRect().left
            - e.getBoundingClientRect().left)""",
    )
    assert min(starts, default=0) > -1, "a wide equation must open at its left end"
    assert page.locator("mjx-labels").count() == 0, "a number must not scroll with its formula"
    for number in page.locator(".equation-number").all():
        box = number.bounding_box()
        assert 0 < box["x"] < box["x"] + box["width"] < PHONE["width"]
    stretches = page.eval_on_selector_all(
        ".cell_output img",
        "all => all.filter(i => i.height).map(i => i.width / i.height * i.naturalHeight / i.naturalWidth)",
    )
    assert stretches == pytest.approx([1] * len(stretches), abs=0.02)


@pytest.mark.parametrize("name", EXPLORERS)
def test_every_slider_moves_by_keyboard_and_mouse(browser, site, name):
    page, faults, _ = visit(browser, site.as_uri(), name)
    picture, sliders = page.locator(".explorer img"), page.locator(".explorer label input[type=range]").all()
    assert sliders
    for slider in sliders:
        slider.press("Home")
        seen = [picture.get_attribute("src")]
        for _ in range(int(slider.get_attribute("max"))):
            slider.press("ArrowRight")
            seen.append(picture.get_attribute("src"))
        assert len(set(seen)) == len(seen)
        slider.click(position={"x": 3, "y": 10})
        assert picture.get_attribute("src") == seen[0]
    assert faults == []
    page.close()


def test_an_explorer_links_to_its_present_values(browser, site):
    page, _, _ = visit(browser, site.as_uri(), "nonlinear_suppression")
    link = page.locator(".explorer").get_by_role("link", name="Run these values live")
    expect(link).to_have_attribute("href", "live.html#sigma=0.6&tol=1e-06")
    page.locator(".explorer input").press("ArrowRight")
    expect(link).to_have_attribute("href", "live.html#sigma=0.65&tol=1e-06")
    page.close()


def test_each_cell_of_the_map_links_to_its_run(browser, site):
    page, faults, _ = visit(browser, site.as_uri(), "long_times")
    cells, picture = page.locator(".cell-links a"), page.locator(".linked-figure img")
    assert len(set(cells.evaluate_all("all => all.map(a => a.href)"))) == 10 * 10
    pixels = Image.open(io.BytesIO(picture.screenshot())).convert("L")
    frame = picture.bounding_box()
    for cell in (cells.first, cells.last):  # each lies on a mark
        box = cell.bounding_box()
        x, y = box["x"] + box["width"] / 2 - frame["x"], box["y"] + box["height"] / 2 - frame["y"]
        assert pixels.getpixel((round(x), round(y))) < 220
    assert page.locator(".cell-links a[tabindex='0']").count() == 1
    cells.first.focus()
    for key in ("ArrowRight", "ArrowUp", "Enter"):
        page.keyboard.press(key)
    page.wait_for_url("**/live.html#*")
    run = dict(parse_qsl(urlsplit(page.url).fragment))
    assert (float(run["sigma"]), float(run["alpha"]) ** 2) == pytest.approx((0.1, 0.15))
    assert faults == []
    page.close()


@pytest.mark.parametrize(
    "source", [*BOOK.glob("*.ipynb"), *BOOK.glob("manual/*.ipynb")], ids=lambda path: path.stem
)
def test_every_figure_links_to_a_small_pdf_without_type_3_fonts(site, source):
    page = site / "book" / source.relative_to(BOOK).with_suffix(".html")
    text = page.read_text("utf-8")
    links = re.findall(r'href="([./]+_downloads/\w+/(fig-\w+)\.pdf)"', text)
    assert [name for _, name in links] == re.findall(r'id="(fig-\w+)"', text) != []
    for link, _ in links:
        data = (page.parent / link).read_bytes()
        assert data.startswith(b"%PDF") and len(data) < 1e6 and b"/Type3" not in data


def test_every_figure_has_its_data_and_every_chapter_its_notebook(site):
    status = (site / "book" / "status.html").read_text(encoding="utf-8")
    files = re.findall(r'href="\.\./(_downloads/\w+/fig-\d+\.csv)"', status)
    assert [Path(name).stem for name in files] == [f"fig-{number}" for number in range(1, 13)]
    for name in files:
        header, *rows = csv.reader((site / name).read_text().splitlines())
        assert len(rows) > 100
        assert {len(row) for row in rows} == {len(header)}
    for source in BOOK.glob("*.ipynb"):
        assert f'download="{source.name}"' in (site / "book" / f"{source.stem}.html").read_text("utf-8")
        download = nbformat.read(site / "_sources" / "book" / source.name, 4)
        assert [cell.source for cell in download.cells] == [
            cell.source for cell in nbformat.read(source, 4).cells
        ]


def test_the_gallery_shows_each_figure_of_the_paper_and_leads_to_it(browser, site):
    page, _, _ = visit(browser, site.as_uri(), "index")
    entries = page.eval_on_selector_all(
        ".gallery a", "all => all.map(a => [a.href, a.querySelector('img').src, a.textContent])"
    )
    assert [words.partition(":")[0] for *_, words in entries] == [f"Fig. {n}" for n in range(1, 13)]
    page.close()
    page = browser.new_page(java_script_enabled=False)
    for number, (address, picture, _) in enumerate(entries, 1):
        page.goto(address, wait_until="domcontentloaded")
        figure = page.locator(f"#figure-{number}")
        assert figure.locator("img").evaluate("image => image.src") == picture
        assert figure.locator(".figure-number").inner_text() == f"Fig. {number}."
        assert address.endswith(f"#fig-{number}")
    page.close()


@pytest.mark.parametrize("path", sorted(BOOK.glob("*.ipynb")), ids=lambda path: path.stem)
def test_an_opening_picture_stands_above_the_parameters(site, path):
    page = (site / "book" / f"{path.stem}.html").read_text("utf-8")
    tags = re.findall(r"tag_(opening|parameters)", page)
    assert tags == ["opening"] * ("opening_figure" in path.read_text("utf-8")) + ["parameters"]


def follow_first_result(page, site, query):
    """On a busy machine, a chapter takes longer to set its formulas than ``expect`` waits."""
    page.goto(f"{site.as_uri()}/search.html?q={query}")
    page.locator("#search-results li a").first.click()
    page.wait_for_url("**/book/*#*")
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")


def test_the_search_finds_a_figure_first(browser, site):
    page = browser.new_page()
    leave_out_mathjax(page)
    for query in ("Figure 10", "fig. 1", "Fig L3", "Fig.7", "fig12", "Figure 1."):
        number = re.search(r"L?\d+", query)[0]
        follow_first_result(page, site, query)
        expect(page.locator(":target .figure-number")).to_have_text(f"Fig. {number}.")
    page.close()


def test_a_figure_that_was_found_stays_in_view_while_the_formulas_are_set(browser, site):
    page = browser.new_page()
    follow_first_result(page, site, "Fig. 7")
    expect(page.locator(":target img")).to_be_in_viewport()
    page.close()


@pytest.mark.parametrize(
    ("query", "number", "chapter"),
    [
        ("(38)", "38", "quadratures"),
        ("eq. 4", "4", "spectra"),
        ("Equation (w5)", "W5", "why_it_traps"),
    ],
)
def test_the_search_finds_an_equation_first(browser, site, query, number, chapter):
    page = browser.new_page(viewport=PHONE)
    leave_out_mathjax(page)
    follow_first_result(page, site, query)
    expect(page.locator(":target .equation-number")).to_have_text(f"({number})")
    assert urlsplit(page.url).path.endswith(f"/{chapter}.html")
    page.close()


@pytest.mark.parametrize(
    ("query", "quoted"),
    [("fig12", "σ=0.9"), ("separatrix", "separatrix"), ("(38)", "(38)"), ("Schrodinger", "Schrödinger")],
)
def test_the_excerpts_of_the_search_hold_no_tex(browser, served, query, quoted):
    page = browser.new_page()
    page.goto(f"{served}/search.html?q={query}")
    excerpt = page.locator("#search-results li").first.locator(".context")
    expect(excerpt).to_contain_text(quoted)
    assert not re.search(r"[\\${}]", excerpt.inner_text())
    page.close()


def test_the_clock_of_the_film_never_moves_the_page(browser, site):
    page, _, _ = visit(
        browser, site.as_uri(), "index", formulas=True, viewport=PHONE, reduced_motion="reduce"
    )
    heights = page.locator(".film").evaluate(
        """film => Array.from({length: film.querySelector("input").max}, (_, frame) => {
            const slider = film.querySelector("input");
            slider.value = frame;
            slider.dispatchEvent(new Event("input"));
            return film.offsetHeight;
        })"""
    )
    assert len(heights) > 100 and len(set(heights)) == 1
    page.close()


def test_the_dark_theme_darkens_curves_and_keeps_colour_maps(browser, site):
    page, _, _ = visit(browser, site.as_uri(), "asymmetric_case", color_scheme="dark")
    curves, colour_map = (
        Image.open(io.BytesIO(page.locator(f"#figure-{number} img").screenshot())).convert("L")
        for number in (3, 4)
    )
    assert curves.getpixel((5, 5)) < 50 and colour_map.getpixel((5, 5)) > 250
    page.close()


@pytest.mark.parametrize("motion", ["no-preference", "reduce"])
def test_the_film_is_on_the_first_screen_and_moves_unless_asked_not_to(browser, site, motion):
    page, faults, _ = visit(
        browser,
        site.as_uri(),
        "index",
        formulas=True,
        viewport={"width": 1280, "height": 720},
        reduced_motion=motion,
    )
    film = page.locator(".film")
    box, button, curve = film.bounding_box(), film.get_by_role("button"), film.locator("polygon").last
    assert box["y"] + box["height"] < 720
    expect(button).to_have_text("Play" if motion == "reduce" else "Pause")
    if motion == "reduce":
        button.click()
    expect(curve).not_to_have_attribute("points", curve.get_attribute("points"))
    film.locator("input").press("Home")
    expect(button).to_have_text("Play")
    expect(film.locator("output")).to_have_text("t = 0")
    page.emulate_media(media="print")
    assert page.locator("img.film-still").is_visible() and not film.is_visible()
    assert faults == []
    page.close()


def test_a_slider_of_time_plays(browser, site):
    page, _, _ = visit(browser, site.as_uri(), "beating_states")
    picture = page.locator(".explorer img")
    first = picture.get_attribute("src")
    page.locator(".explorer").get_by_role("button", name="Play").click()
    expect(picture).not_to_have_attribute("src", first)
    assert picture.evaluate("image => image.naturalWidth") == 1190
    page.close()


def test_folds_print_search_and_download(browser, site):
    page, _, _ = visit(browser, site.as_uri(), "spectra", color_scheme="dark")
    assert "Show the code" not in page.locator("article").inner_text()
    solution = page.locator(".tag_solution").first.text_content()
    assert "lambertw(" in solution and "second real branch" in solution and "say(" not in solution
    with page.expect_download() as download:
        page.locator("a.btn-download-source-button").dispatch_event("click")
    assert nbformat.read(download.value.path(), 4).cells[0].source.startswith("# Spectra")
    page.emulate_media(media="print")
    expect(page.locator("html")).to_have_attribute("data-theme", "light")
    for word in ("Schrodinger", "Schroedinger"):
        page.goto(f"{site.as_uri()}/search.html?q={word}")
        expect(page.locator("#search-results").get_by_role("link", name="The model").first).to_be_visible()
    page.close()


@pytest.mark.parametrize(
    ("query", "found"), [("(43)", "Errata"), ("(49)", "Errata"), ("ionization", "Driven wells")]
)
def test_the_search_finds_errata_and_other_spellings(browser, served, query, found):
    page = browser.new_page()
    page.goto(f"{served}/search.html?q={query}")
    expect(page.locator("#search-results li > a").filter(has_text=found).first).to_be_visible()
    page.close()


def test_on_a_phone_the_drawer_of_contents_closes_after_a_choice(browser, site):
    page, _, _ = visit(browser, site.as_uri(), "manual/setting_up", viewport=PHONE)
    page.locator("button.secondary-toggle").click()
    drawer = page.locator("#pst-secondary-sidebar-modal")
    drawer.get_by_role("link", name="What differs on Windows").click()
    expect(drawer).to_be_hidden()
    expect(page.get_by_role("heading", name="What differs on Windows")).to_be_in_viewport()
    page.close()
