"""Driving the dashboard in Chromium. Every wait is for a condition, so a busy machine only slows it."""

import re
import shutil
from urllib.parse import parse_qs, urlparse

from playwright.sync_api import expect

from hubnet_core.store import Store

PATIENCE_MS = 90_000
SOLVE_PATIENCE_MS = 400_000
"""The first solve may have to wait for the kernels to compile."""
OUTSIDE = re.compile(r"^(?!(https?|wss?)://127\.0\.0\.1[:/]|data:|blob:|file:|about:)")
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

expect.set_options(timeout=PATIENCE_MS)


def find_chromium():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def open_tab(browser, blocked, locale="en-US"):
    """A laptop-sized tab. Requests beyond loopback are aborted, and their URLs added to `blocked`."""

    def block(route):
        blocked.append(route.request.url)
        route.abort()

    context = browser.new_context(viewport={"width": 1366, "height": 768}, locale=locale)
    context.set_default_timeout(PATIENCE_MS)
    context.route(OUTSIDE, block)
    context.route_web_socket(OUTSIDE, lambda socket: blocked.append(socket.url))
    return context.new_page()


def settle(tab):
    """Wait until the page has been drawn to its end, with no traceback."""
    tab.locator("h1").first.wait_for()
    tab.locator('[data-testid="stApp"][data-test-script-state="notRunning"]').wait_for()
    expect(tab.locator('[data-stale="true"], [data-testid="stSkeleton"]')).to_have_count(0)
    assert tab.get_by_test_id("stException").all_inner_texts() == []


def go_to(tab, title):
    """Follow the sidebar's link to the page with this title."""
    tab.get_by_test_id("stSidebar").get_by_test_id("stPageLink-NavLink").filter(has_text=title).click()
    expect(tab).to_have_title(f"{title} · hubnet")
    settle(tab)


def button(tab, label):
    return (
        tab.get_by_test_id("stMain").locator("button:visible").filter(has=tab.get_by_text(label, exact=True))
    )


def choose(tab, label, option):
    """Pick an option of a select box."""
    box = (
        tab.get_by_test_id("stSelectbox")
        .filter(has=tab.get_by_text(label, exact=True))
        .get_by_role("combobox")
    )
    box.click()
    box.fill(option)
    tab.get_by_role("option", name=option, exact=True).click()
    settle(tab)


def start_job(tab, label):
    """A quick job may end before its panel is drawn, and then only a new notice shows that it ran."""
    notices = ':is([data-testid="stToast"], .st-key-notices [data-testid="stAlert"])'
    tab.locator(notices).evaluate_all("all => all.forEach(notice => notice.dataset.old = true)")
    button(tab, label).click()
    tab.locator(f".st-key-job, {notices}:not([data-old])").first.wait_for()


def wait_for_job(tab):
    tab.locator(".st-key-job").wait_for(state="detached", timeout=SOLVE_PATIENCE_MS)
    settle(tab)


def run_job(tab, label):
    """Click a button that starts a job, and wait for the page that shows its result."""
    start_job(tab, label)
    wait_for_job(tab)


def map_frame(tab):
    return tab.frame_locator('iframe[title*="st_folium"]').first


def downloaded(tab, label):
    """The path of the file that a download button gives."""
    with tab.expect_download() as download:
        button(tab, label).click()
    return download.value.path()


def set_search_time(tab, option, label="Search time"):
    button(tab, "Advanced").click()
    choose(tab, label, option)
    button(tab, "Advanced").click()


def open_section(tab, title, view=None):
    """A tab, and perhaps one of its views."""
    tab.locator('[class*="st-key-sections_"]').get_by_text(title, exact=True).click()
    if view:
        tab.get_by_test_id("stRadio").get_by_text(view, exact=True).click()


def open_with(tab, server, scenario, page=""):
    """Follow a direct link to a page that works on this scenario."""
    tab.goto(f"{server.url}/{page}?work={Store(server.home).autosave(scenario).id}")
    settle(tab)


def upload(tab, server, files):
    tab.goto(f"{server.url}/Data")
    settle(tab)
    tab.get_by_test_id("stFileUploaderDropzoneInput").set_input_files(files)
    expect(tab.get_by_test_id("stSidebar")).to_contain_text("No load plan yet")
    settle(tab)


def stored_scenario(tab, server):
    return Store(server.home).restore(address(tab)).scenario


def address(tab):
    """The id under which the tab's work is kept in the store."""
    return parse_qs(urlparse(tab.url).query)["work"][0]
