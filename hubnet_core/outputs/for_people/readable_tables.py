"""A scenario's tables for people: titled, worded in their language, and sorted for looking things up."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Ints
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures import delivery, departures, money, real_days, studies_tables, tables, week
from hubnet_core.outputs.figures.capacities import Usage
from hubnet_core.outputs.figures.line_sheet import breaches_in_words
from hubnet_core.outputs.figures.lines import with_passes
from hubnet_core.outputs.figures.plan_changes import PlanChanges
from hubnet_core.outputs.for_people.readable_lines import lines_frame
from hubnet_core.outputs.for_people.sort_tables import has_sort_tables
from hubnet_core.outputs.names import Names, alphabetical
from hubnet_core.outputs.wording.display import for_display
from hubnet_core.scenario import Scenario


@dataclass(frozen=True)
class Listing:
    title: Message
    """Also the name of its sheet and of its file, so at most 31 characters and no script's file name."""
    sorted_by: tuple[str, ...] = ()
    """Columns of text. Rows that are alike in them keep their order."""
    sorted_with_stops_by: tuple[str, ...] = ()
    """In place of those, for a table that names lines."""

    def shown(self, frame: pd.DataFrame, scenario: Scenario, t: Translator) -> pd.DataFrame:
        """The frame worded, and then sorted, so that terminals are in the order of their names."""
        shown = for_display(frame, scenario.network, t)
        keys = self.sorted_with_stops_by if self.sorted_with_stops_by and "line" in frame else self.sorted_by
        ranks = [_ranks(shown.iloc[:, frame.columns.get_loc(key)]) for key in reversed(keys)]
        return shown.iloc[np.lexsort(ranks)] if ranks else shown


def _ranks(texts: pd.Series) -> Ints:
    """Each one's place in alphabetical order."""
    places = {text: place for place, text in enumerate(sorted(set(texts.tolist()), key=alphabetical))}
    return np.array([places[text] for text in texts.tolist()], np.int64)


_LANE, _PAIR = ("from", "to"), ("origin", "destination")
LISTINGS = {
    "breaches": Listing(Message("Rules that are broken")),
    "timetable": Listing(Message("Timetable")),
    "connections": Listing(Message("Connections")),
    "timetable_by_day": Listing(Message("Day by day")),
    "late_lines": Listing(Message("Lines that cause lateness")),
    "week_empty_moves": Listing(Message("Empty moves of the week")),
    "vehicle_counts": Listing(Message("Vehicles by lane"), _LANE),
    "line_counts": Listing(Message("Vehicles by line"), ("line",)),
    "terminal_counts": Listing(Message("Vehicles by terminal"), ("terminal",)),
    "fleet_totals": Listing(Message("Vehicles by type")),
    "vehicles_needed": Listing(Message("Fleet needed")),
    "rotations": Listing(Message("Rotations of the vehicles")),
    "docks": Listing(Message("Docks and their limits"), ("terminal",)),
    "headroom": Listing(Message("What breaks first")),
    "routes": Listing(Message("Paths of the loads"), _PAIR),
    "days": Listing(Message("Days to deliver")),
    "late_loads": Listing(Message("Promises not kept"), _PAIR),
    "detours": Listing(Message("Long detours")),
    "routing": Listing(Message("Sort table"), ("terminal", "destination")),
    "loading_sheet": Listing(Message("Loads by vehicle"), (*_LANE, "vehicle", *_PAIR), ("from", "vehicle")),
    "empty_moves": Listing(Message("Empty returns"), ("vehicle_type", *_LANE)),
    "cost_to_serve": Listing(Message("Cost of each lane")),
    "cost_by_client": Listing(Message("Cost of each client")),
    **{title.template: Listing(title) for title in real_days.TITLES},
    "line_changes": Listing(Message("Changes, line by line")),
    "vehicle_changes": Listing(
        Message("Vehicle changes"), (*_LANE, "vehicle_type"), ("line", "vehicle_type")
    ),
    "rerouted_loads": Listing(Message("Rerouted loads"), _PAIR),
    "new_loads": Listing(Message("New loads"), _PAIR),
    "ended_loads": Listing(Message("Ended loads"), _PAIR),
    "hub_comparison": Listing(Message("Hub sets compared")),
    "allocation": Listing(Message("Hub of each terminal"), ("terminal",)),
    "hub_tonnes": Listing(Message("Tonnes per hub"), ("hub",)),
}


