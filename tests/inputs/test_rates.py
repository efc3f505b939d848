"""Contracted prices in each of their forms, and the fleet's other prices."""

import io

import pytest
import xlsxwriter

from hubnet_core.inputs import InputError, antt, read_files
from hubnet_core.inputs.spelling.type_names import with_fleet
from hubnet_core.network import ContractedPrice
from hubnet_core.outputs.files import xlsx_bytes
from hubnet_core.outputs.network_files import network_files, network_workbook, rates_form
from tests.inputs.support import DEMAND, TERMINALS, read, refusal, warnings_of

FLEET = "type,capacity_kg,cost_per_km\nTruck,12000,5.2\nCarreta,25000,7.4\n"
LIST = "origin,destination,type,cost\nA,B,Truck,5200.5\nA,B,Carreta,7900\nB,C,Carreta,3800\n"
RATES = (
    ContractedPrice("A", "B", "Carreta", 7900),
    ContractedPrice("A", "B", "Truck", 5200.5),
    ContractedPrice("B", "C", "Carreta", 3800),
)
FORMS = {
    "a list": {"rates": LIST},
    "found by its headings": {"planilha1": LIST},
    "found by its headings, though named for the terminals": {"fretes entre filiais": LIST},
    "with small words and a capacity in its headings": {
        "tarifas": "Origem;Destino;Preço do truck 12t;Carreta (reais)\nA;B;5200,5;7900\nB;C;;3800\n"
    },
    "in Portuguese, with a title, km and a total": {
        "Tabela de fretes 2026": "Fretes contratados\n\nOrigem;Destino;Km;Tipo de veículo;Valor (R$)\n"
        "Bauru;Vitoria;1100;TRUCK;R$ 5.200,50\nBauru;Vitoria;1100;carreta;R$ 7.900,00\n"
        "Vitoria;Contagem;520;carreta;R$ 3.800,00\nTotal;;;;R$ 16.900,50\n"
    },
    "a column for each type": {
        "tarifas": "Origem;Destino;Frete truck (R$);Carreta\nA;B;5200,5;7900\nB;C;-;3800\nC;A;;sob consulta\n"
    },
    "a matrix for each type": {
        "rates_truck": "origin/destination,A,B,C\nA,,5200.5,\nB,,,\n",
        "rates_carreta": "origin/destination,A,B,C\nA,0,7900,0\nB,0,0,3800\n",
    },
    "one matrix with a column of types": {
        "rates": "type,origin,A,B,C\nTruck,A,,5200.5,\nCarreta,A,,7900,\nCarreta,B,,,3800\n"
    },
    "named like another table too, with days beside the prices": {
        "Tabela de frete cargas": "Origem,Destino,Frete truck,Prazo truck,Frete carreta\n"
        "A,B,5200.5,2,7900\nB,C,,,3800\n"
    },
    "the other way round": {
        "rates": "destination/origin,type,A,B\nB,Truck,5200.5,\nB,Carreta,7900,\nC,Carreta,,3800\n"
    },
    "with repeats and other places": {
        "rates": LIST + "A,B,Truck,5200.5\nA,Manaus,Truck,20000\nA,A,Truck,0\n"
    },
}


@pytest.mark.parametrize("tables", FORMS.values(), ids=FORMS)
def test_each_form_gives_the_same_prices(tables):
    assert read(fleet=FLEET, **tables).network.rates == RATES


def test_a_workbook_may_have_a_sheet_for_each_type():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        for name, rows in {"Truck": [["A", 5200.5]], "Carreta": [["A", 7900], ["B", None, 3800]]}.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate([["Origem/Destino", "B", "C"], *rows]):
                sheet.write_row(at, 0, row)
    files = {"terminals.csv": TERMINALS, "demand.csv": DEMAND, "fleet.csv": FLEET}
    files = {name: text.encode() for name, text in files.items()} | {"tarifas.xlsx": buffer.getvalue()}
    assert read_files(files).network.rates == RATES


@pytest.mark.parametrize(
    ("rates", "said"),
    [
        (
            LIST + "C,A,Bitrem,900\n",
            'row 5, column type: The fleet has no type "Bitrem". Write one of "Truck"',
        ),
        (LIST + "C,A,,900\n", "row 5, column type: The vehicle type is missing"),
        (LIST + "A,B,truck,99\n", "row 5, column cost: rates.csv, row 2, column cost gives another price"),
        (LIST + "C,A,Truck,-5\n", 'row 5, column cost: "-5" is negative'),
        (LIST + "C,A,Truck,caro\n", 'row 5, column cost: "caro" is not a number'),
        ("origin,destination,cost\nA,B,900\n", "does not say which one vehicle type"),
        ("origin,destination,Truck,Frete truck\nA,B,900,800\n", 'could be the price of "Truck"'),
    ],
)
def test_a_fault_is_named_where_it_stands(rates, said):
    assert said in str(refusal(fleet=FLEET, rates=rates))


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"rates": LIST + "C,A,Truck,\n"}, "1 cell that gives no price was left out"),
        ({"rates": "origin,destination,Truck,Carreta\nA,B,5200,#REF!\n"}, "1 cell that gives no price"),
        ({"rates_bi-truck": "origin,destination,cost\nA,B,5200\n"}, 'were taken for the type "Truck"'),
        (
            {"tabela de frete": "Faixa;Capital;Interior\naté 10 kg;30;45\n"},
            "It was not used. Contracted prices need",
        ),
        ({"tarifas": "origem,destino,Truck,Frete truck\nA,B,900,800\n"}, 'could be the price of "Truck"'),
        ({"tarifas": "Origem;Destino;Truck (R$/t)\nA;B;380\n"}, "It was not used. Contracted prices need"),
        ({"notas": "Origem;Destino;Tipo;Valor\nA;B;CIF;300\n"}, "It was not used. Contracted prices need"),
        ({"rates": LIST + "C,A,Truck,0\n"}, "1 price of 0 was taken as no contract"),
        ({"rates": "origin,destination,Truck,Bitrem\nA,B,5200,9000\n"}, 'that the plan needs: "Bitrem"'),
        ({"rates": "origin,destination,type,cost,pedágio\nA,B,Truck,5200,90\n"}, 'needs: "pedágio"'),
        ({"rates": "origin,destination,type,cost\nA,B,Truck,5.2\n"}, "Check that the prices are per trip"),
        ({"rates_truck": ",A,B\nA,,5200\nB,5100,\n"}, "write origin/destination or destination/origin"),
    ],
)
def test_what_is_left_out_or_doubtful_is_said(tables, said):
    assert said in warnings_of(read(fleet=FLEET, **tables))


