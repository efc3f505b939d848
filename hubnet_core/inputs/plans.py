"""Reading back what an exported plan says, to start a new plan from it."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from pathlib import Path

import numpy as np

from hubnet_core.inputs.cells import split_path
from hubnet_core.inputs.files.sheets import Cells, Grid
from hubnet_core.inputs.report import InputError, Report, Spot, Unreadable, quoted
from hubnet_core.inputs.sources import files_at, open_sheets
from hubnet_core.inputs.spelling.months import date_parts
from hubnet_core.inputs.spelling.times import parse_time, parse_weekdays
from hubnet_core.language import Message
from hubnet_core.timetable import DAY, HOUR, ScheduledLine

Source = str | Path | bytes
_Calls = tuple[str, ...]
_Aboard = tuple[tuple[str, str, int], int, int]

_MAX_ROWS = 5_000_000
_NUMBER = re.compile(r"[0-9]+([.,][0-9]+)?([eE][-+]?[0-9]+)?")
_RENAMED_TYPE = re.compile(
    "(from|to|km|weight_kg|fill|cost|volume_m3|terminal|departures|arrivals|sent_kg|received_kg"
    "|transferred_kg|contracted_trips|stops|stopping|line|leg_fills)(_vehicles)+"
)
"""The count column of a vehicle type that is named like another column."""


def read_paths(source: Source) -> dict[tuple[str, str, int], tuple[str, ...]]:
    """(origin, destination, part) -> its stops, from routes.csv or the folder that holds it."""
    report = Report()
    columns = _read_export(source, "routes", ("origin", "destination", "part", "path"))
    stops = [tuple(stop.strip() for stop in split_path(text)) for text in columns["path"].each()]
    rows = zip(
        columns["origin"].each(),
        columns["destination"].each(),
        _counts(columns["part"], report),
        stops,
        strict=True,
    )
    loads = [
        (_restored(origin, path[:1]), _restored(destination, path[-1:]), part)
        for origin, destination, part, path in rows
    ]
    astray = [
        len(path) < 2 or (path[0], path[-1]) != load[:2] for load, path in zip(loads, stops, strict=True)
    ]
    columns["path"].flag(
        report,
        np.array(astray, bool),
        lambda text: Message(
            "The path {text} does not lead from this row's origin to its destination.", text=quoted(text)
        ),
    )
    first: dict[tuple[str, str, int], int] = {}
    repeated = np.array([first.setdefault(load, row) != row for row, load in enumerate(loads)], bool)
    columns["part"].flag(report, repeated, lambda _: Message("This load already has a row. Keep one."))
    report.raise_errors()
    return dict(zip(loads, stops, strict=True))


def read_vehicle_counts(source: Source, ids: Collection[str] = ()) -> dict[tuple[str, str, str], int]:
    """(from, to, vehicle type) -> how many, if any, from vehicle_counts.csv or the folder that holds it.

    `ids` are the plan's terminals, by which those that Excel has turned into dates or numbers are restored.
    """
    report = Report()
    columns = _read_export(source, "vehicle_counts", ("from", "to", "km", "weight_kg"))
    headings = list(columns)
    lanes = list(zip(*(_terminals(columns[end], ids, report) for end in ("from", "to")), strict=True))
    counts = Counter[tuple[str, str, str]]()
    for heading in headings[headings.index("km") + 1 : headings.index("weight_kg")]:
        kind = heading.removesuffix("_vehicles") if _RENAMED_TYPE.fullmatch(heading) else heading
        for (start, end), count in zip(lanes, _counts(columns[heading], report), strict=True):
            counts[start, end, kind] += count
    report.raise_errors()
    return dict(+counts)


def lists_stops(source: Source) -> bool:
    """Whether a vehicle_counts.csv is that of a plan with stops."""
    headings = list(_read_export(source, "vehicle_counts", ("weight_kg",)))
    return "stops" in headings[headings.index("weight_kg") :]


def read_lines(
    trips: Source, manifest: Source, ids: Collection[str] = ()
) -> list[tuple[str, _Calls, tuple[_Aboard, ...]]]:
    """Each trip's type, calls and loads, from trips.csv and manifest.csv.

    A load comes with the numbers of the calls at which it gets on and off.
    """
    lines, report = _read_trips(trips, ids), Report()
    ends = ("from", "to", "origin", "destination")
    columns = _read_export(manifest, "manifest", ("vehicle", *ends, "part"))
    places = (_terminals(columns[name], ids, report) for name in ends)
    rows = zip(columns["vehicle"].each(), _counts(columns["part"], report), *places, strict=True)
    loads: dict[str, list[_Aboard]] = defaultdict(list)
    astray = []
    for vehicle, part, start, end, origin, destination in rows:
        calls = lines[vehicle][1] if vehicle in lines else ()
        astray.append(start not in calls or end not in calls[calls.index(start) + 1 :])
        if not astray[-1]:
            loads[vehicle].append(((origin, destination, part), calls.index(start), calls.index(end)))
    columns["vehicle"].flag(
        report,
        np.array(astray, bool),
        lambda text: Message(
            "In trips.csv, {text} does not drive between this row's terminals. Use the files of one export.",
            text=quoted(text),
        ),
    )
    report.raise_errors()
    return [(*line, tuple(sorted(loads[vehicle]))) for vehicle, line in lines.items()]


def read_departures(trips: Source) -> list[int]:
    """Each trip's, in minutes after midnight and in the order of `read_lines`. Empty without the clock."""
    columns, report = _read_export(trips, "trips", ("vehicle",)), Report()
    if (cells := columns.get("departs_h")) is None:
        return []
    cells.flag(
        report,
        ~cells.where(_NUMBER.fullmatch),
        lambda text: Message("{text} is not a number. Correct it.", text=quoted(text)),
    )
    report.raise_errors()
    first: dict[str, str] = {}
    for vehicle, hours in zip(columns["vehicle"].each(), cells.each(), strict=True):
        first.setdefault(vehicle, hours)
    return [round(HOUR * min(_value(hours), 1e6)) % DAY for hours in first.values()]


