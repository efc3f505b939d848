"""A scenario's tables for people: titled, worded in their language, and sorted for looking things up."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pandas as pd

from hubnet_core.inputs.cells import join_path
from hubnet_core.language import Message, Translator
from hubnet_core.outputs import delivery, real_days, studies_tables, tables
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.display import for_display
from hubnet_core.outputs.names import alphabetical
from hubnet_core.outputs.plan_changes import LoadChange, PlanChanges
from hubnet_core.outputs.sort_tables import has_sort_tables
from hubnet_core.scenario import Scenario


@dataclass(frozen=True)
class Listing:
    title: Message
    """Also the name of its sheet and of its file, so at most 31 characters and no script's file name."""
    sorted_by: tuple[str, ...] = ()
    """Columns of text. Rows that are alike in them keep their order."""

    def shown(self, frame: pd.DataFrame, scenario: Scenario, t: Translator) -> pd.DataFrame:
        """The frame worded, and then sorted, so that terminals are in the order of their names."""
        shown = for_display(frame, scenario.network, t)
        names = shown.iloc[:, [frame.columns.get_loc(key) for key in self.sorted_by]].to_numpy().tolist()
        return shown.iloc[sorted(range(len(shown)), key=lambda row: list(map(alphabetical, names[row])))]


_LANE, _PAIR = ("from", "to"), ("origin", "destination")
LISTINGS = {
    "vehicle_counts": Listing(Message("Vehicles by lane"), _LANE),
    "terminal_counts": Listing(Message("Vehicles by terminal"), ("terminal",)),
    "fleet_totals": Listing(Message("Vehicles by type")),
    "routes": Listing(Message("Paths of the loads"), _PAIR),
    "days": Listing(Message("Days to deliver")),
    "late_loads": Listing(Message("Promises not kept"), _PAIR),
    "detours": Listing(Message("Long detours")),
    "routing": Listing(Message("Sort table"), ("terminal", "destination")),
    "loading_sheet": Listing(Message("Loads by vehicle"), (*_LANE, "vehicle", *_PAIR)),
    "empty_moves": Listing(Message("Empty returns"), ("vehicle_type", *_LANE)),
    **{title.template: Listing(title) for title in real_days.TITLES},
    "vehicle_changes": Listing(Message("Vehicle changes"), (*_LANE, "vehicle_type")),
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


def operating_frames(checked: Checked) -> Iterator[tuple[str, pd.DataFrame]]:
    """The tables that only some load plans have."""
    if checked.service.late:
        yield "late_loads", delivery.late_table(checked.service)
    if checked.service.detours:
        yield "detours", delivery.detours_table(checked.service)
    if has_sort_tables(checked.scenario):
        yield "routing", tables.routing(checked.routing)


def _frames(checked: Checked, t: Translator) -> Iterator[tuple[str, pd.DataFrame]]:
    scenario = checked.scenario
    if plan := scenario.load_plan:
        yield "vehicle_counts", tables.vehicle_counts(plan, binding=True)
        yield "terminal_counts", tables.terminal_counts(plan)
        yield "fleet_totals", tables.fleet_totals(plan, binding=True)
        yield "routes", tables.routes(plan, checked.service)
        yield "days", delivery.days_table(checked.service)
        yield from operating_frames(checked)
        yield "loading_sheet", tables.loading_sheet(plan, binding=True)
        yield "empty_moves", studies_tables.empty_moves(checked.empties)
        if replay := checked.real_days:
            by_day, by_lane = real_days.titles(replay)
            yield by_day.template, real_days.cost_by_day(replay, t)
            yield by_lane.template, real_days.lanes(replay, t)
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
    yield "vehicle_changes", vehicles.assign(difference=difference)
    yield "rerouted_loads", _loads(changes.rerouted)
    yield "new_loads", _loads(changes.new).drop(columns="old_path").rename(columns={"new_path": "path"})
    yield "ended_loads", _loads(changes.ended).drop(columns=["weight_kg", "new_path"])


def _loads(loads: Iterable[LoadChange]) -> pd.DataFrame:
    rows = [(*load.key, load.weight_kg, join_path(load.before), join_path(load.now)) for load in loads]
    return pd.DataFrame(rows, columns=[*_PAIR, "part", "weight_kg", "old_path", "new_path"])
