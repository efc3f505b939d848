"""Today's routing: at each terminal, where freight for each destination is loaded for."""

import math
import re
from collections.abc import Iterator, Mapping

import numpy as np

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.files.sheets import Cells
from hubnet_core.inputs.report import Report, Spot, quoted
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.spelling.directory import NOWHERE, Directory
from hubnet_core.inputs.values.pairs import first_of_pairs
from hubnet_core.language import Message
from hubnet_core.network import Ints, Network, NextStop

Rows = Mapping[NextStop, Spot]
"""Each row of the routing, and where it stands."""

_DIRECT = ("", "direct", "direto", "direta")
_COUNT = re.compile(r"([0-9]{1,6})(?:[.,]0+)?|-?")


def read_routing(listing: Listing, directory: Directory, report: Report) -> Rows:
    """In order. Whether the rows lead anywhere is for `check_routing`, once the distances are known."""
    cells, full = listing.cells["next"], _full_vehicles(listing, report)
    here, bound = (directory.positions(listing.cells[name], report) for name in ("terminal", "destination"))
    named = cells.where(lambda text: directory.knows(text) or fold(text) not in _DIRECT)
    onward = bound.copy()
    onward[named] = directory.positions(cells.only(named), report)
    arrived = (here == bound) & (here != NOWHERE)
    listing.count_out(arrived, Message("already at its destination"), report)
    rows = np.flatnonzero(~arrived & (np.minimum.reduce([here, bound, onward]) != NOWHERE))
    first = rows[first_of_pairs(here[rows], bound[rows])]
    ids = [terminal.id for terminal in directory.terminals]

    def differs(case: int) -> tuple[Spot, Message]:
        row, other = rows[case], first[case]
        message = Message(
            "At {terminal}, freight for {destination} goes to {next} here, but to {other} in row {row}. "
            "Keep one."
            if onward[row] != onward[other]
            else "Row {row} gives another number of full vehicles for the same pair. Keep one.",
            terminal=quoted(ids[here[row]]),
            destination=quoted(ids[bound[row]]),
            next=quoted(ids[onward[row]]),
            other=quoted(ids[onward[other]]),
            row=cells.spot(other).row,
        )
        return cells.spot(row), message

    clashes = (onward[rows] != onward[first]) | (full[rows] != full[first])
    report.add_alike("error", np.flatnonzero(clashes), differs)
    stops = {
        NextStop(ids[here[row]], ids[bound[row]], ids[onward[row]], int(full[row])): cells.spot(row)
        for row in np.unique(first).tolist()
    }
    return dict(sorted(stops.items()))


def _full_vehicles(listing: Listing, report: Report) -> Ints:
    cells: Cells | None = listing.cells.get("full_vehicles")
    if cells is None:
        return np.zeros(len(listing), np.int64)
    cells.flag(
        report,
        ~cells.where(_COUNT.fullmatch),
        lambda text: Message("{text} is not a whole number. Correct it.", text=quoted(text)),
    )
    counts = [int(found[1] or 0) if (found := _COUNT.fullmatch(text)) else 0 for text in cells.texts]
    return np.array(counts, np.int64)[cells.codes]


def check_routing(network: Network, rows: Rows | None, report: Report) -> None:
    """Its loops and dead ends. Without `rows` it came earlier, and is no fault of these files."""
    faults = [*_dead_ends(network, rows or {}), *_loops(network, rows or {})]
    report.add_alike("warning" if rows is None else "error", range(len(faults)), faults.__getitem__)


def _dead_ends(network: Network, rows: Rows) -> Iterator[tuple[Spot, Message]]:
    listed, at = {row[:2] for row in network.routing}, network.positions
    for row in network.routing:
        legs = [(row.terminal, row.next)]
        legs += [] if (row.next, row.destination) in listed else [(row.next, row.destination)]
        gaps = [leg for leg in legs if math.isinf(network.km.item(at[leg[0]], at[leg[1]]))]
        if row.next != row.terminal and not gaps:
            continue
        start, end = gaps[0] if gaps else legs[0]
        message = Message(
            "In today's routing, freight for {destination} never leaves {start}, which is its own next stop. "
            "Name another."
            if start == end
            else "In today's routing, freight for {destination} is stranded at {start}: no road is known "
            "from there to {end}. Correct the row, or list that distance.",
            destination=quoted(row.destination),
            start=quoted(start),
            end=quoted(end),
        )
        yield rows.get(row, Spot()), message


def _loops(network: Network, rows: Rows) -> Iterator[tuple[Spot, Message]]:
    """Each once. No row is followed twice."""
    unseen = {row[:2]: row for row in network.routing if row.next != row.terminal}
    for start in network.routing:
        walk, here = {}, start.terminal
        while row := unseen.pop((here, start.destination), None):
            walk[here], here = row, row.next
        if here in walk:
            loop = list(walk.values())[list(walk).index(here) :]
            spots = [rows.get(row, Spot()) for row in loop]
            message = Message(
                "In today's routing, freight for {destination} goes in a loop: {path}. "
                "Correct one of the rows {rows}.",
                destination=quoted(start.destination),
                path=" → ".join(quoted(stop) for stop in (here, *(row.next for row in loop))),
                rows=", ".join(str(spot.row or "–") for spot in spots),
            )
            yield spots[0], message
