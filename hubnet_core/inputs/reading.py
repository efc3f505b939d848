"""From files to a checked Network, with every problem reported at once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

from hubnet_core.inputs import checks
from hubnet_core.inputs.directory import Directory
from hubnet_core.inputs.distances import complete
from hubnet_core.inputs.fleet import read_fleet
from hubnet_core.inputs.layouts import Listing, read_listing
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.pairs import read_demand, read_distances
from hubnet_core.inputs.report import InputError, Report, Spot, Unreadable
from hubnet_core.inputs.schema import DEMAND, DISTANCES, FLEET, TERMINALS, Table
from hubnet_core.inputs.sources import files_at, find_tables
from hubnet_core.inputs.terminals import read_terminals
from hubnet_core.language import Message
from hubnet_core.network import Fleet, Network

Contents = TypeVar("Contents")


@dataclass(frozen=True)
class Reading:
    network: Network
    report: Report
    """Holds warnings only."""
    dates_per_month: int | None = None
    """For a list of shipments, how many different dates a typical month has: a hint at its dispatch days."""


def read_network(path: str | Path, options: ReadOptions | None = None) -> Reading:
    """Read a folder of tables, or one workbook. Raises InputError."""
    try:
        files = files_at(Path(path))
    except Unreadable as error:
        raise InputError(Report([error.problem])) from None
    return read_files(files, options)


def read_files(files: Mapping[str, bytes], options: ReadOptions | None = None) -> Reading:
    """Read files given by name and contents. Raises InputError."""
    options, report, directory = options or ReadOptions(), Report(), Directory()
    sheets = find_tables(files, options, report)

    def read(table: Table, interpret: Callable[[Listing], Contents]) -> Contents | None:
        try:
            listing = (
                read_listing(sheets[table], table, directory, options, report) if table in sheets else None
            )
        except Unreadable as error:
            report.problems.append(error.problem)
            return None
        if listing is not None and not len(listing):
            note = report.error if table.required else report.warn
            note(Spot(sheets[table].name), Message("It has a header but no data."))
        return interpret(listing) if listing else None

    directory = read(TERMINALS, lambda listing: read_terminals(listing, options, report)) or directory
    demand = read(DEMAND, lambda listing: read_demand(listing, directory, options, report))
    listed = read(DISTANCES, lambda listing: read_distances(listing, directory, options, report))
    fleet = read(FLEET, lambda listing: read_fleet(listing, options, report))
    if report.errors or demand is None:
        raise InputError(report)
    if listed is None:
        listed = np.full((len(directory.terminals),) * 2, np.nan)
    network = Network(
        directory.terminals, *complete(directory.terminals, listed), demand.months, fleet or Fleet()
    )
    reading = Reading(network, report, demand.dates_per_month)
    _check_whole(reading, sheets[DEMAND].name, options)
    return reading


def _check_whole(reading: Reading, demand_file: str, options: ReadOptions) -> None:
    network, report = reading.network, reading.report
    checks.check_reach(network, demand_file, report)
    if doubt := checks.looks_like_tonnes(network):
        report.warn(Spot(demand_file), doubt, "tonnes")
    if options.days and (doubt := checks.doubt_about_days(network, options.days, reading.dates_per_month)):
        report.warn(Spot(demand_file), doubt, "days")
    report.raise_errors()
