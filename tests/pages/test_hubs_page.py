from dataclasses import replace

import pytest

from hubnet_core.scenario import HubComparison, PricedHubs
from tests.pages.scenarios import solved, unsolved
from tests.pages.support import run_job, shown_text, workspace_of

PAGE = "pages/2_Hubs.py"
SECTIONS = ("map", "vehicles", "tonnes", "terminals", "count", "closing")


def open_section(app, name):
    assert not app.button_group(key="hub_section").set_value(name).run().exception
    return app


def test_the_rules_reach_the_solver(open_page):
    app = open_page(PAGE, unsolved())
    app.selectbox(key="hub_count").set_value(3)
    app.multiselect(key="hubs_open").set_value(["F"])
    app.multiselect(key="hubs_closed").set_value(["B"])
    app.selectbox(key="hub_month").set_value("all")
    scenario = workspace_of(run_job(app.run(), "choose_hubs")).scenario
    hubs = scenario.hub_plan.hubs
    assert len(hubs) == 3 and "F" in hubs and "B" not in hubs
    assert scenario.settings.hubs_on_all_months and scenario.hubs_current


def test_contradictory_rules_are_a_message(open_page):
    app = open_page(PAGE, unsolved())
    app.multiselect(key="hubs_open").set_value(["F"])
    app.multiselect(key="hubs_closed").set_value(["F"])
    run_job(app.run(), "choose_hubs")
    assert "F" in app.error[0].value
    assert workspace_of(app).scenario.hub_plan is None


def test_the_rate_is_typed_per_tonne_and_may_be_left_to_the_fleet(open_page):
    app = open_page(PAGE, unsolved())
    app.text_input(key="rate").set_value("0.5").run()
    assert workspace_of(app).scenario.settings.hubs.rate == 0.0005
    app.text_input(key="rate").set_value("").run()
    assert workspace_of(app).scenario.settings.hubs.rate is None


def test_hubs_go_out_of_date_and_come_back_with_the_setting(open_page):
    app = open_page(PAGE, solved())
    assert "Out of date" in shown_text(app.text_input(key="hub_cost").set_value("900").run())
    assert "Out of date" not in shown_text(app.text_input(key="hub_cost").set_value("500").run())


@pytest.mark.parametrize(
    ("share", "said"), [(1.0, "Proved optimal"), (0.8, "At most 25."), (None, "Unknown")]
)
def test_optimal_is_said_only_with_a_proof(open_page, share, said):
    plan = solved().hub_plan
    plan = replace(plan, lower_bound=share and share * plan.cost)
    assert f"Quality in the model: {said}" in shown_text(open_page(PAGE, solved().with_hub_plan(plan)))


@pytest.mark.parametrize(("language", "days"), [("en", 20), ("pt", 20), ("en", 10)])
def test_every_section_draws_and_none_claims_a_saving_from_the_model_alone(open_page, language, days):
    app = open_page(PAGE, solved().with_settings(days=days), language)
    for name in SECTIONS:
        assert not open_section(app, name).error
        assert "a saving of" not in shown_text(app)


def test_cost_by_hub_count_is_least_at_the_chosen_count(open_page):
    app = run_job(open_section(open_page(PAGE, solved()), "count"), "cost_by_count")
    table = app.dataframe[-1].value.set_index("Hubs")
    assert table["Total (R$/day)"].idxmin() == len(solved().hub_plan.hubs)


def test_refining_shows_the_three_sets_and_adopts_the_cheapest(open_page):
    app = run_job(open_page(PAGE, solved()), "refine")
    scenario, text = workspace_of(app).scenario, shown_text(app)
    assert all(name in text for name in ("Today's hubs", "The model's hubs", "Refined hubs", "Recommended"))
    assert scenario.loads_current
    assert scenario.total_cost == pytest.approx(min(o.total_cost for o in scenario.comparison.options))


@pytest.mark.parametrize(
    ("todays_extra", "keeps_rules", "said"),
    [
        (-1.0, True, "Keep today's hubs"),
        (1.0, True, "too little to trust"),
        (2000.0, True, "a saving of R$2,000 a day"),
        (-1.0, False, "within your rules"),
    ],
)
def test_the_recommendation_follows_the_real_costs(open_page, todays_extra, keeps_rules, said):
    plan = solved().load_plan
    options = (PricedHubs("today", plan, 1000 + todays_extra, keeps_rules), PricedHubs("model", plan, 1000))
    assert said in shown_text(open_page(PAGE, solved().with_comparison(HubComparison(options, 2))))


def test_a_saving_over_a_search_that_was_cut_short_is_not_claimed(open_page):
    plan = replace(solved().load_plan, solve_seconds=20.0)
    hurried = replace(plan, solve_seconds=1.0, lower_bound=None)
    comparison = HubComparison((PricedHubs("today", hurried, 3000), PricedHubs("model", plan, 1000)), 2)
    text = shown_text(open_page(PAGE, solved().with_comparison(comparison)))
    assert "much less search time" in text and "a saving of" not in text
