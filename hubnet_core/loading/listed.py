"""The rows of a sheet that a searched plan runs: kept lines, and today's that are paid less than usual."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from hubnet_core.language import Message
from hubnet_core.loading.capacities import Capacities, capacities_of
from hubnet_core.loading.costs import price_lines, why_unpriced
from hubnet_core.loading.plan import Line, LoadSettings
from hubnet_core.network import Network
from hubnet_core.rules.keeping import kept_lines, why_not_kept
from hubnet_core.timetable import ScheduledLine

_HALF_A_CENT = 0.005


class Priced(NamedTuple):
    """One vehicle of a row."""

    row: ScheduledLine
    cost: float
    discount: float
    """On the fleet's price, or the contracted one."""


class Listed(NamedTuple):
    kept: tuple[Priced, ...]
    bargains: tuple[Priced, ...]
    """A plan that runs one of these pays its own price. The best come first."""

    def attached(self, lines: Sequence[Line], has_clock: bool, ready: int) -> list[Line]:
        """With the bargains' rows. Kept lines are added, empty, if no trip is there to carry anything."""
        left = defaultdict(list)
        for each in reversed(self.bargains):
            left[each.row.calls, each.row.vehicle_type].append(each.row)
        found = [
            line._replace(listed=rows.pop()) if not line.listed and (rows := left[line[1::-1]]) else line
            for line in lines
        ]
        return found or [
            Line(
                row.vehicle_type,
                row.calls,
                (),
                (ready if row.departs is None else row.departs) if has_clock else None,
                row,
            )
            for row, *_ in self.kept
        ]


def listed_lines(network: Network, settings: LoadSettings) -> Listed:
    """The kept lines must have passed `why_unkept`. Only the auto method looks for bargains."""
    may_bargain = settings.method == "auto" and not settings.variation
    offered = (
        line.daily for line in network.lines if may_bargain and not line.keep and line.cost is not None
    )
    limits = capacities_of(network, settings)
    offers = _priced(
        [row for row in offered if not _unfit(row, network, settings, limits)], network, settings
    )
    bargains = sorted((each for each in offers if each.discount > _HALF_A_CENT), key=lambda e: -e.discount)
    return Listed(_priced(kept_lines(settings, network.lines), network, settings), tuple(bargains))


def why_unkept(network: Network, settings: LoadSettings) -> Message | None:
    limits = capacities_of(network, settings)
    for line in kept_lines(settings, network.lines):
        if reason := why_not_kept(settings) or _unfit(line, network, settings, limits):
            return Message("The kept line {line} cannot run. {reason}", line=line.label, reason=reason)
    return None


def _unfit(
    line: ScheduledLine, network: Network, settings: LoadSettings, limits: Capacities
) -> Message | None:
    if (stops := len(line.calls) - 2) > settings.stops:
        return Message(
            "Its stops: {stops:,}. The rules allow {most:,}: allow more, or do not keep it.",
            stops=stops,
            most=settings.stops,
        )
    if not set(pairwise(line.calls)).isdisjoint(settings.forbidden_lanes):
        return Message("It drives a forbidden lane. Allow that, or do not keep it.")
    if fault := why_unpriced(network, line.vehicle_type, line.calls):
        return fault
    if network.fleet[line.vehicle_type].capacity_kg > limits.gate(line.calls):
        return Message("Its vehicle is too large for one of its terminals. Change it, or do not keep it.")
    return None


def _priced(rows: Sequence[ScheduledLine], network: Network, settings: LoadSettings) -> tuple[Priced, ...]:
    prices, found = price_lines(network, [row.calls for row in rows], settings.stop_cost).tolist(), []
    for row, by_type in zip(rows, prices, strict=True):
        usual = by_type[network.fleet.positions[row.vehicle_type]]
        cost = usual if row.cost is None else row.cost
        found += [Priced(row, cost, usual - cost)] * row.vehicles
    return tuple(found)
