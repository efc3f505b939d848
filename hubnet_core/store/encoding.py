"""Scenarios as bytes: JSON checked against the dataclasses, and arrays as plain numbers. Never pickle."""

import io
import json
import zipfile
import zlib
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray
from pydantic import ConfigDict, TypeAdapter

from hubnet_core import hubs, loading
from hubnet_core.dated import Shipments
from hubnet_core.errors import HubnetError
from hubnet_core.hubs.plan import HubPlan, HubSettings
from hubnet_core.inputs.notes import FileNotes
from hubnet_core.language import Message
from hubnet_core.loading.checking.validation import BeyondLimits
from hubnet_core.loading.plan import Line, LoadPlan, LoadSettings
from hubnet_core.month_plans import kept_scenarios
from hubnet_core.network import ContractedPrice, Demand, Fleet, Network, NextStop, PairDays, Terminal
from hubnet_core.sales import Sales
from hubnet_core.scenario import EarlierPlan, HubComparison, MonthPlan, Scenario, Settings
from hubnet_core.state import freshness
from hubnet_core.store.database import FORMAT_VERSION, StoreError
from hubnet_core.studies.changes import Origin
from hubnet_core.studies.week.runs import validate_week
from hubnet_core.system.memory import collecting_seldom
from hubnet_core.timetable import ScheduledLine

FILE_SUFFIX = ".hubnet"
MAX_UNPACKED_BYTES = 500 * 2**20
"""Several times the largest network that can be read."""

Value = TypeVar("Value")
Members = Mapping[str, bytes]

_DEMAND_ROW = np.dtype([("origin", "<i8"), ("destination", "<i8"), ("kg", "<f8"), ("m3", "<f8")])
_DATED_ROW = np.dtype(
    [("day", "<u4"), ("origin", "<u4"), ("destination", "<u4"), ("kg", "<f8"), ("m3", "<f8")]
)
_SALES_ROW = np.dtype([("client", "<u4"), *_DATED_ROW.descr, ("revenue", "<f8")])
_NUMBERED_TABLES: dict[str, type[PairDays | NextStop]] = {
    "lane_days": PairDays,
    "promises": PairDays,
    "routing": NextStop,
}
_FIRST_LOAD_SETTINGS = {"method", "lanes", "transfer_at", "max_transfers", "handling_cost", "forbidden_lanes"}
_LATER_HUB_SETTINGS = {"hub_probability", "probability_floor"}
_JSON_RULES = ConfigDict(extra="forbid", ser_json_inf_nan="constants", arbitrary_types_allowed=True)
_SIGNS_OF_DAMAGE = (
    ValueError,
    LookupError,
    TypeError,
    EOFError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
)


@dataclass(frozen=True)
class Document:
    """A scenario but for its network, which is large, changes seldom, and so is stored apart."""

    settings: Settings
    name: str
    made_up: bool
    hub_plan: HubPlan | None
    hub_stamp: str
    load_plan: LoadPlan | None
    load_stamp: str
    comparison: HubComparison | None
    comparison_stamp: str
    origin: Origin | None
    earlier: EarlierPlan | None = None
    file_notes: FileNotes = field(default_factory=FileNotes)
    month_plans: tuple[MonthPlan, ...] = ()

    @classmethod
    def of(cls, scenario: Scenario, origin: Origin | None) -> "Document":
        parts = {each.name: getattr(scenario, each.name) for each in fields(scenario)}
        del parts["network"]
        return cls(**parts, origin=origin)

    def scenario(self, network: Network) -> Scenario:
        """The scenario again, with every result that claims to be current checked against the data."""
        scenario = Scenario(network, **{name: part for name, part in vars(self).items() if name != "origin"})
        scenario, settings = _with_comparison_restamped(scenario), scenario.settings
        if scenario.hub_plan and scenario.hubs_current:
            hubs.validate_plan(scenario.hub_plan, network, scenario.hub_demand, settings.hubs)
        if scenario.load_plan and scenario.loads_current and not _still_holds(scenario.load_plan, scenario):
            scenario = replace(scenario, load_stamp="")
        if scenario.load_plan and scenario.loads_current:
            validate_week(scenario, scenario.load_plan)
        for kept in kept_scenarios(scenario).values():
            assert kept.load_plan is not None
            loading.validate_plan(kept.load_plan, network, kept.demand, settings.loads)
        if scenario.comparison and scenario.comparison_current:
            if model := scenario.comparison.model_plan:
                hubs.validate_plan(model, network, scenario.hub_demand, settings.hubs)
            if not all(_still_holds(option.plan, scenario) for option in scenario.comparison.options):
                scenario = replace(scenario, comparison_stamp="")
        return scenario


