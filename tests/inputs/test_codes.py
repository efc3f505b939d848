"""Terminals with more than one code, and a fleet listed by plate."""

import pytest

from tests.inputs.support import cautions_of, km, loads, read, refusal

TERMINALS = "ID;Sigla;Código SSW;Cidade;UF\n1;BAU;110;Bauru;SP\n2;VIX;220;Vitória;ES"


@pytest.mark.parametrize("ids", [("1", "2"), ("BAU", "VIX"), ("110", "220")])
def test_the_id_is_the_code_that_the_demand_uses_and_the_others_work_too(ids):
    reading = read(
        terminals=TERMINALS,
        demand="origem;destino;peso\n{};{};5000".format(*ids),
        distances="origem;destino;km\nbau;220;1199",
    )
    assert (loads(reading), km(reading, *ids)) == ({ids: 5000}, 1199)


def test_codes_that_contradict_the_row_numbers_are_settled_by_the_demand():
    terminals = "ID;Cód. Filial;Cidade;UF\n1;2;Bauru;SP\n2;30;Vitória;ES"
    network = read(terminals=terminals, demand="origem;destino;peso\n2;30;5000").network
    assert [(terminal.id, terminal.name) for terminal in network.terminals] == [
        ("2", "Bauru"),
        ("30", "Vitória"),
    ]


def test_names_of_another_system_are_one_error():
    rows = "".join(f"X{number};A;5000\n" for number in range(30))
    (error,) = refusal(demand=f"origem;destino;peso\n{rows}").report.errors
    assert "30 of the 30 names here are not terminals" in str(error)


def test_terminals_that_are_nowhere_are_one_error():
    rows = "".join(f"{end};A;5000\n" for end in "BCD")
    (error,) = refusal(terminals="id\nA\nB\nC\nD", demand=f"origem;destino;peso\n{rows}").report.errors
    assert '"A", "B", "C", "D"' in str(error) and "3 loads have none" in str(error)


def test_spanish_headings():
    reading = read(
        terminals="Código de sucursal;Nombre;Latitud;Longitud;Hub;Costo fijo\n"
        "A;Lima;-12;-77;sí;90\nB;Ica;-14;-76;no;",
        demand="Sucursal de origen;Sucursal de destino;Peso en kg;Fecha\nA;B;5000;15 de enero de 2025",
        fleet="Tipo de vehículo;Capacidad (t);Costo por km\ncamión;9;2",
    )
    assert (loads(reading, "2025-01"), reading.network.todays_hubs) == ({("A", "B"): 5000}, ("A",))
    assert (reading.network.fleet["camión"].capacity_kg, reading.network.terminals[0].fixed_cost) == (
        9000,
        90,
    )


def fleet_of(text):
    reading = read(fleet=text)
    assert "by plate" in cautions_of(reading)
    return [(kind.name, kind.capacity_kg, kind.cost_per_km) for kind in reading.network.fleet.types]


def test_vehicles_by_plate_are_grouped_into_types():
    rows = "".join(f"ABC{1000 + number};Truck;12000;{4 + number % 2}\n" for number in range(200))
    rows += "XYZ1A23;Carreta;25000;6\nXYZ1A24;carreta;30000;7\nTotal;;2455000;"
    fleet = f"Placa;Tipo;Capacidade;R$/km\n{rows}"
    assert fleet_of(fleet) == [
        ("Truck", 12_000, 4.5),
        ("Carreta 25000 kg", 25_000, 6),
        ("carreta 30000 kg", 30_000, 7),
    ]


@pytest.mark.parametrize("heading", ["Placa", "Veículo"])
def test_plates_with_no_type_are_grouped_by_capacity(heading):
    assert fleet_of(f"{heading};Capacidade;R$/km\nABC-1234;12000;4\nABC1D23;12000;4") == [
        ("12000 kg", 12_000, 4)
    ]
