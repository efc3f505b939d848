"""Looking for hub sets that cost little in vehicles, with short load searches on a few of the months."""

import statistics
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from itertools import count

import numpy as np

from hubnet_core.errors import HubnetError
from hubnet_core.hubs import cost_by_hub_count
from hubnet_core.hubs.plan import HubPlan
from hubnet_core.language import Message
from hubnet_core.loading import NoPath
from hubnet_core.loading.plan import LoadPlan, Paths
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search, awaited, cores
from hubnet_core.studies.changes import on_hubs
from hubnet_core.studies.hub_advice.busy_hubs import with_busy
from hubnet_core.studies.hub_advice.hub_moves import HubSet, is_allowed, neighbours, paths_moved
from hubnet_core.studies.running.pricing import search_afresh
from hubnet_core.studies.running.runs import prepare
from hubnet_core.studies.running.stages import choose_hubs

Month = str | None

REFINED = "refined"
"""The `method` of a hub plan whose hubs were chosen by their cost in vehicles."""
_PANEL = 4
"""The most months that a set is tried on before the final pricing."""
_GLANCE_MOVES_PER_LOAD = 12
_CLOSER_LOOK = 5
"""The best few of a batch of glances get this many times the moves, on every month of the panel."""
_BATCH, _FINALISTS = 20, 3
_PATIENCE, _MOST_EFFORT = 3, 16
_MODEL_SHARE, _COUNTS_SHARE, _STARTS_SHARE, _FIRST_START_SHARE = 0.12, 0.08, 0.25, 0.6
"""Each of the time that is left by then."""
_COUNTS_NEAR_TODAY, _COUNTS_SPREAD = 2, 6


