"""What a TMS, a database or a BI tool puts among the shipments."""

import pytest

from hubnet_core.inputs import InputError, ReadOptions, read_files
from tests.inputs.support import TERMINALS, as_xlsx, cautions_of, freight, left_out, loads, read, refusal

HEADER = "Origem;Destino;Peso"


@pytest.mark.parametrize(
    ("heading", "good", "void"),
    [
        ("Status CT-e", "Não cancelado", "CANCELADA"),
        ("Situação SEFAZ", "100 - Autorizado", "Uso denegado"),
        ("cStat", "100", "101"),
        ("Cancelado?", "N", "S"),
        ("dt_cancelamento", "00/00/0000", "2025-03-17"),
        ("DataCancelamento", "30/12/1899", "17/03/2025"),
        ("Tipo do Documento", "NORMAL", "COMPLEMENTAR FRETE"),
    ],
)
def test_void_documents_are_left_out_whatever_is_wrong_with_them(heading, good, void):
    demand = f"{HEADER};{heading}\nA;B;812,5;{good}\nA;Z;1.500;{void}"
    reading = read(demand=demand)
    assert loads(reading) == {("A", "B"): 812.5}
    assert list(left_out(reading).values()) == [(1, 1500)]
    assert loads(read({"cancelled": "count"}, demand=demand.replace("Z", "B"))) == {("A", "B"): 2312.5}


def test_a_cancelled_invoice_is_still_freight_and_a_bare_c_is_asked_about():
    assert loads(read(demand=f"{HEADER};Status da fatura\nA;B;5000;Cancelada")) == {("A", "B"): 5000}
    demand = f"{HEADER};Status\nA;B;5000;C\nA;B;700;A"
    assert (loads(read(demand=demand)), read(demand=demand).report.questions) == (
        {("A", "B"): 5700},
        ["cancelled"],
    )
    assert loads(read({"cancelled": "skip"}, demand=demand)) == {("A", "B"): 700}


def test_a_file_of_nothing_but_cancelled_or_weightless_rows_is_refused():
    assert "All its rows were left out" in str(refusal(demand=f"{HEADER};Status\nA;B;5000;Cancelado"))
    assert "number is missing" in str(refusal(demand=f"{HEADER}\nA;B;"))


def test_a_document_that_is_listed_twice_is_a_caution():
    reading = read(demand=f"Nº CT-e;{HEADER}\n7;A;B;5000\n8;A;B;5000\n7;A;B;5000\n7;A;C;5000")
    assert "row 4, column Nº CT-e: 1 row repeats a document" in cautions_of(reading)


@pytest.mark.parametrize(
    "demand",
    [
        "Origem,Destino,Peso\n------,-------,----\nA,B,5000\nA,C,NULL\n\n"
        "(2 rows affected)\n\nCompletion time: 2025-03-01",
        "Lista\n-------------\n|Origem|Destino|Peso |\n|-----------|\n"
        "|A     |B      |5000|\n|*     |       |5000|\n-------------",
        f"{HEADER}\nA;B;5000\nPágina 1 de 2\nTRANSPORTES EXEMPLO LTDA\n"
        f"{HEADER}\nUsuário: ana;;\nTotal A;;5000",
        f"{HEADER}\nA;B;2000\nA;B;3000\n;;5000\nNenhum filtro aplicado",
        "Fretes[Origem],Fretes[Destino],SUM(Fretes[Peso])\nA,B,5000",
        "cd_filial_origem;cd_filial_destino;vl_peso_real\nA;B;5000",
        "Destino - Sigla;Origem - Sigla;Cidade Origem;Bruto Peso Kg\nB;A;Santos;5000",
        f"{HEADER};Obs\nA;B;2000;ok\nA;B;3000;frágil; urgente",
        "CT-e;Origem;Destino;Peso\n1;A;B;2000;\n2;A;B;1000\n3;A;B;2000",
    ],
)
def test_what_surrounds_the_shipments_does_no_harm(demand):
    assert loads(read(demand=demand)) == {("A", "B"): 5000}


