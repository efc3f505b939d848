"""Reading the plan that replanning starts from, out of the files that an export wrote."""

import hashlib
import io
import json
import zipfile
import zlib
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, replace
from itertools import pairwise, zip_longest
from pathlib import Path, PurePosixPath
from typing import Any

from hubnet_core import inputs
from hubnet_core.errors import HubnetError, require
from hubnet_core.inputs.plans import lists_stops, read_departures, read_lines, read_sheet
from hubnet_core.language import Message
from hubnet_core.loading.plan import Line, LoadSettings, Paths
from hubnet_core.network import Fleet, VehicleType, is_amount
from hubnet_core.scenario import EarlierPlan
from hubnet_core.state.past import Figures, Rules
from hubnet_core.system.journal import JOURNAL, recover
from hubnet_core.timetable import ScheduledLine, Week

__all__ = ["EarlierPlan", "read_earlier", "read_earlier_folder"]

_ROUTES, _VEHICLES = "routes.csv", "vehicle_counts.csv"
_SUMMARY, _ALLOCATION = "summary.json", "allocation.csv"
_TRIPS, _MANIFEST, _LINES = "trips.csv", "manifest.csv", "lines.csv"
_WEEK_LINES, _WEEK_ROUTES = f"week/{_LINES}", f"week/{_ROUTES}"
_FILES = (_WEEK_LINES, _WEEK_ROUTES, _ROUTES, _VEHICLES, _SUMMARY, _ALLOCATION, _TRIPS, _MANIFEST, _LINES)
_MAX_UNPACKED_BYTES = 200 * 2**20


def read_earlier_folder(folder: Path) -> EarlierPlan:
    """From a folder that a command wrote, or a ZIP from the dashboard."""
    require(folder.exists(), Message("There is no earlier plan at {path}.", path=str(folder)))
    paths = {name: folder / name for name in _FILES} if folder.is_dir() else {folder.name: folder}
    try:
        for each in (
            (folder, folder.parent) if folder.is_dir() else ()
        ):  # a month's folder is written from above
            if any(each.glob(f".hubnet-*/{JOURNAL}")):
                recover(each)
        return read_earlier({name: path.read_bytes() for name, path in paths.items() if path.is_file()})
    except OSError as error:
        raise HubnetError(
            Message(
                "Cannot read the earlier plan at {path}: {reason}.", path=str(folder), reason=error.strerror
            )
        ) from error


def read_earlier(files: Mapping[str, bytes]) -> EarlierPlan:
    """From file name -> contents, in either CSV style, loose or in a ZIP."""
    found: dict[str, bytes] = {}
    for name, content in files.items():
        found |= _unzipped(name, content) if name.lower().endswith(".zip") else {name.lower(): content}
    _require_files(found, _ROUTES, _VEHICLES)
    paths = inputs.read_paths(found[_ROUTES])
    ids = {stop for path in paths.values() for stop in path}
    vehicles = inputs.read_vehicle_counts(found[_VEHICLES], ids)
    own_hubs = _own_hubs(found)
    summary = json.loads(found.get(_SUMMARY, b"{}"))
    figures, rules = _figures(summary, sum(vehicles.values())), _rules(summary)
    earlier = EarlierPlan(tuple(paths.items()), tuple(vehicles.items()), own_hubs, figures, rules)
    departures = read_departures(found[_TRIPS]) if _TRIPS in found else []
    if departures or "today_lines" in summary:
        earlier = replace(earlier, sheet=_own_sheet(found, summary), week=_own_week(found, summary))
    if not departures and not lists_stops(found[_VEHICLES]):
        return earlier
    _require_files(found, _TRIPS, _MANIFEST)
    trips = read_lines(found[_TRIPS], found[_MANIFEST], ids)
    lines = tuple(Line(kind, calls, loads, at) for (kind, calls, loads), at in zip_longest(trips, departures))
    return _with_lines(earlier, lines, paths)


def _own_sheet(
    found: Mapping[str, bytes], summary: dict[str, Any], name: str = _LINES
) -> tuple[ScheduledLine, ...]:
    """Empty unless lines.csv is as the plan wrote it."""
    with suppress(LookupError, TypeError):
        if hashlib.sha256(found[name]).hexdigest() in summary["lines_sha256"]:
            return read_sheet(found[name])
    return ()


def _own_week(found: Mapping[str, bytes], summary: dict[str, Any]) -> Week | None:
    if _WEEK_LINES not in found:
        return None
    _require_files(found, _WEEK_ROUTES)
    lines = _own_sheet(found, summary, _WEEK_LINES)
    require(
        lines,
        Message(
            "The earlier plan's {file} has been edited. Put it in the data as today's lines, and replan from "
            "those.",
            file=_WEEK_LINES,
        ),
    )
    asked = summary["week"].get("asked") if isinstance(summary.get("week"), dict) else None
    asked = asked if isinstance(asked, float | int) and 0 < asked <= 1 else None
    return Week(lines, tuple(inputs.read_paths(found[_WEEK_ROUTES]).values()), asked)


