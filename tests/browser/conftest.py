import os
import shutil

import pytest

from tests.browser.lab import Lesson, chromium, find_chromium, lab_server
from tests.course import LESSONS


@pytest.fixture(scope="session")
def browser():
    if find_chromium() is None:
        reason = "no Chromium on PATH; install it, or name it in MHC_CHROMIUM"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def lab_folder(tmp_path_factory):
    """Where the server's copies of the lessons live."""
    return tmp_path_factory.mktemp("lessons")


@pytest.fixture(scope="session")
def server(browser, lab_folder):
    with lab_server(lab_folder) as server:
        yield server


@pytest.fixture
def open_lesson(browser, server, lab_folder):
    """Opens an unrun copy of a lesson, given its file name."""
    opened = []

    def open_lesson(name):
        shutil.copy(next(path for path in LESSONS if path.name == name), lab_folder)
        opened.append(Lesson(browser, server, name))
        return opened[-1]

    yield open_lesson
    for lesson in opened:
        lesson.close()