def _still_holds(plan: LoadPlan, scenario: Scenario) -> bool:
    """Raises if it is damaged. Version 4 let a stop or a 0 erase a ride's days, so its plan may be late."""
    try:
        loading.validate_plan(plan, scenario.network, scenario.demand, scenario.settings.loads)
    except BeyondLimits:
        if scenario.network.lane_days:
            return False
        raise
    return True


def _with_comparison_restamped(scenario: Scenario) -> Scenario:
    """Version 1 left the hubs in use out of a comparison's stamp, so the comparison itself must tell."""
    comparison = scenario.comparison
    if comparison is None or not freshness.BOTH_STAGES.holds(scenario.comparison_stamp, scenario):
        return scenario
    refined = any(option.kind == "refined" for option in comparison.options)
    made_for = comparison.recommended if refined else comparison.options[-1]
    in_use = not scenario.has_hubs or set(scenario.load_hubs) == set(made_for.plan.hubs)
    return scenario.with_comparison(comparison) if in_use else scenario


@dataclass(frozen=True)
class _NetworkTables:
    terminals: tuple[Terminal, ...]
    fleet: Fleet
    months: tuple[str, ...]
    rates: tuple[ContractedPrice, ...] = ()
    dated: tuple[str, ...] | None = None
    """The months with dates. None before version 4, which has none of the _NUMBERED_TABLES either."""
    lines: tuple[ScheduledLine, ...] = ()
    sales: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """Each month that has them, with its clients."""


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    # A plain dataclass takes no configuration of its own, but inherits that of a container around it.
    return TypeAdapter(kind | None, config=_JSON_RULES)


def to_json(value: object, without: set[str] | None = None) -> bytes:
    kind: Any = type(value)
    return _adapter(kind).dump_json(
        value, exclude=without, warnings=False, fallback=lambda number: number.item()
    )


def key_json(value: object) -> bytes:
    """For a key that must still find what version 1 stored: later settings count only once they are set."""
    if isinstance(value, tuple) and all(isinstance(e, Line) and e[3:] == (None, None) for e in value):
        return to_json(tuple(line[:3] for line in value))
    if not isinstance(value, LoadSettings | HubSettings):
        return to_json(value)
    unset = {name for name, default in vars(type(value)()).items() if getattr(value, name) == default}
    is_loads = isinstance(value, LoadSettings)
    return to_json(value, without=unset - _FIRST_LOAD_SETTINGS if is_loads else unset & _LATER_HUB_SETTINGS)


@collecting_seldom()
def from_json(kind: type[Value], text: bytes | str) -> Value:
    value = _adapter(cast(Hashable, kind)).validate_json(text)
    if not isinstance(value, kind):
        raise ValueError(f"Expected a {kind.__name__}.")
    return value


def pack(value: object) -> bytes:
    """Compressed JSON, whose checksum shows damage that SQLite cannot see."""
    return zlib.compress(to_json(value), level=1)


def unpack(kind: type[Value], data: bytes) -> Value:
    return from_json(kind, zlib.decompress(data))


def network_members(network: Network) -> dict[str, bytes]:
    members = {
        "network.json": to_json(
            _NetworkTables(
                network.terminals,
                network.fleet,
                tuple(network.months),
                network.rates,
                tuple(network.dated),
                network.lines,
                tuple((month, sales.clients) for month, sales in network.sales.items()),
            )
        ),
        "km.f8": network.km.astype("<f8").tobytes(),
        "km_source.u1": network.km_source.tobytes(),
    }
    if network.hours is not None:
        members["hours.f8"] = network.hours.astype("<f8").tobytes()
    for number, demand in enumerate(network.months.values()):
        members[f"demand/{number}"] = np.rec.fromarrays(demand.columns, dtype=_DEMAND_ROW).tobytes()
    for number, shipments in enumerate(network.dated.values()):
        members[f"dated/{number}"] = np.rec.fromarrays(shipments.columns, dtype=_DATED_ROW).tobytes()
    for number, sales in enumerate(network.sales.values()):
        members[f"sales/{number}"] = np.rec.fromarrays(sales.columns, dtype=_SALES_ROW).tobytes()
    for name in _NUMBERED_TABLES:
        members[f"{name}.u4"] = _numbered(getattr(network, name), network.positions)
    return members


