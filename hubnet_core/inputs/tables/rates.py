"""The contracted prices: a list, a column for each vehicle type, or a matrix for each."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.columns.headers import ENDS
from hubnet_core.inputs.files.sheets import Cells, Sheet
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report, Spot, Unreadable, listed, quoted
from hubnet_core.inputs.rows.layouts import Listing, read_listing
from hubnet_core.inputs.schema import RATES
from hubnet_core.inputs.spelling.directory import NOWHERE, Directory
from hubnet_core.inputs.spelling.type_names import other_words, type_named, types_within
from hubnet_core.inputs.values.numbers import read_numbers
from hubnet_core.inputs.values.pairs import between_terminals, gives_nothing
from hubnet_core.language import Message
from hubnet_core.network import ContractedPrice, Fleet, Network

_NO_CONTRACT = re.compile(r"(?i)x?|.*consulta")
"""What a matrix plainly says so with, beside a dash."""
_USUAL_OVER_FLEETS = (0.25, 4.0)
"""How a typical contracted price stands to the fleet's own for the same trip."""


class Quote(NamedTuple):
    """A rate, and where it stands."""

    rate: ContractedPrice
    cells: Cells
    cell: int


def really_rates(
    sheets: Iterable[Sheet], directory: Directory, fleet: Fleet, options: ReadOptions, report: Report
) -> list[Sheet]:
    """A carrier has many tables of prices, such as its customers'. One that only seemed ours is no error."""
    kept = []
    for sheet in sheets:
        is_meant = sheet.name in options.tables or fold(sheet.tab or sheet.stem) == RATES.name
        trial = Report()
        if is_meant or _names_trips(sheet, directory, fleet, options, trial):
            kept.append(sheet)
            continue
        report.tables[sheet.name] = None
        message = Message(
            "It was not used. Contracted prices need an origin, a destination, a price and one of the "
            "fleet's types: {known}.",
            known=listed(list(fleet.positions)),
        )
        for error in trial.errors[:1]:
            message = Message("{unused} As such a table: {fault}", unused=message, fault=error.message)
        report.warn(Spot(sheet.name), message)
    return kept


def _names_trips(
    sheet: Sheet, directory: Directory, fleet: Fleet, options: ReadOptions, report: Report
) -> bool:
    try:
        listing = read_listing(sheet, RATES, directory, options, report, fleet)
        return listing is not None and any(_types(listing, fleet, report))
    except Unreadable as error:
        report.problems.append(error.problem)
        return False


def read_rates(
    listing: Listing, directory: Directory, fleet: Fleet, options: ReadOptions, report: Report
) -> list[Quote]:
    listing = between_terminals(_with_prices(listing, report), directory, report)
    if not len(listing):
        return []
    types, cells = _types(listing, fleet, report), listing.cells["cost"]
    origins, destinations = (directory.positions(listing.cells[end], report) for end in ENDS)
    costs = read_numbers(listing, options, report)["cost"]
    known = (origins != NOWHERE) & (destinations != NOWHERE)
    local = known & (origins == destinations)
    for cell in np.flatnonzero(local & (costs > 0))[:1]:
        report.note(cells.spot(cell), Message("Prices from a terminal to itself were left out."))
    if (free := ~local & (costs == 0)).any():
        message = Message(
            "{count:price of 0 was|prices of 0 were} taken as no contract.", count=int(free.sum())
        )
        (report.warn if listing.is_list else report.note)(cells.spot(int(free.argmax())), message)
    listing.count_out(local | free, Message("no price"), report)
    ids = [terminal.id for terminal in directory.terminals]
    return [
        Quote(
            ContractedPrice(ids[origins[cell]], ids[destinations[cell]], name, float(costs[cell])),
            cells,
            cell,
        )
        for cell in np.flatnonzero(known & ~local & (costs > 0)).tolist()
        if (name := types[cell])
    ]


