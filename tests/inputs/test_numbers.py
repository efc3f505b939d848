"""A number is read by evidence, or asked about. It is never guessed."""

import pytest

from tests.inputs.support import as_csv, as_xlsx, loads, read, refusal, warnings_of

PAIRS = [(a, b) for a in "ABC" for b in "ABC"]


def demand(weights, separator=",", heading="weight_kg", **others):
    rows = [[*pair, *cells] for pair, *cells in zip(PAIRS, weights, *others.values(), strict=False)]
    return as_csv([["origin", "destination", heading, *others], *rows], separator)


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1.500", "12,5"], [1500, 12.5]),
        (["1,500", "12.5"], [1500, 12.5]),
        (["1.500", "12.5"], [1.5, 12.5]),
        (["1,500", "12,5"], [1.5, 12.5]),
        (["1.500", "0.004"], [1.5, 0.004]),
        (["1.500", "1234.567"], [1.5, 1234.567]),
        (["1.500", "1.234.567"], [1500, 1234567]),
        (["1.500", "1.234,5"], [1500, 1234.5]),
        (["1,500", "1 234,5"], [1.5, 1234.5]),
        (["1e-05", "1.5E+03", "+7", ".5"], [1e-5, 1500, 7, 0.5]),
        (["1 500", "8 t", "250kg"], [1500, 8000, 250]),
    ],
)
def test_evidence_in_the_column_decides(texts, values, separator):
    assert list(loads(read(demand=demand(texts, separator))).values()) == values


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    "texts", [["1.500", "12.000"], ["1,500", "12,000"], ["850", "1.500"], ["8000", "1.500"]]
)
def test_a_column_without_evidence_is_asked_about(texts, separator):
    error = refusal(demand=demand(texts, separator))
    assert [problem.question for problem in error.report.errors] == ["decimal"]
    assert "--decimal" in str(error) and "column weight_kg" in str(error)


@pytest.mark.parametrize(("mark", "values"), [("comma", [1500, 12000]), ("point", [1.5, 12])])
def test_the_answer_settles_it_and_leaves_clear_columns_alone(mark, values):
    reading = read(
        {"decimal": mark}, demand=demand(["1.500", "12.000"]), distances="origin,destination,km\nA,B,950.5"
    )
    assert list(loads(reading).values()) == values
    assert (reading.network.km[0, 1], reading.network.terminals[0].lat) == (950.5, -22.3147)


def test_a_value_against_the_answer_or_the_column_is_an_error():
    assert 'row 3, column weight_kg: "12.5" does not fit' in str(
        refusal({"decimal": "comma"}, demand=demand(["1.500", "12.5"]))
    )
    assert 'row 4, column weight_kg: "3.5" does not fit' in str(refusal(demand=demand(["1,5", "2,5", "3.5"])))


@pytest.mark.parametrize(
    ("separator", "other", "kg"),
    [
        (",", {"volume_m3": ["0.25"]}, 1.5),
        (";", {"volume_m3": ["0,25"]}, 1500),
        (";", {"frete": ["310,20"]}, 1500),
    ],
)
def test_evidence_in_another_column_decides_with_a_warning(separator, other, kg):
    reading = read(demand=demand(["1.500"], separator, **other))
    assert loads(reading) == {("A", "A"): kg}
    assert f'"1.500" was read as {kg}' in warnings_of(reading)


@pytest.mark.parametrize(("separator", "other"), [(",", {"conta": ["1.01"]}), (";", {"volume_m3": ["0.25"]})])
def test_codes_and_points_beside_semicolons_are_no_evidence(separator, other):
    assert "--decimal" in str(refusal(demand=demand(["1.500"], separator, **other)))


def test_what_a_column_can_hold_decides():
    network = read(
        terminals='id,lat,lon\nA,-19.932,"-44,054"\nB,-20.319,-40.338',
        distances="origin,destination,km\nA,B,12.345",
        fleet="tipo;capacidade;custo por km\ntruck;12.000;1,400",
    ).network
    assert (network.terminals[0].lat, network.terminals[0].lon, network.km[0, 1]) == (
        -19.932,
        -44.054,
        12.345,
    )
    assert (network.fleet["truck"].capacity_kg, network.fleet["truck"].cost_per_km) == (12_000, 1.4)


def test_hints_that_disagree_are_asked_about():
    assert "--decimal" in str(refusal(fleet="type,capacity_kg,cost_per_km\ntruck,12.000,1.4"))


def test_a_distance_that_is_plausible_both_ways_is_asked_about():
    assert "--decimal" in str(refusal(distances="origin,destination,km\nA,B,1.199\nA,C,765"))


def test_many_values_that_all_have_three_decimals_come_from_a_script():
    rows = "origin,destination,weight_kg\n" + "".join(f"A,B,{kg}.125\n" for kg in range(1, 41))
    assert loads(read(demand=rows)) == {("A", "B"): 825}
    assert "--decimal" in str(refusal(demand=rows + "A,B,850\n"))
    assert "--decimal" in str(refusal(demand=rows.replace(",", ";")))


def test_a_workbooks_numbers_are_exact_and_say_nothing_about_its_text():
    def workbook(*weights):
        return as_xlsx(
            {"demand": [["origin", "destination", "peso"], *(["A", "B", kg] for kg in weights)]},
            numbers=False,
        )

    assert loads(read(demand=workbook(1.125))) == {("A", "B"): 1.125}
    assert "--decimal" in str(refusal(demand=workbook(2.5, "1.500")))
    assert loads(read({"decimal": "comma"}, demand=workbook(2.125, "1.500"))) == {("A", "B"): 1502.125}


@pytest.mark.parametrize(
    "heading", ["peso (t)", "Peso_ton", "weight in tonnes", "toneladas", "weight_kg (t)"]
)
def test_tonnes_become_exact_kg(heading):
    assert loads(read(demand=demand(["8.1", "1.1"], heading=heading))) == {("A", "A"): 8100, ("A", "B"): 1100}


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        *(
            (text, "is not a number")
            for text in ("abc", "NaN", "1.2.3", "12 34", "5 km", "1,23,456", "--5", "#DIV/0!", "e5")
        ),
        *((text, "is negative") for text in ("-5", "−5", "(5)", "5-")),
        *((text, "is infinite") for text in ("inf", "-Infinity", "1e999")),
    ],
)
def test_a_bad_number_is_named_with_its_place(text, fault):
    (problem,) = refusal(demand=demand(["100", text])).report.errors
    assert problem.spot == ("demand.csv", 3, "weight_kg")
    assert fault in str(problem)


def test_a_bare_decimal_comma_in_a_comma_separated_file_is_not_cut_short():
    assert "row 2: This row has more cells" in str(
        refusal(demand="origin,destination,weight_kg,\nA,B,12,5\n")
    )
