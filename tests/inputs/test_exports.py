"""The spellings that writers share with the reader, and reading an exported plan."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hubnet_core.inputs import InputError, read_paths, read_vehicle_counts
from hubnet_core.inputs.cells import guard, join_path, number_text, split_path, unguard
from tests.inputs.support import as_csv, loads, read

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)
AWKWARD = st.text("=+-@'> \\a", min_size=1, max_size=5)
ROUTES = ["origin", "destination", "part", "weight_kg", "path"]


@seeded
@given(AWKWARD)
def test_guarded_text_is_no_formula_and_reads_back(text):
    assert guard(text)[0] not in "=+-@"
    assert unguard(guard(text)) == text


@seeded
@given(st.lists(AWKWARD, min_size=1, max_size=4))
def test_a_path_splits_into_its_stops(stops):
    assert split_path(join_path(stops)) == tuple(stops)


@seeded
@given(st.floats(0, 1e12) | st.integers(1000, 999_999).map(lambda grams: grams / 1000), st.sampled_from(".,"))
def test_a_written_number_reads_back_exactly_with_no_question(value, mark):
    demand = f"origin;destination;weight_kg\nA;B;{number_text(value, mark)}"
    assert loads(read(demand=demand)) == {("A", "B"): value}


@pytest.mark.parametrize("separator", ",;")
def test_paths_are_read_from_bytes_a_file_or_a_folder(separator, tmp_path):
    stops = ("=A", "x > y", "001")
    data = as_csv([ROUTES, [guard("=A"), "001", 2, "1,5", guard(join_path(stops))]], separator, "utf-8-sig")
    (tmp_path / "routes.csv").write_bytes(data)
    for source in (data, tmp_path, tmp_path / "routes.csv"):
        assert read_paths(source) == {("=A", "001", 2): stops}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["a", "b"]], "not an exported routes.csv"),
        ([ROUTES, ["A", "B", "x", 1, "A > B"]], "row 2, column part"),
        ([ROUTES, ["A", "B", 1, 1, "A > C"]], "row 2, column path"),
        ([ROUTES, *[["A", "B", 1, 1, "A > B"]] * 2], "row 3, column part: This load already"),
    ],
)
def test_a_faulty_routes_file_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        read_paths(as_csv(rows))


def test_vehicle_counts_are_read_by_lane_and_type():
    data = b"from;to;km;truck;'=big;cost_vehicles;weight_kg;fill;cost\nA;B;10,5;0;2;1;5;0,5;9\n"
    assert read_vehicle_counts(data) == {("A", "B", "=big"): 2, ("A", "B", "cost"): 1}


def test_ids_that_excel_turned_into_dates_or_numbers_are_restored():
    data = b"from;to;km;truck;weight_kg\n01/fev;1;9;1;5\n01/03/2001;1,00E+03;9;2;5\n"
    counts = read_vehicle_counts(data, ["1-2", "001", "MAR1", "1E3"])
    assert counts == {("1-2", "001", "truck"): 1, ("MAR1", "1E3", "truck"): 2}
    with pytest.raises(InputError, match="fits several"):
        read_vehicle_counts(data, ["1-2", "FEV1"])
