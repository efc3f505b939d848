"""Stage 2: a path for each load, and vehicles for each lane."""

from hubnet_core.loading.solve import price_paths, solve_loads, warm_up
from hubnet_core.loading.validation import validate_plan

__all__ = ["price_paths", "solve_loads", "validate_plan", "warm_up"]
