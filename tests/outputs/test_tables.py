"""Each table holds the figures of a plan worked out on paper."""

from dataclasses import replace

import pytest

from hubnet_core.inputs import read_vehicle_counts
from hubnet_core.language import Translator
from hubnet_core.network import CARRETA, TRUCK, Fleet
from hubnet_core.outputs.figures import tables
from hubnet_core.outputs.files import csv_bytes
from hubnet_core.outputs.wording.display import for_display, formatted, proof_text, styled, terminal_labels
from hubnet_core.scenario import HubComparison, PricedHubs
from tests.outputs.support import LOADS, planned


@pytest.fixture(scope="module")
def scenario():
    return planned()


def rows(frame):
    return sorted(frame.itertuples(index=False, name=None))


def test_the_exported_columns_are_the_promised_ones(scenario):
    plan = scenario.load_plan
    assert " ".join(tables.allocation(scenario.hub_plan)) == "terminal hub"
    assert " ".join(tables.routes(plan)) == "origin destination part weight_kg path transfers km"
    assert " ".join(tables.manifest(plan)) == "vehicle vehicle_type from to origin destination part weight_kg"
    assert " ".join(tables.vehicle_counts(plan)) == "from to km truck carreta weight_kg fill cost"


def test_routes_list_each_part_of_each_load(scenario):
    assert rows(tables.routes(scenario.load_plan)) == [
        ("A", "B", 1, 3000, "A > B", 0, 100),
        ("A", "C", 1, 5000, "A > B > C", 1, 300),
        ("B", "C", 1, 6000.125, "B > C", 0, 200),
        ("C", "A", 1, 24000, "C > A", 0, 280),
        ("C", "A", 2, 6000, "C > A", 0, 280),
    ]


def test_vehicles_are_counted_by_lane_terminal_and_type(scenario):
    plan = scenario.load_plan
    assert rows(tables.vehicle_counts(plan)) == [
        ("A", "B", 100, 1, 0, 8000, 0.6667, 100),
        ("B", "C", 200, 1, 0, 11000.125, 0.9167, 200),
        ("C", "A", 280, 1, 1, 30000, 0.8333, 672),
    ]
    assert rows(tables.terminal_counts(plan)) == [
        ("A", 1, 0, 1, 2, 8000, 30000, 0, 100),
        ("B", 1, 0, 1, 1, 11000.125, 8000, 5000, 200),
        ("C", 1, 1, 2, 1, 30000, 11000.125, 0, 672),
    ]
    assert rows(tables.fleet_totals(plan)) == [
        ("carreta", 1, 280, 24000, 1, 392),
        ("truck", 3, 580, 25000.125, 0.6944, 580),
    ]


def test_hub_tonnes_count_local_freight_but_do_not_send_it_on(scenario):
    frame = tables.hub_tonnes(scenario.network, scenario.demand, scenario.hub_plan)
    assert rows(frame) == [("B", 2, 14.000125, 33, 11.000125, 30), ("C", 2, 30.7, 11.700125, 30, 11.000125)]


def test_a_loading_sheet_says_where_each_load_goes_on_to(scenario):
    sheet = tables.loading_sheet(scenario.load_plan, "A")
    assert rows(sheet[["to", "destination", "weight_kg", "next_stop"]]) == [
        ("B", "B", 3000, ""),
        ("B", "C", 5000, "C"),
    ]
    manifest = tables.manifest(scenario.load_plan)
    assert rows(tables.loading_sheet(scenario.load_plan)[manifest.columns]) == rows(manifest)
    assert tables.loading_sheet(scenario.load_plan, "D").empty


def test_the_comparison_marks_the_cheapest_set_that_keeps_the_rules(scenario):
    plan = scenario.load_plan
    options = (PricedHubs("today", plan, 0.0, keeps_rules=False), PricedHubs("model", plan, 1000.0))
    frame = tables.hub_comparison(HubComparison(options, 2))
    assert rows(frame[["hub_set", "total_cost", "recommended"]]) == [
        ("model", 1972, True),
        ("today", 972, False),
    ]
    shown = for_display(frame, scenario.network, Translator("pt"))
    assert shown.iloc[0].tolist() == ["Hubs atuais", 2, "Bauru, Cotia", 4, 972, 0, 972, "não", "não"]


def test_volume_is_a_last_column_only_when_the_demand_has_any():
    plan = planned([(*LOADS[0], 12.5), *LOADS[1:]]).load_plan
    for table in (tables.routes, tables.manifest, tables.vehicle_counts, tables.loading_sheet):
        assert table(plan).iloc[:, -1].sum() == table(plan)["volume_m3"].sum() == 12.5


@pytest.mark.parametrize("name", [*tables.FIXED_COLUMNS, "cost_vehicles", "path", "=x", "From"])
def test_a_vehicle_type_may_have_any_name(name):
    scenario = planned(fleet=Fleet((replace(TRUCK, name=name), CARRETA)))
    for table in (tables.vehicle_counts, tables.terminal_counts):
        frame = table(scenario.load_plan)
        shown = for_display(frame, scenario.network, Translator())
        assert len(set(frame.columns)) == len(frame.columns) == len(shown.columns)
    counts = read_vehicle_counts(csv_bytes(tables.vehicle_counts(scenario.load_plan)))
    assert counts == {("A", "B", name): 1, ("B", "C", name): 1, ("C", "A", name): 1, ("C", "A", "carreta"): 1}


def test_a_shown_table_has_names_units_and_the_languages_numbers(scenario):
    t = Translator("pt")
    shown = for_display(tables.vehicle_counts(scenario.load_plan), scenario.network, t)
    assert formatted(shown, t).set_index("De").loc["Bauru"].to_dict() == {
        "Para": "Cotia",
        "Distância (km)": "200",
        "truck": "1",
        "carreta": "0",
        "Peso (kg)": "11.000",
        "Ocupação (%)": "92",
        "Custo (unid./dia)": "200,00",
    }
    assert ">11.000<" in styled(shown, t).to_html()
    paths = for_display(tables.routes(scenario.load_plan), scenario.network, t)["Rota"]
    assert "Assis → Bauru → Cotia" in set(paths)


def test_terminals_of_one_name_are_told_apart():
    labels = terminal_labels(planned(names=("Assis", "Assis", "", "Duque")).network)
    assert labels == {"A": "Assis (A)", "B": "Assis (B)", "C": "C", "D": "Duque"}


@pytest.mark.parametrize(
    ("bound", "text"), [(972, "Proved optimal"), (971.9, "At most 0.1% above"), (None, "No bound")]
)
def test_a_gap_is_never_rounded_down_to_a_proof(scenario, bound, text):
    assert proof_text(replace(scenario.load_plan, lower_bound=bound), Translator()).startswith(text)
