"""Hub location and load planning for less-than-truckload carriers.

The names that most scripts need are here. Each is imported on first use, so that the command starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

if TYPE_CHECKING:
    from hubnet_core.errors import HubnetError
    from hubnet_core.hubs.plan import HubSettings
    from hubnet_core.inputs import read_network
    from hubnet_core.inputs.samples import load_sample
    from hubnet_core.language import Translator
    from hubnet_core.loading import routing_of, service_of
    from hubnet_core.loading.plan import LoadSettings
    from hubnet_core.outputs.export import write_plan
    from hubnet_core.scenario import Scenario, Settings
    from hubnet_core.search import Budget, Search
    from hubnet_core.store import Store
    from hubnet_core.studies.best_changes import best_changes
    from hubnet_core.studies.real_days import replay_days
    from hubnet_core.studies.refine import refine_hubs
    from hubnet_core.studies.replan import replan
    from hubnet_core.studies.rule_costs import rule_costs
    from hubnet_core.studies.stages import choose_hubs, plan_both, plan_loads
    from hubnet_core.studies.today import against_today
    from hubnet_core.studies.what_if import run_what_if

__all__ = [
    "Budget",
    "HubSettings",
    "HubnetError",
    "LoadSettings",
    "Scenario",
    "Search",
    "Settings",
    "Store",
    "Translator",
    "against_today",
    "best_changes",
    "choose_hubs",
    "load_sample",
    "plan_both",
    "plan_loads",
    "read_network",
    "refine_hubs",
    "replan",
    "replay_days",
    "routing_of",
    "rule_costs",
    "run_what_if",
    "service_of",
    "write_plan",
]

_HOMES = {
    "errors": ("HubnetError",),
    "hubs.plan": ("HubSettings",),
    "inputs": ("read_network",),
    "inputs.samples": ("load_sample",),
    "language": ("Translator",),
    "loading": ("routing_of", "service_of"),
    "loading.plan": ("LoadSettings",),
    "outputs.export": ("write_plan",),
    "scenario": ("Scenario", "Settings"),
    "search": ("Budget", "Search"),
    "store": ("Store",),
    "studies.best_changes": ("best_changes",),
    "studies.real_days": ("replay_days",),
    "studies.refine": ("refine_hubs",),
    "studies.replan": ("replan",),
    "studies.rule_costs": ("rule_costs",),
    "studies.stages": ("choose_hubs", "plan_both", "plan_loads"),
    "studies.today": ("against_today",),
    "studies.what_if": ("run_what_if",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