def read_sheet(source: bytes) -> tuple[ScheduledLine, ...]:
    """From a lines.csv that is just as a plan wrote it. Prices, and what is kept, are left out."""
    names = ("line", "calls", "type", "vehicles", "departs", "weekdays")
    columns = _read_export(source, "lines", names)
    return tuple(
        ScheduledLine(
            name, tuple(split_path(calls)), kind, int(count), parse_time(time), parse_weekdays(days) or ()
        )
        for name, calls, kind, count, time, days in zip(*(columns[e].each() for e in names), strict=True)
    )


def _read_trips(source: Source, ids: Collection[str]) -> dict[str, tuple[str, _Calls]]:
    """Each vehicle's type and calls."""
    report = Report()
    columns = _read_export(source, "trips", ("vehicle", "vehicle_type", "from", "to"))
    ends = (_terminals(columns[end], ids, report) for end in ("from", "to"))
    lines: dict[str, tuple[str, _Calls]] = {}
    broken = []
    for vehicle, kind, start, end in zip(
        columns["vehicle"].each(), columns["vehicle_type"].each(), *ends, strict=True
    ):
        calls = lines[vehicle][1] if vehicle in lines else (start,)
        broken.append(calls[-1] != start or end in calls)
        lines[vehicle] = kind, (*calls, end)
    columns["vehicle"].flag(
        report,
        np.array(broken, bool),
        lambda text: Message(
            "The legs of {text} are not in driving order. Use the file as it was exported.", text=quoted(text)
        ),
    )
    report.raise_errors()
    return lines


def _terminals(cells: Cells, ids: Collection[str], report: Report) -> list[str]:
    cells.flag(
        report,
        cells.where(lambda text: len(_originals(text, ids)) > 1),
        lambda text: Message(
            "Excel turned an id into {text}, which fits several. Use the file as it was exported.",
            text=quoted(text),
        ),
    )
    restored = [_restored(text, ids) for text in cells.texts]
    return [restored[code] for code in cells.codes]


def _restored(text: str, ids: Collection[str]) -> str:
    return next(iter(_originals(text, ids)), text)


def _originals(text: str, ids: Collection[str]) -> list[str]:
    """The ids that Excel may have saved as this text: 001 as 1, 1-2 as 01/fev, MAR1 as mar/01."""
    if text in ids:
        return [text]
    if _NUMBER.fullmatch(text):
        return [each for each in ids if _NUMBER.fullmatch(each) and _value(each) == _value(text)]
    parts = date_parts(text)
    return [each for each in ids if (own := date_parts(each)) and not Counter(own) - Counter(parts)]


def _value(number: str) -> float:
    return float(number.replace(",", "."))


def _read_export(source: Source, name: str, needed: tuple[str, ...]) -> dict[str, Cells]:
    """Every column by its heading. An export has its header first, and its column names never change."""
    try:
        grid = _open_export(source, name, needed)
    except Unreadable as error:
        raise InputError(Report([error.problem])) from None
    rows = np.flatnonzero(grid.first_used >= 0)[1:]
    return {heading: Cells(grid, rows, at) for at, heading in enumerate(grid.headings)}


def _open_export(source: Source, name: str, needed: tuple[str, ...]) -> Grid:
    if isinstance(source, bytes):
        file, data = f"{name}.csv", source
    else:
        path = Path(source, f"{name}.csv") if Path(source).is_dir() else Path(source)
        file, data = str(path), files_at(path).get(path.name, b"")
    for sheet in open_sheets(file, data):
        if sheet.tab in ("", name) and sheet.head and set(needed) <= set(sheet.head[0]):
            return Grid(sheet, 0, _MAX_ROWS)
    message = Message(
        "It is not an exported {name}.csv, which has the columns {columns}.",
        name=name,
        columns=", ".join(needed),
    )
    raise Unreadable(Spot(file), message)


def _counts(cells: Cells, report: Report) -> list[int]:
    whole = cells.where(re.compile(r"[0-9]{1,9}").fullmatch)
    cells.flag(
        report, ~whole, lambda text: Message("{text} is not a whole number. Correct it.", text=quoted(text))
    )
    return [int(text) if is_whole else 0 for text, is_whole in zip(cells.each(), whole, strict=True)]
