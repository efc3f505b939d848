from dataclasses import replace

import pytest

from hubnet_core.network import Fleet, VehicleType
from hubnet_core.scenario import Scenario
from hubnet_core.search import Budget
from hubnet_core.studies.hub_advice.refine import compare_with_today, refine_hubs
from hubnet_core.studies.running.stages import choose_hubs, plan_loads
from tests.pages.scenarios import solved, unsolved
from tests.pages.support import run_job, shown_text, workspace_of
from tests.studies.test_hub_limits import limited
from tests.support import make_network

PAGE = "pages/2_Hubs.py"
SECTIONS = ("map", "count", "months", "terminals", "model")


def open_section(app, name):
    app.toggle(key="show_model").set_value(name == "model").run()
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


def test_tonnes_stand_against_capacities_only_where_there_are_some(open_page):
    app = open_section(open_page(PAGE, refine_hubs(limited(), one_month=True)), "terminals")
    assert list(app.dataframe[-1].value["Transfer capacity (t/day)"]) == [25, 25]
    assert "hubs do not fit the freight" in app.warning[0].value
    assert "capacit" not in shown_text(open_section(open_page(PAGE, solved()), "terminals"))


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
    app = open_page(PAGE, solved().with_hub_plan(replace(plan, lower_bound=share and share * plan.cost)))
    assert said not in shown_text(app) and "only a starting point" in shown_text(app)
    text = shown_text(open_section(app, "model"))
    assert (
        f"Quality, in the model alone: {said}" in text and "often not the cheapest in real vehicles" in text
    )


@pytest.mark.parametrize(("language", "days"), [("en", 20), ("pt", 20), ("en", 10)])
def test_every_section_draws_and_none_claims_a_saving_from_the_model_alone(open_page, language, days):
    app = open_page(PAGE, solved().with_settings(days=days), language)
    for name in SECTIONS:
        assert not open_section(app, name).error
        assert "a saving of" not in shown_text(app)


def test_the_main_button_ends_in_one_answer_priced_in_vehicles_for_all_months(open_page):
    app = run_job(open_page(PAGE, unsolved()), "choose_hubs")
    scenario, text = workspace_of(app).scenario, shown_text(app)
    best, today = scenario.comparison.recommended, scenario.comparison.today
    assert f"a saving of {today.mean_cost - best.mean_cost:,.0f} a day" in text
    assert "Open as hubs:" in text and "in 2 of the 2 months" in text and "Proved optimal" not in text
    assert scenario.loads_current and scenario.load_plan == best.plan

    counts = open_section(app, "count").dataframe[-1].value.set_index("Hubs")["Total (units/day)"]
    assert counts.idxmin() == len(best.plan.hubs) and counts[1] <= round(today.mean_cost, 2)
    assert len(open_section(app, "months").dataframe[-1].value) == 2
    assert "Proved optimal" in shown_text(open_section(app, "model"))
    assert not app.toggle(key="closing").set_value(True).run().exception and len(app.dataframe) == 2

    workspace_of(app).edit(lambda scenario: scenario.with_settings(month="2025-02"))
    assert "a saving of" in shown_text(app.run())
    assert "a saving of" not in shown_text(app.text_input(key="hub_cost").set_value("900").run())


def test_the_advice_can_be_for_one_month_and_the_model_can_run_alone(open_page):
    app = open_page(PAGE, unsolved()).selectbox(key="hub_month").set_value("2025-02").run()
    scenario = workspace_of(run_job(app, "choose_hubs")).scenario
    assert scenario.month == "2025-02" and scenario.comparison.recommended.month_costs == ()
    app = run_job(open_page(PAGE, unsolved()), "run_model")
    assert workspace_of(app).scenario.comparison is None and "Proved optimal" in shown_text(app)


def test_real_prices_need_a_real_hub_cost_even_if_it_is_the_default(open_page):
    network = replace(unsolved().network, fleet=Fleet((VehicleType("Truck", 12_000, 5.2),)))
    app = open_page(PAGE, replace(unsolved(), network=network))
    assert app.button(key="choose_hubs").disabled and "What does a hub cost you" in shown_text(app)
    assert app.button(key="run_model").disabled
    app.text_input(key="hub_cost").set_value("500").run()
    assert not app.button(key="choose_hubs").disabled and not app.button(key="run_model").disabled


def test_the_models_page_says_that_local_freight_sways_it(open_page):
    network = make_network([[0, 10], [10, 0]], [("A", "A", 5000), ("A", "B", 900)])
    app = open_section(open_page(PAGE, choose_hubs(Scenario(network))), "model")
    assert "local freight (5.0 t a day) to a hub and back" in shown_text(app)


def test_a_comparison_neither_revives_an_outdated_model_nor_leaves_its_advice_out_of_reach(open_page):
    dearer = solved().with_settings(hubs=replace(solved().settings.hubs, hub_cost=9000))
    app = open_page(PAGE, compare_with_today(dearer))
    assert "Keep today's hubs" in shown_text(app)
    assert "Proved optimal" not in shown_text(open_section(app, "model"))
    scenario = workspace_of(app.button(key="use_recommended").click().run()).scenario
    assert scenario.load_hubs == ("A",) and scenario.loads_current and scenario.comparison_current


def test_the_model_alone_runs_on_the_months_that_the_page_shows(open_page):
    assert workspace_of(
        run_job(open_page(PAGE, unsolved()), "run_model")
    ).scenario.settings.hubs_on_all_months


def test_advice_for_all_months_stands_beside_another_months_plan_and_is_not_compared_away(open_page):
    february = plan_loads(refine_hubs(unsolved()).with_settings(month="2025-02"))
    app = open_page("pages/3_Load_plan.py", february)
    assert "a saving of" in shown_text(app)
    app.button_group(key="load_section").set_value("savings").run()
    assert "a saving of" in shown_text(app) and all(each.key != "compare_with_today" for each in app.button)


def test_the_load_plan_page_chooses_no_hubs_on_a_guessed_cost(open_page):
    network = replace(unsolved().network, fleet=Fleet((VehicleType("Truck", 12_000, 5.2),)))
    app = open_page("pages/3_Load_plan.py", replace(unsolved(), network=network))
    assert app.button(key="plan_loads").disabled and "What does a hub cost you" in shown_text(app)


def test_advice_whose_search_was_too_short_offers_a_longer_one(open_page, monkeypatch):
    advised, asked = refine_hubs(unsolved()).with_settings(budget=Budget()), []
    today, *others = advised.comparison.options
    options = replace(today, fixed_cost=1e6), *(replace(each, margin=None) for each in others)
    hurried = advised.with_comparison(replace(advised.comparison, options=options))

    def advise(scenario, search, one_month):
        asked.append(search.budget.seconds)
        return advised

    monkeypatch.setattr("hubnet_core.studies.hub_advice.refine.refine_hubs", advise)
    app = run_job(open_page(PAGE, hurried), "longer.hub_seconds")
    assert asked == [300] and "longer.hub_seconds" not in [button.key for button in app.button]
