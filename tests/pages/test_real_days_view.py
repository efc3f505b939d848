"""The Real days view of the Load plan page."""

import pytest

from hubnet_core.search import Budget
from tests.pages.support import open_section, run_job, shown_text, workspace_of
from tests.studies.real_days_support import NOVEMBER, dated
from tests.studies.support import planned

FREIGHT = {"AB": [2_000, 20_000]}


@pytest.fixture
def open_view(open_page):
    def open_it(scenario, language="en"):
        return open_section(open_page("pages/3_Load_plan.py", scenario, language), "days")

    return open_it


def test_another_dated_month_can_be_chosen_and_the_plan_made_for_varying_days(open_view):
    app = open_view(dated(FREIGHT, {"AB": [20_000] * 3}).with_settings(budget=Budget(iterations=20)))
    assert "2 shipment dates of October 2026, the load plan costs 120 a day" in shown_text(app)
    assert app.dataframe[0].value["Contract every day"].tolist() == ["1 × carreta"]
    assert "no lane needs its extra vehicle on particular weekdays" in shown_text(app)
    app.radio(key="real_days_view").set_value("overflow").run()
    assert app.dataframe[0].value["Overflows (% of days)"].tolist() == [50]
    app.selectbox(key="real_days_month.2026-10").set_value(NOVEMBER).run()
    assert "3 shipment dates of November 2026, the load plan costs 140 a day" in shown_text(app)
    scenario = workspace_of(run_job(app, "plan_for_varying_days")).scenario
    assert (scenario.settings.loads.variation, scenario.loads_current) == ("auto", True)
    assert "plan_for_varying_days" not in [button.key for button in app.button]


def test_without_dates_the_variation_is_an_assumption_to_choose(open_view):
    app = open_view(planned(iterations=50), "pt")
    assert "supondo uma variação de 40%" in shown_text(app)
    app.selectbox(key="real_days_variation.0.4").set_value(0.2).run()
    assert "supondo uma variação de 20%" in shown_text(app)


def test_with_counted_returns_it_replays_but_offers_no_plan(open_view):
    app = open_view(dated(FREIGHT, returns="counted"))
    assert "Empty returns are held at the plan's 100 a day." in shown_text(app)
    assert "plan_for_varying_days" not in [button.key for button in app.button]


def test_an_outdated_plan_is_not_replayed(open_view):
    app = open_view(dated(FREIGHT).with_settings(month_days=()))
    assert "Plan the loads again to see this." in shown_text(app)
