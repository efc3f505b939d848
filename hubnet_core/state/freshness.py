"""What each kind of result depends on. Pages, exports and commands all ask here whether one is out of date.

A result carries a stamp: a digest of its basis, taken when it was computed. It is up to date while the
scenario gives the same stamp. Stamps and bases are stored, so a basis may grow only by parts that it leaves
out while they have their default values.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

from hubnet_core.errors import require
from hubnet_core.hubs.plan import HubSettings
from hubnet_core.language import Message
from hubnet_core.loading.plan import Line, LoadPlan, LoadSettings, Route
from hubnet_core.network import Network
from hubnet_core.state.settings import Settings

Parts = tuple[object, ...]


class Planned(Protocol):
    """As much of a `Scenario` as any result depends on."""

    @property
    def network(self) -> Network: ...
    @property
    def settings(self) -> Settings: ...
    @property
    def load_plan(self) -> LoadPlan | None: ...
    @property
    def total_cost(self) -> float | None: ...
    @property
    def has_hubs(self) -> bool: ...
    @property
    def load_hubs(self) -> tuple[str, ...]: ...
    def days_by_month(self, month: str | None) -> dict[str, int]: ...


@dataclass(frozen=True)
class Basis:
    parts: Callable[[Planned], Parts]

    def stamp(self, scenario: Planned, *asked: object) -> str:
        """`asked` is whatever else the result was computed from, such as the plan that it started from."""
        return hashlib.sha256(ascii(_as_lists((*self.parts(scenario), *asked))).encode()).hexdigest()

    def holds(self, stamp: str, scenario: Planned, *asked: object) -> bool:
        return stamp == self.stamp(scenario, *asked)

    def require(self, stamp: str, scenario: Planned) -> None:
        """Before an export. A result that a script put together has no stamp, and is taken at its word."""
        require(not stamp or self.holds(stamp, scenario), OUT_OF_DATE)


OUT_OF_DATE = Message("The results no longer match the data or settings. Plan again before exporting.")


def _day_of(scenario: Planned, month: str | None) -> Parts:
    days = list(scenario.days_by_month(month).values())
    return scenario.network.planning_fingerprint, days[0] if len(set(days)) == 1 else days, month


def _hubs(scenario: Planned) -> tuple[str, ...] | None:
    return scenario.load_hubs if scenario.has_hubs else None


def _any_month(scenario: Planned) -> Parts:
    """What the load plan of any month depends on, but for the hubs."""
    settings = scenario.settings
    own_days = (settings.month_days,) if settings.month_days else ()
    return scenario.network.planning_fingerprint, settings.days, settings.loads, *own_days


def _both_stages(scenario: Planned) -> Parts:
    fingerprint, days, _ = _day_of(scenario, scenario.settings.month)
    return fingerprint, days, HUB_PLAN.stamp(scenario), LOAD_RULES.stamp(scenario)


def _what_if(baseline: Planned) -> Parts:
    plan = baseline.load_plan
    lines = (plan.lines,) if plan and plan.is_timetable else ()
    sales = (each.fingerprint for each in baseline.network.sales.values())
    return (
        LOAD_RULES.stamp(baseline),
        _hubs(baseline),
        plan and plan.routes,
        baseline.total_cost,
        *lines,
        *sales,
    )


def _sweep(scenario: Planned) -> Parts:
    settings = scenario.settings
    return *_any_month(scenario), settings.month, settings.hubs, settings.hubs_on_all_months, _hubs(scenario)


def _any_transfer_limit(scenario: Planned) -> Parts:
    rules = replace(scenario.settings.loads, max_transfers=None)
    return *_day_of(scenario, scenario.settings.month), rules, _hubs(scenario)


HUB_PLAN = Basis(lambda s: (*_day_of(s, s.settings.hub_month), s.settings.hubs))
"""Also of the cost for each number of hubs."""
LOAD_RULES = Basis(lambda s: (*_day_of(s, s.settings.month), s.settings.loads))
"""Of a load plan, but for its hubs, which the plan itself names."""
LOAD_PLAN = Basis(lambda s: (*LOAD_RULES.parts(s), _hubs(s)))
"""Also of a replan."""
BOTH_STAGES = Basis(_both_stages)
COMPARISON = Basis(lambda s: (*_both_stages(s), _hubs(s)))
"""A comparison says how the hubs in use stand against others, so it lasts only while they are in use."""
TRANSFER_LIMITS = Basis(_any_transfer_limit)
ANY_MONTH = Basis(_any_month)
MONTHS = Basis(lambda s: (*_any_month(s), _hubs(s)))
WHAT_IF = Basis(_what_if)
SWEEP = Basis(_sweep)
TODAY = Basis(lambda s: (*LOAD_RULES.parts(s), s.network.fingerprint, s.settings.hubs.hub_cost))
"""Of the price of today's routing, with its hubs."""
BEST_CHANGES = Basis(lambda s: (*LOAD_RULES.parts(s), s.network.fingerprint))
RULE_COSTS = Basis(LOAD_PLAN.parts)


def _as_lists(value: object) -> object:
    """Nested lists, alike for 500 and 500.0, so that a stamp survives being stored."""
    if isinstance(value, HubSettings | LoadSettings):
        # Defaults are left out, so that a setting added later does not outdate stored results.
        defaults = vars(type(value)())
        return [
            [name, _as_lists(item)] for name, item in sorted(vars(value).items()) if item != defaults[name]
        ]
    if isinstance(value, Route):
        return [[value.origin, value.destination, float(value.part)], list(value.path)]
    if isinstance(value, Line) and value[3:] == (None, None):
        return _as_lists(value[:3])
    if isinstance(value, tuple | list):
        return [_as_lists(item) for item in value]
    return float(value) if isinstance(value, int | float) else value
