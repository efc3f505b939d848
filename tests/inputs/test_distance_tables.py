"""Distance tables as they are found: wider than the network, with gaps, and half filled."""

import pytest

from hubnet_core.network import KmSource
from tests.inputs.support import cautions_of, km, left_out, read, refusal


@pytest.mark.parametrize(
    "distances",
    [
        ";Natal;Recife;Belém;Bauru;Vitória\nNatal;0;297;2108;2900;1800\nBauru;2900;2700;2600;0;1199",
        "Cidade;UF;Natal;Bauru;Vitória\nBauru;SP;2900;0;1199",
        "Origem;Natal;Recife;Vitória\nBauru;2900;2700;1199",
        ";A;B;C\nA;x;1199;n/d\nB;1199;x;?\nC;#N/D;9999;x",
        "origem;destino;km\nA;B;1199\nA;C;\nB;C;sem rota",
        ";A;B;C\nA;0;1199;0\nB;1199;0;0\nC;0;0;0",
        "A;B;C\n0;1199;\n;0;\n;;0",
        "A B C\nA 0 1199 -\nB 1199 0 -\nC - - 0".replace(" ", "\t"),
    ],
)
def test_what_is_listed_is_read_and_the_rest_is_estimated(distances):
    reading = read(distances=distances)
    assert (km(reading, "A", "B"), km(reading, "B", "A")) == (1199, 1199)
    assert reading.network.km_source[2, :2].tolist() == [KmSource.STRAIGHT_LINE] * 2


def test_rows_are_tallied_by_reason():
    reading = read(distances="origem;destino;km\nA;B;1199\nA;C;?\nA;Natal;2900")
    assert reading.report.tallies["distances"].rows == 1
    assert left_out(reading, "distances") == {"no distance": (1, None), "not between terminals": (1, None)}
    assert '"Natal"' in cautions_of(reading)


def test_a_table_of_none_but_other_places_is_an_error():
    assert 'no terminal "Natal"' in str(refusal(distances="origem;destino;km\nNatal;Recife;297"))


def test_one_zero_stays_unless_the_planner_says_it_is_unknown():
    distances = "origem;destino;km\nA;B;0\nB;A;1199"
    assert (km(read(distances=distances), "A", "B"), read(distances=distances).report.questions) == (
        0,
        ["zero_km"],
    )
    assert km(read({"zero_km": "unknown"}, distances=distances), "A", "B") == 1199
    assert km(read({"zero_km": "zero"}, distances=";A;B\nA;0;0\nB;1199;0"), "A", "B") == 0


def test_a_matrix_with_no_labels_must_be_square():
    assert "no names down its side" in str(refusal(distances="A;B;C\n0;1199;765\n1199;0;520"))


def test_a_shortest_path_may_run_over_a_distance_of_zero():
    reading = read(terminals="id\nA\nB\nC", distances="origem;destino;km\nA;C;0\nC;B;520")
    assert km(reading, "A", "B") == 520
