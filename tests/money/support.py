"""A small carrier whose shipments have clients and revenue."""

from functools import cache

import numpy as np

from hubnet_core import Budget, plan_loads, updates
from tests.updates.support import FLEET, TERMINALS, read

HEADINGS = "CTRC;Data;Origem;Destino;Cliente;Peso;Valor do frete (R$)"
FORMULA = "=SOMA(A1) <b>*x*</b>"
ROWS = (
    "1;15/10/2026;SAO;BAU;Alfa;4000;3.000,00",
    f"2;15/10/2026;SAO;BAU;{FORMULA};1000;100,50",
    "3;16/10/2026;SAO;BAU;Alfa;4000;3.000,00",
    f"4;16/10/2026;BAU;CWB;{FORMULA};3000;900,00",
    "5;16/10/2026;SAO;SAO;Alfa;500;80,00",
)
BILLED = 7_080.5


def shipments(*rows, headings=HEADINGS):
    return "\n".join([headings, *rows])


def started(text=None, options=None):
    intake = read(None, options, filiais=TERMINALS, frota=FLEET, embarques=text or shipments(*ROWS))
    return updates.started(intake, "Malha").scenario


@cache
def with_clients():
    return plan_loads(started().with_settings(budget=Budget(iterations=50)))


def by_client(sales):
    """Name -> (kg, revenue), with None for a revenue that is not known."""
    owned = {name: sales.only(sales.of_client(name)) for name in sales.clients}
    return {
        name: (own.weight_kg.sum(), round(np.nansum(own.revenue), 6) if own.has_revenue else None)
        for name, own in owned.items()
    }
