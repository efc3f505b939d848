"""The worked example, saved in every way that planners do, is the same network and costs the same."""

import csv
import datetime
import unicodedata
from dataclasses import replace

import pytest

from hubnet_core.inputs import ReadOptions, read_files, read_network
from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.samples import load_sample
from hubnet_core.loading import solve_loads
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.search import Budget, Search
from tests.inputs.support import as_csv, as_xlsx, example

NUMBERS = ("weight_kg", "km", "lat", "lon")
BRAZILIAN = str.maketrans(",.", ".,")
PORTUGUESE = {
    **{
        "id": "Código",
        "name": "Cidade",
        "state": "UF",
        "lat": "Latitude",
        "lon": "Longitude",
        "hub": "É hub?",
    },
    **{"origin": "Origem", "destination": "Destino", "weight_kg": "Peso (kg)", "km": "Distância (km)"},
    **{"terminals": "Terminais", "demand": "Demanda", "distances": "Distâncias", "yes": "Sim", "no": "Não"},
}


def saved(tables=None, suffix="csv", **how):
    return {f"{name}.{suffix}": as_csv(rows, **how) for name, rows in (tables or example()).items()}


def each_table(change):
    return {name: change(rows) for name, rows in example().items()}


def each_cell(change):
    return each_table(lambda rows: [[change(cell) for cell in row] for row in rows])


def in_columns(columns, change, heading=None):
    def changed(rows):
        chosen = [name in columns for name in rows[0]]
        header = [heading or name if name in columns else name for name in rows[0]]
        body = [
            [change(cell) if at else cell for cell, at in zip(row, chosen, strict=True)] for row in rows[1:]
        ]
        return [header, *body]

    return each_table(changed)


def grouped(style):
    return in_columns(NUMBERS, lambda cell: f"{float(cell):,.4f}".translate(style))


def translated(tables):
    return {
        PORTUGUESE[name]: [[PORTUGUESE.get(cell, cell) for cell in row] for row in rows]
        for name, rows in tables.items()
    }


def with_demand(change):
    return example() | {"demand": change(example()["demand"])}


def matrix(rows, corner="", nothing=""):
    ids = [row[0] for row in example()["terminals"][1:]]
    amounts = {(origin, destination): amount for origin, destination, amount in rows[1:]}
    return [[corner, *ids], *([a, *(amounts.get((a, b), nothing) for b in ids)] for a in ids)]


def with_totals(rows):
    rows = [[*rows[0], "Total"], *([*row, sum(int(cell or 0) for cell in row[1:])] for row in rows[1:])]
    return [
        *rows,
        [
            "Total",
            *(sum(int(cell or 0) for cell in column) for column in list(zip(*rows[1:], strict=True))[1:]),
        ],
    ]


