"""Small inputs modelled on what carriers' systems export."""

import json
from pathlib import Path

import pytest

from hubnet_core.cli import main
from hubnet_core.inputs import InputError, ReadOptions, read_network
from hubnet_core.inputs.km.distances import pairs_by_source
from hubnet_core.network import KmSource
from hubnet_core.studies.monthly.earlier import read_earlier_folder
from tests.inputs.support import cautions_of, freight, km, left_out

CASES = {int(path.name[:2]): path for path in (Path(__file__).parent / "planner_files").iterdir()}
THREE_LOADS = {"SAO>BAU": 8000, "SAO>CWB": 5000, "BHZ>CWB": 3000}


def case(number, **options):
    return read_network(CASES[number], ReadOptions(**{"days": None} | options))


def refused(number):
    with pytest.raises(InputError) as caught:
        case(number)
    return caught.value.report


@pytest.mark.parametrize(
    ("number", "expected", "caution"),
    [
        (1, {"": THREE_LOADS}, ""),
        (
            2,
            {
                m: {"SAO>BAU": kg}
                for m, kg in {"2024-01": 8000, "2024-02": 7000, "2025-01": 6000, "2025-02": 5000}.items()
            },
            "",
        ),
        (7, {"": {"SAO>BAU": 3000, "SAO>CWB": 2000}}, "count of boxes and not used: 7 kg/m3"),
        (10, {"": {"SAO>BAU": 8000}}, 'document was left out. The first says "Cancelado"'),
        (11, {"": THREE_LOADS}, "row 4: 1 hidden or filtered row was counted"),
        (12, {"": {"SAO>BAU": 180_000, "SAO>CWB": 95_000}}, "read as tonnes"),
        (20, {"2025-03": {"SAO>BAU": 1250.5, "SAO>CWB": 800}}, "1 cancelled"),
        (21, {"": {"SAO>BAU": 80, "SAO>CWB": 152.76, "BHZ>CWB": 576}}, "2 rows with no weight were left out"),
        (24, {"": THREE_LOADS}, "row 3, column Origem: Empty labels in"),
        (26, {"": {"SAO>BAU": 8000, "SAO>CWB": 5000}}, ""),
        (27, {"01": THREE_LOADS, "02": {"SAO>BAU": 7000}}, ""),
        (29, {"": {"1>2": 8000}}, ""),
        (33, {"": {"A>B": 3000}}, ""),
        (44, {"2025-03": {"SAO>BAU": 3000, "SAO>CWB": 600}}, "volume is far too large for the weight"),
        (45, {"2025-03": {"SAO>CAC": 4000}}, "a leg of another CT-e's cargo): 1, with 4.0 t"),
        (50, {"2025-03": {"SAO>BAU": 7500, "SAO>CWB": 5000, "SAO>CAC": 1200}}, "unit code (cUnid)"),
        (56, {"": {"SAO>BAU": 900, "SAO>CWB": 6000}}, '"Lapa/PR" another terminal. No freight names it'),
        (57, {"": {"SAO>BAU": 1000}}, ""),
    ],
)
def test_the_freight_is_right_with_at_most_one_caution(number, expected, caution):
    reading = case(number)
    assert freight(reading) == expected
    assert caution in cautions_of(reading) and len(reading.report.cautions) == bool(caution)


@pytest.mark.parametrize(
    ("number", "expected", "caution"),
    [
        (15, (329.4126, 408.1203), "read as metres"),
        (19, (330, 408), "3 distances of 0 were"),
        (22, (329, 408), "2 distances were left out"),
        (31, (329, 408), "order of the columns"),
    ],
)
def test_the_distances_are_right_with_one_caution(number, expected, caution):
    reading = case(number)
    assert (km(reading, "SAO", "BAU"), km(reading, "SAO", "CWB")) == expected
    assert caution in cautions_of(reading) and len(reading.report.cautions) == 1


@pytest.mark.parametrize(
    ("number", "expected", "cautions"),
    [
        (
            41,
            {"BAU": 1, "CWB": 2},
            ['1 promise was left out for naming places other than the terminals: "Cascavel/CE"'],
        ),
        (43, {"BAU": 1, "CWB": 2, "CAC": 2}, ["read as hours", '"36" is 1.5 days, and was taken as 2']),
        (48, {"BAU": 1, "CWB": 2}, ["km were not used as distances"]),
        (51, {"BAU": 2, "CWB": 3}, ["the terminal's own town was taken"]),
        (52, {"BAU": 2, "CWB": 3, "CAC": 6}, []),
    ],
)
def test_the_promises_are_right(number, expected, cautions):
    reading = case(number)
    assert reading.network.promises == tuple(sorted(("SAO", *each) for each in expected.items()))
    assert all(text in str(said) for text, said in zip(cautions, reading.report.cautions, strict=True))


def test_codes_over_a_matrix_are_no_months():
    ((month, loads),) = freight(case(40)).items()
    assert (month, len(loads), sum(loads.values()), loads["1>35"]) == ("", 12, 35_000, 3000)


def test_only_the_volume_that_can_be_freight_counts():
    assert case(44).network.demand().volume_m3.sum() == 12


