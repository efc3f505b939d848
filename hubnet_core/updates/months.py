"""Fitting the months of new demand in among a scenario's."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubnet_core.dated import Shipments
from hubnet_core.inputs import Reading
from hubnet_core.inputs.rows.overlaps import Rows, packed, unpacked
from hubnet_core.inputs.schema import DEMAND
from hubnet_core.inputs.tables.daily import on_calendar
from hubnet_core.inputs.tally import Count
from hubnet_core.network import ONLY_MONTH, Demand, in_calendar_order
from hubnet_core.sales import Sales
from hubnet_core.scenario import Scenario

Repeat = Literal["replace", "add", "keep"]
Dates = tuple[int, ...]


@dataclass(frozen=True)
class MonthChoices:
    """The planner's answers to each MonthQuestion."""

    repeated: Repeat | None = None
    """What to do with new demand for a month that the scenario has."""
    name_new: str | None = None
    """The month of new demand that names none."""
    name_old: str | None = None
    """The month of the scenario's demand, if it names none. ONLY_MONTH: drop it for the new."""


class MonthQuestion(NamedTuple):
    choice: Literal["repeated", "name_new", "name_old"]
    """The field of MonthChoices that answers it."""
    months: tuple[str, ...]
    """Those that are repeated, or else those that do have names."""


class Size(NamedTuple):
    kg: float
    dates: int
    """Zero if it has none."""
    shared_kg: float = 0.0
    """Of a new month: that of the shipments that the scenario has already."""


class Month(NamedTuple):
    demand: Demand
    dates: Dates
    """Empty unless it came as dated shipments."""
    own_days: int | None
    shipments: Shipments | None = None
    documents: str = ""
    """The packed digests of the shipments that it is known to hold."""
    rows: Rows | None = None
    """Only of a month that has just been read."""
    sales: Sales | None = None


@dataclass
class MonthsMerged:
    months: dict[str, Month]
    outcomes: dict[str, Repeat | Literal["new", "same"]] = field(default_factory=dict)
    """What became of each month of the new demand."""
    shared: dict[str, Count] = field(default_factory=dict)
    """The shipments that were not added to a month, since it had them."""


def month_question(
    scenario: Scenario, reading: Reading, choices: MonthChoices, withdrawn: Collection[str] = ()
) -> MonthQuestion | None:
    """What the planner must still say. The `withdrawn` months came from these same files, misread."""
    old, new = _old(scenario, choices, withdrawn), _new(reading, choices)
    if old and new and (ONLY_MONTH in old) != (ONLY_MONTH in new):
        named = new if ONLY_MONTH in old else old
        return MonthQuestion("name_old" if ONLY_MONTH in old else "name_new", tuple(named))
    repeated = tuple(month for month in new if month in old and not _is_same(old[month], new[month]))
    return MonthQuestion("repeated", repeated) if repeated and choices.repeated is None else None


def repeated_sizes(
    scenario: Scenario, reading: Reading, choices: MonthChoices
) -> dict[str, tuple[Size, Size]]:
    """For each month that both have: the scenario's, and the new one."""
    old, new = _old(scenario, choices, ()), _new(reading, choices)
    both = (month for month in new if month in old)
    return {month: (_size(old[month]), _size(new[month], _shared(old[month], new[month]))) for month in both}


def _size(month: Month, shared: Rows | None = None) -> Size:
    dates = len(month.shipments.dates if month.shipments else month.dates)
    return Size(float(month.demand.weight_kg.sum()), dates, float(shared.weight_kg.sum()) if shared else 0.0)


def _shared(old: Month, new: Month) -> Rows | None:
    """The new month's rows that the old one has, if any."""
    if new.rows is None or not (known := new.rows.among(unpacked(old.documents))).any():
        return None
    return new.rows.only(known)


def merge_months(
    scenario: Scenario, reading: Reading, choices: MonthChoices, withdrawn: Collection[str] = ()
) -> MonthsMerged:
    """Once there is no `month_question` left."""
    before, new = _old(scenario, choices, ()), _new(reading, choices)
    merged = MonthsMerged(_old(scenario, choices, withdrawn if new else ()))
    # A planner who gave dated months one fixed number of days wants that for the next month too.
    counted = any(month.own_days for month in before.values()) or not scenario.file_notes.dates
    for name, month in new.items():
        old = merged.months.get(name)
        outcome = "new" if old is None else "same" if _is_same(old, month) else choices.repeated
        assert outcome is not None
        merged.outcomes[name] = outcome
        if old and outcome == "add":
            if shared := _shared(old, month):
                merged.shared[name] = Count(len(shared.day), float(shared.weight_kg.sum()))
            month = _added(name, old, month, reading)
        if old and outcome == "same" and month.shipments:  # the totals may have come without their dates
            merged.months[name] = old._replace(
                dates=old.dates and month.dates,
                shipments=_kept_if_alike(old, month),
                documents=month.documents,
            )
        if old and outcome == "same" and month.sales:  # or without their clients
            merged.months[name] = merged.months[name]._replace(sales=month.sales)
        if name in before and before[name].dates == month.dates:
            month = month._replace(own_days=before[name].own_days)
        if outcome not in ("same", "keep"):
            merged.months[name] = month if counted else month._replace(own_days=None)
    merged.months = {name: merged.months[name] for name in in_calendar_order(merged.months)}
    return merged


