"""The promises: the most days that each pair's freight may take, as a list or a matrix."""

import numpy as np

from hubnet_core.inputs.columns.headers import ENDS
from hubnet_core.inputs.files.sheets import Mask
from hubnet_core.inputs.report import Report, Spot, quoted
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.spelling.directory import Directory
from hubnet_core.inputs.values.day_counts import MOST_DAYS, days_in, read_pair_days, without_days
from hubnet_core.inputs.values.pairs import between_terminals, first_of_pairs
from hubnet_core.language import Message
from hubnet_core.network import Floats, Ints, PairDays

_HOURS_A_DAY = 24
_LONG_DAYS, _UNHEARD_OF_DAYS = 18, 45
"""Of a table's median promise: some carriers in the Amazon take the first, and none the second."""


def read_service(
    listing: Listing, directory: Directory, report: Report, unit: str | None = None
) -> tuple[PairDays, ...]:
    """`unit` is as in `ReadOptions.promise_unit`."""
    listing = between_terminals(listing, directory, report)
    origin, destination = (directory.positions(listing.cells[end], report) for end in ENDS)
    cells, unpromised, local = (
        listing.cells["max_days"],
        without_days(listing, "max_days"),
        origin == destination,
    )
    if (odd := unpromised & ~local & cells.where(lambda text: text.strip("-–—xX"))).any():
        message = Message(
            "{count:cell that gives no days was|cells that give no days were} taken as no promise.",
            count=int(odd.sum()),
        )
        report.warn(cells.spot(int(odd.argmax())), message)
    listing.count_out(unpromised | local, Message("no promise between two terminals"), report)
    promised = ~unpromised & ~local
    days = _rounded_up(listing, _in_days(listing, promised, unit, report), promised, report)
    others = _of_other_towns(listing, (origin, destination), np.where(promised, days, np.nan), directory)
    if others.any():
        message = Message(
            "Some pairs have a promise for each of several towns. That of the terminal's own town was "
            "taken, or else the shortest. {count:row was|rows were} left out.",
            count=int(others.sum()),
        )
        report.warn(cells.spot(int(others.argmax())), message)
        listing = listing.without(others, Message("for another town of the same terminal"), report)
    promises = read_pair_days(listing, "max_days", directory, report, days=days[~others])
    _tell_doubts(listing, promises, report)
    return promises


def _in_days(listing: Listing, promised: Mask, unit: str | None, report: Report) -> Floats:
    """Bare numbers such as 24, 36 and 48 are hours, unless the heading or the planner says days."""
    days, as_hours = days_in(listing, "max_days"), days_in(listing, "max_days", 1 / _HOURS_A_DAY)
    bare = days[promised & (days > as_hours)]
    if not len(bare):
        return days
    typical, values, has_unit = np.median(bare), np.unique(bare), listing.stated["max_days"].has_unit
    are_half_days = values[-1] >= _HOURS_A_DAY and 2 * np.count_nonzero(values % 12 == 0) > len(values)
    are_likely = are_half_days or typical > _UNHEARD_OF_DAYS
    in_doubt = are_likely or typical >= _LONG_DAYS
    are_hours = unit == "hours" and (in_doubt or not has_unit) if unit else are_likely and not has_unit
    if in_doubt or are_hours:
        message = Message(
            "The promises were read as hours: a typical one is {typical:g}."
            if are_hours
            else "The promises look like hours but were read as days: a typical one is {typical:g}.",
            typical=float(typical),
        )
        report.warn(Spot(listing.grid.sheet.name), message, "promise_unit")
    return as_hours if are_hours else days


def _rounded_up(listing: Listing, days: Floats, promised: Mask, report: Report) -> Floats:
    """Freight leaves in the evening and is delivered by day, so 12 hours is D+1 and 36 hours is D+2."""
    whole, cells = np.ceil(days.round(6)), listing.cells["max_days"]
    if (parts := promised & (whole > days.round(6)) & (whole <= MOST_DAYS)).any():
        first = int(parts.argmax())
        message = Message(
            "{count:promise was|promises were} rounded up to whole days. {text} is {days:g} days, and was "
            "taken as {whole:g}.",
            count=int(parts.sum()),
            text=quoted(cells.text(first)),
            days=round(float(days[first]), 2),
            whole=float(whole[first]),
        )
        report.warn(cells.spot(first), message)
    return whole


def _of_other_towns(listing: Listing, ends: tuple[Ints, Ints], days: Floats, directory: Directory) -> Mask:
    """The rows that give way to another town's for the same terminals. Line-haul ends at the terminal."""
    positions, own = listing.header.positions, np.zeros(len(days), np.int64)
    by_town = False
    for end, terminals in zip(ENDS, ends, strict=True):
        if positions.get(f"{end}_town", positions.get(end)) != positions.get(end):
            by_town, towns = True, listing.cells[f"{end}_town"]
            fits = [directory.candidates(text) for text in towns.texts]
            own += [at in fits[code] for at, code in zip(terminals.tolist(), towns.codes, strict=True)]
    others = np.zeros(len(days), bool)
    if by_town:
        rows = np.flatnonzero(days <= MOST_DAYS)
        rows = rows[np.lexsort((days[rows], -own[rows]))]
        others[rows] = days[rows] != days[rows[first_of_pairs(ends[0][rows], ends[1][rows])]]
    return others


def _tell_doubts(listing: Listing, promises: tuple[PairDays, ...], report: Report) -> None:
    spot, days = Spot(listing.grid.sheet.name), {row[:2]: row.days for row in promises}
    if listing.header.side_in_doubt and any(days.get((b, a)) != count for (a, b), count in days.items()):
        message = Message(
            "The promises were read from the terminals down the side to those across the top. "
            "To say so, or the opposite, write origin/destination or destination/origin in the corner."
        )
        report.warn(spot, message)
    if listing.header.is_matrix and len(days) > 1 and not any((b, a) in days for a, b in days):
        message = Message(
            "No pair has a promise both ways. Each holds only in the direction that is filled in."
        )
        report.warn(spot, message)
