"""A headless browser, for the tests of the report and the live page."""

import os
import shutil
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from support import wait_until

LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 375, "height": 667}

# Only a failing test waits this long.
PATIENCE_MS = 60_000

# scripts/test-firefox sets this.
IS_FIREFOX = os.environ.get("QUEENS_BROWSER") == "firefox"

_downloads = {}


def _program(*names):
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, f"these tests need {names[0]} on PATH"
    return path


@contextmanager
def launched(downloads):
    """The Chromium on PATH, or the Firefox. It saves files in the folder `downloads`."""
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        if IS_FIREFOX:
            # This channel drives an ordinary Firefox, through WebDriver BiDi.
            kind, path = playwright.firefox, _program("firefox-esr", "firefox")
            options = {"channel": "moz-firefox"}
        else:
            kind = playwright.chromium
            path = _program("chromium", "chromium-browser", "google-chrome")
            flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
            options = {"args": flags}
        browser = kind.launch(executable_path=path, downloads_path=downloads, **options)
        _downloads[browser] = downloads
        yield browser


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


def _holds_one_whole_file(folder):
    """Firefox makes an empty file, and then moves a `.part` over it."""
    files = list(folder.iterdir())
    return len(files) == 1 and files[0].suffix != ".part" and files[0].stat().st_size > 0


def downloaded(button):
    """The file that a button saves, under the name that the page gives it."""
    page = button.page
    folder = _downloads[page.context.browser]
    if IS_FIREFOX:
        # Playwright hears nothing of Firefox's downloads, which keep their names.
        for old in folder.iterdir():
            old.unlink()
        button.click()
        wait_until(lambda: _holds_one_whole_file(folder), pause=0.05)
        return next(folder.iterdir())
    with page.expect_download() as started:
        button.click()
    return started.value.path().replace(folder / started.value.suggested_filename)


def ranges(plot):
    """The ends of a plot's x axis, and then of its y axis."""
    return plot.evaluate("({layout}) => [...layout.xaxis.range, ...layout.yaxis.range]")


def zoom(plot):
    """Drags a box over the middle of a plot, and gives its new ranges."""
    plot.scroll_into_view_if_needed()
    box, mouse = plot.locator(".nsewdrag").first.bounding_box(), plot.page.mouse
    mouse.move(box["x"] + 0.3 * box["width"], box["y"] + 0.3 * box["height"])
    mouse.down()
    mouse.move(box["x"] + 0.7 * box["width"], box["y"] + 0.7 * box["height"], steps=3)
    mouse.up()
    plot.page.wait_for_function(
        "holder => holder.layout.xaxis.autorange === false", arg=plot.element_handle()
    )
    return ranges(plot)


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
