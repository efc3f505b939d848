"""Prices, returns and road distances on the pages."""

from dataclasses import replace

import numpy as np
import pytest

from hubnet_core.inputs import antt
from hubnet_core.inputs.km.osrm import Server
from hubnet_core.network import ContractedPrice, KmSource
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.studies.running import stages
from tests.pages.scenarios import solved, unsolved
from tests.pages.support import open_section, run_job, shown_text, workspace_of
from tests.roads.servers import imitation
from tests.roads.test_roads import network_at

DATA, LOADS = "pages/1_Data.py", "pages/3_Load_plan.py"


def on_section(app, key, section):
    workspace_of(app).kept[f"choice.{key}"] = section
    return app.run()


def test_reais_are_shown_once_the_fleet_is_in_reais(open_page):
    app = on_section(open_page(DATA, solved()), "data_section", "fleet")
    assert "R$" not in shown_text(app) and "relative units" in shown_text(app)
    app.button(key="use_antt").click().run()
    assert workspace_of(app).scenario.network.fleet == antt.FLEET
    assert "30 September 2026" in shown_text(app)
    app.text_input(key="fleet.2.empty_cost_per_km").set_value("0").run()
    assert workspace_of(app).scenario.network.fleet["carreta"].empty_per_km == 0
    assert "Cost per day, hubs included: R$" not in shown_text(app.switch_page(LOADS).run())  # the old plan
    assert "Cost per day, hubs included: R$" in shown_text(run_job(app, "plan_loads"))


def test_a_renamed_type_keeps_its_contracted_prices_until_they_are_removed(open_page):
    scenario = unsolved()
    scenario = replace(
        scenario, network=replace(scenario.network, rates=(ContractedPrice("A", "D", "truck", 800),))
    )
    app = on_section(open_page(DATA, scenario), "data_section", "fleet")
    app.text_input(key="fleet.0.name").set_value("toco").run()
    assert workspace_of(app).scenario.network.contracted == {("A", "D", "toco"): 800}
    assert workspace_of(app.button(key="remove_rates").click().run()).scenario.network.rates == ()


def test_one_click_counts_the_returns(open_page):
    scenario = unsolved().with_settings(hub_source="today")
    months = {
        month: demand.scaled(1.0 * (demand.origin < 3)) for month, demand in scenario.network.months.items()
    }
    planned = stages.plan_loads(replace(scenario, network=replace(scenario.network, months=months)))
    app = open_section(open_page(LOADS, planned), "empties")
    assert "Empty moves, on top of the plan's cost" in shown_text(app)
    after = workspace_of(app := run_job(app, "count_returns")).scenario
    assert after.loads_current and after.load_plan.returns_cost > 0
    assert "hubs and returns included" in shown_text(app) and "Empty moves, in the plan's cost" in shown_text(
        app
    )


def estimated(count):
    network = network_at([(-20, -50 + at / 100) for at in range(count)])
    return stages.plan_loads(Scenario(network, Settings(hub_source="today", budget=Budget(iterations=5))))


def test_road_distances_are_offered_only_when_the_owner_names_a_server(open_page, monkeypatch):
    monkeypatch.delenv("HUBNET_OSRM", raising=False)
    app = open_page(DATA, estimated(3))
    assert "fetch_roads" not in [button.key for button in app.button] and "5 to 7% off" in shown_text(app)
    with imitation(km=lambda start, end: None if start[1] < end[1] == -49.98 else 7.0) as url:
        monkeypatch.setenv("HUBNET_OSRM", url)
        app = run_job(app.run(), "fetch_roads")
    scenario = workspace_of(app).scenario
    assert (scenario.network.km[0, 1], scenario.loads_current) == (7, False)
    assert np.count_nonzero(scenario.network.km_source != KmSource.LISTED) == 2
    assert "T0 → T2, T1 → T2" in shown_text(app)


@pytest.mark.parametrize(
    ("fault", "said"),
    [((403, ""), "it refused"), ("hang", "did not answer"), ("drop", "connection was lost")],
)
def test_a_server_that_fails_midway_leaves_the_scenario_unchanged(open_page, monkeypatch, fault, said):
    monkeypatch.setattr("pages.components.data.roads.Server", lambda url: Server(url, 1.0, pauses=()))
    with imitation(lambda request: fault if request > 2 else None) as url:
        monkeypatch.setenv("HUBNET_OSRM", url)
        app = run_job(open_page(DATA, before := estimated(60)), "fetch_roads")
    assert workspace_of(app).scenario == before and said in shown_text(app)
