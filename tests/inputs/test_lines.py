"""Today's lines, and the clock's columns, as people write them."""

import io
from dataclasses import replace
from datetime import time, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hubnet_core.inputs import ReadOptions, read_files, read_network
from hubnet_core.inputs.spelling.times import parse_hours, parse_time, parse_weekdays
from hubnet_core.outputs.network_files import network_files, network_workbook
from hubnet_core.timetable import DAY, ScheduledLine, time_text, weekdays_text
from tests.inputs.support import DEMAND, TERMINALS, read, refusal, warnings_of

ABC = ScheduledLine("L01", ("A", "B", "C"), "truck")


def lines_of(text, name="linhas"):
    return read(**{name: text}).network.lines


def test_the_scheduled_carriers_sheet_is_the_one_of_its_plan(shared):
    folder = shared / "data" / "scheduled"
    network = read_network(folder / "september", ReadOptions(days=None)).network
    own = read_files({"lines.csv": (folder / "today_plan" / "lines.csv").read_bytes()}, onto=network).network
    assert tuple(line._replace(cost=None) for line in network.lines) == own.lines
    assert len(own.lines) == 62 and network.lines[12].cost == 4034.8 and network.rates == ()
    assert {terminal.times for terminal in network.terminals} == {(1200, 420, None)}


@pytest.mark.parametrize(
    "text",
    [
        "calls,type\nA > B > C,truck",
        "Percurso;Veículo\nA-B-C;TRUCK",
        "Itinerário;Tipo\nBauru → Vitória → Contagem;truck",
        "Trajeto;Veículo\nA x B x C;truck",
        "Origem;Paradas;Destino;Veículo\nA;B;C;truck",
        "Origem;Destino;Escalas;Veículo\nA;C;A / B / C;truck",
        "Origem;Parada 1;Parada 2;Destino;Veículo\nA;B;-;C;truck",
        "Origem;1ª parada;2ª parada;Veículo\nA;B;C;truck",
        "Origem;Destino 1;Destino 2;Destino 3;Veículo\nA;B;C;;truck",
        "Origem;Destino;Veículo\nA;B, C;truck",
        "Origem;Destino;Percurso;Veículo\nA;C;A > B > C;truck",
        "Malha de setembro\n\nOrigem;Via;Destino;Veículo\nA;Vitória;C;truck\nTotal;;;",
    ],
)
def test_calls_are_read_from_one_column_or_several(text):
    assert lines_of(text) == (ABC,)


def test_every_column_is_read():
    text = (
        "Rota;Origem;Paradas;Destino;Saída;Veículo;Qtd;Frequência;Valor da viagem (R$);Contrato fixo\n"
        "Sul;A;direto;B;22h30;carreta;2E+00;Seg/Qua/Sex;R$ 1.250,50;sim\nSul;B;;A;;carreta;;;;"
    )
    assert lines_of(text) == (
        ScheduledLine("Sul", ("A", "B"), "carreta", 2, 1350, (0, 2, 4), 1250.5, True),
        ScheduledLine("Sul (2)", ("B", "A"), "carreta"),
    )


def test_a_line_may_be_named_by_its_calls_and_have_a_column_for_each_weekday():
    (line,) = lines_of("Linha;Horário;Veículo;Seg;Ter;Qua;Qui;Sex;Sáb\nA - B;20:00;truck;x;;X;;;sim")
    assert (line.calls, line.weekdays) == (("A", "B"), (0, 2, 5))


@pytest.mark.parametrize("name", ["rates", "tarifas", "tabela de fretes", "planilha1"])
@pytest.mark.parametrize(("heading", "cell"), [("Paradas", "B"), ("Horário de saída", "20:00")])
def test_a_table_with_stops_or_times_is_never_taken_for_prices(name, heading, cell):
    network = read(**{name: f"Origem;Destino;{heading};Veículo;Valor\nA;C;{cell};truck;900"}).network
    assert network.rates == () and network.lines[0].cost == 900
    reading = read(**{name: f"Origem;Destino;{heading};truck;carreta\nA;C;{cell};900;1200"})
    assert reading.network.rates == reading.network.lines == () and "vehicle type" in warnings_of(reading)