def test_footers_below_terminals_and_fleet_are_notes():
    reading = read(
        terminals=f"{TERMINALS}\n(3 rows affected)",
        fleet="tipo;capacidade;custo\ntruck;9000;2\nFiltros aplicados: x",
    )
    assert (len(reading.network.terminals), reading.report.cautions) == (3, [])


def test_an_export_that_was_cut_short_is_a_caution():
    footer = "Exported data exceeded the allowed volume. Some data may have been omitted."
    assert "cut short" in cautions_of(read(demand=f"{HEADER}\nA;B;5000\n{footer}"))


@pytest.mark.parametrize(
    "demand",
    [
        "Origem;Destino;NF;Peso;Obs\nA;B;7;5000;\nA;B;8;9;700;",
        "Origem;Destino;Obs;Caixas;Peso;\nA;B;ok;4;5000;\nA;B;a; b;4;700",
        "Origem\tDestino\tObs\tPeso\tCliente\nA\tB\tok\t5000\tAna\nA\tB\tnf\t9\t700\tRui",
        "Origem,Destino,NF,Peso,Obs\nA,B,7,5000,\nA,B,8,9,700,",
    ],
)
def test_a_shifted_row_is_an_error_even_when_it_still_reads(demand):
    assert [error.spot.row for error in refusal(demand=demand).report.errors] == [3]


def several(files, **options):
    data = {name: text.encode() if isinstance(text, str) else text for name, text in files.items()}
    return read_files({"terminals.csv": TERMINALS.encode()} | data, ReadOptions(**options))


@pytest.mark.parametrize(
    ("first", "second", "months"),
    [
        ("demanda_2025-01", "demanda_2025-02", ["2025-01", "2025-02"]),
        ("Dezembro 2024", "Janeiro 2025", ["2024-12", "2025-01"]),
        ("cargas_jan25", "fev25", ["2025-01", "2025-02"]),
        ("202501", "202502", ["2025-01", "2025-02"]),
    ],
)
def test_a_file_per_month(first, second, months):
    reading = several({f"{second}.csv": f"{HEADER}\nA;B;7000", f"{first}.csv": f"{HEADER}\nA;B;5000"})
    assert list(freight(reading).items()) == [(months[0], {"A>B": 5000}), (months[1], {"A>B": 7000})]


@pytest.mark.parametrize(
    "sheet", [lambda kg: [HEADER.split(";"), ["A", "B", kg]], lambda kg: [["Origem", "B", "C"], ["A", kg]]]
)
def test_a_sheet_per_month_leaves_out_the_summary(sheet):
    book = as_xlsx({"Jan": sheet(5000), "Fev": sheet(7000), "Mar": sheet(0)[:1], "Resumo": sheet(12_000)})
    reading = several({"rede 2025.xlsx": book})
    assert freight(reading) == {"2025-01": {"A>B": 5000}, "2025-02": {"A>B": 7000}}


def test_dated_files_join_unless_one_repeats_another():
    def dated(*dates):
        return f"{HEADER};Data\n" + "".join(f"A;B;1000;{date}/2025\n" for date in dates)

    files = {"CSV1.csv": dated("13/03", "14/03"), "CSV2.csv": dated("17/03"), "CSV3.csv": dated("15/04")}
    assert several(files).dates == {"2025-03": (13, 14, 17), "2025-04": (15,)}
    with pytest.raises(InputError, match=r"CSV4\.csv: Both this and CSV1\.csv"):
        several(files | {"CSV4.csv": files["CSV1.csv"]})


def test_files_that_name_no_month_are_not_added_up_and_one_passed_over_is_a_caution():
    demand = f"{HEADER}\nA;B;5000"
    with pytest.raises(InputError, match="name each after its own month"):
        several({"demanda (1).csv": demand, "demanda (2).csv": demand})
    assert "demanda_fev.csv: It was not used" in cautions_of(
        several({"demanda.csv": demand, "demanda_fev.csv": demand})
    )
