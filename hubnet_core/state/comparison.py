"""Hub sets priced in real vehicles, and which of them to recommend."""

import statistics
from dataclasses import dataclass
from typing import Literal

from hubnet_core.hubs.plan import HubPlan
from hubnet_core.loading.plan import LoadPlan

HubSetKind = Literal["today", "model", "refined", "picked"]


class WithHubCosts:
    """The totals of a load plan and the fixed cost of its hubs."""

    plan: LoadPlan
    fixed_cost: float

    @property
    def total_cost(self) -> float:
        return self.plan.cost + self.fixed_cost

    @property
    def judged_total(self) -> float:
        return self.plan.judged_cost + self.fixed_cost


@dataclass(frozen=True)
class PricedHubs(WithHubCosts):
    kind: HubSetKind
    plan: LoadPlan
    """For the scenario's month."""
    fixed_cost: float
    keeps_rules: bool = True
    """False when it breaks the hub count, a terminal forced open or closed, or the transfer limits."""
    month_costs: tuple[tuple[str, float], ...] = ()
    """(month, its load plan's judged cost), when it was priced on several months."""
    margin: float | None = None
    """Give or take this much on its difference from today's hubs. None: luck was not measured."""

    @property
    def month_totals(self) -> dict[str, float]:
        return {month: cost + self.fixed_cost for month, cost in self.month_costs}

    @property
    def mean_cost(self) -> float:
        """The judged total per dispatch day, over all the months that it was priced on."""
        return statistics.fmean(self.month_totals.values()) if self.month_costs else self.judged_total

    def months_below(self, other: "PricedHubs") -> int:
        others = other.month_totals
        return sum(total < others.get(month, 0.0) for month, total in self.month_totals.items())


@dataclass(frozen=True)
class HubComparison:
    options: tuple[PricedHubs, ...]
    sets_priced: int
    month: str | None = None
    """That of the options' plans."""
    model_plan: HubPlan | None = None
    """The hub model's own answer, which the advice started from."""
    by_count: tuple[tuple[tuple[str, ...], float], ...] = ()
    """The cheapest set found of each size, and its mean cost. An estimate, but for those of the options."""
    stopped: bool = False
    """Whether Stop cut the pricing short, so that the costs are too rough to advise from."""

    @property
    def today(self) -> PricedHubs | None:
        return next((option for option in self.options if option.kind == "today"), None)

    @property
    def cheapest(self) -> PricedHubs:
        """Of those that keep the rules. A tie goes to the earlier one, and today's comes first."""
        return min(self.options, key=lambda option: (not option.keeps_rules, round(option.mean_cost, 6)))

    @property
    def recommended(self) -> PricedHubs:
        """The cheapest, unless it saves no more on today's hubs than luck can explain."""
        best, today = self.cheapest, self.today
        if today is None or not today.keeps_rules:
            return best
        return today if self.stopped or today.mean_cost - best.mean_cost <= (best.margin or 0.0) else best

    @property
    def advises(self) -> bool:
        """Whether the recommended set keeps the rules, and no unmeasured luck may have put it ahead."""
        best = self.recommended
        return not self.stopped and best.keeps_rules and (best is self.today or best.margin is not None)

    @property
    def distinct(self) -> list[PricedHubs]:
        """Each set once, under its first name, and the recommended one first."""
        firsts: dict[tuple[str, ...], PricedHubs] = {}
        for option in (self.recommended, *self.options):
            firsts.setdefault(option.plan.hubs, option)
        return list(firsts.values())
