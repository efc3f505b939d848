"""The cost to serve: a plan's cost by pair and client, beside what they were billed."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Fleet, Floats
from hubnet_core.sales import NO_CLIENT, Sales, pair_keys
from hubnet_core.scenario import Scenario
from hubnet_core.studies.money.shares import PARTS, fractions, share_out

Grouping = Literal["pair", "origin", "destination", "client"]
_KEYS = {"pair": ["origin", "destination"]}
_BY_ROOM = [part in ("trips_cost", "empties_cost") for part in PARTS]


@dataclass(frozen=True, eq=False)
class CostToServe:
    """Everything is for one dispatch day."""

    rows: pd.DataFrame
    """For each client and pair: its weight, each of PARTS, and its revenue, which is NaN where unknown."""
    in_reais: bool
    unbilled_kg: float
    """Freight whose revenue is not known."""
    stranded_kg: float
    """Freight to which given lines leave no way."""

    @property
    def cost(self) -> float:
        return float(self.rows[list(PARTS)].to_numpy().sum())

    @property
    def revenue(self) -> float | None:
        return float(self.rows["revenue"].sum()) if self.rows["revenue"].notna().any() else None

    @property
    def has_margins(self) -> bool:
        """Whether revenue is known, and in the same unit as the costs."""
        return self.in_reais and self.revenue is not None

    @property
    def has_clients(self) -> bool:
        return bool((self.rows["client"] != NO_CLIENT).any())

    def by(self, grouping: Grouping = "pair") -> pd.DataFrame:
        """With the columns of cost_to_serve.csv. Terminals appear by id, in the network's order."""
        groups = self.rows.groupby(_KEYS.get(grouping, [grouping]), observed=True)
        table = groups[["weight_kg", *PARTS]].sum()
        table.insert(1, "cost", table[list(PARTS)].sum(axis=1))
        table.insert(2, "cost_per_kg", per_kg(table["cost"], table["weight_kg"]))
        if self.revenue is not None:
            table["revenue"] = groups["revenue"].sum(min_count=1)
            table["margin"] = table["revenue"] - table["cost"]
        return table.reset_index().astype(dict.fromkeys(table.index.names, str))


def per_kg(amounts: pd.Series, kg: pd.Series) -> pd.Series:
    return amounts / kg.where(kg > 0)


def cost_to_serve(scenario: Scenario, plan: LoadPlan | None = None) -> CostToServe:
    """Of its load plan, or of another for the same day, such as `todays_lines(scenario).plan`."""
    if plan is None and not scenario.loads_current:
        raise HubnetError(Message("The cost to serve needs a load plan that is up to date. Plan the loads."))
    plan = plan or scenario.load_plan
    assert plan is not None
    network, sales = scenario.network, daily_sales(scenario)
    parts = shares_of(sales, scenario, plan)
    ends = {
        end: pd.Categorical.from_codes(getattr(sales, end), pd.Index(network.ids)) for end in _KEYS["pair"]
    }
    rows = pd.DataFrame(
        {
            **ends,
            "client": np.array(sales.clients, object)[sales.client],
            "weight_kg": sales.weight_kg,
            **dict(zip(PARTS, parts.T, strict=True)),
            "revenue": sales.revenue,
        }
    )
    stranded = sum(breach.amount for breach in plan.breaches if breach.kind == "no_way")
    unbilled = float(sales.weight_kg[np.isnan(sales.revenue)].sum())
    return CostToServe(rows, plan.fleet.in_reais, unbilled, stranded)


def daily_sales(scenario: Scenario) -> Sales:
    """Its dispatch day by client and pair, also where the files name no client."""
    months = scenario.days_by_month(scenario.month)
    sales = (scenario.network.sales_in(month).undated() for month in months)
    return Sales.total(
        each.divided(days * len(months)) for each, days in zip(sales, months.values(), strict=True)
    )


def shares_of(sales: Sales, scenario: Scenario, plan: LoadPlan) -> Floats:
    """[row of `sales`, part of PARTS]. They are all the freight of the plan's day."""
    network, hub_cost = scenario.network, scenario.settings.hubs.hub_cost
    if not plan.routes:
        costs = plan.vehicle_cost, 0.0, plan.returns_cost, network.fixed_cost_of(plan.hubs, hub_cost)
        return np.outer(fractions(np.zeros(len(sales), np.int64), sales.weight_kg), costs)
    place, (pairs, pair_of_row) = network.positions, np.unique(pair_keys(sales), return_inverse=True)
    pair_of_load = np.searchsorted(pairs, [place[r.origin] << 32 | place[r.destination] for r in plan.routes])
    of_pairs = np.zeros((len(pairs), len(PARTS)))
    np.add.at(of_pairs, pair_of_load, share_out(plan, network, scenario.settings.loads, hub_cost))
    by_room, by_kg = (fractions(pair_of_row, size) for size in (room_of(sales, plan.fleet), sales.weight_kg))
    return of_pairs[pair_of_row] * np.where(_BY_ROOM, by_room[:, None], by_kg[:, None])


def room_of(sales: Sales, fleet: Fleet) -> Floats:
    """Each row's weight, or its cubed weight if that is more, at the largest vehicle's kg per m3."""
    largest = fleet.largest
    return np.maximum(
        sales.weight_kg, sales.volume_m3 * largest.capacity_kg / (largest.capacity_m3 or np.inf)
    )
