"""People see fill by whichever of weight and volume binds. Scripts keep it by weight."""

import pytest

from hubnet_core.cli.session import print_result
from hubnet_core.language import Translator
from hubnet_core.network import Fleet, VehicleType
from hubnet_core.outputs.export import scenario_files
from hubnet_core.outputs.figures import studies_tables, tables
from hubnet_core.outputs.figures.fill import binding_fill
from hubnet_core.outputs.for_people import readable
from hubnet_core.scenario import Scenario
from hubnet_core.studies.monthly.months import MonthlyPlans
from tests.outputs.support import KM, csv_rows, planned, planned_on, text_of
from tests.support import make_network

FLEET = Fleet((VehicleType("van", 10_000, 1.0, 200), VehicleType("big", 30_000, 2.0)))


@pytest.fixture(scope="module")
def scenario():
    """A van full of light freight, and a big vehicle, which volume never limits, half full by weight."""
    network = make_network(KM, [("A", "B", 2000, 200), ("C", "D", 15_000, 10)], fleet=FLEET)
    return planned_on(Scenario(network), ("B",), {("A", "B", 1): ("A", "B"), ("C", "D", 1): ("C", "D")})


def test_each_vehicle_counts_its_binding_share_by_its_capacity(scenario):
    plan = scenario.load_plan
    assert [binding_fill(plan, [trip]) for trip in plan.trips] == [1.0, 0.5]
    assert binding_fill(plan) == 25 / 40
    assert binding_fill(plan, []) == 0


def test_without_volumes_it_is_the_fill_by_weight():
    plan = planned().load_plan
    assert binding_fill(plan) == plan.fill


def test_tables_give_it_only_on_request(scenario):
    plan = scenario.load_plan
    for table in (tables.vehicle_counts, tables.fleet_totals, tables.loading_sheet):
        assert table(plan).filter(like="fill").squeeze().tolist() == [0.2, 0.5]
        assert table(plan, binding=True).filter(like="fill").squeeze().tolist() == [1.0, 0.5]
    study = MonthlyPlans(plan.hubs, ("",), {"": plan}, {})
    assert studies_tables.months_table(scenario, study)["fill"].item() == 17 / 40
    assert studies_tables.months_table(scenario, study, binding=True)["fill"].item() == 25 / 40


def test_all_that_people_read_shows_it(scenario, capsys):
    files = scenario_files(scenario, report=True)
    assert b"2.0 t/day, 100% full" in files["map.html"]
    assert "Fill 62%" in text_of(files["hubnet_report.html"].decode())
    assert b"2,000 kg, 200.0 m\xc2\xb3, 100% full" in files["loading_sheets.html"]
    headings, van, _ = csv_rows(readable.csv_files(scenario, Translator())["vehicles_by_type.csv"])
    assert van[headings.index("Fill (%)")] == "100"
    print_result(scenario)
    assert "62% full" in capsys.readouterr().out
