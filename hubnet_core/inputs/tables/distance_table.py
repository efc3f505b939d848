"""The distances table, which is often made for more places than the terminals and has gaps."""

import numpy as np

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.columns.headers import ENDS
from hubnet_core.inputs.files.sheets import Cells, Mask
from hubnet_core.inputs.km.distances import straight_lines
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report, Spot
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.spelling.directory import NOWHERE, Directory
from hubnet_core.inputs.values.day_counts import read_pair_days
from hubnet_core.inputs.values.ends import with_states
from hubnet_core.inputs.values.numbers import read_numbers
from hubnet_core.inputs.values.pairs import between_terminals, gives_nothing
from hubnet_core.inputs.values.times import read_hours
from hubnet_core.language import Message
from hubnet_core.network import Floats, Ints, PairDays

_ROADS_OVER_STRAIGHT = (0.85, 3.0)
_TOWN_WIDTH_KM = 30.0
"""Coordinates are often a town's centre, so this much difference from the straight line means nothing."""
_LONGEST_USUAL_KM = 15_000.0
_MANY_ZEROS = 3
_USUAL_SPEEDS = (25.0, 120.0)


def read_distances(listing: Listing, directory: Directory, options: ReadOptions, report: Report) -> Floats:
    """A square matrix, with NaN for the pairs that are not listed."""
    listing = between_terminals(_with_known_km(listing, report), directory, report)
    matrix = np.full((len(directory.terminals),) * 2, np.nan)
    if not len(listing):
        return matrix
    origin, destination = (directory.positions(listing.cells[end], report) for end in ENDS)
    km, cells = read_numbers(listing, options, report)["km"], listing.cells["km"]
    known = (origin != NOWHERE) & (destination != NOWHERE) & ~np.isnan(km)
    for cell in np.flatnonzero(known & (origin == destination) & (km > 0))[:1]:
        report.note(cells.spot(cell), Message("A terminal's distance to itself was taken as 0."))
    known &= origin != destination
    gaps = _zeros_for_gaps(listing, origin, destination, np.where(known, km, np.nan), options, report)
    listing.count_out(gaps, Message("no distance"), report)
    rows = np.flatnonzero(known & ~gaps)
    if not len(rows):
        return matrix
    km, plausible = _in_km(listing, km, rows, options, report)
    matrix[origin[rows], destination[rows]] = km[rows]

    def differs(row: int) -> tuple[Spot, Message]:
        same_pair = (origin == origin[row]) & (destination == destination[row])
        other = same_pair & (km == matrix[origin[row], destination[row]])
        message = Message(
            "Row {row} gives another distance for the same pair. Keep one.",
            row=cells.spot(int(other.argmax())).row,
        )
        return cells.spot(row), message

    report.add_alike("error", rows[matrix[origin[rows], destination[rows]] != km[rows]], differs)
    if plausible:
        straight = straight_lines(directory.terminals)[origin[rows], destination[rows]]
        _check_lengths(cells, rows, km[rows], straight, report)
    return matrix


def read_lane_days(listing: Listing, directory: Directory, report: Report) -> tuple[PairDays, ...]:
    """Also of rows with no km. Under another heading than its own, the column may mean something else."""
    if "days" not in listing.cells:
        return ()
    is_meant = fold(listing.grid.headings[listing.header.positions["days"]]) == "days"
    return read_pair_days(
        with_states(listing, directory), "days", directory, report, "error" if is_meant else "warning"
    )


def read_lane_hours(listing: Listing, directory: Directory, km: Floats, report: Report) -> Floats | None:
    """A square matrix, with NaN for the pairs that list none. Unlikely hours are often of another kind."""
    if "hours" not in listing.cells:
        return None
    origin, destination = (directory.positions(listing.cells[end], Report()) for end in ENDS)
    hours, cells = np.array(read_hours(listing, "hours", report), float), listing.cells["hours"]
    rows = np.flatnonzero(
        (origin != NOWHERE) & (destination != NOWHERE) & (origin != destination) & (hours > 0)
    )
    matrix = np.full(km.shape, np.nan)
    matrix[origin[rows], destination[rows]] = hours[rows]
    clashes = rows[matrix[origin[rows], destination[rows]] != hours[rows]]
    clash = Message("A later row gives other hours for the same pair, and those were used.")
    report.add_alike("warning", clashes, lambda row: (cells.spot(row), clash))
    speeds = (km / matrix)[(km > 0) & (matrix > 0)]
    if len(speeds) and not _USUAL_SPEEDS[0] <= (typical := float(np.median(speeds))) <= _USUAL_SPEEDS[1]:
        is_meant = fold(listing.grid.headings[listing.header.positions["hours"]]) == "hours"
        message = Message(
            "These hours mean a typical speed of {speed:,.0f} km/h. They should be of driving alone.",
            speed=typical,
        )
        report.warn(
            cells.spot(0)._replace(row=None),
            message if is_meant else Message("{fault} It was not used.", fault=message),
        )
        return matrix if is_meant else None
    return matrix


