"""A download that fails says so in the planner's language, and then why."""

from playwright.sync_api import expect

from hubnet_core.store import Store
from tests.browser.server import Server
from tests.browser.support import button, settle
from tests.pages.scenarios import solved


def test_exporting_a_scenario_that_another_tab_has_deleted(new_tab, tmp_path):
    entry, tab = Store(tmp_path).save(solved()), new_tab(locale="pt-BR")
    with Server(tmp_path) as server:
        tab.goto(server.url)
        settle(tab)
        button(tab, "Mais").click()
        Store(tmp_path).delete(entry)
        tab.get_by_test_id("stDownloadButton").locator("button:visible").click()
        error = tab.get_by_test_id("stDownloadButtonError")
        expect(error).to_have_css("font-size", "0px")
        assert "Atualize a página" in error.evaluate("error => getComputedStyle(error, '::after').content")
        tab.reload()
        expect(tab.locator(".st-key-notices")).to_contain_text("não está mais salvo")
