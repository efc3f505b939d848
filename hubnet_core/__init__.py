"""Hub location and load planning for less-than-truckload carriers.

The names that most scripts need are here. Each is imported on first use, so that the command starts at once.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from hubnet_core.moved import OldPaths

__version__ = "0.2.0"
sys.meta_path.insert(0, OldPaths())

if TYPE_CHECKING:
    from hubnet_core.errors import HubnetError
    from hubnet_core.hubs.plan import HubSettings
    from hubnet_core.inputs import read_network
    from hubnet_core.inputs.samples import load_sample
    from hubnet_core.language import Translator
    from hubnet_core.loading import evaluate, routing_of, service_of
    from hubnet_core.loading.plan import Line, LoadSettings
    from hubnet_core.outputs.export import write_plan
    from hubnet_core.scenario import Scenario, Settings
    from hubnet_core.search import Budget, Search
    from hubnet_core.store import Store
    from hubnet_core.studies.hub_advice.refine import refine_hubs
    from hubnet_core.studies.lines.best_changes import best_line_changes
    from hubnet_core.studies.lines.edits import (
        add_line,
        change_line,
        keep_line,
        release_route,
        remove_line,
        send_freight,
        with_todays_lines,
    )
    from hubnet_core.studies.lines.keeping import plan_the_rest, with_the_rest
    from hubnet_core.studies.lines.sheet import plan_sheet
    from hubnet_core.studies.lines.today import todays_lines
    from hubnet_core.studies.money.quote import quote
    from hubnet_core.studies.money.serving import cost_to_serve
    from hubnet_core.studies.monthly.replan import replan
    from hubnet_core.studies.real_days import replay_days
    from hubnet_core.studies.rule_costs import rule_costs
    from hubnet_core.studies.running.stages import choose_hubs, plan_both, plan_loads
    from hubnet_core.studies.todays_routing.best_changes import best_changes
    from hubnet_core.studies.todays_routing.today import against_today
    from hubnet_core.studies.week.planning import plan_week
    from hubnet_core.studies.week.runs import run_timetable
    from hubnet_core.studies.what_if import run_what_if
    from hubnet_core.timetable import ScheduledLine

_HOMES = {
    "errors": ("HubnetError",),
    "hubs.plan": ("HubSettings",),
    "inputs": ("read_network",),
    "inputs.samples": ("load_sample",),
    "language": ("Translator",),
    "loading": ("evaluate", "routing_of", "service_of"),
    "loading.plan": ("Line", "LoadSettings"),
    "outputs.export": ("write_plan",),
    "scenario": ("Scenario", "Settings"),
    "search": ("Budget", "Search"),
    "store": ("Store",),
    "studies.todays_routing.best_changes": ("best_changes",),
    "studies.real_days": ("replay_days",),
    "studies.hub_advice.refine": ("refine_hubs",),
    "studies.lines.best_changes": ("best_line_changes",),
    "studies.lines.edits": (
        "add_line",
        "change_line",
        "keep_line",
        "release_route",
        "remove_line",
        "send_freight",
        "with_todays_lines",
    ),
    "studies.lines.keeping": ("plan_the_rest", "with_the_rest"),
    "studies.lines.sheet": ("plan_sheet",),
    "studies.lines.today": ("todays_lines",),
    "studies.money.quote": ("quote",),
    "studies.money.serving": ("cost_to_serve",),
    "studies.monthly.replan": ("replan",),
    "studies.rule_costs": ("rule_costs",),
    "studies.running.stages": ("choose_hubs", "plan_both", "plan_loads"),
    "studies.todays_routing.today": ("against_today",),
    "studies.week.planning": ("plan_week",),
    "studies.week.runs": ("run_timetable",),
    "studies.what_if": ("run_what_if",),
    "timetable": ("ScheduledLine",),
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