def _with_known_km(listing: Listing, report: Report) -> Listing:
    cells = listing.cells["km"]
    unknown = gives_nothing(cells, also=r"^9{4,}\x00?$")
    if unknown.any():
        # An x on the diagonal is no gap.
        origins, destinations = (listing.cells[end].only(unknown).each() for end in ENDS)
        gaps = np.flatnonzero(unknown)[np.array(origins) != np.array(destinations)]
        if len(gaps):
            message = Message(
                "{count:cell gives|cells give} no distance. Such a pair counts as not listed.",
                count=len(gaps),
            )
            report.warn(cells.spot(gaps[0]), message)
    return listing.without(unknown, Message("no distance"), report)


def _zeros_for_gaps(
    listing: Listing, origin: Ints, destination: Ints, km: Floats, options: ReadOptions, report: Report
) -> Mask:
    """The zeros that stand for no distance: half of a symmetric table, or a good part of a matrix."""
    zero, positive = km == 0, km > 0
    if not zero.any():
        return zero
    pairs, opposite = origin << 32 | destination, destination << 32 | origin
    is_triangle = np.isin(opposite[positive], pairs[zero]).all() and (
        zero.sum() >= _MANY_ZEROS or not listing.is_list
    )
    is_sparse = not listing.is_list and zero.sum() >= max(_MANY_ZEROS, positive.sum() / 3)
    if not (
        options.zero_km == "unknown" if options.zero_km else positive.any() and (is_triangle or is_sparse)
    ):
        return np.zeros_like(zero)
    message = Message(
        "{count:distance of 0 was|distances of 0 were} taken as not listed. The opposite direction or an "
        "estimate is used.",
        count=int(zero.sum()),
    )
    report.warn(listing.cells["km"].spot(int(zero.argmax())), message, "zero_km")
    return zero


def _in_km(
    listing: Listing, km: Floats, rows: Ints, options: ReadOptions, report: Report
) -> tuple[Floats, bool]:
    """The distances, and whether they are of a size to be checked one by one."""
    typical, has_unit = float(np.median(km[rows])), listing.stated["km"].has_unit
    too_long = typical > _LONGEST_USUAL_KM
    if options.distance_unit:
        are_metres = options.distance_unit == "m" and (too_long or not has_unit)
    else:
        are_metres = too_long and not has_unit
    if too_long or are_metres:
        message = Message(
            "The distances were read as metres: a typical one is {typical:,.0f}."
            if are_metres
            else "The distances look like metres but were read as km: a typical one is {typical:,.0f}.",
            typical=typical,
        )
        report.warn(Spot(listing.grid.sheet.name), message, "distance_unit")
    return (np.round(km / 1000, 6), True) if are_metres else (km, not too_long)


def _check_lengths(cells: Cells, rows: Ints, km: Floats, straight: Floats, report: Report) -> None:
    least, most = _ROADS_OVER_STRAIGHT
    odd: Mask = (km < least * straight - _TOWN_WIDTH_KM) | (km > most * straight + _TOWN_WIDTH_KM)

    def far_from_straight(case: int) -> tuple[Spot, Message]:
        message = Message(
            "{km:,.0f} km is far from the straight line of {straight:,.0f} km. Check it and the coordinates.",
            km=km[case],
            straight=straight[case],
        )
        return cells.spot(rows[case]), message

    report.add_alike("warning", np.flatnonzero(odd & (km > 0)), far_from_straight)
    zero = Message("This distance of 0 km makes the lane free. If it is unknown, leave it out.")
    report.add_alike("warning", rows[km == 0], lambda row: (cells.spot(row), zero), "zero_km")
