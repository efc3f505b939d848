"""Fitting the months of new demand in among a scenario's."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubnet_core.dated import Shipments
from hubnet_core.inputs import Reading
from hubnet_core.inputs.schema import DEMAND
from hubnet_core.network import ONLY_MONTH, Demand, in_calendar_order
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


class Month(NamedTuple):
    demand: Demand
    dates: Dates
    """Empty unless it came as dated shipments."""
    own_days: int | None
    shipments: Shipments | None = None


@dataclass
class MonthsMerged:
    months: dict[str, Month]
    outcomes: dict[str, Repeat | Literal["new", "same"]] = field(default_factory=dict)
    """What became of each month of the new demand."""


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
            month = _added(old, month.demand, reading.dates.get(name, ()), reading.dated.get(name))
        if old and outcome == "same" and month.shipments:  # the totals may have come without their dates
            merged.months[name] = old._replace(
                dates=old.dates and month.dates, shipments=_kept_if_alike(old, month)
            )
        if name in before and before[name].dates == month.dates:
            month = month._replace(own_days=before[name].own_days)
        if outcome not in ("same", "keep"):
            merged.months[name] = month if counted else month._replace(own_days=None)
    merged.months = {name: merged.months[name] for name in in_calendar_order(merged.months)}
    return merged


def _is_same(old: Month, new: Month) -> bool:
    return _are_alike(old.demand.columns, new.demand.columns)


def _are_alike(first: Sequence[NDArray[Any]], second: Sequence[NDArray[Any]]) -> bool:
    """But for rounding: the same shipments may have been added up in another order."""
    return len(first[0]) == len(second[0]) and np.allclose(first, second, rtol=1e-12, atol=0)


def _kept_if_alike(old: Month, new: Month) -> Shipments | None:
    alike = old.shipments and new.shipments and _are_alike(old.shipments.columns, new.shipments.columns)
    return old.shipments if alike else new.shipments


def _added(old: Month, demand: Demand, days: Dates, shipments: Shipments | None) -> Month:
    """It stays known date by date only if both parts are."""
    dates = tuple(sorted({*old.dates, *days})) if old.dates else ()
    both = Shipments.total([old.shipments, shipments]) if old.shipments and shipments else None
    return Month(Demand.total([old.demand, demand]), dates, len(dates) or None, both)


def _old(scenario: Scenario, choices: MonthChoices, withdrawn: Collection[str]) -> dict[str, Month]:
    dates, days = dict(scenario.file_notes.dates), dict(scenario.settings.month_days)
    months = {
        name: Month(demand, dates.get(name, ()), days.get(name), scenario.network.dated.get(name))
        for name, demand in scenario.network.months.items()
        if name not in withdrawn
    }
    if choices.name_old == ONLY_MONTH:
        months.pop(ONLY_MONTH, None)
    return _named(months, choices.name_old)


def _new(reading: Reading, choices: MonthChoices) -> dict[str, Month]:
    return _named(months_read(reading), choices.name_new)


def months_read(reading: Reading) -> dict[str, Month]:
    """Dated shipments count each month's own dates as its dispatch days."""
    dates = reading.dates if reading.dates_per_month else {}
    return {
        name: Month(
            demand, dates.get(name, ()), len(dates.get(name, ())) or None, reading.network.dated.get(name)
        )
        for name, demand in reading.network.months.items()
        if DEMAND.name in reading.tables
    }


def _named(months: Mapping[str, Month], name: str | None) -> dict[str, Month]:
    return {name if name and key == ONLY_MONTH else key: month for key, month in months.items()}
