"""From files to a checked Network, with every problem reported at once."""

import os
import statistics
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from hubnet_core.errors import require
from hubnet_core.inputs import checks, revision
from hubnet_core.inputs.directory import Directory
from hubnet_core.inputs.fleet import read_fleet
from hubnet_core.inputs.layouts import Listing, read_listing
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.pairs import DemandTable, read_demand, read_distances
from hubnet_core.inputs.report import InputError, Report, Spot, Unreadable
from hubnet_core.inputs.schema import DEMAND, DISTANCES, FLEET, TERMINALS, Table
from hubnet_core.inputs.sources import files_at, find_tables
from hubnet_core.inputs.terminals import read_terminals
from hubnet_core.language import Message
from hubnet_core.network import ONLY_MONTH, Fleet, Network

Contents = TypeVar("Contents")


@dataclass(frozen=True)
class Reading:
    network: Network
    report: Report
    """Holds warnings only."""
    dates_per_month: int | None = None
    """For a list of shipments, how many different dates a typical month has: a hint at its dispatch days."""
    dates: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """Month -> the days of it that have shipments, for the months whose rows are dated."""
    tables: frozenset[str] = frozenset()
    """The names of the tables that the files gave."""
    towns: Mapping[str, str] = field(default_factory=dict)
    """As in `ReadOptions.towns`."""
    unlisted: tuple[str, ...] = ()
    """The terminals of the network read onto that the files' terminals table lacks."""

    def month_days(self) -> tuple[tuple[str, int], ...]:
        """Each month's own number of shipment dates, for `Settings.month_days`."""
        require(
            self.dates.keys() >= self.network.months.keys(),
            Message(
                "The dispatch days cannot be counted: the demand needs a date on every shipment. "
                "Add a date column, or give the number of days."
            ),
        )
        return tuple((month, len(days)) for month, days in self.dates.items())


def read_network(
    path: str | Path, options: ReadOptions | None = None, demand: Sequence[str | Path] = ()
) -> Reading:
    """Read a folder of tables, or one workbook. `demand` files stand in for its own. Raises InputError."""
    options = options or ReadOptions()
    try:
        files, given = files_at(Path(path)), _files_by_path(demand)
    except Unreadable as error:
        raise InputError(Report([error.problem])) from None
    if demand:
        options = replace(options, demand_files=tuple(given))
    return read_files(files | given, options)


def _files_by_path(paths: Sequence[str | Path]) -> dict[str, bytes]:
    """Each file once, under a name with a folder in it, since last month's file may well be its namesake."""
    files: dict[str, bytes] = {}
    for path in {Path(each).resolve(): Path(each) for each in paths}.values():
        if not (found := files_at(path)):
            raise Unreadable(Spot(str(path)), Message("This folder holds no table. Name the demand's file."))
        folder = path if path.is_dir() else path.parent
        files |= {f"{folder}{os.sep}{name}": data for name, data in found.items()}
    return files


def read_files(
    files: Mapping[str, bytes], options: ReadOptions | None = None, onto: Network | None = None
) -> Reading:
    """Read files given by name and contents. Raises InputError.

    Tables that they lack are taken from `onto`, whose terminals all stay, in their places.
    """
    options, report, directory = options or ReadOptions(), Report(), Directory()
    sheets = find_tables(files, options, report, known=(TERMINALS, DEMAND) if onto else ())
    given: set[str] = set()

    def read(table: Table, interpret: Callable[[Listing], Contents | None]) -> dict[str, Contents]:
        """By the name of the sheet."""
        found = {}
        for sheet in sheets.get(table, ()):
            try:
                listing = read_listing(sheet, table, directory, options, report)
            except Unreadable as error:
                report.problems.append(error.problem)
                continue
            if listing is not None and not len(listing):
                note = report.error if table.required else report.warn
                note(Spot(sheet.name), Message("It has a header but no data."))
            if listing and (contents := interpret(listing)) is not None:
                found[sheet.name] = contents
                given.add(table.name)
        return found

    known = onto.terminals if onto else ()
    listed = _only(read(TERMINALS, lambda listing: read_terminals(listing, options, report, known)))
    directory = revision.directory_of(listed, onto, options, report)
    demands = read(DEMAND, lambda listing: read_demand(listing, directory, options, report))
    km = _only(read(DISTANCES, lambda listing: read_distances(listing, directory, options, report)))
    fleet = _only(read(FLEET, lambda listing: read_fleet(listing, options, report)))
    _check_overlap(demands, report)
    report.raise_errors()
    demand = DemandTable.total(list(demands.values()))
    network = Network(
        directory.terminals,
        *revision.distances_of(directory.terminals, km, onto),
        demand.months or (onto.months if onto else {}),
        fleet or (onto.fleet if onto else Fleet()),
    )
    reading = Reading(
        network,
        report,
        _typical_dates(demand.dates),
        demand.dates,
        frozenset(given),
        directory.towns,
        revision.unlisted(listed, onto),
    )
    _check_whole(reading, next(iter(demands), ""), options)
    return reading


def listed_terminals(files: Mapping[str, bytes], options: ReadOptions) -> tuple[str, ...]:
    """The ids in the files' terminals table, whatever else is wrong. Empty without one that can be read."""
    report = Report()
    for sheet in find_tables(files, options, report).get(TERMINALS, ()):
        with suppress(Unreadable):
            if listing := read_listing(sheet, TERMINALS, Directory(), options, report):
                return tuple(listing.cells["id"].texts)
    return ()


def _typical_dates(dates: Mapping[str, Sequence[int]]) -> int | None:
    """None for one date a month, which is how many systems write a month."""
    typical = statistics.median_high(map(len, dates.values())) if dates else 1
    return typical if typical > 1 else None


def _only(found: Mapping[str, Contents]) -> Contents | None:
    return next(iter(found.values()), None)


def _check_overlap(demands: Mapping[str, DemandTable], report: Report) -> None:
    first: dict[str, str] = {}
    for sheet, demand in demands.items():
        for other in dict.fromkeys(first.setdefault(month, sheet) for month in demand.months):
            if other != sheet:
                message = Message(
                    "It has freight for the same month as {other}. The two were added up.", other=other
                )
                report.warn(Spot(sheet), message)
    if ONLY_MONTH in first and (named := [sheet for month, sheet in first.items() if month != ONLY_MONTH]):
        message = Message(
            "It names no month, though {other} does. Add a month or date column.", other=named[0]
        )
        report.error(Spot(first[ONLY_MONTH]), message)


def _check_whole(reading: Reading, demand_file: str, options: ReadOptions) -> None:
    network, report = reading.network, reading.report
    checks.check_reach(network, demand_file, report)
    if demand_file and (doubt := checks.looks_like_tonnes(network)):
        report.warn(Spot(demand_file), doubt, "tonnes")
    if options.days and (doubt := checks.doubt_about_days(network, options.days, reading.dates_per_month)):
        report.warn(Spot(demand_file), doubt, "days")
    report.raise_errors()
