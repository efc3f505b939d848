"""A scenario: data, settings, and the results computed from them."""

import hashlib
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from hubnet_core.errors import HubnetError
from hubnet_core.hubs.plan import HubPlan, HubSettings
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadPlan, LoadSettings
from hubnet_core.network import ALL_MONTHS, Demand, Network
from hubnet_core.search import Budget

HubSource = Literal["chosen", "today", "picked"]


@dataclass(frozen=True)
class Settings:
    month: str | None = None
    days: int = 1
    """The dispatch days that the demand's weights add up over."""
    hubs: HubSettings = field(default_factory=HubSettings)
    hubs_on_all_months: bool = False
    """Choose hubs for the mean of all months, not for `month`."""
    loads: LoadSettings = field(default_factory=LoadSettings)
    hub_source: HubSource = "chosen"
    """Whose hubs the load plan uses: the hub plan's, today's, or `picked_hubs`."""
    picked_hubs: tuple[str, ...] = ()
    budget: Budget = field(default_factory=Budget)


@dataclass(frozen=True)
class PricedHubs:
    """A hub set priced in real vehicles."""

    kind: Literal["today", "model", "refined"]
    plan: LoadPlan
    fixed_cost: float
    keeps_rules: bool = True
    """False for today's hubs when they break the hub count, or a terminal forced open or closed."""

    @property
    def total_cost(self) -> float:
        return self.plan.cost + self.fixed_cost


@dataclass(frozen=True)
class HubComparison:
    options: tuple[PricedHubs, ...]
    sets_priced: int

    @property
    def recommended(self) -> PricedHubs:
        """The cheapest set that keeps the rules. A tie goes to the earlier one, and today's comes first."""
        return min(self.options, key=lambda option: (not option.keeps_rules, round(option.total_cost, 6)))


@dataclass(frozen=True)
class Scenario:
    """Each result carries a stamp of what it was computed from, which tells when it is out of date."""

    network: Network
    settings: Settings = field(default_factory=Settings)
    name: str = ""
    made_up: bool = False
    """Whether the demand is invented, which every view of it must say."""
    hub_plan: HubPlan | None = None
    hub_stamp: str = ""
    load_plan: LoadPlan | None = None
    load_stamp: str = ""
    comparison: HubComparison | None = None
    comparison_stamp: str = ""

    @property
    def demand(self) -> Demand:
        """The dispatch day to plan loads for."""
        return self.network.demand(self.settings.month, self.settings.days)

    @property
    def hub_demand(self) -> Demand:
        """The dispatch day to choose hubs for."""
        return self.network.demand(self._hub_month, self.settings.days)

    @property
    def load_hubs(self) -> tuple[str, ...]:
        """The hubs to plan loads on, in the network's order."""
        if self.settings.hub_source == "today":
            return self.network.todays_hubs
        if self.settings.hub_source == "picked":
            return tuple(sorted(set(self.settings.picked_hubs), key=self.network.index))
        if self.hub_plan is None:
            raise HubnetError(Message("Choose hubs first, or plan on today's hubs."))
        return self.hub_plan.hubs

    @property
    def fixed_cost(self) -> float | None:
        """The daily cost of the load plan's hubs."""
        if self.load_plan is None:
            return None
        return self.network.fixed_cost_of(self.load_plan.hubs, self.settings.hubs.hub_cost)

    @property
    def total_cost(self) -> float | None:
        return None if self.load_plan is None else self.load_plan.cost + (self.fixed_cost or 0.0)

    @property
    def hubs_current(self) -> bool:
        return self.hub_plan is not None and self.hub_stamp == self._hub_basis()

    @property
    def loads_current(self) -> bool:
        if self.load_plan is None or (self.settings.hub_source == "chosen" and self.hub_plan is None):
            return False
        return self.load_stamp == self._load_basis() and set(self.load_plan.hubs) == set(self.load_hubs)

    @property
    def comparison_current(self) -> bool:
        return self.comparison is not None and self.comparison_stamp == self._comparison_basis()

    def with_settings(self, **changes: Any) -> "Scenario":
        return replace(self, settings=replace(self.settings, **changes))

    def with_hub_plan(self, plan: HubPlan) -> "Scenario":
        return replace(self, hub_plan=plan, hub_stamp=self._hub_basis())

    def with_load_plan(self, plan: LoadPlan) -> "Scenario":
        return replace(self, load_plan=plan, load_stamp=self._load_basis())

    def with_comparison(self, comparison: HubComparison) -> "Scenario":
        return replace(self, comparison=comparison, comparison_stamp=self._comparison_basis())

    @property
    def _hub_month(self) -> str | None:
        return ALL_MONTHS if self.settings.hubs_on_all_months else self.settings.month

    def _hub_basis(self) -> str:
        return self._stamp(self._hub_month, self.settings.hubs)

    def _load_basis(self) -> str:
        return self._stamp(self.settings.month, self.settings.loads)

    def _comparison_basis(self) -> str:
        return self._stamp(self._hub_basis(), self._load_basis())

    def _stamp(self, *settings: object) -> str:
        basis = _plain((self.network.fingerprint, self.settings.days, *settings))
        return hashlib.sha256(ascii(basis).encode()).hexdigest()


def _plain(value: object) -> object:
    """Settings as nested lists, alike for 500 and 500.0, so that a stamp survives being stored."""
    if isinstance(value, HubSettings | LoadSettings):
        # Defaults are left out, so that a setting added later does not outdate stored results.
        defaults = vars(type(value)())
        return [[name, _plain(item)] for name, item in sorted(vars(value).items()) if item != defaults[name]]
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return float(value) if isinstance(value, int | float) else value
