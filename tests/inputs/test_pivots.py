"""Pivot tables: which way a matrix runs, headings in bands, and labels written once."""

import contextlib
import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hubnet_core.inputs import QUESTIONS, InputError
from tests.inputs.support import as_csv, as_xlsx, cautions_of, freight, left_out, read, refusal

TWO_MONTHS = {"01": {"A>B": 5000}, "02": {"A>B": 7000}}


@pytest.mark.parametrize(
    "demand",
    [
        "Origem;B;C\nA;5000;700",
        "De/Para;B;C\nA;5000;700",
        "Para \\ De;A;B\nB;5000;\nC;700;",
        "Soma de Peso;Origem\nDestino;A\nB;5000\nC;700",
        "Soma de Peso;Filial de origem;\nRótulos de Linha;A;Total Geral\nB;5000;5000\nC;700;700\n"
        "Total Geral;5700;5700",
        "Destino →;B;C\nA;5000;700",
        "Origem -> Destino;B;C\nA;5000;700",
        "Destino → Origem ↓;B;C\nA;5000;700",
        "Destino;B;C\nOrigem;;\nA;5000;700",
        "Origem;A;B\nDestino;;\nB;5000;\nC;700;",
        ";Destino;;;\n;B;;C;;Total Soma de Peso;Total Soma de Frete\n"
        "Origem;Soma de Peso;Soma de Frete;Soma de Peso;Soma de Frete;;\nA;5000;90;700;80;5700;170",
        ";Soma de Frete;;Soma de Peso;\nOrigem;B;C;B;C\nA;90;80;5000;700",
        "Destino;B;B;C;C\nOrigem;Frete;Peso (t);Frete;Peso (t)\nA;90;5;80;0,7",
        "Origem;Valores;B;C\nA;Soma de Peso (t);5;0,7\nA;Soma de Frete;90;80",
        "Origem;B;C;(vazio)\nA;5000;700;\n(vazio);;;",
        "Origem;Destino;Soma de Peso\nA;;5700\n;B;5000\n;C;700\nTotal Geral;;5700",
        "Origem;Destino;Sum of Peso (kg)\nA;B;5000\n;C;700\nA Total;;5700",
        "Origem;Destino;Peso\nTotal;;5700\nA;Total;5700\n;B;5000\n;C;700",
        "Origem;Destino;Cliente;Peso\nA;B;X;2000\n;;Y;3000\n;B Total;;5000\n;C;X;700",
        "Origem;Destino;Cliente;Peso\nA;;;5700\n;B;;5000\n;;X;2000\n;;Y;3000\n;C;;700\n;;X;700",
        "Origem;Destino;Cliente;Peso\nA;B;X;5000\nA;B;Total;5000\nA;C;X;700\nA;C;Total;700",
        "Origem;Destino;Cliente;Peso\nA;B;Total;5000\nA;C;X;700",
        "Destino;Origem;Total de Peso\nB;A;5000\nC;A;700",
        "Soma de Peso;;\nOrigem;Destino;Total\nA;B;5000\n;C;700\nA Total;;5700",
    ],
)
def test_a_pivot_that_says_what_it_holds_is_read(demand):
    reading = read(demand=demand)
    assert freight(reading) == {"": {"A>B": 5000, "A>C": 700}}
    assert "matrix_side" not in reading.report.questions


@pytest.mark.parametrize("corner", ["", "Rótulos de Linha", "Destino", "Cargas do Pará"])
def test_a_matrix_that_does_not_say_which_way_it_runs_is_asked_about(corner):
    demand = f"{corner};A;B\nC;5000;"
    assert read(demand=demand).report.questions == ["matrix_side"]
    assert freight(read({"matrix_side": "origin"}, demand=demand)) == {"": {"C>A": 5000}}
    assert freight(read({"matrix_side": "destination"}, demand=demand)) == {"": {"A>C": 5000}}


