"""A plan's paths on days that differ: what each costs, and what the planned vehicles would leave."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import mode

import numpy as np
from scipy.sparse import csr_array

from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.loading.costs import handling_cost
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Route
from hubnet_core.network import Floats, Ints, Network
from hubnet_core.scenario import Scenario
from hubnet_core.state import freshness
from hubnet_core.studies.real_days.contracts import Needs, contracts, telling_weekdays
from hubnet_core.studies.real_days.days import (
    Days,
    assumed_variation,
    dated_days,
    dated_months,
    simulated_days,
)
from hubnet_core.studies.real_days.left_behind import left_behind
from hubnet_core.studies.real_days.lines import LineFreight, as_listed, freight_aboard, lines_of, prices_of
from hubnet_core.studies.real_days.new_pairs import Pair, routes_for
from hubnet_core.studies.real_days.vehicles import capacities, without_dust


@dataclass(frozen=True)
class LaneDays:
    """One lane or line over all the days. Vehicles are counted by type, and shares are of the days."""

    calls: tuple[str, ...]
    planned: Mapping[str, int]
    overflow_share: float
    """When the planned vehicles cannot take all the freight."""
    missed_kg: float
    """What they leave, on the mean day."""
    idle_share: float
    """When one of them is not needed."""
    contract: Mapping[str, int]
    """The vehicles to run every day."""
    extra_share: float
    """When those need more."""
    extra: Mapping[str, int]
    """What is most often added then."""
    extra_weekdays: tuple[int, ...]
    """Empty unless real dates single some out. Monday is 0."""

    @property
    def is_mostly_idle(self) -> bool:
        return self.idle_share > 0.5


@dataclass(frozen=True, eq=False)
class Replay:
    """Arrays are by day. Costs are those of the load plan, without the fixed costs of its hubs."""

    days: Days
    planned_cost: float
    costs: Floats
    """With the cheapest vehicles on each lane, handling, and `returns_cost`."""
    vehicles: Ints
    missed_kg: Floats
    """What misses its vehicle when only the planned ones run. Each kg counts once."""
    lanes: tuple[LaneDays, ...]
    """Those that overflow most often come first."""
    contract_cost: float
    """Of the mean day, when the contracted vehicles always run and others are added as needed."""
    returns_cost: float
    """The plan's counted returns, which every day is given."""
    new_pairs: int
    """Pairs with freight on these days and none in the plan."""
    new_kg: float
    """Theirs, on the mean day."""
    stranded: tuple[Pair, ...]
    """Those of them that the rules leave no road. Their freight counts as missed, and has no cost."""
    dispatch_days: int | None
    """What the plan's month was divided by. None unless these are its dates."""
    skips_days: bool = False
    """Whether some line does. Each day's freight then stands for every day of its longest gap."""

    @property
    def kg(self) -> Floats:
        return self.days.kg.sum(axis=0)

    @property
    def mean_cost(self) -> float:
        return float(self.costs.mean())

    @property
    def mean_missed_kg(self) -> float:
        return float(self.missed_kg.mean())

    @property
    def missed_share(self) -> float:
        return float(self.missed_kg.sum() / (self.kg.sum() or 1.0))


def replay_days(
    scenario: Scenario,
    plan: LoadPlan | None = None,
    *,
    month: str | None = None,
    variation: float | None = None,
) -> Replay:
    """On the dates of `month`, or on days simulated with `variation`.

    With neither, on the dates of the scenario's month if it has any. A `plan` other than the scenario's own
    must be for its terminals and fleet.
    """
    if month is not None and variation is not None:
        raise ValueError("Give a month or a variation, not both.")
    if plan is None:
        if (plan := scenario.load_plan) is None:
            raise HubnetError(Message("Plan the loads first."))
        require(scenario.loads_current, freshness.OUT_OF_DATE)
    network, settings = scenario.network, scenario.settings.loads
    if month is None and variation is None and scenario.month in dated_months(network):
        month = scenario.month
    if month is not None:
        dispatch_days = scenario.days if month == scenario.month else None
        days, dispatched = dated_days(network, month), network.dated[month].dispatch_dates
        if 1 < scenario.days_of(month) == len(dispatched) < len(days):
            days = days.only_on(dispatched)
        return replay(plan, network, settings, days, dispatch_days)
    variation = assumed_variation(scenario) if variation is None else variation
    return replay(plan, network, settings, simulated_days(scenario.demand, variation))


