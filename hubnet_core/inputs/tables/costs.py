"""Hubs' fixed costs that were given by the month, as costs per dispatch day."""

from collections.abc import Mapping
from dataclasses import replace

from hubnet_core.network import Network

USUAL_DAYS = 22
"""Dispatch days in a month, where the demand does not tell."""
_A_MONTHS_DAYS = range(10, 32)


def days_in_month(days: int | None) -> int:
    """The dispatch days, if they can be a month's. A day's or a week's say nothing of the month."""
    return days if days is not None and days in _A_MONTHS_DAYS else USUAL_DAYS


def with_monthly_costs(network: Network, monthly: Mapping[str, float], days: int | None) -> Network:
    """`monthly` is by terminal id, as in `Reading.monthly_costs`. Other terminals keep their costs."""
    if not monthly:
        return network
    terminals = tuple(
        replace(terminal, fixed_cost=monthly[terminal.id] / days_in_month(days))
        if terminal.id in monthly
        else terminal
        for terminal in network.terminals
    )
    return replace(network, terminals=terminals)
