"""The workbook and the CSV files for people."""

import io
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.language import Translator
from hubnet_core.outputs.export import scenario_files
from hubnet_core.outputs.for_people import readable
from hubnet_core.outputs.for_people.readable_tables import LISTINGS
from hubnet_core.outputs.names import alphabetical
from hubnet_core.scenario import Scenario
from tests.outputs.support import KM, csv_rows, november, planned, planned_on
from tests.support import make_network

EN, PT = Translator(), Translator("pt")


def opened(scenario, t=EN):
    return openpyxl.load_workbook(io.BytesIO(readable.workbook(scenario, t)))


def rows_of(sheet):
    return [[value for value in row if value not in (None, "")] for row in sheet.values]


def test_the_workbook_opens_on_the_conclusion_and_the_month_before():
    book = opened(november(), PT)
    assert book.active.title == "Resumo"
    rows = rows_of(book.active)
    assert rows[3][0].startswith("O plano leva 40,0 t por dia por 2.102, ou 52,55 por tonelada")
    assert ["Outubro de 2026", "Novembro de 2026", "Diferença", "Diferença (%)"] in rows
    assert ["Total (unid./dia)", 1972, 2102, 130, 0.066] in rows
    assert ["Custo por tonelada (unid.)", 44.82, 52.55, 7.73, 0.173] in rows
    assert ["Premissas"] in rows


def test_tables_hold_real_numbers_and_are_set_up_to_filter_and_print():
    sheet = opened(planned(), PT)["Veículos por linha"]
    assert [(cell.value, cell.number_format) for cell in sheet[3]] == [
        *(("Bauru", "@"), ("Cotia", "@"), (200, "#,##0"), (1, "#,##0"), (0, "#,##0")),
        *((11_000, "#,##0"), (0.92, "0%"), (200, "#,##0.00")),
    ]
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet.print_title_rows) == ("A2", "A1:H4", "$1:$1")


def test_users_text_stays_text():
    names = ("=1+1", "001", "<r>x</r>", "http://a.b")
    scenario = replace(november(names=names), name="=2+2")
    book = opened(scenario)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert not any(cell.hyperlink for cell in cells)
    assert {*names, "=2+2"} <= {cell.value for cell in cells}
    assert csv_rows(readable.csv_files(scenario, EN)["new_loads.csv"])[1][0] == "'=1+1"


def test_each_kind_of_change_is_a_table_of_its_own():
    files = readable.csv_files(november(), PT, "br")
    assert csv_rows(files["cargas_com_nova_rota.csv"], ";") == [
        ["Origem", "Destino", "Parte", "Peso (kg)", "Rota anterior", "Nova rota"],
        ["Assis", "Cotia", "1", "5000", "Assis → Bauru → Cotia", "Assis → Cotia"],
    ]
    assert csv_rows(files["cargas_novas.csv"], ";")[1:] == [
        ["Assis", "Duque", "1", "2000", "Assis → Cotia → Duque"]
    ]
    assert csv_rows(files["cargas_encerradas.csv"], ";")[1:] == [["Bauru", "Cotia", "1", "Bauru → Cotia"]]
    assert csv_rows(files["mudancas_de_veiculos.csv"], ";")[1:] == [
        ["Assis", "Cotia", "truck", "0", "1", "1"],
        ["Bauru", "Cotia", "truck", "1", "0", "-1"],
        ["Cotia", "Duque", "truck", "0", "1", "1"],
    ]
    assert "cargas_novas.csv" not in readable.csv_files(planned(), PT, "br")


def test_rows_are_in_the_order_of_their_names_and_not_of_their_ids():
    files = readable.csv_files(planned(names=("Zé Doca", "Érico", "duque", "Assis")), EN)
    assert [row[0] for row in csv_rows(files["vehicles_by_lane.csv"])[1:]] == ["duque", "Érico", "Zé Doca"]
    assert sorted(["10", "B", "2", "A 10", "A 9"], key=alphabetical) == ["2", "10", "A 9", "A 10", "B"]


@pytest.mark.parametrize("t", [EN, PT])
def test_every_title_can_name_a_sheet(t):
    titles = {t(listing.title) for listing in LISTINGS.values()}
    assert len(titles) == len(LISTINGS) and max(map(len, titles)) <= 31


def test_made_up_demand_is_labelled_on_every_sheet_and_beside_the_tables():
    scenario = replace(planned(), made_up=True)
    book = opened(scenario)
    assert rows_of(book.active)[2][0].startswith("Made-up demand")
    assert all(sheet.oddFooter.left.text.startswith("Made-up demand") for sheet in book)
    assert csv_rows(readable.csv_files(scenario, EN)["assumptions.csv"])[1][0].startswith("Made-up demand")


def test_a_hub_plan_alone_and_a_plan_with_no_vehicle_are_exported():
    assert opened(replace(planned(), load_plan=None)).sheetnames == [
        "Summary",
        "Hub of each terminal",
        "Tonnes per hub",
    ]
    local = planned_on(Scenario(make_network(KM, [("A", "A", 5)])), ("B",), {})
    files = scenario_files(replace(local, earlier=planned().as_earlier()), xlsx=True, report=True)
    assert b"The plan carries no weight, and costs 500 a day." in files["hubnet_report.html"]
    assert len(csv_rows(files["for_reading/ended_loads.csv"])) == 1 + 5


@pytest.mark.parametrize("export", [readable.workbook, readable.csv_files])
def test_what_is_out_of_date_or_broken_is_refused(export):
    scenario = planned()
    broken = scenario.with_load_plan(replace(scenario.load_plan, trips=scenario.load_plan.trips[1:]))
    for case, reason in ((scenario.with_settings(days=22), "no longer match"), (broken, "not valid")):
        with pytest.raises(HubnetError, match=reason):
            export(case, EN)


def test_any_table_downloads_as_it_is_shown():
    frame = pd.DataFrame({"month": ["2026-10"], "closed": ["B"], "tonnes": [104.41675], "fill": [0.876]})
    content = readable.table_csv(frame, planned().network, PT, "br", {"closed": "Fechado"}, ["closed"])
    assert csv_rows(content, ";") == [
        ["Mês", "Fechado", "Carga (t/dia)", "Ocupação (%)"],
        ["outubro de 2026", "Bauru", "104,4", "88"],
    ]