@pytest.mark.parametrize(("heading", "cell"), [("Via", "Dutra"), ("Dias", "2"), ("Trajeto", "A x C")])
def test_prices_may_name_a_road_or_the_days_on_it(heading, cell):
    network = read(tarifas=f"Origem;Destino;{heading};Veículo;Valor\nA;C;{cell};truck;900").network
    assert network.lines == () and network.rates[0].cost == 900


def test_shipments_with_times_and_distances_named_lines_stay_what_they_are():
    reading = read(
        demand="origem;destino;peso;saída;veículo\nA;B;70;20:00;truck", linhas="origem;destino;km\nA;B;1000"
    )
    assert reading.network.lines == () and reading.network.km[0, 1] == 1000


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("L2;A;Baurú X;C;truck;;;", ("row 3", "Paradas", "no terminal")),
        ("L2;A;B, Z;C;truck;;;", ("row 3", 'no terminal "Z"')),
        ("L2;A;;C;bitrem;;;", ("row 3", 'no type "bitrem"')),
        ("L2;A;B;;truck;;;", ("row 3", "Destino", "missing")),
        ("L2;A;B;A;truck;;;", ("row 3", "its way back a row of its own")),
        ("L2;A;;C;truck;20:00 / 22:00;;", ("row 3", "one time of day")),
        ("L2;A;;C;truck;;3x por semana;", ("row 3", "which weekdays")),
        ("L2;A;;C;truck;;;0", ("row 3", "from 1 to")),
        ("L2;A;;C;truck;;;1,5", ("row 3", "whole number")),
        ("L1;B;;C;truck;;;", ("row 3", "a row for each leg")),
    ],
)
def test_a_fault_is_named_with_its_row(row, words):
    error = str(
        refusal(linhas=f"Linha;Origem;Paradas;Destino;Veículo;Saída;Dias;Qtd\nL1;A;;B;truck;;;\n{row}")
    )
    assert all(word in error for word in words), error


def test_what_could_change_the_cost_is_never_passed_over_in_silence():
    assert "seem to hold stops" in str(
        refusal(linhas="Origem;Paradas no caminho;Destino;Veículo\nA;B;C;truck")
    )
    assert "disagree" in str(refusal(linhas="Origem;Destino;Percurso;Veículo\nA;C;A > B;truck"))
    for heading, cell, words in (
        ("Situação", "inativa", "Situação"),
        ("Valor", "99000", "one run"),
        ("Dias", "Diária", "Friday"),
    ):
        assert words in warnings_of(read(linhas=f"Origem;Destino;Veículo;{heading}\nA;B;truck;{cell}"))


@pytest.mark.parametrize(
    ("minutes", "texts"),
    [
        (
            1350,
            "22:30|22h30|22h30min|22:30h|22:30:00|22.30|2230|10:30 PM|0,9375|1899-12-30 22:30:00|às 22:30",
        ),
        (0, "0:00|24:00|0h|12:00 AM|meia-noite|0|23:59:59"),
        (420, "7|07h|7 hs|700|0700|7am|0.291666666666667"),
        (None, "25:00|20,5|20:60|noite|20-22h|13 pm|0.30|2026-09-01|-1"),
    ],
)
def test_times_of_day(minutes, texts):
    assert {text: parse_time(text) for text in texts.split("|")} == dict.fromkeys(texts.split("|"), minutes)


@pytest.mark.parametrize(
    ("hours", "texts"),
    [
        (2.5, "2,5|2.5 h|2:30|02:30:00|2h30|2h 30min|150 min|2 horas e 30 minutos"),
        (26.5, "26:30|1 day, 2:30:00|1900-01-01 02:30:00"),
        (None, "2 dias|2-3|-1|1.500 min|duas"),
    ],
)
def test_hours(hours, texts):
    assert {text: parse_hours(text) for text in texts.split("|")} == dict.fromkeys(texts.split("|"), hours)


