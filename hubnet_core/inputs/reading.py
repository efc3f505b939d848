"""From files to a checked Network, with every problem reported at once."""

import statistics
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from hubnet_core.dated import Shipments
from hubnet_core.errors import require
from hubnet_core.inputs.cte.demand import read_cte
from hubnet_core.inputs.cte.files import CteFiles, OnProgress
from hubnet_core.inputs.files.sheets import Cells, Sheet
from hubnet_core.inputs.operating import OPERATING, sheet_to_read
from hubnet_core.inputs.options import Period, ReadOptions
from hubnet_core.inputs.paths import gather
from hubnet_core.inputs.report import InputError, Report, Spot, Unreadable
from hubnet_core.inputs.rows.layouts import Listing, read_listing
from hubnet_core.inputs.rows.overlaps import Rows
from hubnet_core.inputs.schema import (
    DEMAND,
    DISTANCES,
    FLEET,
    LINES,
    RATES,
    ROUTING,
    SERVICE,
    TERMINALS,
    TOWNS,
    Table,
)
from hubnet_core.inputs.series import join_demand
from hubnet_core.inputs.sources import find_tables
from hubnet_core.inputs.spelling.directory import Directory
from hubnet_core.inputs.spelling.type_names import with_fleet, with_types_of
from hubnet_core.inputs.tables import checks, revision
from hubnet_core.inputs.tables.costs import with_monthly_costs
from hubnet_core.inputs.tables.daily import on_calendar, tell_light_dates, tell_undated
from hubnet_core.inputs.tables.demand import DemandTable, Seen, read_demand, weigh_omitted
from hubnet_core.inputs.tables.distance_table import read_distances, read_lane_days, read_lane_hours
from hubnet_core.inputs.tables.fleet import read_fleet
from hubnet_core.inputs.tables.lines import check_lines, read_lines
from hubnet_core.inputs.tables.rates import doubts_about_rates, join_rates, read_rates, really_rates
from hubnet_core.inputs.tables.routing import check_routing, read_routing
from hubnet_core.inputs.tables.service import read_service
from hubnet_core.inputs.tables.terminals import check_largest_vehicles, read_terminals, terminals_listing
from hubnet_core.inputs.values.codes import names_in_demand
from hubnet_core.inputs.values.coverage import Coverage, read_towns
from hubnet_core.language import Message
from hubnet_core.network import ContractedPrice, Fleet, Floats, Network, PairDays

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
    period: Period | None = None
    """What the weights' heading says that they cover. None if it does not say, or the rows are dated."""
    monthly_costs: Mapping[str, float] = field(default_factory=dict)
    """Terminal id -> its fixed cost for a month, where they are not daily: see `with_monthly_costs`."""
    codes: Mapping[str, str] = field(default_factory=dict)
    """A second code that the terminals table gives a terminal -> its id."""
    served_by: Mapping[str, str] = field(default_factory=dict)
    """The towns table, or else `ReadOptions.served_by`."""
    assumed: Mapping[str, str] = field(default_factory=dict)
    """Town/UF -> its nearest terminal's id, for the demand's towns that nothing else gave a terminal."""
    dated: Mapping[str, Shipments] = field(default_factory=dict)
    """The files' dated months. The network lacks them if a typical month has just one date."""
    dispatch_dates: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """As `dates`, without those that have under a third of the weight of their month's median date."""
    rows: Mapping[str, Rows] = field(default_factory=dict)
    """The months that came as lists of shipments, to tell which of them a scenario has already."""

    def month_days(self) -> tuple[tuple[str, int], ...]:
        """Each month's own number of dispatch days, for `Settings.month_days`."""
        require(
            self.dates.keys() >= self.network.months.keys(),
            Message(
                "The dispatch days cannot be counted: the demand needs a date on every shipment. "
                "Add a date column, or give the number of days."
            ),
        )
        return tuple((month, len(days)) for month, days in {**self.dates, **self.dispatch_dates}.items())