def join_rates(sheets: Iterable[Sequence[Quote]], report: Report) -> tuple[ContractedPrice, ...]:
    """Each trip once, in order."""
    first: dict[tuple[str, str, str], Quote] = {}
    quotes = [quote for sheet in sheets for quote in sheet]
    clashes = [
        at for at, quote in enumerate(quotes) if first.setdefault(quote.rate[:3], quote).rate != quote.rate
    ]

    def differs(at: int) -> tuple[Spot, Message]:
        quote, other = quotes[at], first[quotes[at].rate[:3]]
        where = other.cells.spot(other.cell).described
        message = Message("{where} gives another price for the same trip. Keep one.", where=where)
        return quote.cells.spot(quote.cell), message

    report.add_alike("error", clashes, differs)
    return tuple(sorted(quote.rate for quote in first.values()))


def doubts_about_rates(network: Network) -> list[Message]:
    """Where contracted prices have no effect, or are in another unit than the fleet's."""
    doubts, kinds = [], {kind.name: kind for kind in network.fleet.types}
    if unknown := sorted({rate.vehicle_type for rate in network.rates} - kinds.keys()):
        message = Message(
            "The contracted prices of {types} are not used: the fleet has no such type.",
            types=listed(unknown),
        )
        doubts.append(message)
    ratios = [
        cost / kinds[name].price(km)
        for (start, end, name), cost in network.contracted.items()
        if 0 < (km := network.km.item(network.positions[start], network.positions[end])) < np.inf
    ]
    if ratios and not _USUAL_OVER_FLEETS[0] < (typical := float(np.median(ratios))) < _USUAL_OVER_FLEETS[1]:
        message = Message(
            "A typical contracted price is {ratio:.2g} times what the fleet charges for that trip. Check "
            "that the prices are per trip, and in the fleet's money: it prices all other trips.",
            ratio=typical,
        )
        doubts.append(message)
    return doubts


def _with_prices(listing: Listing, report: Report) -> Listing:
    cells = listing.cells["cost"]
    unpriced = gives_nothing(cells, also="consulta")
    if (odd := unpriced & (listing.is_list | ~cells.where(_NO_CONTRACT.fullmatch))).any():
        message = Message(
            "{count:cell that gives no price was|cells that give no price were} left out.",
            count=int(odd.sum()),
        )
        report.warn(cells.spot(int(odd.argmax())), message)
    return listing.without(unpriced, Message("no price"), report)


def _types(listing: Listing, fleet: Fleet, report: Report) -> list[str | None]:
    """Each price's vehicle type, or None where that has been reported."""
    if "type" not in listing.cells:
        return [_type_of_sheet(listing, fleet, report)] * len(listing)
    cells, known = listing.cells["type"], listed(list(fleet.positions))
    names = [type_named(text, fleet) for text in cells.texts]
    cells.flag(
        report,
        np.array([name is None for name in names])[cells.codes],
        lambda text: Message(
            "The fleet has no type {text}. Write one of {known}, or add it to the fleet."
            if text
            else "The vehicle type is missing. Write one of {known}.",
            text=quoted(text),
            known=known,
        ),
    )
    return [names[code] for code in cells.codes]


def _type_of_sheet(listing: Listing, fleet: Fleet, report: Report) -> str:
    """From a title or the corner, or else the sheet's name, or else the file's."""
    sheet, header = listing.grid.sheet, listing.header
    side = min(header.amounts, default=None)
    titles = [text for row in sheet.head[: header.row] for text in row] + sheet.head[header.row][:side]
    for texts in (titles, [sheet.tab], [sheet.stem]):
        if named := {name: text for text in texts for name in types_within(text, fleet)}:
            break
    if len(names := list(named or fleet.positions)) == 1:
        if not named or other_words(named[names[0]], names[0]):
            report.warn(
                Spot(sheet.name), Message("Its prices were taken for the type {type}.", type=quoted(names[0]))
            )
        return names[0]
    message = Message(
        "It does not say which one vehicle type its prices are for. Add a column named type or tipo, "
        "or name the sheet or file after one of {known}.",
        known=listed(list(fleet.positions)),
    )
    raise Unreadable(Spot(sheet.name), message)
