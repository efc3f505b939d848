"""Take the pictures of the planner's guide and of the README: `python -m tools.guide_pictures`.

It does the guide's walk in Chromium, on the made-up carrier's files, and takes each step in both languages.
"""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from hubnet_core.inputs.samples import sample_folder
from hubnet_core.language import LANGUAGES
from hubnet_core.system.locations import guide_folder
from tests.browser import support
from tests.browser.server import Server

_COLOURS = 256
_MAP_MS = 1_200
"""A map fits itself to its frame after the page has been drawn."""


def take(tab: Page, name: str) -> None:
    """Ends in English, in which the walk is written."""
    for language in ("pt", "en"):
        tab.get_by_test_id("stSidebar").get_by_text(LANGUAGES[language], exact=True).click()
        tab.wait_for_url(f"**lang={language}**")
        support.settle(tab)
        expect(tab.get_by_test_id("stToast")).to_have_count(0)
        tab.mouse.move(0, 0)
        tab.wait_for_timeout(_MAP_MS)
        picture = Image.open(io.BytesIO(tab.screenshot())).convert("RGB")
        path = guide_folder() / language / f"{name}.png"
        path.parent.mkdir(exist_ok=True)
        picture.quantize(_COLOURS, Image.Quantize.MEDIANCUT).save(path, optimize=True)


def send(tab: Page, folder: Path, then_shown: str) -> None:
    tab.get_by_test_id("stFileUploaderDropzoneInput").set_input_files(sorted(folder.iterdir()))
    expect(tab.get_by_test_id("stMain")).to_contain_text(then_shown)
    support.settle(tab)


def walk(tab: Page, server: Server) -> None:
    september = sample_folder("scheduled")
    tab.goto(f"{server.url}/Data")
    support.settle(tab)
    send(tab, september, "Read:")
    take(tab, "data")
    support.go_to(tab, "Load plan")
    support.button(tab, "How we operate").click()
    for label, cost in (("Handling cost (R$/t)", "25"), ("Cost of a stop (R$)", "80")):
        tab.get_by_role("textbox", name=label).fill(cost)
        tab.keyboard.press("Enter")
        expect(tab.get_by_test_id("stMain")).to_contain_text(f"R${cost}.00")
        support.settle(tab)
    tab.keyboard.press("Escape")
    take(tab, "today")
    support.run_job(tab, "Plan the week")
    take(tab, "timetable")
    support.open_section(tab, "Print and export")
    take(tab, "print")
    support.open_section(tab, "Cost to serve")
    take(tab, "cost")
    support.go_to(tab, "What-if")
    support.button(tab, "Add change").click()
    support.settle(tab)
    support.run_job(tab, "Run and compare")
    take(tab, "what_if")
    support.go_to(tab, "Data")
    send(tab, september.with_name("scheduled_october"), "October 2026")
    support.go_to(tab, "Load plan")
    take(tab, "next_month")


def main() -> None:
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=support.find_chromium(), args=support.CHROMIUM_FLAGS
        )
        walk(support.open_tab(browser, []), server)


if __name__ == "__main__":
    main()
