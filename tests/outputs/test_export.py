"""Only valid results that match the data and settings are exported."""

import html
import json
from dataclasses import replace

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.inputs import read_paths
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.outputs.export import PLAN_FILES, scenario_files
from hubnet_core.outputs.report import loading_sheets_html, report_html
from hubnet_core.outputs.summary import summary
from hubnet_core.scenario import HubComparison, PricedHubs, Scenario
from tests.outputs.support import AWKWARD_NAMES, PATHS, planned, planned_on


@pytest.fixture(scope="module")
def scenario():
    return planned()


def test_the_summary_adds_the_hubs_fixed_cost_and_fills_in_the_defaults(scenario):
    content = json.loads(scenario_files(scenario)["summary.json"])
    assert content["hubs"]["ids"] == ["B", "C"]
    assert content["load"]["cost"] == pytest.approx(972)
    assert (content["load"]["status"], content["load"]["lower_bound"]) == ("feasible", None)
    assert content["load"]["local_kg"] == 700
    assert content["total_cost"] == pytest.approx(1972)
    assert content["empties"] == pytest.approx({"cost": 392, "vehicles": 1, "km": 280, "stranded": 0})
    assert content["settings"]["hubs"]["alpha"] == pytest.approx(0.7)


def test_equal_scenarios_give_equal_files_whose_names_are_all_known(scenario):
    files = scenario_files(scenario, xlsx=True, report=True)
    assert files == scenario_files(scenario, xlsx=True, report=True)
    assert files.keys() <= set(PLAN_FILES)


@pytest.mark.parametrize("style", ["standard", "br"])
def test_routes_read_back(scenario, style):
    assert read_paths(scenario_files(scenario, style)["routes.csv"]) == PATHS


def test_an_out_of_date_load_plan_is_left_out(scenario):
    changed = scenario.with_settings(loads=LoadSettings(max_transfers=0))
    assert scenario_files(changed).keys() == {"allocation.csv", "hub_tonnes.csv", "map.html", "summary.json"}
    assert not summary(changed).keys() & {"load", "total_cost"}
    with pytest.raises(HubnetError, match="need a load plan"):
        loading_sheets_html(changed, Translator())


@pytest.mark.parametrize("export", [scenario_files, summary, lambda s: report_html(s, Translator())])
def test_with_no_current_result_nothing_is_exported(scenario, export):
    with pytest.raises(HubnetError, match="no longer match"):
        export(scenario.with_settings(days=22))
    with pytest.raises(HubnetError, match="no plan"):
        export(Scenario(scenario.network))


def test_an_allocation_to_other_hubs_is_not_exported_beside_the_loads(scenario):
    on_todays = planned_on(scenario, ("B",), PATHS).load_plan
    files = scenario_files(scenario.with_settings(hub_source="today").with_load_plan(on_todays))
    assert "allocation.csv" not in files
    assert json.loads(files["summary.json"])["total_cost"] == pytest.approx(972 + 500)


def test_a_broken_plan_is_refused(scenario):
    no_first_trip = replace(scenario.load_plan, trips=scenario.load_plan.trips[1:])
    underpriced = replace(scenario.hub_plan, transfer_cost=0.0)
    for broken in (scenario.with_load_plan(no_first_trip), scenario.with_hub_plan(underpriced)):
        with pytest.raises(HubnetError):
            scenario_files(broken)


def test_the_report_gives_figures_and_assumptions_in_the_readers_language(scenario):
    page = html.unescape(report_html(scenario, Translator("pt")))
    for text in ("R$ 1.972", "3 × truck, 1 × carreta", "supõe-se R$ 500,00", "Carga local"):
        assert text in page


def test_the_report_says_when_a_result_is_not_what_was_asked_for(scenario):
    caveats = ("chosen by their cost in vehicles", "cannot carry every load", "routed greedily")
    unusual = replace(
        scenario.with_comparison(HubComparison((PricedHubs("model", scenario.load_plan, 1000.0),), 1)),
        hub_plan=replace(scenario.hub_plan, method="refined"),
        load_plan=replace(scenario.load_plan, method="greedy"),
    )
    for case in (scenario, unusual):
        page = report_html(case, Translator())
        assert {caveat in page for caveat in caveats} == {case is unusual}


def test_every_page_labels_made_up_demand(scenario):
    for made_up in (True, False):
        files = scenario_files(replace(scenario, made_up=made_up), report=True)
        assert {b"Made-up demand" in files[name] for name in files if name.endswith(".html")} == {made_up}


def test_loading_sheets_have_a_page_per_terminal_that_vehicles_leave(scenario):
    assert loading_sheets_html(scenario, Translator()).count('class="sheet"') == 3
    page = loading_sheets_html(scenario, Translator(), "A")
    assert page.count('class="sheet"') == 1
    assert "truck to Bauru" in page and "8,000 kg, 67% full" in page
    assert "No vehicle leaves" in loading_sheets_html(scenario, Translator(), "D")


@pytest.mark.parametrize("render", [report_html, loading_sheets_html])
def test_names_are_never_markup(render):
    page = render(replace(planned(names=AWKWARD_NAMES), name="<b>plan</b>"), Translator())
    assert "<img" not in page and "<b>" not in page
    assert all(name in html.unescape(page) for name in AWKWARD_NAMES[:3])
