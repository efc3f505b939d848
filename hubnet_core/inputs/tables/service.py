"""The promises: the most days that each pair's freight may take, as a list or a matrix."""

from hubnet_core.inputs.columns.headers import ENDS
from hubnet_core.inputs.report import Report, Spot
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.spelling.directory import Directory
from hubnet_core.inputs.values.day_counts import read_pair_days, without_days
from hubnet_core.inputs.values.pairs import between_terminals
from hubnet_core.language import Message
from hubnet_core.network import PairDays

_HOURS_A_DAY = 24


def read_service(listing: Listing, directory: Directory, report: Report) -> tuple[PairDays, ...]:
    listing = between_terminals(listing, directory, report)
    origin, destination = (directory.positions(listing.cells[end], report) for end in ENDS)
    cells, unpromised, local = (
        listing.cells["max_days"],
        without_days(listing, "max_days"),
        origin == destination,
    )
    if (odd := unpromised & ~local & cells.where(lambda text: text.strip("-–—xX"))).any():
        message = Message(
            "Cells that give no days were taken as no promise: {count:,}.", count=int(odd.sum())
        )
        report.warn(cells.spot(int(odd.argmax())), message)
    listing.count_out(unpromised | local, Message("no promise between two terminals"), report)
    promises = read_pair_days(listing, "max_days", directory, report)
    _tell_doubts(listing, promises, report)
    return promises


def _tell_doubts(listing: Listing, promises: tuple[PairDays, ...], report: Report) -> None:
    spot, days = Spot(listing.grid.sheet.name), {row[:2]: row.days for row in promises}
    if any(days.values()) and not any(count % _HOURS_A_DAY for count in days.values()):
        message = Message(
            "The promises look like hours but were read as days. If so, put (h) in the heading."
        )
        report.warn(spot, message)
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
