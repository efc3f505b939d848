"""Every problem at once, each with its place, errors apart from warnings."""

import pytest

from hubnet_core.inputs.report import MAX_ALIKE
from tests.inputs.support import DEMAND, TERMINALS, as_xlsx, loads, read, refusal, warnings_of


def test_all_errors_come_at_once_with_file_row_and_column():
    error = refusal(
        terminals="id,lat,lon,hub\nA,-20,-44,yes\nA,-21,-44,no\nB,-199.3,-44,no\nC,-20,,talvez\n,-20,-44,no",
        demand="Relatório\n\nOrigem;Destino;Peso\nA;Z;-5\n\nA;B;x",
        distances="origin,destination,km\nA,B,100\nA,B,200\nA,C,inf",
        fleet="type,capacity_kg,cost_per_km\ntruck,0,1\ntruck,9000,1",
    )
    assert sorted(problem.spot for problem in error.report.errors) == [
        *(("demand.csv", *spot) for spot in [(4, "Destino"), (4, "Peso"), (6, "Peso")]),
        *(("distances.csv", *spot) for spot in [(2, "km"), (4, "km")]),
        *(("fleet.csv", *spot) for spot in [(2, "capacity_kg"), (3, "type")]),
        *(("terminals.csv", *spot) for spot in [(3, "id"), (4, "lat"), (5, "hub"), (5, "lat"), (6, "id")]),
    ]
    assert 'terminals.csv, linha 3, coluna id: "A" repete a linha 2.' in error.message.render("pt")


def test_rows_count_as_excel_numbers_them():
    text = 'sep=;\norigin;destination;weight_kg;obs\nA;B;1;"two\nlines"\n\nA;B;x'
    book = as_xlsx({"Plan1": [["origin", "destination", "weight_kg"], ["A", "B", "x"]]}, corner=(4, 1))
    assert refusal(demand=text).report.errors[0].spot == ("demand.csv", 4, "weight_kg")
    assert refusal(demand=book).report.errors[0].spot == ("demand.csv [Plan1]", 6, "weight_kg")


def test_a_matrixs_faults_are_reported_at_their_own_cells_once():
    errors = refusal(demand=";A;B;Z\nA;;x;1\nY;1;1;1\nB;1;;1").report.errors
    assert sorted(problem.spot[1:] for problem in errors) == [(1, "Z"), (2, "B"), (3, "A")]


def test_a_fault_of_many_rows_is_capped_and_hides_no_rarer_one():
    errors = refusal(demand=DEMAND + "X,B,1\n" * 5000 + "Y,B,1\n").report.errors
    assert len(errors) == MAX_ALIKE + 1
    assert '"Y"' in str(errors[-2]) and "4,989 more" in str(errors[-1])


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        (
            {"terminals": TERMINALS + "D,,-46.6,-23.5"},
            "row 5, column lat: Latitude and longitude look swapped",
        ),
        ({"terminals": TERMINALS + "D,,23.5,-46.6"}, "minus sign"),
        (
            {"distances": "origin,destination,km\nA,B,119"},
            "row 2, column km: 119 km is far from the straight line",
        ),
        ({"distances": "origin,destination,km\nA,B,11990"}, "far from the straight line"),
        ({"distances": "origin,destination,km\nA,A,5"}, "to itself"),
        ({"demand": "origin,destination,peso\nA,B,12.5"}, "look like tonnes"),
        ({"demand": "origin,destination,peso\nA,B,110000"}, "look like monthly totals"),
        ({"options": {"days": 22}}, "look like one day's"),
        ({"demand": DEMAND + "Total,,9000"}, "the rows add up to 5,000 kg"),
        ({"demand": "origin,destination,peso,safra\nA,B,5000,1"}, 'not used: "safra"'),
        ({"fleet": "type,capacity_kg,cost_per_km\ntruck,12,1"}, "capacity looks like tonnes"),
        ({"fleet": "type,capacity_kg,cost_per_km\n"}, "no data"),
        ({"terminals": TERMINALS + "D,,,"}, 'No distance links terminal "D"'),
    ],
)
def test_doubts_are_warnings(tables, warning):
    assert warning in warnings_of(read(**tables))


def test_sound_data_gets_no_warning():
    assert warnings_of(read(distances="origin,destination,km\nA,B,1199\nA,B,1199\nA,A,0")) == ""
    assert warnings_of(read({"days": 22}, demand="origin,destination,peso\nA,B,110000")) == ""


def test_weights_can_be_declared_tonnes():
    assert loads(read({"tonnes": True}, demand="origin,destination,peso\nA,B,12.5")) == {("A", "B"): 12_500}


def test_a_load_with_no_distance_is_an_error():
    assert 'No distance is known from "A" to "B"' in str(refusal(terminals="id\nA\nB"))


@pytest.mark.parametrize("row", [",,700", "Total Express,B,700", "A,,700"])
def test_a_row_that_only_resembles_a_total_is_not_dropped(row):
    assert refusal(demand=f"{DEMAND}A,C,100\n{row}").report.errors[0].spot.row == 4


def test_a_column_that_is_not_recognised_can_be_picked():
    demand = "Relatório\nSaída;Chegada;Tonelagem (t)\nA;B;5\nB;C;6"
    header = refusal(demand=demand).report.headers["demand"]
    assert header.headings == ("Saída", "Chegada", "Tonelagem (t)")
    assert header.missing == ("origin", "destination", "weight_kg")
    picks = {"columns": {"demand": {"origin": 0, "destination": 1, "weight_kg": 2}}}
    assert loads(read(picks, demand=demand)) == {("A", "B"): 5000, ("B", "C"): 6000}


def test_two_columns_that_fit_alike_are_asked_about():
    assert "Several columns could be weight_kg" in str(refusal(demand="origem;destino;peso;Peso\nA;B;1;2"))


def test_a_count_of_packages_is_not_a_volume():
    assert read(demand="origem;destino;peso;volumes\nA;B;5000;40").network.demand().volume_m3.tolist() == [0]


def test_a_vehicle_type_may_be_called_total():
    fleet = "type,capacity_kg,cost_per_km\ntruck,12000,1\ncarreta,24000,1.4\nTotal,{}"
    assert read(fleet=fleet.format("30000,2")).network.fleet["Total"].capacity_kg == 30_000
    assert [len(read(fleet=fleet.format(total)).network.fleet.types) for total in ("36000,2.4", ",")] == [
        2,
        2,
    ]


def test_a_matrix_loses_no_column():
    assert "column C: This column has numbers but no heading" in str(refusal(demand=";A;;C\nA;;500;600"))
    assert 'row 1, column Z: There is no terminal "Z"' in str(refusal(demand=";Z;B;C\nA;400;500;600"))


def test_a_matrix_may_have_codes_and_names_down_its_side():
    assert loads(read(demand="código;nome;A;B\nA;Bauru;;5000")) == {("A", "B"): 5000}


def test_a_reading_that_rests_on_little_says_so():
    assert "read as tonnes" in warnings_of(read(demand="Em toneladas\norigem;destino;peso\nA;B;5"))
    assert '"1.500" was read as 1.5' in warnings_of(read(demand="origem;destino;peso\nA;B;1.500\nA;C;812.5"))