def read_network(
    path: str | Path,
    options: ReadOptions | None = None,
    demand: Sequence[str | Path] = (),
    on_progress: OnProgress | None = None,
) -> Reading:
    """Read a folder of tables, or one workbook. `demand` files stand in for its own. Raises InputError.

    CT-e may be among either. `on_progress(done, total)` is called as their files are read.
    """
    options = options or ReadOptions()
    try:
        found = gather(Path(path), [Path(each) for each in demand])
    except Unreadable as error:
        raise InputError(Report([error.problem])) from None
    if demand:
        options = replace(options, demand_files=found.demand_files)
    reading = read_files(found.tables, options, cte=CteFiles(found.cte, on_progress))
    for folder in found.passed_over:
        reading.report.warn(Spot(folder), _cte_not_used())
    return reading


def read_files(
    files: Mapping[str, bytes],
    options: ReadOptions | None = None,
    onto: Network | None = None,
    cte: CteFiles | None = None,
) -> Reading:
    """Read files given by name and contents. Raises InputError.

    Tables that they lack are taken from `onto`, whose terminals all stay, in their places.
    XML and ZIP files are read as CT-e. `cte` stands in for them, to report progress or read them only once.
    """
    options, report = options or ReadOptions(), Report()
    cte = CteFiles.among(files) if cte is None else cte
    has_cte = bool(cte)
    sheets = find_tables(files, options, report, (TERMINALS, DEMAND) if onto else (), has_cte)
    reader = _Reader(sheets, options, report, onto)
    read, given = reader.read, reader.given
    known = onto.terminals if onto else ()
    terminals = _only(read(TERMINALS, lambda listing: read_terminals(listing, options, report, known)))
    listed, monthly_costs, largest_vehicles = terminals or (None, {}, None)
    directory = reader.directory = revision.directory_of(listed, onto, options, report)
    report.terminals = directory.terminals
    towns = _only(read(TOWNS, lambda listing: read_towns(listing, directory, report)))
    served_by, disputes = towns or (options.served_by, [])
    coverage = Coverage(directory, served_by, disputes)
    seen: Seen = {}
    demands = read(DEMAND, lambda listing: read_demand(listing, coverage, options, report, seen))
    if has_cte and (documents := _cte_demand(cte, DEMAND in sheets, coverage, options, report)):
        demands[cte.name] = documents
        given.add(DEMAND.name)
    coverage.tell_assumptions(report)
    km, lane_days, hours = reader.distances()
    fleet, own_fleet = reader.fleets(largest_vehicles)
    rates = reader.rates(with_types_of(fleet, own_fleet))
    lines = _only(read(LINES, lambda listing: read_lines(listing, directory, fleet, options, report)))
    promises = reader.operating(SERVICE, partial(read_service, unit=options.promise_unit))
    routing = reader.operating(ROUTING, read_routing)
    chosen = bool(options.demand_files) or DEMAND.name in options.tables.values()
    demand = join_demand(demands, sheets.get(DEMAND, ()), chosen, report)
    if DEMAND in sheets and not demands and not report.errors:
        report.error(Spot(sheets[DEMAND][0].name), Message("It has a header but no data."))
    report.raise_errors()
    dispatch_dates, dated = demand.dispatch_dates, on_calendar(demand.daily)
    dates_per_month = _typical_dates(demand.dates) and (
        _typical_dates(dispatch_dates) or _typical_dates(demand.dates)
    )
    if dates_per_month:
        tell_light_dates(demand.dates, dispatch_dates, report)
    network = Network(
        directory.terminals,
        *revision.distances_of(directory.terminals, km, onto),
        demand.months or (onto.months if onto else {}),
        fleet=onto.fleet if onto and largest_vehicles is None else own_fleet,
        rates=(onto.rates if onto else ()) if rates is None else rates,
        lane_days=lane_days,
        promises=(onto.promises if onto else ()) if promises is None else promises,
        routing=(onto.routing if onto else ()) if routing is None else tuple(routing),
        dated=onto.dated if onto and not demand.months else dated if dates_per_month else {},
        lines=(onto.lines if onto else ()) if lines is None else tuple(lines),
        hours=hours,
        sales=onto.sales if onto and not demand.months else demand.sales,
    )
    check_routing(network, routing, report)
    tell_undated(demand.dates if dates_per_month else (), dated, report)
    network = with_fleet(network, fleet)
    check_lines(network, lines, report)
    for doubt in doubts_about_rates(network) if given & {RATES.name, FLEET.name} else ():
        report.warn(Spot(), doubt)
    days = options.days if options.days and options.days > 1 else dates_per_month
    if monthly_costs:
        checks.say_costs_divided(sheets[TERMINALS][0].name, days, options.days is None, report)
    reading = Reading(
        with_monthly_costs(network, monthly_costs, days),
        report,
        dates_per_month=dates_per_month,
        dates=demand.dates,
        tables=frozenset(given),
        towns=directory.towns,
        unlisted=revision.unlisted(listed, onto),
        period=demand.period,
        monthly_costs=monthly_costs,
        codes=directory.codes,
        served_by=served_by,
        assumed=coverage.assumed_ids(),
        dated=dated,
        dispatch_dates=dispatch_dates,
        rows=demand.rows,
    )
    _check_whole(reading, next(iter(demands), ""), demand.has_unit, options, onto)
    return reading


