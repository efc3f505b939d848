"""What-if: a baseline, a short list of changes, and the difference that the changes alone make.

The search is random and never quite finished, so any new run differs from the baseline. The unchanged
baseline is therefore priced again beside the what-if, with the same effort, and the luck of both is measured.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

from hubnet_core import loading
from hubnet_core.editing import with_found_plan
from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.loading.checking.service import Service
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Fleet, Network
from hubnet_core.rules import RULES
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search
from hubnet_core.state import freshness
from hubnet_core.studies.breaches import keeps_limits
from hubnet_core.studies.changes import Change, Origin, apply_changes
from hubnet_core.studies.compare import ways_of
from hubnet_core.studies.like_with_like import like_with_like
from hubnet_core.studies.outcome import Outcome
from hubnet_core.studies.running.pricing import Case, cheapest, if_measured, margin, price_evenly
from hubnet_core.studies.running.runs import lent, prepare

CHARGE_SHARE = loading.LIKENESS_SHARE
"""Of an average load's cost: what leaving the baseline's path must save. Offered to scripts."""
NOISE_SHARE = 0.005
"""Of a load plan's cost: about what luck comes to in a search of the usual length. Offered to scripts."""
_SMALL_SHARE = 0.025
"""Of a load plan's cost. A wider margin could hide an effect that matters."""
_MOST_UNSCALED_SHARE = 0.01
"""Of a plan's cost: the most by which its other costs may lag behind a change of every vehicle's price."""


@dataclass(frozen=True)
class WhatIfRun:
    """What was computed. With its baseline, that is the whole what-if."""

    changes: tuple[Change, ...]
    plan: LoadPlan
    search_gain: float
    """What the same extra search saved on the unchanged baseline."""
    searched: bool
    """False when the baseline's plan answers the question as it is."""
    stopped: bool = False
    stamp: str = field(default="", compare=False)
    margin: float | None = None
    """Give or take this much on the effect, as measured from independent searches.

    None after Stop, and if they were too short to tell.
    """
    cheaper_baseline: LoadPlan | None = None
    """The plan behind `search_gain`."""


@dataclass(frozen=True)
class WhatIf:
    baseline: Scenario
    scenario: Scenario
    run: WhatIfRun

    @classmethod
    def of(cls, baseline: Scenario, run: WhatIfRun) -> "WhatIf":
        freshness.WHAT_IF.require(run.stamp, baseline)
        return cls(baseline, apply_changes(baseline, run.changes).with_load_plan(run.plan), run)

    @property
    def origin(self) -> Origin:
        return Origin(self.baseline.name, self.run.changes)

    @property
    def difference(self) -> float:
        """In total cost per dispatch day, hubs included, from the baseline as it stands."""
        return (self.scenario.total_cost or 0.0) - (self.baseline.total_cost or 0.0)

    @property
    def switches_returns(self) -> bool:
        """Counting returns raises the cost that is shown, and lowers the one that is paid."""
        return self.scenario.settings.loads.returns != self.baseline.settings.loads.returns

    @property
    def switches_variation(self) -> bool:
        """Planning for varying days raises the mean day's cost, and lowers the one that is paid."""
        return bool(self.scenario.settings.loads.variation) != bool(self.baseline.settings.loads.variation)

    @property
    def switches_late_cost(self) -> bool:
        """Charges for lateness at different prices cannot be compared, so both are left out."""
        return self.scenario.settings.loads.late_cost != self.baseline.settings.loads.late_cost

    @cached_property
    def compared_costs(self) -> tuple[float, float]:
        """The baseline's after its extra search, and the what-if's, counting the same things."""
        if self.switches_returns or self.switches_variation or self.switches_late_cost:
            return like_with_like(self.on_cheaper_baseline().baseline, self.scenario)
        return (self.baseline.judged_total or 0.0) - self.run.search_gain, self.scenario.judged_total or 0.0

    @cached_property
    def services(self) -> tuple[Service, Service]:
        """The days of those two plans, each under its own promises."""
        before = self.run.cheaper_baseline or self.baseline.load_plan or self.run.plan
        return Outcome.of(before, self.baseline).service, Outcome.of(self.run.plan, self.scenario).service

    @property
    def effect(self) -> float:
        """The part of the difference that is due to the changes, and not to the extra search."""
        before, after = self.compared_costs
        return after - before

    @property
    def margin(self) -> float:
        """A smaller effect may be the search's luck. Zero if there was no search, or no measure of it."""
        return self.run.margin or 0.0

    @property
    def too_small_to_trust(self) -> bool:
        return abs(self.effect) < self.margin <= _SMALL_SHARE * self.run.plan.cost

    @property
    def needs_longer_search(self) -> bool:
        """Whether a search that ran to its end was too short to tell the effect from luck."""
        if not self.run.searched or self.run.stopped:
            return False
        return self.run.margin is None or (abs(self.effect) < self.margin and not self.too_small_to_trust)

    def on_cheaper_baseline(self) -> "WhatIf":
        """The same what-if, once the baseline has taken the cheaper plan that was found for it."""
        if self.run.cheaper_baseline is None:
            return self
        own = self.baseline.load_plan
        mean_day = replace(self.baseline, load_plan=own and replace(own, week=None))
        baseline = with_found_plan(mean_day, self.run.cheaper_baseline)
        run = replace(
            self.run, search_gain=0.0, cheaper_baseline=None, stamp=freshness.WHAT_IF.stamp(baseline)
        )
        return WhatIf(baseline, self.scenario, run)