@pytest.mark.parametrize(
    "demand",
    [
        ";;jan;;fev;\nOrigem;Destino;Peso;Frete;Peso;Frete\nA;B;5000;90;7000;80",
        ";;Frete;;Peso;\nOrigem;Destino;jan;fev;jan;fev\nA;B;90;80;5000;7000",
        "Origem;Destino;jan;;fev;\n;;R$;t;R$;t\nA;B;90;5;80;7",
        "Origem;Destino;Peso;\n;;jan;fev\nA;B;5000;7000",
        "Origem;Destino;jan;jan;fev;fev\n;;Peso Cubado;Peso Real;Peso Cubado;Peso Real\nA;B;1;5000;2;7000",
        "Origem;Destino;Peso jan;Frete jan;Peso fev;Frete fev\nA;B;5000;90;7000;80",
        "Soma de Peso (t);;Mês;;\nOrigem;Destino;1;2;Total Geral\nA;B;5;7;12",
        ";;Trim1;;Trim1 Total\nOrigem;Destino;jan;fev;\nA;B;5000;7000;12000",
        ";jan;;fev;\nOrigem;B;C;B;C\nA;5000;;7000;",
        ";B;;C;\nOrigem;jan;fev;jan;fev\nA;5000;7000;;",
        "Mês;Origem;Destino;Peso\njan;A;B;5000\nfev;A;B;7000\n;;;12000",
        "Origem;Destino;Mês;Peso\nA;B;jan;5000\n;;fev;7000",
        "Origem;Destino;Mês;Peso\nA;B;jan;5000\nA;B;fev;7000\nA;B;Total;12000",
        "Origem;Destino;enero;febrero\nA;B;5000;7000\n;;;",
    ],
)
def test_each_month_gets_its_weight_and_no_other_measure(demand):
    assert freight(read(demand=demand)) == TWO_MONTHS


@pytest.mark.parametrize(
    "demand",
    [
        ";;jan;;fev;\nOrigem;Destino;Peso;m³;Peso;m³\nA;B;5000;20;7000;30",
        "Origem;Destino;jan (kg);jan (m3);fev (kg);fev (m3)\nA;B;5000;20;7000;30",
    ],
)
def test_a_volume_beside_each_weight_is_read(demand):
    reading = read(demand=demand)
    assert freight(reading) == TWO_MONTHS
    assert [month.volume_m3.sum() for month in reading.network.months.values()] == [20, 30]


def test_years_with_their_subtotals_above_the_months():
    demand = ";;2024;;2024 Total;2025;2025 Total\nOrigem;Destino;nov;dez;;jan;\nA;B;1;2;3;4;4"
    assert freight(read(demand=demand)) == {
        "2024-11": {"A>B": 1},
        "2024-12": {"A>B": 2},
        "2025-01": {"A>B": 4},
    }


@pytest.mark.parametrize(
    "top", ["Origem;Destino;jan;fev;jan;fev", ";;Previsto;;Realizado;\nOrigem;Destino;jan;fev;jan;fev"]
)
def test_months_that_nothing_tells_apart_are_named(top):
    assert 'more than one column: "jan", "fev"' in str(refusal(demand=f"{top}\nA;B;1;2;3;4"))


@pytest.mark.parametrize("heading", ["marso", "jan.1", "jan2"])
def test_a_column_of_amounts_that_is_passed_over_is_a_caution(heading):
    reading = read(demand=f"Origem;Destino;jan;fev;{heading}\nA;B;5000;7000;900")
    assert freight(reading) == TWO_MONTHS and f'"{heading}"' in cautions_of(reading)


@pytest.mark.parametrize(
    ("top", "month"),
    [
        ("Origem;Destino;12/03;13/03;14/03", "03"),
        ("Origem;Destino;12/mar;13/mar;14/mar", "03"),
        ("Origem;Destino;qua 12/03/2025;qui 13/03/2025;sex 14/03/2025", "2025-03"),
        ("Origem;Destino;Dia 12;Dia 13;Dia 14", ""),
        ("Origem;Destino;12;13;14", ""),
        (";;mar/25;;\nOrigem;Destino;12;13;14", "2025-03"),
    ],
)
def test_a_column_per_day_makes_one_month_with_its_dates(top, month):
    reading = read(demand=f"{top}\nA;B;1000;2000;3000")
    assert (freight(reading), reading.dates) == ({month: {"A>B": 6000}}, {month: (12, 13, 14)})


def test_a_gap_in_a_list_of_shipments_is_asked_about():
    demand = "Origem;Destino;Peso\nA;B;5000\nA;C;700\n;B;300"
    assert refusal(demand=demand).report.questions == ["blank_labels"]
    assert freight(read({"blank_labels": "above"}, demand=demand)) == {"": {"A>B": 5300, "A>C": 700}}
    assert left_out(read({"blank_labels": "skip"}, demand=demand)) == {
        "no origin, destination or month": (1, 300)
    }


