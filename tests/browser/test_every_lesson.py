"""Each lesson in real JupyterLab: as it is first opened, run, and reopened on a new kernel."""

import pytest
from playwright.sync_api import expect

from tests.browser.lab import PATIENCE_MS, assert_typeset, new_picture, nudge
from tests.course import LESSONS, code_cells, read

FAULTS = (
    '[data-mime-type="application/vnd.jupyter.error"], [data-mime-type="application/vnd.jupyter.stderr"], '
    ".mhc-error, .jupyter-widgets-error-widget"
)
STILLS = ".jp-RenderedImage img:visible"


def assert_no_fault(page):
    expect(page.locator(FAULTS).locator("visible=true")).to_have_count(0)
    for words in ("model not found", "Loading widget"):
        expect(page.locator(".jp-OutputArea").get_by_text(words).locator("visible=true")).to_have_count(0)


def work_the_controls(explorer):
    """Every control brings a new picture. Returns how many there were."""
    actions = [(nudge, handle) for handle in explorer.locator(".noUi-handle:visible").all()[::-1]]
    actions += [(lambda box: box.press("Space"), box) for box in explorer.get_by_role("checkbox").all()]
    actions += [(another_option, menu) for menu in explorer.locator("select:visible").all()]
    actions += [(lambda button: button.press("Enter"), b) for b in explorer.get_by_role("button", name="Undo").all()]
    actions += [(lambda box: box.press("ArrowUp"), box) for box in explorer.get_by_role("spinbutton").all()[:1]]
    for act, control in actions:
        with new_picture(explorer):
            act(control)
    return len(actions)


def another_option(menu):
    menu.select_option(index=int(menu.evaluate("menu => menu.selectedIndex") == 0))


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_lesson_opens_runs_and_reopens(open_lesson, path):
    outputs = [output.get("data", {}) for cell in code_cells(read(path)) for output in cell.outputs]
    pictures = sum("image/png" in data for data in outputs)
    explorers = sum("mhc-still" in data.get("text/html", "") for data in outputs)

    lesson = open_lesson(path.name)
    page = lesson.page
    expect(page.locator(STILLS)).to_have_count(pictures, timeout=PATIENCE_MS)
    assert_no_fault(page)
    assert_typeset(page, ".jp-MarkdownCell .jp-RenderedMarkdown")

    lesson.run_all()
    expect(lesson.explorers).to_have_count(explorers)
    expect(page.locator(STILLS)).to_have_count(pictures - explorers)
    for explorer in lesson.explorers.all():
        assert work_the_controls(explorer) > 0
    assert_no_fault(page)

    lesson.command("docmanager:save")
    lesson.shut_down_kernel()
    lesson.open()
    expect(page.locator(STILLS)).to_have_count(pictures, timeout=PATIENCE_MS)
    # Lab has given up on each dead widget by now, and none of that shows.
    expect(page.locator(".jp-OutputArea").get_by_text("model not found")).to_have_count(explorers, timeout=PATIENCE_MS)
    assert_no_fault(page)
