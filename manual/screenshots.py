"""Take pictures of the page in the browser and of a report, into the working folder."""

from pathlib import Path

from spont.examples import example
from tests.spont.app.driving import browser, opened, served


def take_all() -> None:
    (file := Path("wall.toml").absolute()).write_bytes(example("starter"))
    with served(file) as server, browser() as chromium, opened(chromium, server) as page:

        def take(name: str) -> None:
            page.wait_for_timeout(1500)  # for the animations to end
            page.screenshot(path=name)

        page.get_by_text("ready to run").wait_for()
        page.locator(".side").get_by_label("wall", exact=True).click()
        take("page.png")
        page.get_by_role("button", name="Run", exact=True).click()
        page.get_by_label("Fields").click()
        page.locator("svg[data-probe]").hover()
        take("page-results.png")
        page.get_by_role("tab", name="Report").click()
        page.get_by_role("button", name="Calculate").click()
        page.locator("iframe").wait_for()
        page.goto(f"{page.url}report.html")
        take("report.png")