@pytest.mark.parametrize(
    ("days", "texts"),
    [
        ((0, 1, 2, 3, 4), "|Seg a Sex|seg-sex|2ª a 6ª|De segunda-feira a sexta-feira|Mon to Fri|Dias úteis"),
        (
            (0, 2, 4),
            "Seg/Qua/Sex|seg-qua-sex|2ª, 4ª e 6ª|mon wed fri|Às segundas, quartas e sextas|Seg. Qua. Sex.",
        ),
        ((0, 1, 2, 3, 6), "Dom a Qui|Seg-Qui, Dom|Todos os dias exceto sex e sáb"),
        ((0, 1, 2, 3, 4, 5), "Seg à Sáb|Diária, exceto domingo|Seg a Sex + Sáb"),
        (None, "3x|1 3 5|STQQS|Seg a|quinzenal|exceto"),
    ],
)
def test_weekdays(days, texts):
    assert {text: parse_weekdays(text) for text in texts.split("|")} == dict.fromkeys(texts.split("|"), days)


@given(st.integers(0, DAY - 1), st.sets(st.integers(0, 6), min_size=1))
def test_what_is_written_reads_back(minutes, days):
    assert parse_time(time_text(minutes)) == minutes
    assert parse_weekdays(weekdays_text(tuple(sorted(days)))) == tuple(sorted(days))


def test_a_workbooks_cells_of_times_and_durations_are_read():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Linhas"
    for row in (
        ("Origem", "Destino", "Veículo", "Saída"),
        *(("A", "B", "truck", at) for at in (time(22, 30), time(0), 0.9375)),
    ):
        book.active.append(row)
    distances = book.create_sheet("Distâncias")
    for row in (
        ("Origem", "Destino", "Km", "Tempo de viagem"),
        ("A", "B", 1000, time(15, 30)),
        ("B", "C", 1500, timedelta(hours=26)),
    ):
        distances.append(row)
    book.save(data)
    files = {
        "terminals.csv": TERMINALS.encode(),
        "demand.csv": DEMAND.encode(),
        "malha.xlsx": data.getvalue(),
    }
    network = read_files(files).network
    assert [line.departs for line in network.lines] == [1350, 0, 1350]
    assert (network.hours[0, 1], network.hours[1, 2]) == (15.5, 26)


def test_the_clocks_columns_are_errors_under_their_own_names_and_warnings_under_others():
    terminals = "id,lat,lon,{}\nA,-22,-49,{}\nB,-20,-40,"
    assert (
        read(terminals=terminals.format("Tempo de triagem (min)", "90")).network.terminals[0].sort_hours
        == 1.5
    )
    assert "one time of day" in str(refusal(terminals=terminals.format("ready", "tarde")))
    assert "not used" in warnings_of(read(terminals=terminals.format("Corte", "tarde")))
    assert "early morning" in warnings_of(read(terminals=terminals.format("Corte", "01:00")))
    lead_times = read(distances="origem,destino,km,horas\nA,B,1000,72")
    assert lead_times.network.hours is None and "14 km/h" in warnings_of(lead_times)


def test_lines_times_and_hours_survive_export_and_later_uploads():
    network = read(linhas="calls,type,departs,cost,keep\nA > B > C,truck,00:05,1234.567,yes").network
    hours = np.full((3, 3), np.nan)
    hours[0, 1] = 15.125
    first = replace(network.terminals[0], ready=1170, arrive_by=0, sort_hours=0.0)
    network = replace(
        read_files(network_files(network) | {"distances.csv": b"origin,destination,km\nA,B,1100"}).network,
        hours=hours,
        terminals=(first, *network.terminals[1:]),
    )
    for files in (
        network_files(network, "br"),
        network_files(network),
        {"all.xlsx": network_workbook(network)},
    ):
        assert read_files(files).network == network
    grown = read_files({"terminals.csv": f"{TERMINALS}D,Santos,-23.9,-46.3".encode()}, onto=network).network
    assert grown.lines == network.lines and grown.hours[0, 1] == 15.125 and np.isnan(grown.hours[3]).all()
