"""Today's lines: the sheet that a planner keeps, or the one that a plan wrote."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, pairwise

import numpy as np

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report, Spot, Unreadable, listed, quoted
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.spelling.directory import Directory
from hubnet_core.inputs.spelling.times import DAILY, parse_weekdays
from hubnet_core.inputs.spelling.type_names import type_named
from hubnet_core.inputs.values.calls import read_calls
from hubnet_core.inputs.values.numbers import read_counts, read_numbers
from hubnet_core.inputs.values.times import read_times
from hubnet_core.inputs.values.yes_no import yes_or_no
from hubnet_core.language import Message
from hubnet_core.network import Fleet, Network
from hubnet_core.timetable import WEEKDAYS, WORKING_DAYS, ScheduledLine

Rows = Mapping[ScheduledLine, Spot]
"""Each line, and where it stands."""

_MORE_CALLS = re.compile(r"\b(paradas?|escalas?|stops?|via|passa\w*|intermediari\w+)\b")
_OF_A_CALL = re.compile(
    r"\b(qtde?|quantidade|n|num|numero|count|tempo|hor\w+|time|custo|valor|cost|chegada|saida)\b"
)
_USUAL_OVER_FLEETS = (0.33, 3.0)


def read_lines(
    listing: Listing, directory: Directory, fleet: Fleet, options: ReadOptions, report: Report
) -> Rows:
    """In order, each with a name of its own. `check_lines` follows once the distances are known."""
    _check_columns(listing)
    if "calls" not in listing.cells and "origin" not in listing.cells and "line" in listing.cells:
        listing.cells["calls"] = listing.cells["line"]  # Many a line is named by its calls.
    ids, errors = [terminal.id for terminal in directory.terminals], len(report.errors)
    costs = read_numbers(listing, options, report).get("cost", np.full(len(listing), np.nan))
    columns = (
        listing.cells["line"].each() if "line" in listing.cells else [""] * len(listing),
        [tuple(ids[call] for call in calls or ()) for calls in read_calls(listing, directory, report)],
        _types(listing, fleet, report),
        read_counts(listing, "vehicles", 1, report).tolist(),
        read_times(listing, "departs", report, is_needed=True),
        _weekdays(listing, report),
        [cost if cost > 0 else None for cost in costs.tolist()],
        yes_or_no(listing.cells["keep"], report).tolist()
        if "keep" in listing.cells
        else [False] * len(listing),
    )
    lines, spots = (
        list(map(ScheduledLine, *columns)),
        list(map(listing.cells["type"].spot, range(len(listing)))),
    )
    spots = [spot._replace(column="") for spot in spots]
    if (free := costs == 0).any():
        message = Message("{count:cost of 0 was|costs of 0 were} taken as not given.", count=int(free.sum()))
        report.warn(listing.cells["cost"].spot(int(free.argmax())), message)
    if len(report.errors) > errors or not ids:
        return {}
    faults = [(spot, fault) for line, spot in zip(lines, spots, strict=True) if (fault := line.fault)]
    faults += _cut_into_legs(lines, spots)
    report.add_alike("error", range(len(faults)), faults.__getitem__)
    return dict(zip(_named(lines), spots, strict=True))


def _check_columns(listing: Listing) -> None:
    """A column of stops that was passed over would turn every line into a direct one."""
    headings = [listing.grid.headings[at] for at in listing.unused]
    if unread := [
        each for each in headings if _MORE_CALLS.search(fold(each)) and not _OF_A_CALL.search(fold(each))
    ]:
        message = Message(
            "These columns seem to hold stops, but were not understood: {headings}. "
            "Head them Stops, or Stop 1, Stop 2 and so on, or delete them.",
            headings=listed(unread),
        )
        raise Unreadable(Spot(listing.grid.sheet.name, listing.header.row + 1), message)


def _types(listing: Listing, fleet: Fleet, report: Report) -> list[str]:
    cells, known = listing.cells["type"], listed(list(fleet.positions))
    cells.flag(
        report,
        cells.where(lambda text: type_named(text, fleet) is None),
        lambda text: Message(
            "The fleet has no type {text}. Write one of {known}, or add it to the fleet."
            if text
            else "The vehicle type is missing. Write one of {known}.",
            text=quoted(text),
            known=known,
        ),
    )
    names = [type_named(text, fleet) or "" for text in cells.texts]
    return [names[code] for code in cells.codes]


def _weekdays(listing: Listing, report: Report) -> list[tuple[int, ...]]:
    """From one column, or else from a mark under each day."""
    if (cells := listing.cells.get("weekdays")) is None:
        days = [day for day, name in enumerate(WEEKDAYS) if name in listing.cells]
        marks = {day: yes_or_no(listing.cells[WEEKDAYS[day]], report, "ok") for day in days}
        return [
            tuple(day for day in days if marks[day][row]) if days else WORKING_DAYS
            for row in range(len(listing))
        ]
    cells.flag(
        report,
        cells.where(lambda text: parse_weekdays(text) is None),
        lambda text: Message(
            "{text} does not say which weekdays. Write them as Mon to Fri, or Mon/Wed/Fri.", text=quoted(text)
        ),
    )
    if (daily := cells.where(lambda text: fold(text) in DAILY)).any():
        message = Message(
            "A daily line was taken to run from Monday to Friday. Write the days if it does not."
        )
        report.warn(cells.spot(int(daily.argmax())), message)
    return [parse_weekdays(text) or WORKING_DAYS for text in cells.each()]


def _cut_into_legs(lines: Sequence[ScheduledLine], spots: Sequence[Spot]) -> Iterator[tuple[Spot, Message]]:
    """Rows of one name that go on from one another. A line and its way back may share a name."""
    for (before, line), spot in zip(pairwise(lines), spots[1:], strict=True):
        goes_on = before.calls[-1:] == line.calls[:1] and line.calls[-1:] != before.calls[:1]
        if line.name and line.name == before.name and goes_on and len(line.calls) == 2:
            message = Message(
                "Line {line} seems to have a row for each leg. Give it one row with all its calls, or give "
                "these rows names of their own.",
                line=quoted(line.name),
            )
            yield spot, message


def _named(lines: Sequence[ScheduledLine]) -> list[ScheduledLine]:
    used, seen, named = {line.name for line in lines}, Counter[str](), []
    for number, line in enumerate(lines, start=1):
        name, seen[line.name] = line.name, seen[line.name] + 1
        if not name or seen[name] > 1:
            forms = (f"{name} ({turn})" for turn in count(2)) if name else (f"L{n:02}" for n in count(number))
            name = next(form for form in forms if form not in used)
        used.add(name)
        named.append(line._replace(name=name))
    return named


def check_lines(network: Network, rows: Rows | None, report: Report) -> None:
    """Those that have no price, and prices unlike the fleet's. Without `rows`, the lines came earlier."""
    faults, ratios = [], []
    for line in network.lines:
        km = sum(network.km.item(*map(network.index, leg)) for leg in pairwise(line.calls))
        if line.vehicle_type not in network.fleet.positions:
            fault = Message("The fleet has no type {type}.", type=quoted(line.vehicle_type))
        elif km == np.inf:
            fault = Message("Give the distance of each of its legs: {calls}.", calls=" → ".join(line.calls))
        else:
            ratios += [line.cost / network.fleet[line.vehicle_type].price(km)] if line.cost and km else []
            continue
        message = Message("Line {line} cannot be priced. {fault}", line=quoted(line.label), fault=fault)
        faults.append(((rows or {}).get(line, Spot()), message))
    report.add_alike("warning" if rows is None else "error", range(len(faults)), faults.__getitem__)
    if (
        rows
        and ratios
        and not _USUAL_OVER_FLEETS[0] < (typical := float(np.median(ratios))) < _USUAL_OVER_FLEETS[1]
    ):
        message = Message(
            "A typical line costs {ratio:.2g} times what the fleet charges for that trip. Check that the "
            "cost is that of one run, and in the fleet's money: the fleet prices every new line.",
            ratio=typical,
        )
        report.warn(Spot(next(iter(rows.values())).file), message)