def _name_of(entry: zipfile.ZipInfo) -> str:
    """Without the folders, except that of the week."""
    path = PurePosixPath(entry.filename)
    in_week = f"{path.parent.name}/{path.name}"
    return in_week if in_week in _FILES else path.name


def _require_files(found: Mapping[str, bytes], *names: str) -> None:
    for name in names:
        require(
            name in found,
            Message(
                "The earlier plan has no {file}. Give the files of one load plan, as hubnet exported them.",
                file=name,
            ),
        )


def _with_lines(earlier: EarlierPlan, lines: tuple[Line, ...], paths: Paths) -> EarlierPlan:
    rides = [(key, line.calls[on], line.calls[off]) for line in lines for key, on, off in line.loads]
    require(
        Counter(rides) == Counter((key, *lane) for key, path in paths.items() for lane in pairwise(path)),
        Message("The earlier plan's manifest.csv and routes.csv disagree. Use the files of one export."),
    )
    vehicles = Counter((*line.calls, line.vehicle_type) for line in lines)
    return replace(earlier, vehicles=tuple(vehicles.items()), lines=lines)


def _unzipped(name: str, content: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            wanted = [entry for entry in archive.infolist() if _name_of(entry) in _FILES]
            names = list(map(_name_of, wanted))
            require(
                len(set(names)) == len(names),
                Message("{file} holds several plans. Unpack it, and give the files of one.", file=name),
            )
            if sum(entry.file_size for entry in wanted) > _MAX_UNPACKED_BYTES:
                raise zipfile.BadZipFile("larger than any plan")
            return dict(zip(names, map(archive.read, wanted), strict=True))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise HubnetError(Message("{file} is damaged, or is not a plan's ZIP.", file=name)) from error


def _own_hubs(files: Mapping[str, bytes]) -> tuple[str, ...] | None:
    if _SUMMARY not in files and _ALLOCATION not in files:
        return None
    try:
        summary = json.loads(files[_SUMMARY])
        if summary["settings"]["hub_source"] == "today":
            return None
        return tuple(map(str, summary["load"]["hub_ids"]))
    except (ValueError, LookupError, TypeError) as error:
        raise HubnetError(
            Message("The earlier plan's summary.json, which names its hubs, is missing or damaged.")
        ) from error


def _figures(summary: dict[str, Any], vehicles: int) -> Figures | None:
    """None where the summary lacks them: replanning itself needs only the paths."""
    try:
        month = summary.get("month", summary["settings"]["month"])
        cost, weight = float(summary["total_cost"]), float(summary["load"]["weight_kg"])
    except (ValueError, LookupError, TypeError):
        return None
    sound = is_amount(cost) and is_amount(weight) and isinstance(month, str | None)
    return Figures(month, cost, weight, vehicles) if sound else None


def _rules(summary: dict[str, Any]) -> Rules | None:
    try:
        settings = summary["settings"]
        loads = {
            each.name: settings["loads"][each.name]
            for each in fields(LoadSettings)
            if each.name in settings["loads"]
        }
        loads["optional_types"] = tuple(map(str, loads.get("optional_types", ())))
        loads["forbidden_lanes"] = tuple((str(start), str(end)) for start, end in loads["forbidden_lanes"])
        loads["kept_routes"] = tuple(tuple(map(str, row)) for row in loads.get("kept_routes", ()))
        kept = (ScheduledLine(*row) for row in loads.get("kept_lines", ()))
        loads["kept_lines"] = tuple(
            e._replace(calls=tuple(e.calls), weekdays=tuple(e.weekdays)) for e in kept
        )
        fleet = Fleet(tuple(VehicleType(**kind) for kind in settings["fleet"]))
        own_days = summary.get("month") in dict(settings.get("month_days", ()))
        days = None if own_days else int(settings["days"])
        rates = settings.get("rates", {"count": 0, "sum": 0})
        contracts = int(rates["count"]), float(rates["sum"])
        hub_cost = float(settings["hubs"]["hub_cost"])
        promises, lane_days = _listed_days(settings, "promises"), _listed_days(settings, "lane_days")
        return Rules(LoadSettings(**loads), fleet, hub_cost, days, contracts, promises, lane_days)
    except (HubnetError, ValueError, LookupError, TypeError, OverflowError):
        return None


def _listed_days(settings: dict[str, Any], name: str) -> tuple[int, int]:
    listed = settings.get(name, {"count": 0, "sum": 0})
    return int(listed["count"]), int(listed["sum"])
