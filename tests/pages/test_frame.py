"""What every page shares: direct links, languages, and work that outlasts the session."""

import pytest
from streamlit.testing.v1 import AppTest

from hubnet_core.language import Translator
from hubnet_core.store import Store
from pages.components.shell import state
from pages.components.shell.navigation import PAGES
from tests.pages.scenarios import solved, unsolved
from tests.pages.support import shown_text, workspace_of
from tests.support import REPOSITORY


def open_url(**parameters):
    app = AppTest.from_file(str(REPOSITORY / "dashboard.py"), default_timeout=120)
    app.query_params.update(parameters)
    assert not app.run().exception
    return app


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize("page", ["hubs", "loads", "what_if", "months"])
def test_a_page_opened_too_early_says_what_is_missing_and_offers_the_demo(open_page, page, language):
    t = Translator(language)
    app = open_page(PAGES[page].file, language=language)
    assert app.title[0].value == t(PAGES[page].title)
    assert t("This page needs terminals and demand. Upload yours, or try the demo.") in shown_text(app)

    assert not app.button(key="open_demo").click().run().exception
    assert t("Made-up demand") in shown_text(app)


def test_switching_language_keeps_the_work_and_changes_numbers_and_csv_style(open_page):
    app = open_page("pages/3_Load_plan.py", solved())
    assert f"Cost per day, hubs included: {solved().total_cost:,.0f}" in shown_text(app)
    assert workspace_of(app).csv_style == "standard"

    app.button_group(key="language").set_value("pt").run()
    assert "Custo por dia, com os hubs: " + f"{solved().total_cost:,.0f}".replace(",", ".") in shown_text(app)
    assert workspace_of(app).scenario == solved()
    assert workspace_of(app).csv_style == "br"

    app.selectbox(key="csv_style").set_value("standard").run()
    assert workspace_of(app).csv_style == "standard"


def test_settings_outlast_leaving_their_page(open_page):
    app = open_page("pages/2_Hubs.py", unsolved())
    app.text_input(key="hub_cost").set_value("725").run()
    app.switch_page("dashboard.py").run().switch_page("pages/2_Hubs.py").run()
    assert app.text_input(key="hub_cost").value == "725"


def test_the_url_finds_the_work_after_a_restart(open_page):
    before = open_page("dashboard.py", solved(), language="pt")
    state._workspaces.clear()
    after = open_url(**before.query_params)
    assert workspace_of(after).scenario == solved()
    assert workspace_of(after).language == "pt"


def test_an_unknown_url_starts_afresh():
    workspace = workspace_of(open_url(work="no such work", lang="xx"))
    assert (workspace.scenario, workspace.language, workspace.tiles) == (None, "en", False)


def test_a_copy_for_a_second_tab_never_overwrites_the_first(open_page):
    first = workspace_of(open_page("dashboard.py", solved()))
    second = first.fork()
    second.edit(lambda scenario: scenario.with_settings(days=5))
    assert Store().restore(first.address).scenario == solved()
    assert Store().restore(second.address).scenario.settings.days == 5


def test_a_store_that_cannot_be_written_is_reported_and_work_goes_on(open_page, tmp_path, monkeypatch):
    (tmp_path / "file").write_text("not a folder")
    monkeypatch.setenv("HUBNET_HOME", str(tmp_path / "file"))
    text = shown_text(open_page("pages/3_Load_plan.py", solved()))
    assert "Your work is not being kept for a restart." in text
    assert "Cost per day" in text
