"""What the planner has set for a scenario."""

from dataclasses import dataclass, field
from typing import Literal

from hubnet_core.hubs.plan import HubSettings
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import ALL_MONTHS
from hubnet_core.search import Budget

HubSource = Literal["chosen", "today", "picked"]


@dataclass(frozen=True)
class Settings:
    month: str | None = None
    days: int = 1
    """The dispatch days that the demand's weights add up over, in a month that `month_days` lacks."""
    hubs: HubSettings = field(default_factory=HubSettings)
    hubs_on_all_months: bool = False
    """Choose hubs for the mean of all months, not for `month`."""
    loads: LoadSettings = field(default_factory=LoadSettings)
    hub_source: HubSource = "chosen"
    """Whose hubs the load plan uses: the hub plan's, today's, or `picked_hubs`."""
    picked_hubs: tuple[str, ...] = ()
    budget: Budget = field(default_factory=Budget)
    month_days: tuple[tuple[str, int], ...] = ()
    """(month, its own dispatch days), such as the number of dates that it has shipments on."""
    hub_cost_given: bool = False
    """Whether the planner has typed `hubs.hub_cost`, were it only to confirm the default."""

    @property
    def hub_month(self) -> str | None:
        return ALL_MONTHS if self.hubs_on_all_months else self.month
