"""A small carrier's files, month by month."""

from functools import cache

from hubnet_core import updates
from hubnet_core.inputs import ReadOptions
from hubnet_core.search import Budget
from hubnet_core.studies.running.stages import plan_loads

OCT, NOV, DEC = "2026-10", "2026-11", "2026-12"
TERMINALS = "Sigla;Cidade;UF;Hub\nSAO;São Paulo;SP;Sim\nBAU;Bauru;SP;Não\nCWB;Curitiba;PR;Não"
FLEET = "Veículo;Capacidade (kg);R$/km\nToco;6000;3,9\nCarreta;25000;7,4"


def shipments(month, days, kg=3000, pairs=("SAO;BAU", "BAU;CWB"), headings="Data;Origem;Destino;Peso"):
    rows = [f"{month}-{day:02d};{pair};{kg}" for day in days for pair in pairs]
    return "\n".join([headings, *rows])


def as_files(**texts):
    return {f"{name}.csv": text.encode() for name, text in texts.items()}


def read(scenario=None, options=None, **texts):
    return updates.take_in(as_files(**texts), ReadOptions(days=None, **(options or {})), scenario)


def update(scenario, choices=None, options=None, **texts):
    return updates.updated(
        scenario, read(scenario, options, **texts), updates.MonthChoices(**(choices or {}))
    )


@cache
def october():
    """Planned on today's hubs, with four shipment dates."""
    intake = read(filiais=TERMINALS, frota=FLEET, embarques=shipments(OCT, (1, 2, 5, 6)))
    scenario = updates.started(intake, "Malha").scenario
    return plan_loads(scenario.with_settings(hub_source="today", budget=Budget(iterations=50)))


def daily_kg(scenario, month):
    return scenario.demand_of(month).weight_kg.sum()
