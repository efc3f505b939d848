"""The samples, and the manual's page on input."""

from itertools import pairwise

import numpy as np
import pytest

from hubnet_core.inputs import ReadOptions, read_network
from hubnet_core.inputs.headings import match_columns
from hubnet_core.inputs.manual import column_table, with_current_tables
from hubnet_core.inputs.samples import SAMPLES, load_sample, sample_folder
from hubnet_core.inputs.schema import TABLES
from hubnet_core.scenario import Scenario
from hubnet_core.studies.client_changes import client_options
from hubnet_core.updates import take_in
from sample_data.make_demo import write_demo
from tests.support import REPOSITORY


@pytest.mark.parametrize("key", SAMPLES)
def test_samples_read_with_no_warning(key):
    report = read_network(sample_folder(key), ReadOptions(days=SAMPLES[key].days)).report
    assert not report.cautions and (key == "scheduled" or not report.notes)  # That one is a raw export.


def test_the_client_to_practise_on_reads_with_no_warning():
    [file] = sample_folder("scheduled").with_name("scheduled_client").iterdir()
    files = {file.name: file.read_bytes()}
    intake = take_in(files, client_options(files), Scenario(load_sample("scheduled")))
    [sales] = intake.reading.network.sales.values()
    assert not intake.report.cautions and list(sales.named_clients) == ["Cliente Novo"]


def test_the_demo_is_what_its_generator_writes(tmp_path):
    write_demo(tmp_path)
    assert read_network(tmp_path).network == load_sample("demo")


def test_the_demo_is_a_plausible_year():
    months = list(load_sample("demo").months.values())
    tonnes = [demand.weight_kg.sum() / 1000 for demand in months]
    pairs = [set(zip(demand.origin, demand.destination, strict=True)) for demand in months]
    assert np.mean(tonnes) == pytest.approx(1000, rel=0.02) and np.argmax(tonnes) >= 10
    assert all(
        200 < len(after) < 400 and len(before & after) > 0.85 * len(after)
        for before, after in pairwise(pairs)
    )


def test_the_carrier_sample_holds_each_published_month(shared):
    def by_pair(network, month):
        return {
            (network.ids[a], network.ids[b]): kg
            for a, b, kg, _ in zip(*network.demand(month).columns, strict=True)
        }

    carrier = load_sample("carrier")
    assert len(carrier.months) == 12 and carrier.km[carrier.index("51"), carrier.index("21")] == 750
    for month in carrier.months:
        assert by_pair(carrier, month) == by_pair(
            read_network(shared / "data" / "patrus" / month).network, None
        )


def test_the_manuals_column_tables_are_current():
    page = (REPOSITORY / "docs" / "input.md").read_text(encoding="utf-8")
    assert with_current_tables(page) == page
    assert all(column_table(table) in page for table in TABLES.values())


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_every_documented_heading_is_recognised(table):
    for column in table.columns:
        earlier = [other.name for other in table.columns[: table.columns.index(column)]]
        for heading in (column.name, *column.aliases):
            assert match_columns([*earlier, heading], table).get(column.name) == [len(earlier)], heading
