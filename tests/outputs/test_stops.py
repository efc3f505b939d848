"""A plan with stops, small enough to work out on paper, in every file."""

import json
from dataclasses import replace

import pytest

from hubnet_core import loading
from hubnet_core.language import Translator
from hubnet_core.loading.plan import Line, LoadSettings, Outline
from hubnet_core.outputs import maps
from hubnet_core.outputs.export import scenario_files
from hubnet_core.outputs.for_people.report import loading_sheets_html, report_html
from hubnet_core.outputs.for_people.sort_tables import sort_tables_html
from hubnet_core.outputs.wording.assumptions import rules_line
from hubnet_core.outputs.wording.display import proof_text
from hubnet_core.scenario import Scenario, Settings
from tests.outputs.support import AWKWARD_NAMES, csv_rows, planned, text_of
from tests.outputs.test_maps import drawn
from tests.support import make_network

EN, NAMES = Translator(), ("Assis", "Bauru", "Cotia", "Duque", "Embu")
RULES = LoadSettings(stops=2, stop_cost=10, one_next_stop=True, km_per_day=250)
PLACES = (0, 100, 300, 400, 450)
"""Along one road."""
LOADS = [("A", "B", 3000), ("A", "C", 3000), ("A", "E", 6000), ("B", "D", 1500), ("D", "E", 600)]


def with_stops(names=NAMES):
    """A truck on A > B > C > D, for 420, and one from the hub D to E, for 50."""
    network = make_network([[abs(a - b) for a in PLACES] for b in PLACES], LOADS, hubs="D")
    terminals = (replace(t, name=name) for t, name in zip(network.terminals, names, strict=True))
    scenario = Scenario(replace(network, terminals=tuple(terminals)), Settings(loads=RULES))
    ab, ac, ae, bd, de = keys = [(*load[:2], 1) for load in LOADS]
    lines = (
        Line("truck", tuple("ABCD"), ((ab, 0, 1), (ac, 0, 2), (ae, 0, 3), (bd, 1, 3))),
        Line("truck", tuple("DE"), ((ae, 0, 1), (de, 0, 1))),
    )
    outline = Outline({key: key[:2] for key in keys} | {ae: tuple("ADE")}, {}, lines)
    plan = loading.price_paths(scenario.network, scenario.demand, ["D"], RULES, outline)
    return scenario.with_settings(hub_source="today").with_load_plan(plan)


@pytest.fixture(scope="module")
def scenario():
    return with_stops()


@pytest.fixture(scope="module")
def files(scenario):
    return scenario_files(scenario, xlsx=True)


def rows(files, name):
    return [",".join(row) for row in csv_rows(files[f"{name}.csv"])]


def test_trips_have_a_row_per_leg_in_driving_order(files):
    assert rows(files, "trips") == [
        "vehicle,vehicle_type,from,to,km,weight_kg,fill",
        "V001,truck,A,B,100,12000,1",
        "V001,truck,B,C,200,10500,0.875",
        "V001,truck,C,D,100,7500,0.625",
        "V002,truck,D,E,50,6600,0.55",
    ]


def test_the_manifest_tells_where_loads_get_on_and_off(files):
    rides = {"".join(row[2:6]) for row in csv_rows(files["manifest.csv"]) if row[0] == "V001"}
    assert rides == {"ABAB", "ACAC", "ADAE", "BDBD"}
    assert "A,E,1,6000,A > D > E,1,450,3,,B > C" in rows(files, "routes")


def test_each_vehicle_and_each_load_aboard_counts_once(files):
    assert rows(files, "vehicle_counts") == [
        "from,to,km,truck,carreta,weight_kg,fill,cost,stops",
        "A,D,400,1,0,13500,0.8438,420,B > C",
        "D,E,50,1,0,6600,0.55,50,",
    ]
    assert rows(files, "fleet_totals")[1] == "truck,2,450,20100,0.6969,470"
    assert sorted(rows(files, "terminal_counts")[1:]) == [
        "A,1,0,1,0,12000,0,0,420,0",
        "B,0,0,0,0,1500,3000,0,0,1",
        "C,0,0,0,0,0,3000,0,0,1",
        "D,1,0,1,1,6600,7500,6000,50,0",
        "E,0,0,0,1,0,6600,0,0,0",
    ]


def test_the_summary_has_the_fill_of_all_legs_and_no_bound(files):
    summary = json.loads(files["summary.json"])
    load, rules = summary["load"], summary["settings"]["loads"]
    assert load["fill"] == pytest.approx(((100 * 1 + 200 * 0.875 + 100 * 0.625) / 400 + 0.55) / 2)
    assert (load["stops"], load["lower_bound"], rules["stops"], rules["stop_cost"]) == (2, None, 2, 10)


def test_people_read_whole_lines_with_the_fill_of_each_leg(scenario, files):
    line = "Assis → Bauru → Cotia → Duque"
    assert rows(files, "for_reading/vehicles_by_line")[1] == f"{line},400,1,0,13500,84,100% → 88% → 62%,420"
    assert "for_reading/vehicles_by_lane.csv" not in files
    report = text_of(report_html(scenario, EN))
    assert f"{line}| 400| 1| 0| 13,500| 84| 100% → 88% → 62%|" in report
    assert "Fill 70% Each vehicle's legs weighted by km" in report and "No bound: trips may stop" in report
    assert "A trip makes up to 2 stops. Each costs 10.00." in report
    assert "até 2 paradas por viagem a R$ 10,00 cada" in Translator("pt")(rules_line(scenario))


