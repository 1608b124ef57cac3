"""Drives a real JupyterLab, started on loopback, through Chromium."""

import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

PATIENCE_MS = 120_000
QUIET_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-gpu",
]
# Lab draws only the cells in view, and would ask the network for news and updates.
OVERRIDES = {
    "notebook-extension/tracker": '{"windowingMode": "none"}',
    "apputils-extension/notification": '{"fetchNews": "false", "checkForUpdates": false}',
}


def find_chromium():
    names = [os.environ.get("MHC_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_FLAGS)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def served(command, folder, port_option="--port", settings=None):
    """Run a Jupyter server with a private home, and yield its address and token."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex(16)
    with tempfile.TemporaryDirectory() as home, open(Path(home, "log"), "w+") as log:
        for name, text in (OVERRIDES | (settings or {})).items():
            path = Path(home, "config/lab/user-settings/@jupyterlab", f"{name}.jupyterlab-settings")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        private = {"JUPYTER_CONFIG_DIR": f"{home}/config", "JUPYTER_DATA_DIR": f"{home}/data"}
        server = subprocess.Popen(
            [*command, "--no-browser", f"{port_option}={port}"],
            cwd=folder,
            env=os.environ | private | {"JUPYTER_TOKEN": token},
            stdout=log,
            stderr=log,
        )
        try:
            deadline = time.monotonic() + PATIENCE_MS / 1000
            while not _listening(port):
                assert server.poll() is None and time.monotonic() < deadline, Path(log.name).read_text()
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}", token
        finally:
            server.terminate()
            server.wait(60)


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def lab_server(folder, settings=None):
    command = [sys.executable, "-m", "jupyterlab", "--allow-root", "--expose-app-in-browser"]
    return served([*command, "--LabApp.extension_manager=readonly"], folder, settings=settings)


class Lesson:
    """One notebook, open in a tab of its own."""

    def __init__(self, browser, server, name, width=1280, height=720):
        self.address, self.token = server
        self.name = name
        self.page = browser.new_page(viewport={"width": width, "height": height})
        self.page.set_default_timeout(PATIENCE_MS)
        self.explorers = self.page.locator(".mhc-explorer")
        self.open()

    def open(self):
        workspace = secrets.token_hex(4)
        self.page.goto(f"{self.address}/lab/workspaces/{workspace}/tree/{self.name}?token={self.token}")
        self.page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.connectionStatus === 'connected'"
        )
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def command(self, name):
        self.page.evaluate("async name => { await window.jupyterapp.commands.execute(name) }", name)

    def run_all(self):
        self.command("notebook:run-all-cells")
        expect(self.page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0, timeout=PATIENCE_MS)
        stills = self.page.locator(".mhc-still")
        expect(self.explorers).to_have_count(stills.count(), timeout=PATIENCE_MS)

    def shut_down_kernel(self):
        self.page.evaluate("() => window.jupyterapp.shell.currentWidget.sessionContext.shutdown()")

    def close(self):
        self.shut_down_kernel()
        self.page.close()


@contextmanager
def new_picture(explorer):
    """Wait, after the block, until the explorer shows a picture other than the one it had."""
    image = explorer.locator("img.widget-image")
    expect(image).to_have_attribute("src", re.compile("^blob:"), timeout=PATIENCE_MS)
    before = image.get_attribute("src")
    yield
    expect(image).not_to_have_attribute("src", before, timeout=60_000)


def nudge(handle):
    """Move a slider one stop with the keyboard."""
    at_start = float(handle.get_attribute("aria-valuenow")) <= float(handle.get_attribute("aria-valuemin"))
    handle.press("ArrowRight" if at_start else "ArrowLeft")


def assert_typeset(page, prose):
    """No dollar sign is left in the `prose` elements once MathJax is done, and no formula is in error."""
    page.wait_for_function(
        """prose => {
            const parts = [...document.querySelectorAll(prose)].map(part => part.cloneNode(true));
            parts.forEach(part => part.querySelectorAll("code, pre, script").forEach(code => code.remove()));
            return parts.length && parts.every(part => !part.textContent.includes("$"));
        }""",
        arg=prose,
        polling=250,
    )
    expect(page.locator("mjx-container, .MathJax").first).to_be_attached()
    # An unknown command is not an error to MathJax, which prints it in red.
    failed = 'mjx-merror, .merror, .noError, .MathJax_Error, mjx-mtext[style*="red"], .mtext[style*="red"]'
    assert page.locator(failed).all_text_contents() == []
