"""Start `spont open`, and drive its page in Chromium."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import urlsplit

import psutil
import pytest

from spont.shadowing import ROOT

QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking "
QUIET += "--disable-component-update --disable-sync"
PATIENCE = 120  # s, which is room to compile the solver on a busy machine


class Server(NamedTuple):
    address: str
    process: psutil.Process

    @property
    def port(self):
        return urlsplit(self.address).port

    @property
    def token(self):
        return self.address.partition("token=")[2]


@contextmanager
def served(file):
    command = [sys.executable, "-m", "spont", "open", file.name, "--no-browser"]
    # NiceGUI changes its ways if it thinks that pytest runs it.
    environment = {name: own for name, own in os.environ.items() if not name.startswith("PYTEST")}
    environment["PYTHONPATH"] = str(ROOT)
    with subprocess.Popen(
        command, cwd=file.parent, env=environment, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            yield Server(process.stdout.readline().strip(), psutil.Process(process.pid))
        finally:
            process.terminate()


@contextmanager
def browser():
    if (chromium := shutil.which("chromium") or shutil.which("google-chrome")) is None:
        pytest.skip("there is no Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield (own := playwright.chromium.launch(executable_path=chromium, args=QUIET.split()))
        own.close()


@contextmanager
def opened(chromium, server):
    """The page must raise no error, open no alert, and ask no other place for anything."""
    page, troubles = chromium.new_page(viewport={"width": 1366, "height": 768}), []
    page.set_default_timeout(1000 * PATIENCE)
    own = "data:", "blob:", f"http://127.0.0.1:{server.port}/"
    page.on("request", lambda asked: asked.url.startswith(own) or troubles.append(asked.url))
    page.on("console", lambda said: said.type == "error" and troubles.append(said.text))
    for event in "pageerror", "dialog":
        page.on(event, lambda trouble: troubles.append(trouble))
    assert page.goto(server.address).ok
    page.wait_for_function("window.did_handshake")
    yield page
    page.close()
    assert not troubles, troubles


def field(page, key):
    return page.locator(f'.field[data-key="{key}"]').locator("input, textarea").first


def fill(page, table, **values):
    for key, value in values.items():
        own = field(page, f"{table}.{key}")
        # A menu that closes takes the focus back, and on a busy machine it then gets the text.
        until(lambda own=own, text=str(value): own.fill(text) or own.input_value() == text)


def choose(page, key, *options):
    page.locator(f'.field[data-key="{key}"] .q-field').click()
    for option in options:
        page.get_by_role("option", name=option, exact=True).click()
    page.keyboard.press("Escape")
    page.get_by_role("listbox").wait_for(state="detached")


def add(page, table, name):
    page.get_by_label(f"Add to {table}").click()
    page.get_by_role("dialog").get_by_label("Name").fill(name)
    page.keyboard.press("Enter")
    page.get_by_role("dialog").wait_for(state="detached")


def until(condition):
    for _ in range(20 * PATIENCE):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("it never happened")
