"""In real JupyterLab: key press to new picture beside plain `interact`, Play's pace, Run All and memory."""

import shutil
import tempfile
from pathlib import Path
from statistics import median

import nbformat

from tests.benchmarks.measure import Row
from tests.browser.lab import Lesson, chromium, lab_server
from tests.course import EXPLORER_MODULES, LESSONS, explorer_makers

PRESSES = 8

# The twin draws the same cached run with the same code, but on a new figure each time.
TWIN = """
import matplotlib.pyplot as plt
from ipywidgets import IntSlider, interact
from mhc_core.classroom import setup
setup()

def twin(explorer):
    def redraw(stop):
        figure = plt.figure(figsize=explorer.canvas.figure.get_size_inches())
        explorer.update(explorer.draw(figure, explorer.current_run()))
        plt.show()
    interact(redraw, stop=IntSlider(5, max=10))
"""

# Pictures are timed when the browser has loaded them.
STOPWATCH = """() => {
    window.loads = [];
    document.addEventListener("keydown", () => { window.pressed = performance.now(); window.loads = [] }, true);
    document.addEventListener("load", event => event.target.tagName == "IMG" && loads.push(performance.now()), true);
}"""

PEAK_MEGABYTES = """async () => {
    const kernel = window.jupyterapp.shell.currentWidget.sessionContext.session.kernel;
    const peak = "int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])";
    const reply = await kernel.requestExecute({code: "", user_expressions: {peak}}).done;
    return reply.content.user_expressions.peak.data["text/plain"] * 1024 / 1e6;
}"""


def latency(page, presses):
    """The median milliseconds from a key press to the next picture. The first round only warms up."""
    times = []
    for control, key in presses * (PRESSES // len(presses) + 1):
        control.press(key)
        page.wait_for_timeout(150)
        times.append(page.wait_for_function("loads.length && loads[0] - pressed", polling=200).json_value())
    return median(times[len(presses) :])


def back_and_forth(area):
    """Two key presses that undo each other: on the last slider, or else on a move and Undo."""
    if area.get_by_role("button", name="Undo").count():
        undo = area.get_by_role("button", name="Undo")
        return [(undo, "Enter"), (undo.locator("../button[1]"), "Enter")]
    if not area.locator(".noUi-handle").count():
        return [(area.get_by_role("checkbox").last, "Space")]
    handle = area.locator(".noUi-handle").last
    keys = ["ArrowLeft", "ArrowRight"] if float(handle.get_attribute("aria-valuenow")) else ["ArrowRight", "ArrowLeft"]
    return [(handle, key) for key in keys]


def frames_a_second(page, area):
    """Play from the start for up to three seconds."""
    play, stop = area.locator(".widget-play button").all()[:2]
    stop.press("Enter")
    page.wait_for_timeout(400)
    play.press("Enter")
    page.wait_for_timeout(3000)
    loads = page.evaluate("loads")
    stop.press("Enter")
    return 1000 * (len(loads) - 1) / (loads[-1] - loads[0])


def explorer_rows(browser, server, folder, module):
    names = [make.__name__ for make in explorer_makers(module)]
    if not names:
        return
    cells = [f"{TWIN}\nfrom mhc_core.classroom.explorers import {module}"]
    for name in names:
        cells += [f"explorer = {module}.{name}()\nexplorer", "twin(explorer)"]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, folder / f"{module}.ipynb")
    lesson = Lesson(browser, server, f"{module}.ipynb")
    lesson.run_all()
    page = lesson.page
    page.evaluate(STOPWATCH)
    for name, ours, twin in zip(names, lesson.explorers.all(), page.locator(".widget-interact").all(), strict=True):
        ours.scroll_into_view_if_needed()
        quick = latency(page, back_and_forth(ours))
        pace = frames_a_second(page, ours) if ours.locator(".widget-play").count() else None
        twin.scroll_into_view_if_needed()
        slow = latency(page, back_and_forth(twin))
        measured = f"{slow / quick:.1f} times faster ({quick:.0f} ms against {slow:.0f} ms)"
        measured += "" if pace is None else f"; Play {pace:.1f} frames a second"
        met = slow / quick >= 5 and (pace is None or pace >= 10)
        yield Row(f"`{module}.{name}`", measured, "5 times" + ("" if pace is None else "; 10"), met)
    lesson.close()


def lesson_row(browser, server, folder, path):
    lesson = Lesson(browser, server, Path(shutil.copy(path, folder)).name)
    lesson.page.wait_for_timeout(2000)
    start = lesson.page.evaluate("performance.now()")
    lesson.run_all()
    seconds = (lesson.page.evaluate("performance.now()") - start) / 1000
    megabytes = lesson.page.evaluate(PEAK_MEGABYTES)
    lesson.close()
    measured = f"{seconds:.1f} s, {megabytes:.0f} MB"
    return Row(f"Run All, `{path.stem}`", measured, "20 s, 400 MB", seconds < 20 and megabytes < 400)


def rows():
    with tempfile.TemporaryDirectory() as folder, lab_server(folder) as server, chromium() as browser:
        for module in EXPLORER_MODULES:
            yield from explorer_rows(browser, server, Path(folder), module)
        for path in LESSONS:
            yield lesson_row(browser, server, folder, path)