def test_a_plan_that_leaves_its_stops_unused_still_says_why_it_has_no_bound():
    assert "trips may stop" in proof_text(planned().load_plan, EN, RULES)
    assert "trips may stop" not in proof_text(planned().load_plan, EN, LoadSettings())


def test_a_plan_without_stops_gets_trips_and_no_column_about_stops():
    files = scenario_files(planned())
    assert rows(files, "trips")[1] == "V001,truck,A,B,100,8000,0.6667"
    del files["lines.csv"]  # whose column `line` holds names
    headings = {heading for name in files if name.endswith(".csv") for heading in csv_rows(files[name])[0]}
    assert headings.isdisjoint({"stops", "stopping", "line", "passes"})


def test_the_last_drop_is_loaded_first(scenario, files):
    assert [row[:2] for row in csv_rows(files["loading_sheet.csv"])[1:5]] == list(
        map(list, ["AD", "AC", "AB", "BD"])
    )
    assert (
        "V001 truck: Assis → Bauru → Cotia → Duque Leaves with 12,000 kg, 100% full| kg|"
        " 1. Load, to come off at Duque| Embu (E)| 6,000| 2. Load, to come off at Cotia| Cotia (C)| 3,000|"
        " 3. Load, to come off at Bauru| Bauru (B)| 3,000|"
        " Stop at Bauru: unloads 3,000 kg, collects 1,500 kg. Stop at Cotia: unloads 3,000 kg."
    ) in text_of(loading_sheets_html(scenario, EN, "A"))


def test_a_terminal_where_a_vehicle_only_stops_has_its_own_sheet(scenario):
    assert loading_sheets_html(scenario, EN).count('class="sheet"') == 4
    assert (
        "Vehicles that stop here V001 truck: Assis → Bauru → Cotia → Duque"
        " Leaves with 10,500 kg, 88% full| kg|"
        " 1. Unload| Bauru (B) from Assis | 3,000| 2. Load, to come off at Duque| Duque (D)| 1,500|"
        " Stays aboard until Cotia: 3,000 kg. Do not block it: it comes off first."
        " Stays aboard until Duque: 6,000 kg. Stop at Cotia"
    ) in text_of(loading_sheets_html(scenario, EN, "B"))
    assert "Load, to" not in text_of(loading_sheets_html(scenario, EN, "C"))


def test_a_sort_table_names_the_vehicle_that_takes_the_freight_on(scenario):
    vehicle = "V001 truck: Assis → Bauru → Cotia → Duque|"
    tables = {terminal: text_of(sort_tables_html(scenario, EN, terminal)) for terminal in "ABD"}
    assert f"(B) | Bauru| {vehicle} Cotia (C) | Cotia| {vehicle} Embu (E) | Duque| {vehicle}" in tables["A"]
    assert f"Comes off at| Trips a day| Duque (D) | Duque| {vehicle} Destination not" in tables["B"]
    assert "Load on the vehicle to| Trips a day| Embu (E) | Embu| 1 × truck|" in tables["D"]


def test_the_map_draws_a_line_through_its_stops(scenario):
    chart = drawn(maps.lane_map(scenario.network, scenario.load_plan, EN, terminal="C"))
    (line,) = chart["lines"]
    assert (line["start"], line["stops"], line["end"]) == (0, [1, 2], 3)
    assert (
        "13.5 t/day, 84% full" in line["tooltip"] and "· Bauru → Cotia: 200 km, 88% full" in line["tooltip"]
    )
    assert [point["faded"] for point in chart["points"]] == [False] * 4 + [True]
    assert "Stops at Cotia" in [entry["text"] for entry in chart["legend"]]


def path_map(scenario, origin, destination):
    plan = scenario.load_plan
    route = next(route for route in plan.routes if route.key[:2] == (origin, destination))
    chart = drawn(maps.lane_map(scenario.network, plan, EN, route=route, settings=RULES))
    rides = [line for line in chart["lines"] if line["className"] == "route"]
    return rides, [point["tooltip"][-1] for point in chart["points"]], [e["text"] for e in chart["legend"]]


def test_a_loads_path_tells_stops_from_transfers(scenario):
    rides, roles, legend = path_map(scenario, "A", "E")
    assert [(ride.get("stops"), ride["tooltip"][-1]) for ride in rides] == [
        ([1, 2], "2 days"),
        (None, "1 day"),
    ]
    assert roles[1:4] == ["Stop: stays aboard", "Stop: stays aboard", "Transfer: changes vehicle"]
    assert "Takes 3 days." in legend


def test_a_load_collected_at_a_stop_is_drawn_from_there(scenario):
    (ride,), _, _ = path_map(scenario, "B", "D")
    assert (ride["start"], ride["stops"], ride["end"]) == (1, [2], 3)
    assert "This load: on at Bauru, off at Duque" in ride["tooltip"]


@pytest.mark.parametrize("document", [loading_sheets_html, sort_tables_html])
def test_names_in_lines_stay_text(document):
    page = document(with_stops((*AWKWARD_NAMES, "Embu")), Translator("pt"))
    assert "<img" not in page and " → ".join(AWKWARD_NAMES) in text_of(page)
