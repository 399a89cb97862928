"""The live page behind a real jupyter-server-proxy, over TLS on loopback."""

import json
import os
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from live import FLAT_OUT, load, serving, start, status_of
from pages import visit
from support import wait_until

# Browsers take every name under `localhost` for loopback. The server does not.
HUB = "hub.localhost"
PREFIX = "/user/ada/"


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    """The address of a user's Jupyter server."""
    home = tmp_path_factory.mktemp("jupyter")
    certify = (
        "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=hub"
    )
    subprocess.run(certify.split(), cwd=home, check=True, capture_output=True)
    settings = {
        "ip": "127.0.0.1",
        "port": 0,
        "base_url": PREFIX,
        "local_hostnames": HUB,
        "certfile": home / "cert.pem",
        "keyfile": home / "key.pem",
        "allow_root": True,
    }
    flags = [f"--ServerApp.{key}={value}" for key, value in settings.items()]
    command = [sys.executable, "-m", "jupyter_server", "--IdentityProvider.token=", *flags]
    environment = {**os.environ, "HOME": str(home), "JUPYTER_RUNTIME_DIR": str(home)}
    with subprocess.Popen(command, cwd=home, env=environment) as process:
        try:
            record = home / f"jpserver-{process.pid}.json"
            wait_until(lambda: record.exists() and record.read_text().endswith("}"), pause=0.05)
            yield f"https://{HUB}:{json.loads(record.read_text())['port']}{PREFIX}"
        finally:
            process.kill()


@pytest.mark.parametrize("end", ["/", ""])
def test_the_page_works_through_the_proxy(binary, browser, hub, end):
    with serving(binary, "--hub", hub) as (process, url):
        proxied = process.stdout.readline().strip()
        assert proxied == f"{hub}proxy/{urlsplit(url).port}/"
        with visit(browser, proxied.rstrip("/") + end) as page:
            start(page, {"cube": "false"}, speed=FLAT_OUT)
            expect(page.locator("#status")).to_have_text("Solved")
            load(page, "mine.txt", "Q...\n..Q.\n...Q\n.Q..\n")
            expect(page.get_by_text("2 attacked")).to_be_visible()


@pytest.mark.parametrize("flags", [[], ["--hub", "https://other.localhost"]])
def test_a_hub_that_was_not_named_is_refused(binary, browser, hub, flags):
    with serving(binary, *flags) as (_, url):
        proxied = f"{hub}proxy/{urlsplit(url).port}/"
        with visit(browser, proxied, expected_errors=["403", "404"]) as page:
            expect(page.get_by_text("queens serve --hub URL")).to_be_visible()


def test_other_sites_stay_refused(binary):
    with serving(binary, "--hub", HUB) as (_, url):
        assert status_of(url) == status_of(url, Host=HUB, Origin=f"https://{HUB}") == 200
        for path, method in [("/", "GET"), ("/run", "GET"), ("/board", "POST")]:
            assert status_of(url, path, method, Host="other.localhost") == 403
            for origin in ["https://other.localhost", f"http://{HUB}", "null"]:
                assert status_of(url, path, method, Host=HUB, Origin=origin) == 403


def test_the_hub_tells_the_path_of_its_user(binary, monkeypatch):
    monkeypatch.setenv("JUPYTERHUB_SERVICE_PREFIX", PREFIX)
    with serving(binary, "--hub", f"https://{HUB}/hub/home") as (process, url):
        assert process.stdout.readline() == f"https://{HUB}{PREFIX}proxy/{urlsplit(url).port}/\n"


def test_a_wildcard_is_no_hub(queens):
    assert "the address of one site" in queens("serve", "--hub", "*", code=2).stderr
