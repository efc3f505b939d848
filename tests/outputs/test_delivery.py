"""Days, late loads and detours in the files. In the plan of `support`, only A to C changes vehicle."""

import io
import json
from dataclasses import replace

import openpyxl
import pytest

from hubnet_core.language import Translator
from hubnet_core.loading import service_of
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import NextStop, PairDays
from hubnet_core.outputs import maps
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.export import scenario_files
from hubnet_core.outputs.figures import delivery, tables
from hubnet_core.outputs.for_people import readable
from hubnet_core.outputs.for_people.report import report_html
from hubnet_core.outputs.wording.assumptions import assumptions, rules_line
from hubnet_core.scenario import Scenario, Settings
from tests.outputs.support import PATHS, csv_rows, planned, planned_on, text_of
from tests.outputs.test_maps import drawn, lines
from tests.support import make_network

EN, PT = Translator(), Translator("pt")


def under(promises=(), **rules):
    network = replace(planned().network, promises=tuple(PairDays(*each) for each in promises))
    return planned_on(Scenario(network, Settings(loads=LoadSettings(**rules))), ("B", "C"), PATHS)


def round_about(direct_km=100, count=1, **rules):
    """`count` terminals send 500 kg each to A, 800 km by way of the hub B."""
    size = count + 2
    km = [[0 if a == b else 400 if 1 in (a, b) else direct_km for b in range(size)] for a in range(size)]
    origins = [chr(ord("C") + each) for each in range(count)]
    network = make_network(km, [(origin, "A", 500) for origin in origins], hubs="B")
    paths = {(origin, "A", 1): (origin, "B", "A") for origin in origins}
    return planned_on(Scenario(network, Settings(loads=LoadSettings(**rules))), ("B",), paths)


def test_routes_end_in_days_and_the_promise_where_there_is_one():
    scenario = under([("A", "C", 3)], km_per_day=250)
    rows = csv_rows(scenario_files(scenario)["routes.csv"])
    assert [row[-2:] for row in rows] == [
        ["days", "max_days"],
        ["1", ""],
        ["2", "3"],
        ["1", ""],
        *[["2", ""]] * 2,
    ]
    assert list(tables.routes(scenario.load_plan).columns) == rows[0][:-2]


def test_a_load_with_no_promise_has_an_empty_cell_in_the_workbook():
    book = openpyxl.load_workbook(io.BytesIO(readable.workbook(under([("A", "C", 3)]), EN)))
    assert [row[-1] for row in book["Paths of the loads"].values] == ["Promise (days)", None, 3, *[None] * 3]
    assert list(book["Days to deliver"].values)[1:] == [
        (1, 39_000, pytest.approx(0.886)),
        (2, 5000, pytest.approx(0.114)),
    ]


def test_the_summary_and_the_report_give_the_share_of_tonnes_by_days():
    scenario = planned()
    load = json.loads(scenario_files(scenario)["summary.json"])["load"]
    assert load["share_by_days"] == pytest.approx({"1": 39 / 44, "2": 5 / 44}, abs=1e-5)
    assert (load["late_loads"], load["long_detours"]) == (0, 0) and "expected_cost" not in load
    assert "Tonnes delivered: 89% in 1 day, 11% in 2 days." in text_of(report_html(scenario, EN))


def test_a_tiny_share_does_not_read_as_none():
    scenario = planned([("A", "B", 9000), ("A", "C", 1)])
    text = delivery.days_text(Checked.of(scenario).service)
    assert str(text) == "Tonnes delivered: over 99% in 1 day, under 1% in 2 days."


def test_a_plan_without_late_loads_detours_or_dates_has_no_such_files():
    unwanted = {"late_loads.csv", "detours.csv", "routing.csv", "sort_tables.html", "cost_by_day.csv"}
    assert not unwanted & scenario_files(planned(), report=True).keys()


def test_a_promise_that_cannot_be_kept_is_listed_with_the_best_possible_days():
    network = make_network([[0, 1500], [1500, 0]], [("A", "B", 800)])
    network = replace(network, promises=(PairDays("A", "B", 1),))
    scenario = planned_on(Scenario(network), ("A",), {("A", "B", 1): ("A", "B")})
    files = scenario_files(scenario, report=True)
    assert csv_rows(files["late_loads.csv"])[1:] == [["A", "B", "1", "800", "A > B", "1", "3"]]
    assert "A → B| 800| 1| 3|" in text_of(files["hubnet_report.html"].decode())