def test_whole_paths_give_next_stops():
    expected = [("BAU", "CAC", "SAO"), ("BAU", "CWB", "SAO"), ("SAO", "CAC", "CWB")]
    assert [row[:3] for row in case(47).network.routing] == expected


def test_postal_codes_are_said_not_to_be_read_under_any_heading():
    (error,) = refused(54).errors
    assert "(CEP) are not read" in str(error) and "Give the town" in str(error)
    with pytest.raises(InputError, match=r'\(CEP\) are not read: "01310-100"') as caught:
        case(54, columns={"demand": {"origin": 0, "destination": 1}})
    assert not caught.value.report.unknown_terminals


def test_a_matrix_with_no_row_labels_lists_every_pair():
    assert pairs_by_source(case(31).network)[KmSource.LISTED] == 6


def test_boxes_are_no_volume_unless_the_planner_says_so():
    assert case(7).network.demand().volume_m3.sum() == 0
    assert case(7, volume_unit="m3").network.demand().volume_m3.sum() == 730


def test_hidden_rows_can_be_left_out():
    reading = case(11, hidden_rows="skip")
    assert freight(reading) == {"": {"SAO>BAU": 8000, "SAO>CWB": 5000}}
    assert left_out(reading) == {"hidden": (1, 3000)}


def test_daily_weights_stay_daily_over_any_days():
    assert case(13, days=22).network.demand(days=22).weight_kg.sum() == 38_000
    assert case(13).period == "day" and case(13).network.demand().weight_kg.sum() == 38_000


def test_a_separator_inside_text_is_the_one_error():
    assert [problem.spot for problem in refused(16).errors] == [("demanda.csv", 3, "")]


def test_a_row_number_that_contradicts_the_code_is_asked_about():
    assert refused(17).questions == ["id_column"]
    network = case(17, id_column="right").network
    ends = network.demand().origin[0], network.demand().destination[0]
    assert [network.terminals[at].name for at in ends] == ["São Paulo", "Bauru"]


def test_short_dates_are_asked_about():
    assert refused(18).questions == ["short_dates"]
    reading = case(18, short_dates="days")
    assert (freight(reading), reading.dates) == ({"03": {"SAO>BAU": 21_000}}, {"03": (3, 4, 5)})


def test_an_ssw_report_is_read_under_its_own_suffix_and_tallied(tmp_path):
    for path in CASES[20].iterdir():
        (tmp_path / path.name.replace("1.csv", "1.sswweb")).write_bytes(path.read_bytes())
    reading = read_network(tmp_path)
    assert reading.network == case(20).network
    assert reading.network.demand().volume_m3.sum() == pytest.approx(6.1)
    assert reading.report.tallies["demand"].read == (2, 2050.5)
    assert left_out(reading) == {"a total, a note or a repeated header": (1, None), "cancelled": (1, 5000)}
    closing, cancelled = reading.report.left_out_rows()
    assert (closing.file, closing.row, closing.cells) == ("CSV00001.sswweb", 6, ("9",))
    assert (cancelled.row, cancelled.cells[1]) == (5, "SAO000103-7")


def test_a_monthly_fixed_cost_is_divided_by_the_days():
    assert [terminal.fixed_cost for terminal in case(35, days=22).network.terminals] == [
        3000,
        2000,
        2000,
        2000,
    ]


def test_a_plan_that_excel_saved_keeps_its_paths():
    earlier = read_earlier_folder(CASES[36] / "previous")
    assert dict(earlier.paths) == {
        ("1-2", "MAR1", 1): ("1-2", "MAR1"),
        ("001", "MAR1", 1): ("001", "1-2", "MAR1"),
    }


def test_the_command_tells_cautions_then_notes_then_the_tally(tmp_path, capsys):
    assert main(["hubs", str(CASES[20]), "--out", str(tmp_path), "--days", "2", "--iterations", "10"]) == 0
    lines = capsys.readouterr().err.splitlines()
    assert [line.split(":")[0] for line in lines[:3]] == ["warning", "note", "note"]
    assert {"Demand, read: 2 rows, 2.05 t.", "Demand, left out (cancelled): 1 row, 5.00 t."} <= set(lines)


@pytest.mark.parametrize(
    ("number", "flags", "fixed_cost"),
    [
        (35, "--days 20 --open SAO", 3300),
        (35, "--open SAO", 3000),
        (17, "--id-column right", 500),
        (43, "--promise-unit days", 500),
        (17, "--column terminals.id=B", 500),
        (18, "--short-dates days --days auto", 500),
    ],
)
def test_flags_settle_the_reading(number, flags, fixed_cost, tmp_path):
    command = ["hubs", str(CASES[number]), "--out", str(tmp_path), "--hub-count", "1", "--iterations", "10"]
    assert main([*command, *flags.split()]) == 0
    assert json.loads((tmp_path / "summary.json").read_text())["hubs"]["fixed_cost"] == fixed_cost


@pytest.mark.parametrize(
    ("pick", "message"), [("demand.weight_kg=Z", "Check its letter"), ("demand.kg=C", "Choose one")]
)
def test_a_column_that_is_not_there_is_refused(pick, message, tmp_path, capsys):
    assert main(["hubs", str(CASES[10]), "--out", str(tmp_path), "--column", pick]) == 2
    assert message in capsys.readouterr().err
