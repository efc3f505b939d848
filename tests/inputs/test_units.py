"""Units and periods, wherever a file states them."""

import pytest

from hubnet_core.inputs import with_monthly_costs
from tests.inputs.support import cautions_of, freight, km, loads, read, refusal


@pytest.mark.parametrize(
    "demand",
    [
        "Valores em t\nOrigem;Destino;Peso\nA;B;500\nA;C;2",
        "Unidade: tonelada\n\nOrigem;B;C\nA;500;2",
        "Origem;Destino;Peso;Unidade\nA;B;500;TON\nA;C;2000;kg",
        "Origem;Destino;Peso;UM\nA;B;500;TO\nA;C;2;TO",
        "Origem;Destino;Un. Medida;Peso (kg)\nA;B;t;500\nA;C;;2000",
        "Origem;Destino;Soma de Toneladas\nA;B;500\nA;C;2",
    ],
)
def test_tonnes_are_found_where_they_are_stated(demand):
    assert loads(read(demand=demand)) == {("A", "B"): 500_000, ("A", "C"): 2000}


def test_a_unit_that_is_no_weight_is_an_error_and_a_branch_is_no_unit():
    assert refusal(demand="Origem;Destino;Peso;Un\nA;B;5;t\nA;C;9;cx").report.errors[0].spot[1:] == (3, "Un")
    assert loads(read(demand="Unidade;Origem;Destino;Peso\nMatriz;A;B;5000")) == {("A", "B"): 5000}


def test_many_light_loads_look_like_tonnes_though_one_is_heavy():
    rows = "".join(f"A;B;{month}/2025;{month * 9}\n" for month in range(1, 13)) + "A;C;1/2025;900"
    assert read(demand=f"Origem;Destino;Mês;Peso\n{rows}").report.questions == ["tonnes"]
    assert read(demand=f"Origem;Destino;Mês;Peso (kg)\n{rows}").report.questions == []


@pytest.mark.parametrize(
    ("heading", "value", "m3", "asked"),
    [
        ("Volume", "200", 0, True),
        ("Volume", "20", 20, False),
        ("Cubagem", "900", 900, True),
        ("Volume (litros)", "20000", 20, False),
    ],
)
def test_a_volume_must_make_a_freight_density(heading, value, m3, asked):
    reading = read(demand=f"Origem;Destino;Peso;{heading}\nA;B;5000;{value}")
    assert (reading.network.demand().volume_m3.sum(), reading.report.questions == ["volume_unit"]) == (
        m3,
        asked,
    )


@pytest.mark.parametrize(
    ("heading", "period"),
    [
        ("Peso", None),
        ("kg/dia", "day"),
        ("Peso médio diário (kg)", "day"),
        ("t/mês", "month"),
        ("Peso semanal", "week"),
    ],
)
def test_a_heading_may_state_the_period(heading, period):
    reading = read(demand=f"Origem;Destino;{heading}\nA;B;5000")
    assert reading.period == period
    assert ("--days" in cautions_of(reading)) == (period in ("week", "month"))


def test_daily_weights_on_many_dates_add_up_like_any_shipments():
    reading = read(
        {"days": 2}, demand="Origem;Destino;Data;Peso diário\nA;B;13/03/25;5000\nA;B;14/03/25;7000"
    )
    assert (reading.period, reading.network.demand(days=2).weight_kg.sum()) == (None, 6000)


@pytest.mark.parametrize(
    "rows",
    [
        "Mês;Data\nA;B;1;março;03/04/2024\nA;B;2;março;03/05/2024\nA;B;4;março;03/05/2025",
        "Mês;Data\nA;B;1;3;04/03/2024\nA;B;2;3;05/03/2024\nA;B;4;3;05/03/2025",
        "Ano;Mês;Dia\nA;B;1;2024;março;4\nA;B;2;2024;março;5\nA;B;4;2025;março;5",
    ],
)
def test_a_date_beside_the_month_gives_the_year_and_the_days(rows):
    reading = read(demand=f"Origem;Destino;Peso;{rows}")
    assert freight(reading) == {"2024-03": {"A>B": 3}, "2025-03": {"A>B": 4}}
    assert reading.dates == {"2024-03": (4, 5), "2025-03": (5,)}


def test_the_month_column_wins_over_a_date_outside_it():
    reading = read(
        demand="Origem;Destino;Peso;Mês;Data\nA;B;1;jan;31/12/2024\nA;B;2;jan;15/01/2025\nA;B;4;jan;"
    )
    assert (freight(reading), reading.dates) == ({"2025-01": {"A>B": 7}}, {"2025-01": (15,)})


@pytest.mark.parametrize(
    ("heading", "cost"),
    [("Custo fixo (R$/mês)", 44_000), ("Custo mensal", 44_000), ("Custo fixo anual", 528_000)],
)
def test_a_fixed_cost_follows_the_dispatch_days(heading, cost):
    terminals = f"id;lat;lon;{heading}\nA;-22;-49;{cost}\nB;-20;-40;"
    reading = read({"days": None}, terminals=terminals)
    assert reading.monthly_costs == {"A": pytest.approx(44_000)}
    for days, daily in ((20, 2200), (1, 2000), (5, 2000)):
        assert with_monthly_costs(reading.network, reading.monthly_costs, days).fixed_costs(
            7
        ).tolist() == pytest.approx([daily, 7])
    assert "22 dispatch days. That number is an assumption" in cautions_of(read(terminals=terminals))


def test_a_daily_cost_of_a_months_size_is_a_caution():
    assert "look like a month's" in cautions_of(
        read(terminals="id;lat;lon;Custo fixo\nA;-22;-49;44000\nB;-20;-40;")
    )


def test_a_cost_that_is_not_understood_is_a_caution():
    assert '"Custo galpão"' in cautions_of(
        read(terminals="id;lat;lon;Custo galpão\nA;-22;-49;9\nB;-20;-40;9")
    )


@pytest.mark.parametrize(
    "distances",
    [
        "Distâncias em metros\n;A;B\nA;0;1199000",
        "origin,destination,distance_meters\nA,B,1199000",
        "de;para;distância;un\nA;B;1199000;m",
        ";A;B\nA;0;1199000",
    ],
)
def test_metres_become_km(distances):
    assert km(read(distances=distances), "A", "B") == 1199


def test_km_that_look_like_metres_stay_until_the_planner_says():
    distances = "origin,destination,km\nA,B,1199000\nA,C,765000"
    reading = read(distances=distances)
    assert (km(reading, "A", "B"), len(reading.report.cautions)) == (1_199_000, 1)
    assert km(read({"distance_unit": "m"}, distances=distances), "A", "B") == 1199
