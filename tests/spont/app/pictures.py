"""Take the manual's pictures of the page: `python -m tests.spont.app.pictures`."""

import tempfile
from pathlib import Path

from PIL import Image

from spont.examples import example
from spont.shadowing import ROOT
from tests.spont.app.driving import browser, opened, served


def take(page, name):
    page.wait_for_timeout(1000)  # for the animations to end
    page.screenshot(path=(path := ROOT / "docs" / "images" / name))
    Image.open(path).convert("RGB").quantize(255, dither=Image.Dither.NONE).save(
        path, optimize=True
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "wall.toml")).write_bytes(example("starter"))
        with served(file) as server, browser() as chromium, opened(chromium, server) as page:
            page.get_by_text("ready to run").wait_for()
            page.locator(".side").get_by_label("wall", exact=True).click()
            take(page, "page.png")
            page.get_by_role("button", name="Run", exact=True).click()
            page.get_by_label("Fields").click()
            page.locator("svg[data-probe]").hover()
            take(page, "page-results.png")


if __name__ == "__main__":
    main()