def test_a_compact_pivot_is_told_how_to_be_saved():
    (error,) = refusal(demand="Rótulos de Linha;Soma de Peso\nA;5700\nB;5000\nC;700").report.errors
    assert "Tabular Form" in str(error)


def test_a_pivot_of_something_else_says_so():
    assert "Contagem de CT-e" in cautions_of(read(demand="Contagem de CT-e;Destino\nOrigem;B;C\nA;500;700"))


MONTHS = {"2024-01": ("2024", "jan"), "2024-12": ("2024", "dez"), "2025-01": ("2025", "jan")}
DEMANDS = st.dictionaries(
    st.tuples(st.sampled_from(list(MONTHS)), st.sampled_from("ABC"), st.sampled_from("ABC")),
    st.integers(1, 30_000),
    min_size=1,
    max_size=12,
)


def once(rows):
    """As a pivot table writes labels: only where they or one to their left change."""
    previous = ()
    for row in rows:
        same = sum(
            1 for _ in itertools.takewhile(lambda pair: pair[0] == pair[1], zip(row, previous, strict=False))
        )
        yield [""] * min(same, len(row) - 1) + list(row[min(same, len(row) - 1) :])
        previous = row


@st.composite
def layouts(draw):
    """Demand, and a table of it with each of its three fields down the side or across the top."""
    demand, names = draw(DEMANDS), ("Mês", "Origem", "Destino")
    order = draw(st.permutations(range(3)))
    split = draw(st.sampled_from([at for at in (1, 2, 3) if set(order[:at]) & {1, 2}]))
    side, top = order[:split], order[split:]
    write = once if draw(st.booleans()) else lambda rows: map(list, rows)
    measures = draw(st.sampled_from([["Soma de Peso"], ["Peso", "Frete"], ["Contagem de CT-e", "Peso (kg)"]]))
    rows, columns = (sorted({tuple(key[at] for at in part) for key in demand}) for part in (side, top))

    def amounts(row):
        for column, measure in itertools.product(columns, measures):
            fields = dict(zip(order, row + column, strict=True))
            kg = demand.get((fields[0], fields[1], fields[2]))
            yield "" if kg is None else kg if "Peso" in measure else 77

    def heading(column):
        return [
            text
            for at, value in zip(top, column, strict=True)
            for text in (MONTHS[value] if at == 0 else [value])
        ]

    shown = measures if len(measures) > 1 or not top else []
    headings = [
        (*heading(column), *measure) for column in columns for measure in [[each] for each in shown] or [[]]
    ]
    *upper, lowest = zip(*write(headings), strict=True)
    table = [[""] * split + list(band) for band in upper] + [[*(names[at] for at in side), *lowest]]
    if top and draw(st.booleans()):
        table.insert(0, ["" if shown else measures[0], *[""] * (split - 1), *(names[at] for at in top)])
    table += [[*labels, *amounts(row)] for row, labels in zip(rows, write(rows), strict=True)]
    if draw(st.booleans()):
        sums = (sum(cell or 0 for cell in column) for column in zip(*map(amounts, rows), strict=True))
        table.append(["Total Geral", *[""] * (split - 1), *sums])
    return demand, table


@settings(derandomize=True, deadline=None, database=None, max_examples=80)
@given(layouts(), st.sampled_from([";", ",", "xlsx"]))
def test_any_layout_gives_back_the_freight_or_a_question_whose_answer_does(layout, form):
    demand, table = layout
    data = as_xlsx({"demand": table}) if form == "xlsx" else as_csv(table, form)
    expected = {}
    for (month, origin, destination), kg in demand.items():
        expected.setdefault(month, {})[f"{origin}>{destination}"] = kg
    try:
        reading = read(demand=data)
        readings, questions = [freight(reading)], reading.report.questions
    except InputError as error:
        readings, questions = [], error.report.questions
    for name in questions if expected not in readings else ():
        for answer in QUESTIONS[name].answers:
            with contextlib.suppress(InputError):
                readings.append(freight(read({name: answer.value}, demand=data)))
    # One month over one weight cannot be told from a title, which names no month.
    assert expected in readings or (len(expected) == 1 and {"": next(iter(expected.values()))} in readings)
