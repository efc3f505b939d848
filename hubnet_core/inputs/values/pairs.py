"""What tables of pairs share: they have gaps and repeats, and name more places than the terminals."""

import numpy as np

from hubnet_core.inputs.columns.headers import ENDS
from hubnet_core.inputs.files.sheets import Cells, Mask, matches
from hubnet_core.inputs.report import Report, Spot, listed
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.schema import DISTANCES, SERVICE, Table
from hubnet_core.inputs.spelling.directory import Directory
from hubnet_core.inputs.spelling.numerals import Readings
from hubnet_core.inputs.values.ends import with_states
from hubnet_core.language import Message
from hubnet_core.network import Ints

_UNKNOWN = (
    r"(?i)^(\?+|x+|-+|[–—*.]|#.*|n[/.]?[ad]\.?|s[/.]?[id]\.?|nan|none|err(o|or)"
    r"|sem .*|n[aã]o .*|desconhecid[oa]|unknown|no[ _]?route|not[ _]found|zero_results)$"
)


def gives_nothing(cells: Cells, also: str) -> Mask:
    """Whether each cell is blank, or says that there is no figure. `also` is one more pattern for that."""
    return (Readings.blanks(cells.distinct) | matches(cells.distinct, f"{_UNKNOWN}|{also}"))[cells.codes]


def first_of_pairs(origin: Ints, destination: Ints) -> Ints:
    """For each row, the first row with the same two terminals."""
    _, first, pair = np.unique(origin << 32 | destination, return_index=True, return_inverse=True)
    return first[pair]


def between_terminals(listing: Listing, directory: Directory, report: Report) -> Listing:
    """Less the pairs with another place. With nothing else, the table is at fault rather than wider."""
    listing = with_states(listing, directory)
    ends = [listing.cells[end] for end in ENDS]
    others = np.logical_or.reduce(
        [end.where(lambda text: text and not directory.knows(text)) for end in ends]
    )
    if others.all() or not others.any():
        return listing
    names = [text for end in ends for text in end.texts if text and not directory.knows(text)]
    message = _left_out(listing.table, count=int(others.sum()), names=listed(list(dict.fromkeys(names))))
    report.warn(Spot(listing.grid.sheet.name), message)
    return listing.without(others, Message("not between terminals"), report)


def _left_out(table: Table, **values: object) -> Message:
    if table is SERVICE:
        return Message(
            "{count:promise was|promises were} left out for naming places other than the terminals: {names}.",
            **values,
        )
    return Message(
        "{count:distance was|distances were} left out for naming places other than the terminals: {names}."
        if table is DISTANCES
        else "{count:price was|prices were} left out for naming places other than the terminals: {names}.",
        **values,
    )