class HubSearch:
    """Remembers the cheapest plan found for each hub set and month."""

    def __init__(self, scenario: Scenario, months: Sequence[Month]) -> None:
        """The panel is the first of the months, and others spread evenly over the rest."""
        self.scenario = scenario
        self.panel = list(dict.fromkeys(months[len(months) * step // _PANEL] for step in range(_PANEL)))
        self.plans: dict[HubSet, dict[Month, LoadPlan]] = {}
        self.refusal: NoPath | None = None
        """Why the last set that cannot carry every load cannot."""
        if scenario.load_plan and scenario.loads_current:
            self.plans[frozenset(scenario.load_plan.hubs)] = {scenario.settings.month: scenario.load_plan}
        self.is_allowed = cache(partial(is_allowed, scenario=scenario))
        self._turns = count()
        self._loads = max(len(scenario.demand_of(month)) for month in self.panel) or 1

    def case(self, hubs: HubSet, month: Month) -> Scenario:
        return on_hubs(self.scenario.without_results().with_settings(month=month), set(hubs))

    def fixed_cost(self, hubs: HubSet) -> float:
        return self.scenario.network.fixed_cost_of(sorted(hubs), self.scenario.settings.hubs.hub_cost)

    def total(self, hubs: HubSet, months: Sequence[Month] = ()) -> float:
        """Per dispatch day, as a mean over the panel or over these months."""
        plans = [self.plans[hubs][month] for month in months or self.panel]
        paid_for = with_busy(self.scenario, hubs, plans)
        return statistics.fmean(plan.judged_cost for plan in plans) + self.fixed_cost(paid_for)

    def ranked(self, sets: Iterable[HubSet] | None = None, months: Sequence[Month] = ()) -> list[HubSet]:
        """Those priced on the whole panel, or on these months, cheapest first."""
        needed = set(months or self.panel)
        sets = dict.fromkeys(self.plans if sets is None else sets)
        priced = [hubs for hubs in sets if needed <= self.plans.get(hubs, {}).keys()]
        return sorted(priced, key=lambda hubs: self.total(hubs, months))

    def allowed(self) -> list[HubSet]:
        return [hubs for hubs in self.ranked() if self.is_allowed(hubs)]

    def best_plan(self) -> LoadPlan | None:
        """Of the best set so far, for the first of the months."""
        return next((self.plans[hubs][self.panel[0]] for hubs in self.allowed()), None)

    def look_closely(
        self, sets: Sequence[HubSet], search: Search, months: Sequence[Month] = (), effort: int = 1
    ) -> list[HubSet]:
        """Cheapest first. Each set gets a plan if it has one, however little time is left."""
        return self._price(sets, months or self.panel, None, search, effort * _CLOSER_LOOK)

    def explore(self, start: HubSet, search: Search) -> None:
        """Look round the cheapest set not yet looked round, until several in a row bring nothing.

        With time left it then starts over from the best, wider and longer.
        """
        found, effort = [start], 1
        explored: set[HubSet] = set()
        while not search.over and effort <= (_MOST_EFFORT if search.timed else 1):
            waiting = [hubs for hubs in found if hubs not in explored]
            if not waiting or len(explored) >= _PATIENCE:
                effort, explored = 2 * effort, set()
                continue
            best, current = found[0], waiting[0]
            found = self.ranked([*found, *self._look_round(current, best, effort, search)])
            explored = explored | {current} if found[0] == best else set()

    def _look_round(self, current: HubSet, best: HubSet, effort: int, search: Search) -> list[HubSet]:
        """The neighbours that earned a closer look, up to the first batch that beats `best`."""
        candidates = neighbours(self.scenario, current, 2 + effort)
        promising: list[HubSet] = []
        for first in range(0, len(candidates), _BATCH):
            stage = Message("Trying hub sets: {count:,} priced", count=len(self.plans))
            search.report(stage, min(map(self.total, self.allowed()), default=None))
            # Each batch is glanced at in another month, so that no one month's quirks decide.
            month = self.panel[next(self._turns) % len(self.panel)]
            glanced = self._price(candidates[first : first + _BATCH], [month], current, search, effort)
            finalists = glanced[:_FINALISTS]
            promising += finalists
            # The best set is searched again too, or any neighbour would win by its extra search alone.
            closer = self._price([best, *finalists], self.panel, best, search, effort * _CLOSER_LOOK)
            if closer[0] != best or search.over:
                break
        return promising

    def _price(
        self,
        sets: Sequence[HubSet],
        months: Sequence[Month],
        near: HubSet | None,
        search: Search,
        effort: int,
    ) -> list[HubSet]:
        """With a set `near` them to start from, they are skipped once the time is up."""
        moves = min(_GLANCE_MOVES_PER_LOAD * self._loads * effort, search.iterations or 2**62)
        turn = next(self._turns)
        runs = [(hubs, month) for hubs in dict.fromkeys(sets) for month in months]

        def price(place: int) -> LoadPlan | None:
            hubs, month = runs[place]
            if near is not None and search.over:
                return None
            share = min(1.0, cores() / (len(runs) - place)) if near is None else 1.0
            part = search.part(share, iterations=moves, quiet=True)
            try:
                return search_afresh(self.case(hubs, month), part, turn, self._starts(hubs, month, near))
            except NoPath as refusal:
                self.refusal = refusal
                return None

        with ThreadPoolExecutor(cores()) as pool:
            try:
                plans = [awaited(each) for each in [pool.submit(price, place) for place in range(len(runs))]]
            finally:
                pool.shutdown(cancel_futures=True)
        for (hubs, month), plan in zip(runs, plans, strict=True):
            if plan is not None:
                self.plans.setdefault(hubs, {})[month] = plan
        return self.ranked(sets, months)

    def _starts(self, hubs: HubSet, month: Month, near: HubSet | None) -> list[LoadPlan | Paths]:
        own = self.plans.get(hubs, {})
        nearby = self.plans[near].get(month) if near and near != hubs else None
        starts: list[LoadPlan | Paths] = [own[month]] if month in own else []
        if nearby is None:
            return starts
        # Paths alone would lose the stops. The plan loses only its transfers at a hub that has gone.
        return [*starts, nearby if nearby.has_stops else paths_moved(nearby, hubs)]


def explore_hubs(
    scenario: Scenario, months: Sequence[Month], search: Search
) -> tuple[HubPlan | None, HubSearch]:
    """The hub model's optimum, and a search from its sets of several sizes and from today's.

    The model has no answer where it cannot tie every terminal to a hub, though vehicles may carry every load.
    """
    found, today = HubSearch(scenario, months), frozenset(scenario.network.todays_hubs)
    prepare(search, scenario)
    search.offer(found.best_plan)
    search.report(Message("Choosing hubs"))
    try:
        model = _model_plan(scenario, search.part(_MODEL_SHARE, quiet=True))
    except HubnetError:
        if not found.is_allowed(today):
            raise
        model = None
    sets = [frozenset(model.hubs), *_model_sets(scenario, model, search.part(_COUNTS_SHARE))] if model else []
    in_use = frozenset(scenario.load_hubs if scenario.has_hubs else ())
    search.report(Message("Pricing today's hubs and the model's in vehicles"))
    ranked = found.look_closely([each for each in (today, in_use, *sets) if each], search.part(_STARTS_SHARE))
    allowed = [each for each in ranked if found.is_allowed(each)]
    best_other = [each for each in allowed if each != today][:1]
    starts = [each for each in allowed if each in (today, *best_other)]
    for start in starts:
        found.explore(start, search.part(1.0 if start == starts[-1] else _FIRST_START_SHARE))
    return model, found


def _model_plan(scenario: Scenario, search: Search) -> HubPlan | None:
    known = scenario.hubs_current and scenario.hub_plan and scenario.hub_plan.method != REFINED
    return (scenario if known else choose_hubs(scenario, search)).hub_plan


def _model_sets(scenario: Scenario, model: HubPlan, search: Search) -> list[HubSet]:
    """The model's hubs for counts near today's, and spread from one up to a little past its own."""
    if scenario.settings.hubs.hub_count:
        return []
    today = len(scenario.network.todays_hubs)
    near = range(today - _COUNTS_NEAR_TODAY, today + _COUNTS_NEAR_TODAY + 1) if today else ()
    spread = np.geomspace(1, len(model.hubs) + _COUNTS_NEAR_TODAY, _COUNTS_SPREAD).round().astype(int)
    counts = {*near, *spread.tolist()} - {len(model.hubs)}
    plans = cost_by_hub_count(scenario.network, scenario.hub_demand, scenario.settings.hubs, search, counts)
    return [frozenset(plan.hubs) for plan in plans]
