"""Only valid results that match the data and settings are exported."""

import html
import json
from dataclasses import replace
from unittest.mock import Mock

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.inputs import read_paths
from hubnet_core.inputs.notes import FileNotes
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.outputs import current
from hubnet_core.outputs.export import PLAN_FILES, scenario_files
from hubnet_core.outputs.figures.summary import summary
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.outputs.folder import write_folder
from hubnet_core.outputs.for_people.change_sheets import change_sheets_html
from hubnet_core.outputs.for_people.report import loading_sheets_html, report_html
from hubnet_core.outputs.studies_files import replan_files
from hubnet_core.scenario import HubComparison, PricedHubs, Scenario
from hubnet_core.studies.monthly.earlier import read_earlier, read_earlier_folder
from hubnet_core.studies.monthly.replan import Replan
from tests.outputs.support import AWKWARD_NAMES, PATHS, november, planned, planned_on, text_of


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
    assert content["empties"] == pytest.approx(
        {"cost": 392, "vehicles": 1, "km": 280, "stranded": 0, "counted": False}
    )
    assert content["settings"]["hubs"]["alpha"] == pytest.approx(0.7)


@pytest.mark.parametrize("language", ["en", "pt"])
def test_equal_scenarios_give_equal_files_whose_names_are_all_known(language):
    files = scenario_files(november(), t=Translator(language), xlsx=True, report=True)
    assert files == scenario_files(november(), t=Translator(language), xlsx=True, report=True)
    assert files.keys() <= set(PLAN_FILES)


def test_no_two_files_share_a_name_even_when_taken_out_of_their_folders():
    """The week's folder has the names of a plan's on purpose."""
    names = [name.rpartition("/")[2].lower() for name in PLAN_FILES if not name.startswith("week/")]
    assert len(set(names)) == len(names)


def test_a_folder_or_zip_with_the_peoples_files_still_starts_a_replan(tmp_path):
    scenario = november()
    files = scenario_files(scenario, xlsx=True, report=True)
    write_folder(files, tmp_path)
    for earlier in (read_earlier_folder(tmp_path), read_earlier({"plan.zip": zip_bytes(files)})):
        assert (dict(earlier.paths), earlier.figures) == (scenario.load_plan.paths, scenario.figures)


def test_a_new_plan_leaves_nothing_of_one_in_another_language(tmp_path, scenario):
    write_folder(scenario_files(november(), t=Translator("pt"), xlsx=True, report=True), tmp_path)
    assert (tmp_path / "mudancas_por_filial.html").is_file()
    assert (tmp_path / "para_leitura" / "plano_da_malha.xlsx").is_file()
    write_folder(scenario_files(scenario), tmp_path, PLAN_FILES)
    assert {path.name for path in tmp_path.iterdir()} == scenario_files(scenario).keys()


def test_a_replan_has_change_sheets_even_when_it_changes_nothing(scenario):
    unchanged = Replan(scenario.load_plan, scenario.as_earlier(), 0.0, ())
    page = replan_files(scenario, unchanged, "standard", Translator())["changes_by_terminal.html"]
    assert page.count(b"nothing changes") == 4


def test_an_export_validates_the_plan_and_returns_its_empties_once(monkeypatch):
    scenario = november()
    validate, empties = Mock(wraps=current.loading.validate_plan), Mock(wraps=current.empties_of)
    monkeypatch.setattr(current.loading, "validate_plan", validate)
    monkeypatch.setattr(current, "empties_of", empties)
    replan = Replan(scenario.load_plan, scenario.earlier, 0.0, ())
    replan_files(scenario, replan, "standard", Translator(), xlsx=True, report=True)
    assert (validate.call_count, empties.call_count) == (1, 1)


def test_a_load_plan_is_exported_in_full_after_its_hub_plan_is_outdated():
    scenario = november()
    files = scenario_files(
        scenario.with_settings(hubs=replace(scenario.settings.hubs, alpha=0.5)), report=True
    )
    assert "allocation.csv" not in files
    assert "the cost per tonne is up 17.3%" in text_of(files["hubnet_report.html"].decode())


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
    for text in ("1.972", "3 × truck, 1 × carreta", "supõe-se 500,00", "Carga local"):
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


@pytest.mark.parametrize("render", [report_html, loading_sheets_html, change_sheets_html])
def test_every_page_warns_of_dated_shipments_counted_as_one_days(render):
    def warns(dates, month="2026-11", days=1):
        scenario = replace(november(), file_notes=FileNotes(dates=((month, dates),))).with_settings(days=days)
        page = render(planned_on(scenario, ("B", "C"), scenario.load_plan.paths), Translator())
        return "different dates are counted as one day's" in text_of(page)

    assert warns((2, 3, 4))
    assert not warns((2,))
    assert not warns((2, 3, 4), days=3)
    assert not warns((2, 3, 4), month="2026-10")


def test_every_page_labels_made_up_demand():
    for made_up in (True, False):
        files = scenario_files(replace(november(), made_up=made_up), report=True)
        assert {b"Made-up demand" in files[name] for name in files if name.endswith(".html")} == {made_up}


@pytest.mark.parametrize("render", [report_html, loading_sheets_html, change_sheets_html])
def test_names_are_never_markup(render):
    page = render(replace(november(names=AWKWARD_NAMES), name="<b>plan</b>"), Translator())
    assert "<img" not in page and "<b>" not in page
    assert all(name in html.unescape(page) for name in AWKWARD_NAMES[:3])