@dataclass
class _Reader:
    """Reads each table from the sheets that were found for it."""

    sheets: dict[Table, list[Sheet]]
    options: ReadOptions
    report: Report
    onto: Network | None
    directory: Directory = field(default_factory=Directory)
    """Set once the terminals are read."""
    given: set[str] = field(default_factory=set)
    """The names of the tables read so far."""

    def read(
        self, table: Table, interpret: Callable[[Listing], Contents | None], fleet: Fleet | None = None
    ) -> dict[str, Contents]:
        """By the name of the sheet."""
        found = {}
        for sheet in self.sheets.get(table, ()):
            try:
                listing = self._listing(sheet, table, fleet)
                if listing is not None and not len(listing):
                    _report_empty(listing, len(self.sheets[table]) > 1, self.report)
                if listing and (contents := interpret(listing)) is not None:
                    found[sheet.name] = contents
                    self.given.add(table.name)
            except Unreadable as error:
                self.report.problems.append(error.problem)
        return found

    def _listing(self, sheet: Sheet, table: Table, fleet: Fleet | None) -> Listing | None:
        if table is not TERMINALS:
            return read_listing(sheet, table, self.directory, self.options, self.report, fleet)
        named = partial(_names_in_use, self.sheets, self.options, self.onto)
        return terminals_listing(sheet, named, self.options, self.report)

    def distances(self) -> tuple[Floats | None, tuple[PairDays, ...], Floats | None]:
        """The listed km, which are None if the files have none, and the listed days and hours."""
        directory, report = self.directory, self.report

        def interpret(listing: Listing) -> tuple[Floats, tuple[PairDays, ...], Floats | None]:
            km = read_distances(listing, directory, self.options, report)
            return (
                km,
                read_lane_days(listing, directory, report),
                read_lane_hours(listing, directory, km, report),
            )

        known = (
            (self.onto.lane_days, self.onto.hours_among(len(directory.terminals)))
            if self.onto
            else ((), None)
        )
        return _only(self.read(DISTANCES, interpret)) or (None, *known)

    def operating(
        self, table: Table, interpret: Callable[[Listing, Directory, Report], Contents]
    ) -> Contents | None:
        """The promises or the routing. None if the files have none."""
        directory, report = self.directory, self.report
        sheet = sheet_to_read(self.sheets.get(table, ()), table, interpret, directory, self.options, report)
        self.sheets[table] = [sheet] if sheet else []
        return _only(self.read(table, lambda listing: interpret(listing, directory, report)))

    def fleets(self, largest_vehicles: Cells | None) -> tuple[Fleet, Fleet]:
        """The one to plan with, and that of the files or the open scenario, if it was set aside for it."""
        errors = len(self.report.errors)
        found = self.read(FLEET, lambda listing: read_fleet(listing, self.options, self.report))
        if len(self.report.errors) > errors:
            largest_vehicles = None
            self.sheets.pop(LINES, None)
            self.sheets.pop(RATES, None)  # or each of their types would be reported as unknown
        for sheet, fleet in found.items():
            if self.options.fleet not in (None, fleet):
                self.report.warn(Spot(sheet), Message("This fleet is not used, since another was asked for."))
        own = _only(found) or (self.onto.fleet if self.onto else self.options.fleet or Fleet())
        if largest_vehicles is not None:
            check_largest_vehicles(
                largest_vehicles, with_types_of(self.options.fleet or own, own), self.report
            )
        return self.options.fleet or own, own

    def rates(self, fleet: Fleet) -> tuple[ContractedPrice, ...] | None:
        """None if the files have none."""
        context = self.directory, fleet, self.options, self.report
        self.sheets[RATES] = really_rates(self.sheets.get(RATES, ()), *context)
        quotes = self.read(RATES, lambda listing: read_rates(listing, *context), fleet)
        return join_rates(quotes.values(), self.report) if quotes else None