def _is_same(old: Month, new: Month) -> bool:
    """Exports that share only some of their documents are not, even if their totals agree."""
    rows, shared = new.rows, _shared(old, new)
    in_part = rows and shared and rows.is_numbered.all() and len(shared.day) < len(rows.day)
    return _are_alike(old.demand.columns, new.demand.columns) and not in_part


def _are_alike(first: Sequence[NDArray[Any]], second: Sequence[NDArray[Any]]) -> bool:
    """But for rounding: the same shipments may have been added up in another order."""
    return len(first[0]) == len(second[0]) and np.allclose(first, second, rtol=1e-12, atol=0)


def _kept_if_alike(old: Month, new: Month) -> Shipments | None:
    alike = old.shipments and new.shipments and _are_alike(old.shipments.columns, new.shipments.columns)
    return old.shipments if alike else new.shipments


def _added(name: str, old: Month, new: Month, reading: Reading) -> Month:
    """Each shipment counts once. It stays known date by date only if both parts are."""
    demand, shipments, known = new.demand, reading.dated.get(name), unpacked(old.documents)
    sales = new.sales
    if new.rows and (shared := new.rows.among(known)).any():
        if shared.all():
            return old
        rest = new.rows.only(~shared)
        demand, shipments = rest.demand, shipments and on_calendar({name: rest.by_day_of_month})[name]
        sales = sales and rest.sales
    both = Shipments.total([old.shipments, shipments]) if old.shipments and shipments else None
    days = (
        {each.day for each in both.dispatch_dates}
        if both
        else {*old.dates, *reading.dispatch_dates.get(name, ())}
    )
    dates = tuple(sorted(days)) if old.dates else ()
    documents = packed(known, unpacked(new.documents))
    if old.sales or sales:
        parts = (
            old.sales or Sales.unknown(old.shipments or old.demand),
            sales or Sales.unknown(shipments or demand),
        )
        sales = Sales.total(parts)
    return Month(Demand.total([old.demand, demand]), dates, len(dates) or None, both, documents, None, sales)


def months_of(scenario: Scenario) -> dict[str, Month]:
    notes, network = scenario.file_notes, scenario.network
    dates, days, documents = dict(notes.dates), dict(scenario.settings.month_days), dict(notes.documents)
    return {
        name: Month(
            demand,
            dates.get(name, ()),
            days.get(name),
            network.dated.get(name),
            documents.get(name, ""),
            sales=network.sales.get(name),
        )
        for name, demand in network.months.items()
    }


def _old(scenario: Scenario, choices: MonthChoices, withdrawn: Collection[str]) -> dict[str, Month]:
    months = {name: month for name, month in months_of(scenario).items() if name not in withdrawn}
    if choices.name_old == ONLY_MONTH:
        months.pop(ONLY_MONTH, None)
    return _named(months, choices.name_old)


def _new(reading: Reading, choices: MonthChoices) -> dict[str, Month]:
    return _named(months_read(reading), choices.name_new)


def months_read(reading: Reading) -> dict[str, Month]:
    """Dated shipments count each month's own dispatch days."""
    dated = {**reading.dates, **reading.dispatch_dates} if reading.dates_per_month else {}

    def month(name: str, demand: Demand) -> Month:
        dates, rows = dated.get(name, ()), reading.rows.get(name)
        documents = packed(rows.digest) if rows else ""
        shipments, sales = reading.network.dated.get(name), reading.network.sales.get(name)
        return Month(demand, dates, len(dates) or None, shipments, documents, rows, sales)

    months = reading.network.months if DEMAND.name in reading.tables else {}
    return {name: month(name, demand) for name, demand in months.items()}


def _named(months: Mapping[str, Month], name: str | None) -> dict[str, Month]:
    return {name if name and key == ONLY_MONTH else key: month for key, month in months.items()}