def shipments(rows):
    halves = [[number, a, b, int(kg) // 2, "Total Química"] for number, (a, b, kg) in enumerate(rows[1:] * 2)]
    return [["CT-e", "Filial de origem", "Filial de destino", "Peso bruto", "Cliente"], *halves]


def by_name(change):
    names = {row[0]: change(row[1]) for row in example()["terminals"]}
    return in_columns(("origin", "destination"), names.get)


def in_tonnes(heading):
    return in_columns(["weight_kg"], lambda kg: f"{int(kg) / 1000:.1f}".replace(".", ","), heading)


FORMS = {
    **{
        f"in {name}": saved(encoding=name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
    },
    "accents stored apart": saved(each_cell(lambda cell: unicodedata.normalize("NFD", cell))),
    "semicolons": saved(separator=";"),
    "tabs": saved(suffix="TSV", separator="\t"),
    "Excel's Unicode text": saved(suffix="txt", separator="\t", encoding="utf-16"),
    "a sep line": saved(separator=";", before="sep=;\r\n", encoding="utf-8-sig"),
    "old Mac line ends": saved(lineterminator="\r"),
    "all in quotes": saved(quoting=csv.QUOTE_ALL),
    "title rows": saved(separator=";", before="Relatório, janeiro, 2009\nFilial:;Contagem\n\n"),
    "empty rows and columns": saved(
        each_table(
            lambda rows: [["", row[0], "", *row[1:], ""] for full in rows for row in (full, [""] * len(full))]
        )
    ),
    "a totals row": saved(with_demand(lambda rows: [*rows, ["TOTAL GERAL", "", 156000]])),
    "a total with no label": saved(with_demand(lambda rows: [*rows, ["", "", 156000]])),
    "subtotals": saved(with_demand(lambda rows: [*rows[:2], ["PPY Total", "", 8000], *rows[2:]])),
    "totals and a footnote everywhere": saved(
        each_table(lambda rows: [*rows, ["Total"], ["Gerado em 01/02/2009"]])
    ),
    "a repeated header": saved(each_table(lambda rows: [*rows[:5], rows[0], *rows[5:]])),
    "stray spaces": saved(each_cell(lambda cell: f"\xa0{cell}  ")),
    "capitals": saved(each_table(lambda rows: [[name.upper() for name in rows[0]], *rows[1:]])),
    "columns reversed": saved(each_table(lambda rows: [row[::-1] for row in rows])),
    "Portuguese": saved(translated(grouped(BRAZILIAN)), separator=";", encoding="cp1252"),
    "names that say nothing": {f"export{at}.csv": as_csv(rows) for at, rows in enumerate(example().values())},
    "longer file names": saved(
        {f"{name} jan 2009 (1)": rows for name, rows in translated(example()).items()}
    ),
    "1.234,5": saved(grouped(BRAZILIAN), separator=";"),
    "1,234.5": saved(grouped({})),
    "1 234,5": saved(grouped(str.maketrans(",.", "\xa0,")), separator=";"),
    "tonnes in the heading": saved(in_tonnes("peso (t)"), separator=";"),
    "tonnes in a row of units": saved(
        example()
        | {"demand": [["origem", "destino", "peso"], ["", "", "t"], *in_tonnes("peso")["demand"][1:]]}
    ),
    "tonnes in each cell": saved(in_columns(["weight_kg"], lambda kg: f"{int(kg) // 1000} t")),
    "terminals by name": saved(by_name(str)),
    "names without accents": saved(by_name(lambda name: fold(name).upper())),
    "ids in lower case": saved(in_columns(("origin", "destination"), str.lower)),
    "towns for coordinates": saved(
        example() | {"terminals": [[*row[:3], row[5]] for row in example()["terminals"]]}
    ),
    "shipments": saved(with_demand(shipments)),
    "demand as a matrix": saved(with_demand(lambda rows: matrix(rows, "origem", 0))),
    "a matrix with totals": saved(with_demand(lambda rows: with_totals(matrix(rows))), separator=";"),
    "a matrix in tonnes": saved(
        example() | {"demand": [["Peso em toneladas"], *matrix(in_tonnes("peso")["demand"], "", "-")]},
        separator=";",
    ),
    "a matrix turned over": saved(
        with_demand(lambda rows: zip(*matrix(rows, "Destino \\ Origem"), strict=True))
    ),
    "distances as a matrix": saved(example() | {"distances": matrix(example()["distances"])}),
    "a workbook per table": {
        f"{name}.xlsx": as_xlsx({"Plan1": rows, "Plan2": []}) for name, rows in example().items()
    },
    "one workbook": {"rede.xlsx": as_xlsx(translated(example()), corner=(3, 2))},
    "a workbook of text": {"rede.xlsx": as_xlsx(grouped(BRAZILIAN), numbers=False)},
    "a workbook of matrices": {
        "rede.xlsx": as_xlsx(with_demand(matrix) | {"distances": matrix(example()["distances"])})
    },
}

MONTH_FORMS = {
    **{
        text: saved(
            with_demand(lambda rows, text=text: [[*rows[0], "Mês"], *([*row, text] for row in rows[1:])])
        )
        for text in ("2009-01", "01/2009", "jan/09", "janeiro", "31/01/2009")
    },
    "Excel dates": {
        "rede.xlsx": as_xlsx(
            with_demand(
                lambda rows: [[*rows[0], "Data"], *([*row, datetime.date(2009, 1, 2)] for row in rows[1:])]
            )
        )
    },
    "a column per month": saved(
        with_demand(
            lambda rows: [["origem", "destino", "jan/09", "fev/09"], *([*row, 7] for row in rows[1:])]
        )
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_network(form):
    assert replace(read_files(FORMS[form]).network, sales={}) == load_sample("worked_example")


@pytest.mark.parametrize("form", MONTH_FORMS)
def test_each_form_of_month_gives_the_clean_demand(form):
    network = read_files(MONTH_FORMS[form]).network
    month = "01" if form == "janeiro" else "2009-01"
    assert network.demand(month) == load_sample("worked_example").demand()


def test_thousands_points_alone_give_the_clean_network_once_the_mark_is_named():
    files = saved(
        in_columns(("weight_kg", "km"), lambda cell: f"{int(cell):,}".translate(BRAZILIAN)), separator=";"
    )
    assert read_files(files, ReadOptions(decimal="comma")).network == load_sample("worked_example")


def test_the_resaved_example_costs_its_optimum(tmp_path):
    """The forms above all give this same network, so one solve speaks for them."""
    for name, data in FORMS["Portuguese"].items():
        (tmp_path / name).write_bytes(data)
    network = read_network(tmp_path).network
    search = Search(Budget(iterations=20_000))
    plan = solve_loads(
        network, network.demand(), network.todays_hubs, LoadSettings(lanes="listed"), search, bound=False
    )
    assert plan.cost == pytest.approx(11_416)
