import pytest
from playwright.sync_api import sync_playwright

from tests.browser.server import Server
from tests.browser.support import CHROMIUM_FLAGS, find_chromium, open_tab
from tests.support import skip_outside_ci


@pytest.fixture(scope="package")
def browser():
    chromium = find_chromium()
    if chromium is None:
        skip_outside_ci("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def blocked():
    """The URLs beyond loopback that the test's tabs asked for. Any that are left fail the test."""
    urls = []
    yield urls
    assert urls == []


@pytest.fixture
def new_tab(browser, blocked):
    yield lambda locale="en-US": open_tab(browser, blocked, locale)
    for context in browser.contexts:
        context.close()


@pytest.fixture
def tab(new_tab):
    return new_tab()