def replay(
    plan: LoadPlan, network: Network, settings: LoadSettings, days: Days, dispatch_days: int | None = None
) -> Replay:
    require(plan.fleet == network.fleet, freshness.OUT_OF_DATE)
    ends = zip(days.origin.tolist(), days.destination.tolist(), strict=True)
    pairs = {(network.ids[origin], network.ids[end]): place for place, (origin, end) in enumerate(ends)}
    new = sorted(pairs.keys() - {route.key[:2] for route in plan.routes})
    added = routes_for(new, plan, network, settings) if new else []
    stranded = sorted(set(new) - {each.route.key[:2] for each in added})
    routes, lines = [*plan.routes, *(each.route for each in added)], lines_of(plan, added)
    shares = _shares(routes, pairs)
    prices, gaps = as_listed(lines, plan, prices_of(lines, network, settings.stop_cost))
    needs = Needs(
        without_dust(freight_aboard(lines, shares, days.freight) * gaps[:, None]),
        capacities(plan.fleet),
        prices,
        np.array([line.planned for line in lines], np.int64).reshape(len(lines), len(plan.fleet.types)),
    )
    transferred_kg = np.array([route.transfers for route in routes], float) @ shares[0] @ days.kg
    other_costs = np.array([handling_cost(settings, kg) for kg in transferred_kg]) + plan.returns_cost
    vehicles = needs.each_day()
    vehicle_costs = needs.cost(vehicles)
    contract, extra = contracts(needs, vehicle_costs)
    by_route = np.stack([share @ amounts for share, amounts in zip(shares, days.freight, strict=True)])
    left_kg = left_behind(lines, routes, by_route, needs.room(needs.planned) / gaps[:, None])
    lanes = _lanes(lines, list(plan.fleet.positions), needs, left_kg, contract, extra, days)
    return Replay(
        days=days,
        planned_cost=plan.cost,
        costs=vehicle_costs.sum(axis=0) + other_costs,
        vehicles=vehicles.sum(axis=(0, 2)),
        missed_kg=left_kg.sum(axis=0) + days.kg[[pairs[pair] for pair in stranded]].sum(axis=0),
        lanes=tuple(sorted(lanes, key=lambda lane: (-lane.overflow_share, -lane.missed_kg, lane.calls))),
        contract_cost=float((needs.cost(contract[:, None] + extra).sum(axis=0) + other_costs).mean()),
        returns_cost=plan.returns_cost,
        new_pairs=len(new),
        new_kg=float(days.kg[[pairs[pair] for pair in new]].sum() / len(days)),
        stranded=tuple(stranded),
        dispatch_days=dispatch_days,
        skips_days=bool((gaps > 1).any()),
    )


def _shares(routes: Sequence[Route], pairs: Mapping[Pair, int]) -> list[csr_array]:
    """[kg or m3][route, pair]: the parts of a pair share its freight as they do in the plan."""
    rows = np.array([at for at, route in enumerate(routes) if route.key[:2] in pairs], np.int64)
    pair = np.array([pairs[routes[row].key[:2]] for row in rows], np.int64)
    amounts = np.array([(route.weight_kg, route.volume_m3) for route in routes], float).reshape(-1, 2)[rows].T
    amounts[:, ~amounts.any(axis=0)] = 1.0
    shares = []
    for own, other in (amounts, amounts[::-1]):
        sizes = np.where(np.bincount(pair, own)[pair] > 0, own, other)
        share = sizes / np.bincount(pair, sizes)[pair]
        shares.append(csr_array((share, (rows, pair)), (len(routes), len(pairs))))
    return shares


def _lanes(
    lines: Sequence[LineFreight],
    types: list[str],
    needs: Needs,
    left_kg: Floats,
    contract: Ints,
    extra: Ints,
    days: Days,
) -> Iterator[LaneDays]:
    def named(counts: Sequence[int]) -> dict[str, int]:
        return {name: count for name, count in zip(types, counts, strict=True) if count}

    overflows, needs_more = ~needs.fit(needs.planned), extra.sum(axis=2) > 0
    weekdays = telling_weekdays(needs_more, days.dates) if days.dates else [()] * len(lines)
    overflow, missed, idle, more = (
        by_day.mean(axis=1).tolist() for by_day in (overflows, left_kg, needs.idle(), needs_more)
    )
    for at, line in enumerate(lines):
        additions = list(map(tuple, extra[at, needs_more[at]].tolist()))
        yield LaneDays(
            calls=line.calls,
            planned=named(line.planned),
            overflow_share=overflow[at],
            missed_kg=missed[at],
            idle_share=idle[at],
            contract=named(contract[at].tolist()),
            extra_share=more[at],
            extra=named(mode(additions)) if additions else {},
            extra_weekdays=weekdays[at],
        )
