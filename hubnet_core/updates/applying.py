"""The scenario that a reading leads to."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from hubnet_core.errors import require
from hubnet_core.inputs import Reading
from hubnet_core.inputs.notes import FileNotes
from hubnet_core.inputs.recall import noted, with_assumed
from hubnet_core.inputs.schema import DEMAND
from hubnet_core.language import Message
from hubnet_core.network import ONLY_MONTH, Fleet, Network
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.updates.days import with_costs_divided, with_stated_period
from hubnet_core.updates.describing import changes_between
from hubnet_core.updates.dropping import with_only
from hubnet_core.updates.intake import Intake
from hubnet_core.updates.keeping import with_earlier, with_results_that_hold
from hubnet_core.updates.months import (
    Month,
    MonthChoices,
    MonthsMerged,
    merge_months,
    month_question,
    months_of,
    months_read,
)


@dataclass(frozen=True)
class Update:
    scenario: Scenario
    changes: tuple[Message, ...]
    """What changed, in sentences."""
    months: frozenset[str]
    """Those whose demand is now these files' alone."""
    fleet: Fleet
    """As it was read."""


def started(intake: Intake, name: str = "") -> Update:
    """A new scenario of the files alone."""
    reading = _reading_of(intake)
    settings = Settings(
        month=reading.network.full_months[0],
        days=reading.dates_per_month or 1,
        hub_source="today" if reading.network.todays_hubs else "chosen",
    )
    scenario = _with_months(Scenario(reading.network, settings, name), reading.network, months_read(reading))
    notes = with_assumed(noted(scenario.file_notes, reading, intake.options), reading, reading.network.months)
    scenario = with_stated_period(replace(scenario, file_notes=notes), reading, reading.network.months)
    scenario = with_costs_divided(scenario)
    return Update(scenario, (), frozenset(reading.network.months), reading.network.fleet)


def updated(
    scenario: Scenario, intake: Intake, choices: MonthChoices | None = None, redoing: Update | None = None
) -> Update:
    """A table replaces that table, and a new month is added. All else stays, and results that still hold.

    `redoing` is an update from the same files, now read another way: its months give way without a question.
    """
    reading, choices = _reading_of(intake), choices or MonthChoices()
    withdrawn = redoing.months if redoing else frozenset()
    require(
        month_question(scenario, reading, choices, withdrawn) is None,
        Message("Say first how the new demand fits in with the scenario's months."),
    )
    merged, network = merge_months(scenario, reading, choices, withdrawn), reading.network
    if redoing and redoing.fleet == network.fleet:
        network = replace(network, fleet=scenario.network.fleet)  # as the planner may have edited it since
    after = _with_months(scenario, network, merged.months)
    brought = frozenset(name for name, how in merged.outcomes.items() if how in ("new", "replace"))
    renamed = {ONLY_MONTH: choices.name_old} if choices.name_old else {}
    after = replace(
        after,
        network=_without_idle(after.network, reading.unlisted),
        made_up=scenario.made_up and not (DEMAND.name in reading.tables and brought == merged.months.keys()),
        file_notes=_with_towns(noted(after.file_notes, reading, intake.options), reading, merged, renamed),
    )
    after = with_costs_divided(with_stated_period(after, reading, brought), scenario)
    were_full = {renamed.get(month, month) for month in scenario.network.full_months}
    added = [name for name in after.network.full_months if name in merged.outcomes and name not in were_full]
    after = _turned_to_next(after, renamed.get(scenario.month or ONLY_MONTH, scenario.month), added)
    after = with_earlier(scenario, with_results_that_hold(scenario, after, renamed), renamed)
    changes = tuple(changes_between(scenario, after, reading, merged))
    return Update(after, changes, brought, reading.network.fleet)


def without_table(scenario: Scenario, table: Literal["promises", "routing", "lines"]) -> Scenario:
    """With the results that hold without it."""
    emptied: dict[str, Any] = {table: ()}
    network = replace(scenario.network, **emptied)
    return with_results_that_hold(scenario, replace(scenario, network=network), {})


def without_month(scenario: Scenario, month: str) -> Scenario:
    """Its demand and its plan go. The other months keep theirs."""
    months = months_of(scenario)
    require(month in months and len(months) > 1, Message("A scenario must keep at least one month."))
    del months[month]
    after = _with_months(scenario, scenario.network, months)
    assumed = (
        replace(each, months=tuple(m for m in each.months if m != month)) for each in after.file_notes.assumed
    )
    after = replace(
        after, file_notes=replace(after.file_notes, assumed=tuple(each for each in assumed if each.months))
    )
    if scenario.month == month:
        after = after.with_settings(month=after.network.full_months[-1])
    after = with_results_that_hold(scenario, after, {})
    gone = [each.plan for each in scenario.keeping_plan().month_plans if each.month == month]
    return replace(after, load_plan=None, load_stamp="") if after.load_plan in gone else after


def without_terminals(scenario: Scenario, ids: Collection[str]) -> Scenario:
    """With their freight, for files that are about to bring it again under other terminals."""
    stays = np.array([terminal not in ids for terminal in scenario.network.ids])
    return with_results_that_hold(scenario, replace(scenario, network=with_only(scenario.network, stays)), {})


def _reading_of(intake: Intake) -> Reading:
    intake.report.raise_errors()
    assert intake.reading is not None
    return intake.reading


def _with_months(scenario: Scenario, network: Network, months: Mapping[str, Month]) -> Scenario:
    dates = tuple((name, month.dates) for name, month in months.items() if month.dates)
    days = tuple((name, month.own_days) for name, month in months.items() if month.own_days)
    documents = tuple((name, month.documents) for name, month in months.items() if month.documents)
    dated = {name: month.shipments for name, month in months.items() if month.shipments}
    sales = {name: month.sales for name, month in months.items() if month.sales}
    demands = {name: month.demand for name, month in months.items()}
    return replace(
        scenario.with_settings(month_days=days),
        network=replace(network, months=demands, dated=dated, sales=sales),
        file_notes=replace(scenario.file_notes, dates=dates, documents=documents),
    )


def _with_towns(
    notes: FileNotes, reading: Reading, merged: MonthsMerged, renamed: Mapping[str, str]
) -> FileNotes:
    """An assumption lasts as long as some month's demand rests on it."""
    earlier = (replace(each, months=tuple(renamed.get(m, m) for m in each.months)) for each in notes.assumed)
    notes = replace(notes, assumed=tuple(earlier))
    gone = {month for each in notes.assumed for month in each.months} - merged.months.keys()
    gone |= {month for month, how in merged.outcomes.items() if how in ("new", "replace", "same")}
    return with_assumed(
        notes, reading, [month for month, how in merged.outcomes.items() if how != "keep"], gone
    )


def _without_idle(network: Network, unlisted: Collection[str]) -> Network:
    """A terminal that is no longer listed goes, unless some month has freight for it."""
    stays = np.array([terminal not in unlisted for terminal in network.ids])
    for demand in network.months.values():
        carries = (demand.weight_kg > 0) | (demand.volume_m3 > 0)
        stays[demand.origin[carries]] = stays[demand.destination[carries]] = True
    return network if stays.all() else with_only(network, stays)


def _turned_to_next(scenario: Scenario, month: str | None, added: Collection[str]) -> Scenario:
    """The first added month after `month` is the one to plan. Adding past months turns to none of them."""
    months = list(scenario.network.months)
    following = months[months.index(month) + 1 :] if month in months else months
    stay = month if month in months else scenario.network.full_months[0]
    return scenario.with_settings(month=next((each for each in following if each in added), stay))
