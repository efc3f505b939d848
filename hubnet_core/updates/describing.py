"""What an update changed, in sentences."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from hubnet_core.inputs import Reading
from hubnet_core.inputs.schema import DEMAND, DISTANCES, LINES, RATES, ROUTING, SERVICE, TONNE, TOWNS
from hubnet_core.language import Message
from hubnet_core.language.months import month_name
from hubnet_core.network import KmSource, Network, Terminal
from hubnet_core.scenario import Scenario
from hubnet_core.updates.months import MonthsMerged

_MOST_NAMED = 8


def changes_between(
    before: Scenario, after: Scenario, reading: Reading, merged: MonthsMerged
) -> Iterator[Message]:
    for month, outcome in merged.outcomes.items():
        yield _month(after, month, outcome)
        if shared := merged.shared.get(month):
            yield Message("Left out, since the month had them already: {count}.", count=shared.described)
    old, new = before.network, after.network
    yield from _dates(old, new, merged)
    yield from _sales(old, new, merged)
    yield from _terminals(old, new, reading.unlisted)
    if DISTANCES.name in reading.tables:
        yield Message(
            "Distances replaced. The km of {count:pair|pairs} changed.", count=_pairs_changed(old, new)
        )
    elif moved := _moved_with_listed_km(old, new):
        yield Message(
            "These have moved, but keep their listed or fetched distances: {names}.", names=_names(moved)
        )
    if RATES.name in reading.tables:
        yield Message(
            "Contracted prices replaced: {count:trip has|trips have} a price.", count=len(new.rates)
        )
        if lost := {rate.vehicle_type for rate in old.rates} - {rate.vehicle_type for rate in new.rates}:
            yield Message(
                "These types have none now: {types}. Upload all the prices together.",
                types=", ".join(sorted(lost)),
            )
    yield from _operation(old, new, reading)
    if TOWNS.name in reading.tables:
        yield Message("Towns table replaced: it has {count:town|towns}.", count=len(reading.served_by))
        if DEMAND.name not in reading.tables:
            yield Message(
                "It holds for the shipments that you upload from now on. "
                "To apply it to a month that is already here, upload that month again."
            )
    if new.fleet != old.fleet:
        yield Message("Fleet replaced: {types}.", types=", ".join(kind.name for kind in new.fleet.types))


def _month(scenario: Scenario, month: str, outcome: str) -> Message:
    name = month_name(month) or Message("The demand")
    if outcome == "same":
        return Message("{month}: the same as before.", month=name)
    if outcome == "keep":
        return Message("{month}: kept as it was. The new file's freight for it was left out.", month=name)
    verbs = {"new": Message("added"), "replace": Message("replaced"), "add": Message("added to")}
    days, tonnes = scenario.days_of(month), scenario.demand_of(month).weight_kg.sum() / TONNE
    values = {"month": name, "change": verbs[outcome], "tonnes": tonnes}
    if days == 1:
        return Message("{month}: {change}, with {tonnes:,.1f} t taken as one dispatch day's.", **values)
    return Message(
        "{month}: {change}, with {tonnes:,.1f} t a day over {days} dispatch days.", days=days, **values
    )


def _dates(old: Network, new: Network, merged: MonthsMerged) -> Iterator[Message]:
    for month, outcome in merged.outcomes.items():
        if month in old.dated and month not in new.dated:
            yield Message(
                "{month} is no longer known date by date, since not all its freight has a date.",
                month=month_name(month),
            )
        elif outcome == "same" and old.dated.get(month) != new.dated.get(month):
            yield Message("{month}: its dates were taken from the new file.", month=month_name(month))


def _sales(old: Network, new: Network, merged: MonthsMerged) -> Iterator[Message]:
    for month, outcome in merged.outcomes.items():
        name = month_name(month) or Message("The demand")
        if month in old.sales and month not in new.sales:
            yield Message("{month} no longer has clients or revenue: the new file has neither.", month=name)
        elif outcome == "same" and old.sales.get(month) != new.sales.get(month):
            yield Message("{month}: its clients and revenue were taken from the new file.", month=name)


def _operation(old: Network, new: Network, reading: Reading) -> Iterator[Message]:
    """The reading's network still has the terminals that the update removed."""
    read = reading.network
    if DISTANCES.name in reading.tables and (old.lane_days or new.lane_days):
        yield Message(
            "{count:pair has|pairs have} listed days, where {before:,} had.",
            count=len(new.lane_days),
            before=len(old.lane_days),
        )
    if SERVICE.name in reading.tables:
        yield Message("Promises updated: {count:pair has|pairs have} one.", count=len(new.promises))
    if ROUTING.name in reading.tables:
        yield Message("Today's routing updated: it has {count:row|rows}.", count=len(new.routing))
    if LINES.name in reading.tables:
        yield Message("Today's lines updated: {count:line|lines}.", count=len(new.lines))
    if lost := len(read.lines) - len(new.lines):
        yield Message("The removed terminals took with them {count:line|lines} of today's.", count=lost)
    if lost := len(read.lane_days) + len(read.promises) - len(new.lane_days) - len(new.promises):
        yield Message(
            "The removed terminals took with them {count:promise or listed day|promises and listed days}.",
            count=lost,
        )
    if lost := len(read.routing) - len(new.routing):
        yield Message(
            "The removed terminals took with them {count:row|rows} of today's routing. Freight that was "
            "sent to one of them now counts as going direct.",
            count=lost,
        )


def _terminals(old: Network, new: Network, unlisted: Sequence[str]) -> Iterator[Message]:
    if added := [each for each in new.terminals if each.id not in old.positions]:
        yield Message("Terminals added: {names}.", names=_names(added))
    if removed := [each for each in old.terminals if each.id not in new.positions]:
        yield Message("Terminals removed: {names}.", names=_names(removed))
    if changed := [
        each for each in new.terminals if each.id in old.positions and each != old.terminal(each.id)
    ]:
        yield Message("Terminals changed: {names}.", names=_names(changed))
    if kept := [each for each in new.terminals if each.id in unlisted]:
        yield Message(
            "Not in the new table, but kept because a month has freight for them: {names}.",
            names=_names(kept),
        )
    if new.todays_hubs != old.todays_hubs:
        hubs = _names([new.terminal(hub) for hub in new.todays_hubs]) or "–"
        yield Message("Today's hubs are now: {names}.", names=hubs)


def _names(terminals: Sequence[Terminal]) -> Message | str:
    names = ", ".join(terminal.label for terminal in terminals[:_MOST_NAMED])
    more = len(terminals) - _MOST_NAMED
    return Message("{names} and {count:,} more", names=names, count=more) if more > 0 else names


def _pairs_changed(old: Network, new: Network) -> int:
    common = [terminal for terminal in old.ids if terminal in new.positions]
    then, now = ([network.index(terminal) for terminal in common] for network in (old, new))
    return int(np.count_nonzero(old.km[np.ix_(then, then)] != new.km[np.ix_(now, now)]))


def _moved_with_listed_km(old: Network, new: Network) -> list[Terminal]:
    places = {each.id: (each.lat, each.lon) for each in old.terminals if each.lat is not None}
    pairs = (new.km_source == KmSource.LISTED) & ~np.eye(len(new.terminals), dtype=bool)
    listed = compress(new.terminals, (pairs | pairs.T).any(axis=1))
    return [each for each in listed if places.get(each.id, (each.lat, each.lon)) != (each.lat, each.lon)]
