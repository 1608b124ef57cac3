"""`mhc lab`, `mhc present` and `mhc export`, as a reader meets them."""

import sys
from urllib.error import HTTPError
from urllib.parse import unquote, urlparse
from urllib.request import ProxyHandler, build_opener

import pytest
from playwright.sync_api import expect

from mhc_core import cli
from tests.browser.lab import PATIENCE_MS, assert_typeset, new_picture, nudge, served
from tests.course import LESSONS, code_cells, read

MHC = [sys.executable, "-m", "mhc_core"]


def test_lab_opens_the_first_lesson_behind_a_token(browser, tmp_path):
    with served([*MHC, "lab"], tmp_path) as (address, token), browser.new_page() as page:
        with pytest.raises(HTTPError, match="403") as refusal:
            build_opener(ProxyHandler({})).open(f"{address}/api/contents")
        refusal.value.close()
        page.goto(f"{address}/?token={token}")
        expect(page.locator(".jp-Notebook h1")).to_contain_text("Start here", timeout=PATIENCE_MS)


def test_present_hides_the_code_and_keeps_the_sliders_live(browser, tmp_path):
    with served([*MHC, "present", "2"], tmp_path) as (address, token), browser.new_page() as page:
        page.set_default_timeout(PATIENCE_MS)
        page.goto(address)
        assert "/login" in page.url
        page.goto(f"{address}/?token={token}")
        expect(page.locator("h1")).to_contain_text("Functions of matrices")
        explorer = page.locator(".mhc-explorer").first
        with new_picture(explorer):
            nudge(explorer.locator(".noUi-handle").last)
        expect(page.locator(".jp-CodeCell .jp-InputArea:visible, .mhc-still:visible")).to_have_count(0)
        assert_typeset(page, ".jp-MarkdownCell .jp-RenderedMarkdown")
        page.get_by_role("link", name="Balancing vectors").last.click()
        expect(page.locator("h1")).to_contain_text("Balancing vectors", timeout=PATIENCE_MS)


def test_the_exported_site_is_whole_and_needs_no_network(browser, tmp_path):
    cli.main(["export", str(tmp_path)])
    pages = [tmp_path / "index.html", *(tmp_path / f"{lesson.stem}.html" for lesson in LESSONS[1:])]
    requested, failed = [], []
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("request", lambda request: requested.append(request.url))
        page.on("requestfailed", lambda request: failed.append(request.url))
        for lesson, path in zip(LESSONS, pages, strict=True):
            page.goto(path.as_uri())
            page.evaluate("() => new Promise(done => MathJax.Hub.Register.StartupHook('End', done))")
            assert_typeset(page, ".jp-MarkdownCell .jp-RenderedMarkdown")
            outputs = [output.get("data", {}) for cell in code_cells(read(lesson)) for output in cell.outputs]
            shown = page.evaluate("[...document.images].filter(image => image.naturalWidth && image.alt).length")
            assert shown == sum("image/png" in data for data in outputs)
            expect(page.locator(".jupyter-widgets")).to_have_count(0)
            links = [urlparse(link) for link in page.evaluate("[...document.links].map(link => link.href)")]
            assert {unquote(link.path) for link in links if link.scheme == "file"} == set(map(str, pages))
    # MathJax names about:blank as a font, on purpose, to learn when its real fonts have loaded.
    assert set(failed) <= {"about:blank"}
    assert all(url.startswith(("file:", "data:", "about:blank")) for url in requested)