def read_network(members: Members) -> Network:
    tables = from_json(_NetworkTables, members["network.json"])
    square = (len(tables.terminals),) * 2
    months = {
        month: Demand(*_columns(members[f"demand/{number}"], _DEMAND_ROW))
        for number, month in enumerate(tables.months)
    }
    dated = {
        month: Shipments(*_columns(members[f"dated/{number}"], _DATED_ROW))
        for number, month in enumerate(tables.dated or ())
    }
    sales = {
        month: Sales(clients, *_columns(members[f"sales/{number}"], _SALES_ROW))
        for number, (month, clients) in enumerate(tables.sales)
    }
    km = np.frombuffer(members["km.f8"], "<f8").reshape(square)
    km_source = np.frombuffer(members["km_source.u1"], np.uint8).reshape(square)
    ids = np.array([terminal.id for terminal in tables.terminals], object)
    rows = {
        name: _named(members[f"{name}.u4"], kind, ids)
        for name, kind in _NUMBERED_TABLES.items()
        if tables.dated is not None
    }
    hours = np.frombuffer(members["hours.f8"], "<f8").reshape(square) if "hours.f8" in members else None
    return Network(
        tables.terminals,
        km,
        km_source,
        months,
        tables.fleet,
        tables.rates,
        **rows,
        dated=dated,
        lines=tables.lines,
        hours=hours,
        sales=sales,
    )


def _columns(data: bytes, row: np.dtype[np.void]) -> list[NDArray[Any]]:
    rows = np.frombuffer(data, row)
    return [rows[name] for name in row.names or ()]


def _numbered(rows: Sequence[PairDays | NextStop], positions: Mapping[str, int]) -> bytes:
    """Rows of terminals and then a count, column by column, since a table may have one for every pair."""
    *ends, counts = zip(*rows, strict=True) if rows else [()]
    return np.array([*([positions[end] for end in column] for column in ends), counts], "<u4").tobytes()


def _named(data: bytes, kind: type[PairDays | NextStop], ids: NDArray[np.object_]) -> Any:
    *ends, counts = np.frombuffer(data, "<u4").reshape(len(kind._fields), -1)
    return tuple(map(kind._make, zip(*(ids[column] for column in ends), counts.tolist(), strict=True)))


def zipped(members: Members) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def unzipped(data: bytes) -> Members:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise ValueError("Larger than any scenario.")
        return {name: archive.read(name) for name in archive.namelist()}


def export_file(scenario: Scenario, origin: Origin | None) -> bytes:
    header = json.dumps({"format": FORMAT_VERSION}).encode()
    document = to_json(Document.of(scenario, origin))
    return zipped({"hubnet.json": header, "scenario.json": document, **network_members(scenario.network)})


def import_file(data: bytes) -> tuple[Scenario, Origin | None]:
    with refusing_damage(Message("This file is damaged, or is not a scenario exported from hubnet.")):
        members = unzipped(data)
        if json.loads(members["hubnet.json"])["format"] > FORMAT_VERSION:
            raise StoreError(Message("This file was exported by a newer hubnet. Update hubnet to import it."))
        document = from_json(Document, members["scenario.json"])
        return document.scenario(read_network(members)), document.origin


@contextmanager
def refusing_damage(message: Message) -> Iterator[None]:
    """Turn whatever goes wrong while decoding into one message, with the broken rule if there is one."""
    try:
        yield
    except StoreError:
        raise
    except HubnetError as error:
        raise StoreError(Message("{problem} {cause}", problem=message, cause=error.message)) from error
    except _SIGNS_OF_DAMAGE as error:
        raise StoreError(message) from error
