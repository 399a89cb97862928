"""Starting `queens serve`, and working its page."""

import http.client
import subprocess
from contextlib import contextmanager
from urllib.parse import urlsplit

from pages import downloaded

FLAT_OUT = "8"


@contextmanager
def serving(binary, *flags):
    command = [binary, "serve", "--port", "0", "--quiet", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.kill()


def start(page, fields=None, speed=None):
    for name, value in (fields or {}).items():
        field = page.locator(f"form [name={name}]")
        if value is True:
            field.check()
        elif field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(value)
    if speed:
        page.locator("#speed").fill(speed)
    page.locator("#start").click()


def number(page, name):
    return int(page.locator(f"#{name}").inner_text().replace(",", ""))


def wait_for_step(page, least):
    step = "Number(document.getElementById('step').textContent.replaceAll(',', ''))"
    page.wait_for_function(f"() => {step} >= {least}")


def download(page):
    return downloaded(page.locator("#download"))


def load(page, name, text, encoding="utf-8"):
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode(encoding)}
    page.locator("#file").set_input_files(file)


def status_of(url, path="/", method="GET", body=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)
    try:
        connection.request(method, path, body, headers)
        return connection.getresponse().status
    finally:
        connection.close()
