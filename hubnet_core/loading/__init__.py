"""Stage 2: a path for each load, and vehicles for each lane."""

from hubnet_core.loading.checking.evaluation import evaluate
from hubnet_core.loading.checking.given import validate_plan
from hubnet_core.loading.checking.service import service_of
from hubnet_core.loading.loads import splitting_fleet
from hubnet_core.loading.problem import NoPath
from hubnet_core.loading.routing import routed_paths, routing_of
from hubnet_core.loading.sheets import named_after, price_sheet, price_today, rows_of, sheet_of
from hubnet_core.loading.solve import (
    LIKENESS_SHARE,
    price_paths,
    price_routing,
    solve_broadly,
    solve_loads,
    warm_up,
)

__all__ = [
    "LIKENESS_SHARE",
    "NoPath",
    "evaluate",
    "named_after",
    "price_paths",
    "price_routing",
    "price_sheet",
    "price_today",
    "routed_paths",
    "routing_of",
    "rows_of",
    "service_of",
    "sheet_of",
    "solve_broadly",
    "solve_loads",
    "splitting_fleet",
    "validate_plan",
    "warm_up",
]
