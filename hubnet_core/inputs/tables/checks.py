"""Checks on the network as a whole."""

import statistics

import numpy as np

from hubnet_core.inputs.report import Report, Spot, listed, quoted
from hubnet_core.inputs.schema import TONNE
from hubnet_core.inputs.tables.costs import USUAL_DAYS, days_in_month
from hubnet_core.language import Message
from hubnet_core.language.months import month_name
from hubnet_core.network import UNLIKE_MONTHS, Floats, Ints, Network

_TOO_LIGHT = 0.01
"""Of the smallest vehicle. When even the heaviest load is lighter, the weights are hardly kg."""
_TOO_HEAVY = 50
"""Times the largest vehicle: more than a pair's mean freight in a year."""
_MANY_LOADS = 10
_HEAVIEST_IN_TONNES = 0.25
"""Of the smallest vehicle: where a busy lane's month may stand, when its tonnes are read as kg."""
_USUAL_LOAD = (0.05, 1.25)
"""A day's mean load, from a share of the smallest vehicle to a multiple of the largest."""


def check_reach(network: Network, file: str, report: Report) -> None:
    """Each load needs a distance. A terminal that has none and no freight is only worth a warning."""
    unknown = np.isinf(network.km)
    if not unknown.any():
        return
    has_freight = np.zeros_like(unknown)
    for demand in network.months.values():
        has_freight[demand.origin, demand.destination] |= demand.weight_kg > 0

    if len(loads := np.argwhere(unknown & has_freight)):
        report.error(Spot(file), _stranded(network, loads))
    else:
        cut_off = np.flatnonzero(unknown[unknown.sum(axis=1).argmin()])
        report.add_alike(
            "warning",
            cut_off,
            lambda at: (
                Spot(),
                Message(
                    "No distance links terminal {id} with the rest of the network.",
                    id=quoted(network.ids[at]),
                ),
            ),
        )


def _stranded(network: Network, loads: Ints) -> Message:
    """One message, since the cause is the same for all these loads: terminals that are nowhere."""
    origin, destination = (quoted(network.ids[end]) for end in loads[0])
    nowhere = [network.ids[at] for at in np.unique(loads) if network.terminals[at].lat is None]
    return Message(
        "These terminals have no coordinates, and no listed distance that serves their loads: {ids}. No "
        "distance is known from {origin} to {destination}, and {count:load has|loads have} none. Give the "
        "terminals coordinates or a town and state, or list distances.",
        ids=listed(nowhere),
        origin=origin,
        destination=destination,
        count=len(loads),
    )


def say_costs_divided(file: str, days: int | None, days_set_later: bool, report: Report) -> None:
    if days_set_later and days in (None, days_in_month(days)):
        report.note(
            Spot(file),
            Message("The fixed costs are not daily, so a month's are divided by its dispatch days."),
        )
    elif days == days_in_month(days):
        message = Message(
            "The fixed costs are not daily, so a month's were divided by {days} dispatch days.", days=days
        )
        report.note(Spot(file), message)
    else:
        message = Message(
            "The fixed costs are not daily, so a month's were divided by {days} dispatch days. "
            "That number is an assumption: for another, give the costs per day.",
            days=USUAL_DAYS,
        )
        report.warn(Spot(file), message)


def _loads(network: Network) -> Floats:
    weights = np.concatenate([demand.weight_kg for demand in network.months.values()])
    return weights[weights > 0]


def looks_like_tonnes(network: Network, has_unit: bool = False) -> Message | None:
    loads = _loads(network)
    smallest = network.fleet.smallest.capacity_kg
    if not len(loads) or smallest < TONNE:
        return None
    shares = loads / smallest
    all_light = (
        len(loads) >= _MANY_LOADS and np.median(shares) < _TOO_LIGHT and shares.max() < _HEAVIEST_IN_TONNES
    )
    # A heading that says kg is doubted only for loads that are lighter still.
    is_doubtful = (
        all_light and np.median(shares) < _TOO_LIGHT / 10
        if has_unit
        else all_light or shares.sum() < _USUAL_LOAD[0]
    )
    if shares.max() >= _TOO_LIGHT and not is_doubtful:
        return None
    return Message(
        "The weights look like tonnes but were read as kg: the heaviest load is {kg:,g} kg. "
        "If they are tonnes, put (t) in the heading.",
        kg=loads.max(),
    )


def looks_like_kg(network: Network, in_tonnes: bool | None) -> Message | None:
    loads = _loads(network)
    if not in_tonnes or not len(loads) or loads.mean() < _TOO_HEAVY * network.fleet.largest.capacity_kg:
        return None
    return Message(
        "The weights look like kg but were read as tonnes: the mean load is {tonnes:,.0f} t. "
        "If they are kg, put (kg) in the heading.",
        tonnes=loads.mean() / TONNE,
    )


def check_months(network: Network, earlier: Network | None, file: str, report: Report) -> None:
    """Each month that was read, against the earlier network's or else against the others."""
    others = earlier or network
    usual = statistics.median_high(others.months[month].weight_kg.sum() for month in others.full_months)
    for month, demand in network.months.items():
        kg = demand.weight_kg.sum()
        if not usual or usual / UNLIKE_MONTHS <= kg <= usual * UNLIKE_MONTHS:
            continue
        sizes = {
            "month": month_name(month) or Message("The demand"),
            "tonnes": kg / TONNE,
            "usual": usual / TONNE,
        }
        if month not in network.full_months:
            message = Message(
                "{month} has only {tonnes:,.1f} t, where a usual month has {usual:,.1f} t. It may be a few "
                "stray rows of another month's export.",
                **sizes,
            )
            report.warn(Spot(file), message)
        elif earlier:
            message = Message(
                "{month} has {tonnes:,.1f} t, where a usual month has {usual:,.1f} t. Check the unit of the "
                "weights, and that the month is whole.",
                **sizes,
            )
            report.warn(Spot(file), message, "tonnes")


def doubt_about_days(network: Network, days: int, dates_per_month: int | None = None) -> Message | None:
    """A warning when the weights look like a month's but count as a day's, or the other way round."""
    loads = _loads(network)
    if not len(loads):
        return Message("Every weight is zero, so there is nothing to plan.")
    light, heavy = (
        _USUAL_LOAD[0] * network.fleet.smallest.capacity_kg,
        _USUAL_LOAD[1] * network.fleet.largest.capacity_kg,
    )
    if days == 1 and dates_per_month:
        return Message(
            "The weights look like monthly totals: a month has shipments on {dates} dates.",
            dates=dates_per_month,
        )
    if days == 1 and loads.mean() > heavy:
        return Message(
            "The weights look like monthly totals: "
            "the mean load is {kg:,.0f} kg, more than any vehicle carries.",
            kg=loads.mean(),
        )
    if days > 1 and not dates_per_month and loads.mean() / days < light <= loads.mean() <= heavy:
        return Message(
            "The weights look like one day's: over {days} days the mean load is only {kg:,.0f} kg a day.",
            days=days,
            kg=loads.mean() / days,
        )
    return None
