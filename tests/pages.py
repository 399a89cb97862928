"""Headless Chromium, for the tests of the report and the live page."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 844}

# Only a failing test waits this long.
PATIENCE_MS = 60_000


@contextmanager
def chromium():
    """The Chromium on PATH."""
    paths = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    path = next(paths, None)
    assert path, "these tests need chromium on PATH"
    expect.set_options(timeout=PATIENCE_MS)
    flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=flags)


@contextmanager
def visit(browser, url, viewport=LAPTOP, expected_errors=()):
    """A tab on `url`. Leaving it fails on any console error, or any request to somewhere else."""
    with browser.new_context(viewport=viewport, ignore_https_errors=True) as context:
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        errors, requests = [], []
        page.on("pageerror", lambda error: errors.append(error.stack))
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        page.on("request", lambda request: requests.append(request.url))
        page.on("websocket", lambda socket: requests.append(socket.url.replace("ws", "http", 1)))
        page.goto(url)
        yield page
    errors = [error for error in errors if not any(text in error for text in expected_errors)]
    assert not errors, errors
    outside = [other for other in requests if not other.startswith((url, "data:", "blob:"))]
    assert not outside, outside


def drawing(page):
    """The pixels of the board or cube."""
    return page.locator(".viewer canvas").evaluate("canvas => canvas.toDataURL()")


def drag_cube(page):
    """Turns the cube with the mouse."""
    canvas = page.locator(".viewer canvas")
    canvas.hover()
    page.mouse.down()
    canvas.hover(position={"x": 40, "y": 90})
    page.mouse.up()


def scrolls_sideways(page):
    """Whether anything sticks out of the window."""
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")