def readable_tables(checked: Checked, t: Translator) -> dict[str, pd.DataFrame]:
    """Title -> table, for each listing that the scenario has results for."""
    return {
        t(LISTINGS[name].title): LISTINGS[name].shown(frame, checked.scenario, t)
        for name, frame in _frames(checked, t)
    }


def vehicles_frame(plan: LoadPlan) -> tuple[str, pd.DataFrame]:
    """The listing and table of its vehicles: by lane, or by line where trips stop."""
    if plan.has_stops:
        return "line_counts", tables.line_counts(plan)
    return "vehicle_counts", tables.vehicle_counts(plan, binding=True)


def operating_frames(checked: Checked) -> Iterator[tuple[str, pd.DataFrame]]:
    """The tables that only some load plans have."""
    plan, service = checked.scenario.load_plan, checked.service
    if plan and service.late:
        yield "late_loads", with_passes(delivery.late_table(service, checked.lateness), plan)
    if plan and service.detours:
        yield "detours", with_passes(delivery.detours_table(service), plan)
    if has_sort_tables(checked.scenario):
        yield "routing", tables.routing(checked.routing)


def _frames(checked: Checked, t: Translator) -> Iterator[tuple[str, pd.DataFrame]]:
    scenario = checked.scenario
    if plan := scenario.load_plan:
        names = Names(scenario.network)
        if plan.breaches:
            yield "breaches", breaches_in_words(plan.breaches, names, t)
        if nights := checked.nights:
            sheet = (
                lines_frame(checked.planned, plan, t) if plan.week else departures.timetable(nights, t, names)
            )
            yield "timetable", sheet
            yield "connections", departures.connections_table(nights.connections, t, names)
        if run := checked.timetable_run:
            yield "timetable_by_day", week.by_day(scenario, run, t)
            yield "late_lines", week.late_lines(run, t)
            yield from [("week_empty_moves", week.empty_moves(run, t))] if plan.week else ()
        yield vehicles_frame(plan)
        yield "terminal_counts", tables.terminal_counts(plan)
        yield "fleet_totals", tables.fleet_totals(plan, binding=True)
        yield from Usage(scenario, plan).tables(for_people=True)
        yield "routes", tables.routes(plan, checked.service)
        yield "days", delivery.days_table(checked.service)
        yield from operating_frames(checked)
        yield "loading_sheet", tables.loading_sheet(plan, binding=True)
        yield "empty_moves", studies_tables.empty_moves(checked.empties)
        if costs := checked.costs:
            yield "cost_to_serve", money.worst_first(costs, "pair", t)
            yield from (
                [("cost_by_client", money.worst_first(costs, "client", t))] if costs.has_clients else ()
            )
        if replay := checked.real_days:
            by_day, by_lane = real_days.titles(replay)
            yield by_day.template, real_days.cost_by_day(replay, t)
            yield by_lane.template, real_days.lanes(replay, t)
        if changes := checked.line_changes:
            yield "line_changes", pd.DataFrame({t("Change"): [t(each.describe(names)) for each in changes]})
        if checked.earlier:
            yield from _change_frames(PlanChanges.between(checked.earlier, plan))
    if scenario.comparison:
        yield "hub_comparison", tables.hub_comparison(scenario.comparison)
    if scenario.hub_plan:
        yield "allocation", tables.allocation(scenario.hub_plan)
        yield "hub_tonnes", tables.hub_tonnes(scenario.network, scenario.hub_demand, scenario.hub_plan)


def _change_frames(changes: PlanChanges) -> Iterator[tuple[str, pd.DataFrame]]:
    vehicles = studies_tables.vehicle_changes(changes.lanes).drop(columns=["change", "vehicles"])
    difference = vehicles["vehicles_after"] - vehicles["vehicles_before"]
    if "line" in vehicles:
        vehicles = vehicles[["line", *vehicles.columns.drop(["line", *_LANE])]]
    yield "vehicle_changes", vehicles.assign(difference=difference)
    yield "rerouted_loads", studies_tables.load_changes(changes.rerouted, changes.has_stops)
    new, ended = (studies_tables.load_changes(loads, False) for loads in (changes.new, changes.ended))
    yield "new_loads", new.drop(columns="old_path").rename(columns={"new_path": "path"})
    yield "ended_loads", ended.drop(columns=["weight_kg", "new_path"])