def test_a_long_detour_is_listed_with_its_reason_though_no_limit_is_set():
    heading, row = csv_rows(scenario_files(round_about(), t=PT)["detours.csv"])
    assert list(zip(heading, row, strict=True))[4:] == [
        ("path", "C > B > A"),
        ("km", "800"),
        ("direct_km", "100"),
        ("detour", "8"),
        ("days", "2"),
        ("direct_cost", "100"),
        ("reason", "saves_cost"),
        ("explanation", "Divide veículos com outras cargas, para economizar."),
    ]


def test_a_detour_around_no_distance_has_no_factor():
    files = scenario_files(round_about(direct_km=0), xlsx=True)
    heading, row = csv_rows(files["for_reading/long_detours.csv"])
    assert row[heading.index("Times the direct km")] == ""
    assert row[-1] == "It shares vehicles with other freight, to save cost."


def test_the_report_says_when_it_lists_only_the_longest_detours():
    text = text_of(report_html(round_about(count=16), EN))
    assert "16 loads make a long detour (8.0 t a day). The worst travels 800 km for a direct 100 km." in text
    assert "The 15 with the most extra km, of 16." in text and text.count("to save cost.") == 15


def test_the_path_on_the_map_tells_its_days():
    scenario = under([("A", "C", 3)])
    network, plan, rules = scenario.network, scenario.load_plan, scenario.settings.loads
    route = next(route for route in plan.routes if route.transfers)
    chart = maps.lane_map(network, plan, EN, route=route, settings=rules)
    assert "Takes 2 days; promised in 3." in [entry["text"] for entry in drawn(chart)["legend"]]
    assert [leg["tooltip"][-1] for leg in lines(chart, "route").values()] == ["1 day", "1 day"]
    late = service_of(plan, replace(network, promises=(PairDays("A", "C", 1),)), rules).late
    assert str(delivery.delivery_text(late[0])) == "Late: takes 2 days; promised in 1."


@pytest.mark.parametrize(
    ("rules", "line"),
    [
        ({}, "no limit on days, up to 2 transfers only at hubs"),
        ({"extra_days": 0, "max_transfers": 0}, "delivery as soon as a direct trip, no transfers"),
        (
            {"extra_days": 1, "max_detour": 2, "one_next_stop": True, "max_transfers": 1, "variation": 0.4},
            "delivery at most 1 day later than a direct trip, at most 2 × the direct km, one next stop per"
            " destination, up to 1 transfer only at hubs, an assumed variation of 40%",
        ),
    ],
)
def test_one_line_names_the_rules_in_force(rules, line):
    scenario = Scenario(planned().network, Settings(loads=LoadSettings(**rules)))
    assert str(rules_line(scenario)) == f"Rules: {line}."


def with_routing(scenario, *rows):
    return replace(scenario, network=replace(scenario.network, routing=tuple(NextStop(*row) for row in rows)))


def test_todays_routing_is_priced_also_when_the_hub_plan_is_out_of_date():
    scenario = with_routing(planned(), "ACC")
    scenario = scenario.with_settings(hubs=replace(scenario.settings.hubs, alpha=0.5))
    files = scenario_files(scenario)
    assert "allocation.csv" not in files
    assert json.loads(files["summary.json"])["today_routing"]["cost"] == pytest.approx(972 + 280)


def test_a_routing_that_cannot_be_priced_is_explained_and_does_not_stop_the_plan():
    scenario = with_routing(planned(), "ACB", "BCA")
    assert "today_routing" not in json.loads(scenario_files(scenario)["summary.json"])
    assert "The plan is not compared with today's routing." in text_of(report_html(scenario, EN))


def test_the_speed_and_a_stated_variation_are_called_assumptions():
    text = " ".join(map(str, assumptions(under(variation=0.25))))
    assert "assumed to drive 700 km a day" in text and "assumed to vary by 25%" in text