def test_prices_in_reais_beside_the_fleet_of_the_thesis_are_doubted():
    assert "in the fleet's money" in warnings_of(read(rates=LIST))


def test_prices_outlast_other_uploads_and_a_fleet_without_their_type_is_told():
    network = read(fleet=FLEET, rates=LIST).network
    assert read_files({"demand.csv": DEMAND.encode()}, onto=network).network.rates == RATES
    reading = read_files({"fleet.csv": FLEET.replace("Carreta", "LS").encode()}, onto=network)
    assert (reading.network.rates, list(reading.network.contracted)) == (RATES, [("A", "B", "Truck")])
    assert 'prices of "Carreta" are not used' in warnings_of(reading)
    with pytest.raises(InputError, match="no type"):
        read_files({"rates.csv": LIST.encode()}, onto=reading.network)


def test_the_fleet_has_a_charge_per_trip_and_a_price_for_empty_km():
    fleet = "Veículo;Capacidade (kg);R$/km;R$/viagem;R$/km vazio\n"
    fleet += "A;12000;5,2;540,5;4,8\nB;25000;9;0;0\nC;6000;4;;\n"
    types = read(fleet=fleet).network.fleet.types
    assert [(kind.cost_per_trip, kind.empty_per_km) for kind in types] == [(540.5, 4.8), (0, 0), (0, 4)]


def test_vehicles_by_plate_that_are_hired_one_way_are_a_type_of_their_own():
    rows = "ABC1D23,Truck,12000,5,500,4\nABC1D24,Truck,12000,6,600,5\nABC1D25,Truck,12000,9,0,0\n"
    types = read(
        fleet="placa,type,capacity_kg,cost_per_km,cost_per_trip,empty_cost_per_km\n" + rows
    ).network.fleet.types
    prices = [(kind.name, kind.cost_per_km, kind.cost_per_trip, kind.empty_per_km) for kind in types]
    assert prices == [("Truck", 5.5, 550, 4.5), ("Truck (spot)", 9, 0, 0)]


def test_what_is_written_reads_back():
    fleet = "type,capacity_kg,cost_per_km,cost_per_trip,empty_cost_per_km\n"
    fleet += "Truck,12000,5.2,540,\nCarreta,25000,7.4,,0\n"
    network = read(fleet=fleet, rates=LIST).network
    assert read_files(network_files(network, "br")).network == network
    assert read_files({"all.xlsx": network_workbook(network)}).network == network
    form = xlsx_bytes({"rates": rates_form(network, [("C", "A"), ("A", "B")])})
    assert read_files({"rates.xlsx": form}, onto=network).network == network


def test_prices_are_read_for_the_fleet_that_is_asked_for_and_follow_its_spelling():
    reading = read({"fleet": antt.FLEET}, fleet=FLEET, rates=LIST + "C,A,Toco,9999\n")
    assert reading.network.contracted["C", "A", "toco"] == 9999 and len(reading.network.contracted) == 4
    assert "This fleet is not used" in warnings_of(reading)
    assert len(with_fleet(read(fleet=FLEET, rates=LIST).network, antt.FLEET).contracted) == 3


def test_a_fleet_that_is_named_like_prices_is_still_the_fleet():
    assert list(read(tarifas=FLEET).network.fleet.positions) == ["Truck", "Carreta"]


def test_prices_for_a_type_of_the_fleet_that_is_set_aside_are_kept_and_said_to_be_unused():
    reading = read({"fleet": antt.FLEET}, fleet=FLEET + "Van,1500,2\n", rates=LIST + "C,A,Van,900\n")
    assert reading.network.fleet == antt.FLEET
    assert (len(reading.network.rates), len(reading.network.contracted)) == (4, 3)
    assert 'prices of "Van" are not used' in warnings_of(reading)


def test_the_mean_trip_charge_counts_a_zero_but_not_a_blank():
    rows = "ABC1D23,Truck,12000,5,500\nABC1D24,Truck,12000,5,0\nABC1D25,Truck,12000,5,\n"
    fleet = read(fleet="placa,type,capacity_kg,cost_per_km,cost_per_trip\n" + rows).network.fleet
    assert fleet["Truck"].cost_per_trip == 250
