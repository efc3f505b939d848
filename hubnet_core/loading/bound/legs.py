"""A lower bound for trips with stops: that of the same freight on single legs, at no more than their share.

Cut each trip of a plan at its stops, and let freight change vehicle anywhere, for nothing. That gives a plan
without stops that costs no more, so whatever bounds those plans bounds the first too.
"""

from dataclasses import replace

import numpy as np

from hubnet_core.language import Message
from hubnet_core.loading.bound.prove import Prover
from hubnet_core.loading.convoys import beside_convoys, plan_convoys
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.loading.problem import LoadProblem, build_problem
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.network import Fleet, KmSource, Network
from hubnet_core.search import Search

WIDEST_GAP = 0.25
"""A bound that is further from the plan says more about the relaxation than about the plan."""
_MOST_RIDES = 1_000_000
"""Loads times pairs of terminals. With more, there is no time to bring the bound that near."""


def is_worth_trying(problem: LoadProblem) -> bool:
    """The relaxation leaves out the empty returns, lateness, and lines that are paid less than usual."""
    rules, (kept, bargains) = problem.settings, problem.listed
    has_own_prices = bargains or any(each.discount > 0 or rules.lanes == "listed" for each in kept)
    is_relaxed = rules.stops and not (problem.pays_returns or has_own_prices) and rules.late_cost is None
    return bool(is_relaxed) and len(problem.loads) * len(problem.network.ids) ** 2 <= _MOST_RIDES


def bound_by_legs(problem: LoadProblem, cost: float, search: Search) -> float:
    """`cost` is that of some plan, and only gives the scale."""
    own = problem.settings
    rules = LoadSettings(
        lanes="listed",
        transfer_at="any",
        max_transfers=None,
        forbidden_lanes=own.forbidden_lanes,
        split_above=own.split_above,
        optional_types=own.optional_types,
        limits=False,
    )
    relaxed = build_problem(_priced_by_leg(problem.network, own), problem.demand, problem.hubs, rules)
    convoys = plan_convoys(relaxed, {}, 0.0)
    relaxed = beside_convoys(relaxed, convoys)
    board = Scoreboard(search, Message("Proving how good the plans are"), convoys.cost, convoys.least_cost)
    if relaxed.loads:
        board.post_cost(max(cost - convoys.cost, 0.0))
        Prover(relaxed).finish(search, board)
    return board.whole_bound


def _priced_by_leg(network: Network, rules: LoadSettings) -> Network:
    """A leg pays the least share of a trip's price and stops that any trip has, or its contract if less."""
    legs = np.arange(1, rules.stops + 2)
    shares = ((kind.cost_per_trip + (legs - 1) * rules.stop_cost) / legs for kind in network.fleet.types)
    fleet = Fleet(
        tuple(
            replace(kind, cost_per_trip=float(share.min()))
            for kind, share in zip(network.fleet.types, shares, strict=True)
        )
    )
    rates = tuple(
        rate
        for rate in network.rates
        if rate.vehicle_type in fleet.positions
        and rate.cost < fleet[rate.vehicle_type].price(network.km.item(*map(network.index, rate[:2])))
    )
    source = network.km_source
    if rules.lanes != "listed":
        source = np.where(np.isfinite(network.km), KmSource.LISTED, source).astype(np.uint8)
    return replace(network, fleet=fleet, rates=rates, km_source=source, promises=(), lines=())
