"""Stage 1: which terminals are hubs, and which hub serves each terminal."""

from hubnet_core.hubs.limits import misfit, spoke_kg
from hubnet_core.hubs.plan import HUB_METHODS, HubMethod, HubPlan, HubSettings
from hubnet_core.hubs.problem import resolved
from hubnet_core.hubs.sensitivity import closing_costs, cost_by_hub_count
from hubnet_core.hubs.solve import allocate, solve_hubs, warm_up
from hubnet_core.hubs.validation import validate_plan

__all__ = [
    "HUB_METHODS",
    "HubMethod",
    "HubPlan",
    "HubSettings",
    "allocate",
    "closing_costs",
    "cost_by_hub_count",
    "misfit",
    "resolved",
    "solve_hubs",
    "spoke_kg",
    "validate_plan",
    "warm_up",
]
