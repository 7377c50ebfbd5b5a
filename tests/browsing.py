"""A real browser, and ``michell view`` as a process of its own, for tests and benchmarks."""

import contextlib
import os
import re
import shutil
import subprocess
import sys

import pytest

_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--enable-unsafe-swiftshader",
]


@contextlib.contextmanager
def chromium():
    playwright = pytest.importorskip("playwright.sync_api")
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome"))), None)
    if path is None:
        pytest.skip("No Chromium or Chrome is on PATH. Install one to test pages in a browser.")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # Chromium's sandbox refuses to start as root.
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, chromium_sandbox=not is_root, args=_QUIET)
        try:
            yield browser
        finally:
            browser.close()


@contextlib.contextmanager
def viewing(*arguments):
    """Give the page's address. The server must write no traceback."""
    pytest.importorskip("nicegui", reason="The view needs the view extra.")
    # NiceGUI behaves otherwise under pytest.
    environment = {name: value for name, value in os.environ.items() if name != "PYTEST_CURRENT_TEST"}
    command = [sys.executable, "-m", "michell_design", "view", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=environment
    ) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.terminate()
            errors = server.communicate(timeout=30)[1]
    assert "Traceback" not in errors, errors


def choose_example(page, name):
    page.get_by_label("Example").select_option(name)


def field(page, label):
    return page.get_by_role("spinbutton", name=label)


def type_in(page, label, value):
    """Select a number's text, and type over it key by key."""
    field(page, label).press("ControlOrMeta+a")
    if value == "":
        page.keyboard.press("Backspace")
    page.keyboard.type(str(value))
    page.keyboard.press("Enter")
