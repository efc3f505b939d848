"""Any network that is written reads back the same."""

import numpy as np
import pytest

from hubnet_core.inputs import read_files, schema
from hubnet_core.inputs.km.distances import complete
from hubnet_core.inputs.samples import SAMPLES, load_sample
from hubnet_core.network import ONLY_MONTH, Demand, Fleet, Network, Terminal, VehicleType
from hubnet_core.outputs.network_files import (
    network_files,
    network_workbook,
    template_files,
    template_workbook,
)
from tests.outputs.support import AWKWARD_NAMES, csv_rows

TEXTS = [
    *("001", "1", "1.01", "1,500", "1e3", "NA", "nan", "null", "TRUE", "2009-01", "Total", "id", "origem"),
    *("=A1", "+55", "-x", "-", "@y", "'=q", "'", '"', "a;b", "a,b", "a\tb", "a\nb", "A > B", "sep=;", "#N/A"),
    *("São João", "sao joao", "Ã©", "東京", "<r>x</r>", "_x0041_", *AWKWARD_NAMES),
]
MONTHS = [[ONLY_MONTH], ["2009-01"], ["2008-12", "2009-01", "2009-11"], ["01", "02", "12"]]
WRITERS = {
    "standard": network_files,
    "br": lambda network: network_files(network, "br"),
    "xlsx": lambda network: {"network.xlsx": network_workbook(network)},
}


def random_network(seed, most_decimals):
    random = np.random.default_rng(seed)
    decimals = random.choice([0, 1, 3, 3, most_decimals])

    def amounts(high, size=None, low=1):
        """Often with three decimals, which is how a thousands mark looks."""
        return np.round(random.uniform(low, high, size), decimals)

    def texts(count):
        return [TEXTS[i] for i in random.choice(len(TEXTS), count, replace=False)]

    def maybe(value):
        return value if random.random() < 0.6 else None

    size, placed = random.integers(2, 9), random.random() < 0.5
    terminals = tuple(
        Terminal(
            terminal_id,
            maybe(name) or "",
            maybe("SP") or "" if placed else "",
            *((-float(amounts(30)), -float(amounts(55, low=35))) if placed else (None, None)),
            hub=bool(random.random() < 0.3),
            fixed_cost=maybe(float(amounts(3000))),
        )
        for terminal_id, name in zip(texts(size), texts(size), strict=True)
    )
    listed = np.where(random.random((size, size)) < random.random(), amounts(999, (size, size)), np.nan)
    if not placed:
        listed[0] = amounts(999, size)  # so that every pair is connected
    np.fill_diagonal(listed, np.nan)
    months = {}
    for month in MONTHS[random.integers(len(MONTHS))]:
        pairs = random.choice(size**2, random.integers(1, size**2), replace=False)
        weights = amounts(random.choice([900, 90_000]), len(pairs))
        volumes = maybe(amounts(90, len(pairs)))
        months[month] = Demand.from_rows(pairs // size, pairs % size, weights, volumes)
    kinds = [
        VehicleType(name, float(amounts(50_000)), float(amounts(9)), maybe(float(amounts(120))))
        for name in texts(random.integers(1, 4))
    ]
    return Network(terminals, *complete(terminals, listed), months, Fleet(tuple(kinds)))


def assert_same(read, written):
    assert (read.terminals, read.fleet, read.months) == (written.terminals, written.fleet, written.months)
    assert read == written


@pytest.mark.parametrize("form", WRITERS)
def test_random_networks(form):
    for seed in range(40):
        # A workbook keeps 15 or 16 digits of a number, and CSV all of them.
        network = random_network(seed, most_decimals=9 if form == "xlsx" else 15)
        assert_same(read_files(WRITERS[form](network)).network, network)


@pytest.mark.parametrize("form", WRITERS)
@pytest.mark.parametrize("key", [key for key in SAMPLES if key != "scheduled"])
def test_samples(key, form):
    assert_same(read_files(WRITERS[form](load_sample(key))).network, load_sample(key))


def test_shipments_come_back_with_their_dates_and_clients_but_for_rounding():
    written = load_sample("scheduled")
    read = read_files(network_files(written)).network
    assert (read.terminals, read.lines, read.sales) == (written.terminals, written.lines, written.sales)
    for table in ("months", "dated"):
        assert np.allclose(*(getattr(each, table)["2026-09"].columns for each in (read, written)), rtol=1e-12)


def test_templates_have_the_schemas_columns_and_read_without_a_warning():
    headings = {name: csv_rows(content)[0] for name, content in template_files().items()}
    assert headings == {
        f"{table.name}.csv": [column.name for column in table.written_columns]
        for table in (*schema.TABLES.values(), schema.SERVICE, schema.ROUTING, schema.LINES)
    }
    workbooks = [{"template.xlsx": template_workbook(language)} for language in ("en", "pt")]
    readings = [read_files(files) for files in (template_files(), template_files("br"), *workbooks)]
    assert [str(warning) for reading in readings for warning in reading.report.warnings] == []
    assert len({reading.network.fingerprint for reading in readings}) == 1
