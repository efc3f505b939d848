"""The what-if changes that add a client's freight, or take it away."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from hubnet_core.dated import Shipments
from hubnet_core.errors import require
from hubnet_core.inputs import Reading, ReadOptions
from hubnet_core.inputs.schema import DEMAND
from hubnet_core.language import Message
from hubnet_core.network import UNLIKE_MONTHS, Demand, Network, is_amount
from hubnet_core.sales import Sales, pair_keys
from hubnet_core.scenario import Scenario


class ClientFreight(NamedTuple):
    """Terminals appear by id."""

    origin: str
    destination: str
    weight_kg: float
    volume_m3: float = 0.0
    revenue: float | None = None
    month: str = ""
    day: int = 0
    """Of the month, or 0."""


@dataclass(frozen=True)
class AddClient:
    """A month of the scenario gets the client's freight of that month, or else that of its mean month."""

    client: str
    freight: tuple[ClientFreight, ...]
    days: int | None = None
    """The dispatch days that all the freight adds up over. None: each of its months is a whole one."""
    kind: Literal["add_client"] = "add_client"

    def __post_init__(self) -> None:
        require(self.client, Message("Give the client a name."))
        require(
            all(is_amount(row.weight_kg) and is_amount(row.volume_m3) for row in self.freight),
            Message("Weights and volumes must be zero or more."),
        )
        require(any(row.weight_kg for row in self.freight), Message("The client's file has no freight."))
        require(
            self.days is None or self.days >= 1, Message("The number of dispatch days must be at least 1.")
        )

    @classmethod
    def of(cls, client: str, reading: Reading, days: int | None = None) -> "AddClient":
        """From its shipments, read with `client_options`. Any other names in them are passed over."""
        require(DEMAND.name in reading.tables, Message("The client's file has no freight."))
        sales = {month: reading.network.sales_in(month) for month in reading.network.months}
        sales = {month: each if month in reading.dated else each.undated() for month, each in sales.items()}
        return replace(cls.of_sales(client, sales, reading.network.ids), days=days)

    @classmethod
    def of_sales(cls, client: str, months: Mapping[str, Sales], ids: Sequence[str]) -> "AddClient":
        rows = (
            ClientFreight(ids[start], ids[end], kg, m3, None if math.isnan(billed) else billed, month, day)
            for month, sales in months.items()
            for _, day, start, end, kg, m3, billed in zip(*(c.tolist() for c in sales.columns), strict=True)
        )
        return cls(client, tuple(rows))

    @property
    def months(self) -> tuple[str, ...]:
        """Without those that hold only a few stray rows."""
        kg: dict[str, float] = {}
        for row in self.freight:
            kg[row.month] = kg.get(row.month, 0.0) + row.weight_kg
        return tuple(month for month in kg if kg[month] * UNLIKE_MONTHS >= max(kg.values()))

    def _sales_in(self, scenario: Scenario, month: str) -> Sales:
        network, months = scenario.network, self.months
        is_own = self.days is None and month in months
        rows = [row for row in self.freight if row.month == month or not is_own]
        origin, destination, kg, m3, revenue, _, day = zip(*rows, strict=True)
        ends = ([network.index(each) for each in end] for end in (origin, destination))
        sales = Sales.from_rows((self.client,), [0] * len(rows), day, *ends, kg, m3, np.array(revenue, float))
        if is_own:
            return sales
        return sales.undated().scaled(scenario.days_of(month) / self.days if self.days else 1 / len(months))

    def apply(self, scenario: Scenario) -> Scenario:
        network, sales = scenario.network, {}
        for month in (each for each in network.months if each in (*network.full_months, scenario.month)):
            before, added = network.sales_in(month), self._sales_in(scenario, month)
            require(
                self.client not in before.clients,
                Message("{client} is a client already. Give this freight another name.", client=self.client),
            )
            dated = network.dated.get(month)
            sales[month] = Sales.total([before, _on_dates(added, dated) if dated else added])
        return replace(scenario, network=_with_sales(network, sales))

    def describe(self, name: Callable[[str], str] = str) -> Message:
        pairs = len({row[:2] for row in self.freight})
        return Message("Add the client {client} ({count:lane|lanes})", client=self.client, count=pairs)


@dataclass(frozen=True)
class RemoveClient:
    client: str
    kind: Literal["remove_client"] = "remove_client"

    def apply(self, scenario: Scenario) -> Scenario:
        network = scenario.network
        own = {month: each for month, each in network.sales.items() if self.client in each.named_clients}
        require(
            own.keys() & scenario.days_by_month(scenario.month).keys(),
            Message("{client} has no freight in this month.", client=self.client),
        )
        rest = {month: each.only(~each.of_client(self.client)) for month, each in own.items()}
        require(
            scenario.month not in rest or len(rest[scenario.month]),
            Message("{client} has all the freight, so nothing would be left to plan.", client=self.client),
        )
        return replace(scenario, network=_with_sales(network, rest))

    def describe(self, name: Callable[[str], str] = str) -> Message:
        return Message("Remove the client {client}", client=self.client)


def client_options(files: Mapping[str, bytes]) -> ReadOptions:
    """For reading a client's files onto a network."""
    return ReadOptions(days=None, demand_files=tuple(files), is_part=True)


def _on_dates(sales: Sales, dated: Shipments) -> Sales:
    """Freight with no day of its own leaves evenly over the month's dispatch dates."""
    days, loose = [each.day for each in dated.dispatch_dates], sales.only(sales.day == 0)
    spread = (replace(loose.scaled(1 / len(days)), day=np.full(len(loose), day)) for day in days)
    return Sales.total([sales.only(sales.day > 0), *spread])


def _with_sales(network: Network, sales: Mapping[str, Sales]) -> Network:
    """Those months' freight is theirs, on its dates too."""
    months, dated = dict(network.months), dict(network.dated)
    for month, each in sales.items():
        months[month] = Demand.from_rows(each.origin, each.destination, each.weight_kg, each.volume_m3)
        if (before := dated.pop(month, None)) and len(each):
            dated[month] = _dated_like(before, each)
    return replace(network, months=months, dated=dated, sales={**network.sales, **sales})


def _dated_like(before: Shipments, sales: Sales) -> Shipments:
    """Where the clients came in a file without dates, each pair keeps the pattern of its days."""
    loose = sales.only(sales.day == 0)
    totals = Demand.from_rows(loose.origin, loose.destination, loose.weight_kg, loose.volume_m3)
    pattern = Sales.unknown(before)
    pattern = pattern.only(np.isin(pair_keys(pattern), pair_keys(totals))).fitted(totals)
    both = _on_dates(Sales.total([sales.only(sales.day > 0), pattern]), before)
    eve = before.dates[0].replace(day=1).toordinal() - 1
    return Shipments.from_rows(eve + both.day, both.origin, both.destination, both.weight_kg, both.volume_m3)
