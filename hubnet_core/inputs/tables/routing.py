"""Today's routing: at each terminal, where freight for each destination is loaded for."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.files.sheets import Cells, Mask
from hubnet_core.inputs.report import Report, Spot, quoted
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.spelling.directory import NOWHERE, Directory
from hubnet_core.inputs.values.calls import split_calls
from hubnet_core.inputs.values.numbers import read_counts
from hubnet_core.inputs.values.pairs import first_of_pairs
from hubnet_core.language import Message
from hubnet_core.network import Ints, Network, NextStop

Rows = Mapping[NextStop, Spot]
"""Each row of the routing, and where it stands."""

_DIRECT = ("", "direct", "direto", "direta")


class _Hops(NamedTuple):
    """Each step that the rows give to freight."""

    row: Ints
    here: Ints
    onward: Ints
    is_own: Mask
    """Whether it starts at its row's terminal, rather than further along a path."""


def read_routing(listing: Listing, directory: Directory, report: Report) -> Rows:
    """In order. Whether the rows lead anywhere is for `check_routing`, once the distances are known."""
    cells, full = listing.cells["next"], read_counts(listing, "full_vehicles", 0, report)
    start, end = (directory.positions(listing.cells[name], report) for name in ("terminal", "destination"))
    arrived = (start == end) & (start != NOWHERE)
    listing.count_out(arrived, Message("already at its destination"), report)
    meant = ~arrived & (np.minimum(start, end) != NOWHERE)
    rows, here, onward, is_own = _hops(cells, start, end, meant, directory, report)
    bound, full = end[rows], np.where(is_own, full[rows], 0)
    first = first_of_pairs(here, bound)
    ids = [terminal.id for terminal in directory.terminals]

    def differs(hop: int) -> tuple[Spot, Message]:
        other = first[hop]
        message = Message(
            "At {terminal}, freight for {destination} goes to {next} here, but to {other} in row {row}. "
            "Keep one."
            if onward[hop] != onward[other]
            else "Row {row} gives another number of full vehicles for the same pair. Keep one.",
            terminal=quoted(ids[here[hop]]),
            destination=quoted(ids[bound[hop]]),
            next=quoted(ids[onward[hop]]),
            other=quoted(ids[onward[other]]),
            row=cells.spot(rows[other]).row,
        )
        return cells.spot(rows[hop]), message

    clashes = (onward != onward[first]) | (is_own & (full != full[first]))
    report.add_alike("error", np.flatnonzero(clashes), differs)
    stops = {
        NextStop(ids[here[hop]], ids[bound[hop]], ids[onward[hop]], int(full[hop])): cells.spot(rows[hop])
        for hop in np.unique(first).tolist()
        if is_own[hop] or onward[hop] != bound[hop]  # A path's last step goes direct, which needs no row.
    }
    return dict(sorted(stops.items()))


def _hops(cells: Cells, start: Ints, end: Ints, meant: Mask, directory: Directory, report: Report) -> _Hops:
    """The rows' own come first. A path may leave out its ends."""
    named = [_stops_in(text, directory) for text in cells.texts]
    counts = np.array([len(stops) for stops in named], np.int64)[cells.codes]
    rows = np.repeat(np.arange(len(cells)), counts)
    texts = pa.array([stop for code in cells.codes for stop in named[code]], pa.string())
    found = directory.positions(
        Cells(cells.grid, cells.rows[rows], cells.columns[rows], texts), report
    ).tolist()
    hops, ends, astray = [], np.cumsum(counts).tolist(), np.zeros(len(cells), bool)
    for row in np.flatnonzero(meant).tolist():
        stops, first, last = found[ends[row] - counts[row] : ends[row]], int(start[row]), int(end[row])
        if len(stops) > 1:
            stops = stops[stops[0] == first :] + [last] * (stops[-1] != last)
        if len(stops) > 1 and NOWHERE not in stops and len({first, *stops}) <= len(stops):
            astray[row] = True
        elif NOWHERE not in stops:
            hops += [(row, *hop, not at) for at, hop in enumerate(pairwise([first, *(stops or [last])]))]
    cells.flag(report, astray, _leads_astray)
    table = np.array(sorted(hops, key=lambda hop: not hop[-1]), np.int64).reshape(-1, len(_Hops._fields))
    return _Hops(table[:, 0], table[:, 1], table[:, 2], table[:, 3].astype(bool))


def _leads_astray(text: str) -> Message:
    return Message(
        "The path {text} passes a terminal twice, or does not lead from this row's terminal to its "
        "destination. Correct it.",
        text=quoted(text),
    )


def _stops_in(text: str, directory: Directory) -> list[str]:
    """No stop for freight that goes direct, one for a next stop, and more for a path."""
    return [] if fold(text) in _DIRECT and not directory.knows(text) else split_calls(text, directory)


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
