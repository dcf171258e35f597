"""Open local pages in headless Chromium, and skip tests whose tools this machine lacks."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

# WebGL in software, so that no graphics card is needed.
FLAGS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]


def need(found, reason):
    """Skip the test unless `found`. In CI nothing may be missing, so there it fails."""
    if found:
        return
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason)
    pytest.skip(reason)


@contextmanager
def open_page(path, width=1000, height=700):
    """A Playwright page showing the file. A script error, or a request to the network, fails the test."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    need(chromium, "chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    faults = []

    def refuse(route):
        faults.append(f"the page asked for {route.request.url}")
        route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        try:
            page = browser.new_page(viewport={"width": width, "height": height})
            page.route(lambda url: not url.startswith(("file:", "data:", "blob:", "about:")), refuse)
            page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
            page.goto(Path(path).resolve().as_uri())
            yield page
        finally:
            browser.close()
    assert not faults, faults