def _cte_demand(
    cte: CteFiles, has_table: bool, coverage: Coverage, options: ReadOptions, report: Report
) -> DemandTable | None:
    """A demand table beside them probably lists the same shipments, so both count only if both were named."""
    if options.demand_files and not cte.sources.keys() & set(options.demand_files):
        return None
    if has_table and not options.demand_files:
        report.warn(Spot(cte.name), _cte_not_used())
        return None
    if not coverage.directory.terminals:
        return None
    try:
        return read_cte(cte, coverage, report)
    except Unreadable as error:
        report.problems.append(error.problem)
        return None


def _cte_not_used() -> Message:
    return Message(
        "The XML and ZIP files were not read as CT-e, since a table holds the demand. "
        "To use them, bring them without it."
    )


def listed_terminals(files: Mapping[str, bytes], options: ReadOptions) -> tuple[str, ...]:
    """The ids in the files' terminals table, whatever else is wrong. Empty without one that can be read."""
    report = Report()
    sheets = find_tables(files, options, report)
    for sheet in sheets.get(TERMINALS, ()):
        with suppress(Unreadable):
            if listing := terminals_listing(
                sheet, partial(_names_in_use, sheets, options, None), options, report
            ):
                return tuple(listing.cells["id"].texts)
    return ()


def _names_in_use(
    sheets: Mapping[Table, Sequence[Sheet]], options: ReadOptions, onto: Network | None
) -> set[str]:
    """What the terminals are already called, or else what the demand calls them."""
    if onto:
        return set(onto.ids)
    with suppress(Unreadable):
        return {name for sheet in sheets.get(DEMAND, ()) for name in names_in_demand(sheet, options)}
    return set()


def _report_empty(listing: Listing, is_one_of_several: bool, report: Report) -> None:
    """A workbook for the year may well have empty sheets for the months to come."""
    if listing.table in (*OPERATING, LINES) and not report.tallies[listing.table.name].left_out:
        del report.tallies[listing.table.name]  # The templates have them so.
        return
    weigh_omitted(listing, ReadOptions(), report)
    say = report.error if listing.table.required and not is_one_of_several else report.warn
    message = Message("All its rows were left out." if listing.omitted else "It has a header but no data.")
    say(Spot(listing.grid.sheet.name), message)


def _typical_dates(dates: Mapping[str, Sequence[int]]) -> int | None:
    """None for one date a month, which is how many systems write a month."""
    typical = statistics.median_high(map(len, dates.values())) if dates else 1
    return typical if typical > 1 else None


def _only(found: Mapping[str, Contents]) -> Contents | None:
    return next(iter(found.values()), None)


def _check_whole(
    reading: Reading, demand_file: str, has_unit: bool, options: ReadOptions, onto: Network | None
) -> None:
    network, report = reading.network, reading.report
    checks.check_reach(network, demand_file, report)
    if demand_file and not options.is_part:
        if doubt := checks.looks_like_tonnes(network, has_unit) or checks.looks_like_kg(
            network, report.in_tonnes
        ):
            report.warn(Spot(demand_file), doubt, "tonnes")
        checks.check_months(network, onto, demand_file, report)
    days = None if reading.period else options.days
    if days and (doubt := checks.doubt_about_days(network, days, reading.dates_per_month)):
        report.warn(Spot(demand_file), doubt, "days")
    report.raise_errors()
