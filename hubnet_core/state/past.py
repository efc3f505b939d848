"""What is remembered of a plan once the planner has moved on: its headline figures and its rules."""

from dataclasses import dataclass

from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Fleet


@dataclass(frozen=True)
class Figures:
    """Of one dispatch day."""

    month: str | None
    total_cost: float
    """Vehicles, handling and hubs, and returns if they are counted."""
    weight_kg: float
    vehicles: int

    @property
    def cost_per_tonne(self) -> float | None:
        return 1000 * self.total_cost / self.weight_kg if self.weight_kg else None


@dataclass(frozen=True)
class Rules:
    """What must be alike for two months' costs to be compared."""

    loads: LoadSettings
    fleet: Fleet
    hub_cost: float
    days: int | None
    """None: each month had its own."""
    contracts: tuple[int, float] = (0, 0.0)
    """How many contracted prices were in force, and their sum."""
    promises: tuple[int, int] = (0, 0)
    """How many pairs had a promise of their own, and the sum of their days."""
    lane_days: tuple[int, int] = (0, 0)
    """The same, for the lanes whose days were listed."""