def run_what_if(baseline: Scenario, changes: Sequence[Change], search: Search | None = None) -> WhatIf:
    start = baseline.load_plan
    if start is None or not baseline.loads_current:
        raise HubnetError(
            Message("A what-if starts from a load plan that is up to date. Plan the loads first.")
        )
    start = replace(start, week=None) if start.week else start  # A what-if is for the mean day.
    changed, stamp = apply_changes(baseline, changes), freshness.WHAT_IF.stamp(baseline)
    search = search or Search(baseline.settings.budget)
    prepare(search, changed)
    kept = lent(changed, start)  # refuses changes that leave a load no path, before any time is spent
    # Given lines may break rules or skip days, and so cost what no search can match.
    own = () if start.is_given else (start,)
    stays = bool(own and kept) and ways_of(kept[0], timed=True) == ways_of(start, timed=True)
    if stays and _only_restricts(changed, baseline, start):
        # Anything cheaper that a search found now would have been open to the baseline too.
        run = WhatIfRun(
            tuple(changes), replace(start, hubs=changed.load_hubs), 0.0, searched=False, stamp=stamp
        )
        return WhatIf.of(baseline, run)
    if stays and _only_scales_prices(changed, baseline, start):
        # The best plan is the same at either prices, so the effect is arithmetic.
        control = cheapest(start, *lent(baseline, kept[0]))
        gain, cheaper = start.judged_cost - control.judged_cost, None if control is start else control
        run = WhatIfRun(tuple(changes), kept[0], gain, searched=False, stamp=stamp, cheaper_baseline=cheaper)
        return WhatIf.of(baseline, run)
    cases = {"what-if": Case(changed, (start,), start), "control": Case(baseline, (start,), start)}
    priced = price_evenly(cases, search, Message("Planning the what-if and its control"))
    plan = cheapest(priced["what-if"].plan, *kept)
    # Each borrows the other's luck, so that a looser rule never looks dearer, nor a tighter one cheaper.
    control = cheapest(*own, priced["control"].plan, *lent(baseline, plan))
    while (borrowed := cheapest(plan, *lent(changed, control))) is not plan:
        plan = borrowed
        if (returned := cheapest(control, *lent(baseline, plan))) is control:
            break
        control = returned
    measured = margin(replace(priced["what-if"], plan=plan), replace(priced["control"], plan=control))
    run = WhatIfRun(
        tuple(changes),
        plan,
        start.judged_cost - control.judged_cost,
        searched=True,
        stopped=search.stopped,
        stamp=stamp,
        margin=None if search.stopped else if_measured(measured),
        cheaper_baseline=control if control.judged_cost < start.judged_cost else None,
    )
    return WhatIf.of(baseline, run)


def _only_restricts(changed: Scenario, baseline: Scenario, plan: LoadPlan) -> bool:
    """Whether every plan that the what-if allows is one of the baseline's, at the same cost."""
    new, old = changed.settings.loads, baseline.settings.loads
    is_same = (replace(new, stop_cost=old.stop_cost), changed.load_hubs) == (old, baseline.load_hubs)
    hubs_matter = old.transfer_at == "hubs" or old.lanes == "generated"
    return (
        changed.network == baseline.network
        and (set(changed.load_hubs) <= set(baseline.load_hubs) or not hubs_matter)
        and new.method == old.method
        and all(rule.only_restricts(new, old) for rule in RULES)
        and (is_same or keeps_limits(plan, baseline))
    )


def _only_scales_prices(changed: Scenario, baseline: Scenario, plan: LoadPlan) -> bool:
    """Whether every vehicle's prices change by one factor, and nothing else that may favour other plans."""
    new, old = changed.settings.loads, baseline.settings.loads
    if changed.network == baseline.network or _unpriced(changed) != _unpriced(baseline):
        return False
    after, before = _vehicle_prices(changed.network), _vehicle_prices(baseline.network)
    factor = sum(after) / sum(before)
    rounding = min(2e-3, abs(factor - 1) / 10)
    stops = sum(len(trip.stops) for trip in plan.trips)
    tonnes = sum(route.weight_kg * route.transfers for route in plan.routes) / 1000
    lag = abs(new.stop_cost - factor * old.stop_cost) * stops
    lag += abs(new.handling_cost - factor * old.handling_cost) * tonnes
    own_prices = sum(trip.cost for trip in plan.trips if trip.listed and trip.listed.cost is not None)
    lag += abs(1 - factor) * (plan.late_charge + own_prices)
    return (
        all(math.isclose(now, factor * was, rel_tol=rounding) for now, was in zip(after, before, strict=True))
        and lag <= _MOST_UNSCALED_SHARE * plan.cost
    )


def _vehicle_prices(network: Network) -> list[float]:
    own = ((kind.cost_per_km, kind.cost_per_trip, kind.empty_per_km) for kind in network.fleet.types)
    return [*chain.from_iterable(own), *(rate.cost for rate in network.rates)]


def _unpriced(scenario: Scenario) -> tuple[object, ...]:
    network = scenario.network
    return (
        [(kind.name, kind.capacity_kg, kind.capacity_m3, kind.available) for kind in network.fleet.types],
        [rate._replace(cost=0.0) for rate in network.rates],
        replace(network, fleet=Fleet(), rates=()),
        replace(scenario.settings.loads, handling_cost=0.0, stop_cost=0.0),
        scenario.load_hubs,
    )
