"""routing.csv and the printable sort tables."""

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.outputs.export import scenario_files, write_plan
from hubnet_core.outputs.for_people.sort_tables import sort_tables_html
from hubnet_core.scenario import Scenario, Settings
from tests.outputs.support import AWKWARD_NAMES, PATHS, csv_rows, planned, planned_on, text_of
from tests.support import make_network

EN = Translator()
SORTED = Settings(loads=LoadSettings(one_next_stop=True))
HEAVY = [("A", "B", 3000), ("A", "C", 53_000), ("A", "D", 24_000)]
HEAVY_PATHS = {
    ("A", "B", 1): ("A", "B"),
    ("A", "C", 1): ("A", "C"),
    ("A", "C", 2): ("A", "C"),
    ("A", "C", 3): ("A", "B", "C"),
    ("A", "D", 1): ("A", "D"),
}


def with_one_next_stop(network, paths=PATHS):
    return planned_on(Scenario(network, SORTED), ("B",), paths)


def heavy(paths=HEAVY_PATHS):
    return with_one_next_stop(
        make_network([[100 * (a != b) for a in range(4)] for b in range(4)], HEAVY), paths
    )


def test_routing_has_a_row_for_each_terminal_and_destination():
    rows = csv_rows(scenario_files(with_one_next_stop(planned().network))["routing.csv"])
    assert rows == [["terminal", "destination", "next"], *map(list, ["ABB", "ACB", "BCC", "CAA"])]


def test_full_vehicles_get_a_column_only_when_some_do_not_go_direct():
    assert "full_vehicles" not in csv_rows(scenario_files(heavy())["routing.csv"])[0]
    rows = csv_rows(scenario_files(heavy(HEAVY_PATHS | {("A", "C", 1): ("A", "B", "C")}))["routing.csv"])
    assert rows == [
        ["terminal", "destination", "next", "full_vehicles"],
        *map(list, ["ABB0", "ACB1", "BCC0"]),
    ]


def test_a_sheet_groups_destinations_by_next_stop_with_its_vehicles():
    scenario = with_one_next_stop(planned().network)
    assert sort_tables_html(scenario, EN).count("<main") == 3
    text = text_of(sort_tables_html(scenario, EN, "A"))
    assert (
        "Load on the vehicle to| Trips a day| Bauru (B) Cotia (C) | Bauru| 1 × truck| Destination not" in text
    )
    assert "No vehicle leaves from here." in sort_tables_html(scenario, EN, "D")


def test_a_sheet_says_where_full_vehicles_go_direct():
    text = text_of(sort_tables_html(heavy(), EN, "A"))
    assert "| B C * | B| 1 × truck| D | D| 1 × carreta| * Full vehicles go direct C: 2 × carreta," in text
    assert "The rest goes on the vehicle to B." in text


def test_many_destinations_get_a_lookup_from_a_to_z():
    ends = "BCDEFGHI"
    km = [[100 * (a != b) for a in range(9)] for b in range(9)]
    network = make_network(km, [("A", end, 100) for end in ends])
    paths = {("A", end, 1): ("A", end) if end in "BE" else ("A", "B", end) for end in ends}
    scenario = with_one_next_stop(network, paths)
    assert "vehicle to B → B C → B D → B E → E F → B" in text_of(sort_tables_html(scenario, EN, "A"))
    assert "A to Z" not in text_of(sort_tables_html(scenario, EN, "B"))


def test_names_stay_text():
    page = sort_tables_html(with_one_next_stop(planned(names=AWKWARD_NAMES).network), EN)
    assert "<img" not in page and all(name in text_of(page) for name in AWKWARD_NAMES[:3])


def test_a_plan_without_one_next_stop_has_no_sort_tables():
    with pytest.raises(HubnetError, match="made with one next stop"):
        sort_tables_html(planned(), EN)


def test_a_later_plan_removes_the_sort_tables_of_an_earlier_one(tmp_path):
    for _ in range(2):
        write_plan(heavy(), tmp_path, report=True)
    assert (tmp_path / "routing.csv").exists() and (tmp_path / "sort_tables.html").exists()
    write_plan(planned(), tmp_path)
    assert not [*tmp_path.glob("routing*"), *tmp_path.glob("sort*"), *tmp_path.glob("detours*")]


def test_the_planners_own_routing_is_neither_removed_nor_replaced(tmp_path):
    (tmp_path / "routing.csv").write_text("mine")
    for _ in range(2):
        write_plan(planned(), tmp_path)
    with pytest.raises(HubnetError, match="not from an earlier plan"):
        write_plan(heavy(), tmp_path)
    assert (tmp_path / "routing.csv").read_text() == "mine"
