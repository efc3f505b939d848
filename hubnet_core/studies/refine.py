"""Pricing hub sets in real vehicles, and searching for a cheaper set."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Literal

from hubnet_core import hubs, loading
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import HubComparison, PricedHubs, Scenario
from hubnet_core.search import Search
from hubnet_core.studies.hub_moves import HubSet, keeps_rules, neighbours, paths_moved
from hubnet_core.studies.stages import choose_hubs, warm_up

Kind = Literal["today", "model", "refined"]

REFINED = "refined"
"""The `method` of a hub plan whose hubs were chosen by their cost in vehicles."""
_GLANCE_MOVES_PER_LOAD = 25
_CLOSER_LOOK = 8
"""The best few of a batch of glances get this many times the moves."""
_BATCH, _FINALISTS = 24, 3
_PATIENCE, _MOST_EFFORT = 3, 16


class _Pricer:
    """Remembers the cheapest plan found on each hub set."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.plans: dict[HubSet, LoadPlan] = {}
        if scenario.load_plan and scenario.loads_current:
            self.plans[frozenset(scenario.load_plan.hubs)] = scenario.load_plan
        self._batches = count()
        self._demand = scenario.demand
        self._settings = replace(scenario.settings.loads, method="auto")

    def price(
        self,
        hub_set: HubSet,
        search: Search,
        near: HubSet | None = None,
        *,
        bound: bool = False,
        workers: int = 2,
    ) -> None:
        """Search on from the set's own plan, or else from that of a set `near` it."""
        start = self.plans.get(hub_set) or (paths_moved(self.plans[near], hub_set) if near else None)
        self.plans[hub_set] = loading.solve_loads(
            self.scenario.network,
            self._demand,
            list(hub_set),
            self._settings,
            search,
            start=start,
            bound=bound,
            workers=workers,
        )

    def price_all(self, hub_sets: list[HubSet], near: HubSet, search: Search, moves: int) -> list[HubSet]:
        """Those sets that can carry every load, cheapest first."""
        seed = (search.seed + next(self._batches)) % 2**63

        def price_one(hub_set: HubSet) -> None:
            with suppress(HubnetError):
                if not search.over:
                    self.price(hub_set, search.part(iterations=moves, seed=seed, quiet=True), near, workers=1)

        with ThreadPoolExecutor(2) as pool:
            list(pool.map(price_one, hub_sets))
        return sorted((hub_set for hub_set in hub_sets if hub_set in self.plans), key=self.total)

    def option(self, kind: Kind, hub_set: HubSet) -> PricedHubs:
        return _priced(self.scenario, kind, self.plans[hub_set])

    def total(self, hub_set: HubSet) -> float:
        return self.option("refined", hub_set).total_cost

    def report(self, search: Search, stage: Message) -> None:
        allowed = [hub_set for hub_set in self.plans if keeps_rules(hub_set, self.scenario.settings.hubs)]
        search.report(stage, min(map(self.total, allowed), default=None))


def _priced(scenario: Scenario, kind: Kind, plan: LoadPlan) -> PricedHubs:
    rules = scenario.settings.hubs
    fixed_cost = scenario.network.fixed_cost_of(plan.hubs, rules.hub_cost)
    return PricedHubs(kind, plan, fixed_cost, keeps_rules(frozenset(plan.hubs), rules))


def refine_hubs(scenario: Scenario, search: Search | None = None) -> Scenario:
    """Compare today's hubs, the model's and the best set found from them, and adopt the cheapest."""
    search = search or Search(scenario.settings.budget)
    with search.compiling():
        warm_up()
    pricer = _Pricer(scenario)
    if not scenario.hubs_current or (scenario.hub_plan and scenario.hub_plan.method == REFINED):
        scenario = choose_hubs(scenario, search.part(0.1, quiet=True))
    assert scenario.hub_plan is not None
    sets = _price_starts(
        pricer,
        {"today": frozenset(scenario.network.todays_hubs), "model": frozenset(scenario.hub_plan.hubs)},
        search,
    )
    starts = sorted(
        (s for s in dict.fromkeys(sets.values()) if keeps_rules(s, scenario.settings.hubs)), key=pricer.total
    )
    exploring = search.part(0.7)
    ends = [_explore(pricer, start, exploring.part(0.7 if start != starts[-1] else 1.0)) for start in starts]
    sets["refined"] = min(ends, key=pricer.total)
    # Each finalist ends with the same effort, so that a saving is the hubs' and not the search's.
    finalists = list(dict.fromkeys(sets.values()))
    for position, hub_set in enumerate(finalists):
        pricer.report(search, Message("Pricing the best hub sets in vehicles"))
        pricer.price(hub_set, search.part(1 / (len(finalists) - position), quiet=True), bound=True)
    options = tuple(pricer.option(kind, hub_set) for kind, hub_set in sets.items())
    return _adopt(scenario, HubComparison(options, len(pricer.plans)))


def _price_starts(pricer: _Pricer, starts: dict[Kind, HubSet], search: Search) -> dict[Kind, HubSet]:
    """Those that can carry every load. Raises HubnetError if none that keeps the rules can."""
    priced: dict[Kind, HubSet] = {}
    for kind, hub_set in starts.items():
        pricer.report(search, Message("Pricing today's hubs and the model's in vehicles"))
        try:
            if hub_set:
                pricer.price(hub_set, search.part(0.05, quiet=True))
                priced[kind] = hub_set
        except HubnetError:
            if kind == "model" and not (priced and pricer.option("today", priced["today"]).keeps_rules):
                raise
    return priced


def _explore(pricer: _Pricer, start: HubSet, search: Search) -> HubSet:
    """Look round the cheapest set not yet looked round, until several in a row bring nothing.

    With time left it then starts over from the best, wider and longer.
    """
    found, effort = [start], 1
    explored: set[HubSet] = set()
    while not search.over and effort <= (_MOST_EFFORT if search.timed else 1):
        waiting = [hub_set for hub_set in found if hub_set not in explored]
        if not waiting or len(explored) >= _PATIENCE:
            effort, explored = 2 * effort, set()
            continue
        best, current = min(found, key=pricer.total), min(waiting, key=pricer.total)
        found += [each for each in _look_round(pricer, current, best, effort, search) if each not in found]
        explored = explored | {current} if min(found, key=pricer.total) == best else set()
    return min(found, key=pricer.total)


def _look_round(pricer: _Pricer, current: HubSet, best: HubSet, effort: int, search: Search) -> list[HubSet]:
    """The neighbours that earned a closer look, up to the first batch that beats `best`."""
    moves = _GLANCE_MOVES_PER_LOAD * max(len(pricer.plans[current].routes), 1) * effort
    moves = min(moves, search.iterations or moves)
    candidates = neighbours(pricer.scenario, current, 2 + effort)
    promising: list[HubSet] = []
    for first in range(0, len(candidates), _BATCH):
        pricer.report(search, Message("Trying hub sets: {count:,} priced", count=len(pricer.plans)))
        finalists = pricer.price_all(candidates[first : first + _BATCH], current, search, moves)[:_FINALISTS]
        # The best set is searched again too, or any neighbour would win by its extra search alone.
        closer = pricer.price_all(list(dict.fromkeys([best, *finalists])), best, search, moves * _CLOSER_LOOK)
        promising += finalists
        if closer[0] != best or search.over:
            break
    return promising


def _adopt(scenario: Scenario, comparison: HubComparison) -> Scenario:
    model, plan = scenario.hub_plan, comparison.recommended.plan
    assert model is not None
    if set(plan.hubs) != set(model.hubs):
        chosen = hubs.allocate(scenario.network, scenario.hub_demand, scenario.settings.hubs, plan.hubs)
        bound = None if model.lower_bound is None else min(model.lower_bound, chosen.cost)
        chosen = replace(chosen, lower_bound=bound, method=REFINED, solve_seconds=model.solve_seconds)
        scenario = scenario.with_hub_plan(chosen)
    scenario = scenario.with_settings(hub_source="chosen")
    return scenario.with_load_plan(plan).with_comparison(comparison)


def compare_with_today(scenario: Scenario, search: Search | None = None) -> Scenario:
    """Price today's hubs under the load plan's rules, and set them beside it."""
    search = search or Search(scenario.settings.budget)
    network, plan = scenario.network, scenario.load_plan
    if plan is None or not scenario.loads_current:
        raise HubnetError(Message("Plan the loads first, then compare them with today's hubs."))
    require(network.todays_hubs, Message("No terminal is marked as one of today's hubs."))
    today = plan
    if set(network.todays_hubs) != set(plan.hubs):
        today = loading.solve_loads(
            network, scenario.demand, network.todays_hubs, scenario.settings.loads, search
        )
    options = _priced(scenario, "today", today), _priced(scenario, "model", plan)
    return scenario.with_comparison(HubComparison(options, len(options)))


def transfer_trade_off(
    scenario: Scenario, search: Search | None = None
) -> tuple[tuple[int, LoadPlan | None], ...]:
    """A plan for each limit of 0 to 3 transfers, or None where some load then has no path.

    Each starts from the plan before it, so allowing more never costs more. After Stop, the rest are left out.
    """
    search = search or Search(scenario.settings.budget)
    network, demand, hub_ids = scenario.network, scenario.demand, scenario.load_hubs
    known = [scenario.load_plan] if scenario.load_plan and scenario.loads_current else []
    plans: list[tuple[int, LoadPlan | None]] = []
    for limit, share in enumerate((0.05, 1 / 3, 1 / 2, 1.0)):
        if search.stopped and plans:
            break
        search.report(Message("Planning with a limit of {limit} on transfers", limit=limit), done=limit / 4)
        settings = replace(scenario.settings.loads, method="auto", max_transfers=limit)
        fitting = [plan for plan in known if all(route.transfers <= limit for route in plan.routes)]
        start = min(fitting, key=lambda plan: plan.cost, default=None)
        try:
            plan = loading.solve_loads(
                network, demand, hub_ids, settings, search.part(share, quiet=True), start=start, bound=False
            )
        except HubnetError:
            if limit == 3 and not known:
                raise
            plans.append((limit, None))
        else:
            known.append(plan)
            plans.append((limit, plan))
    return tuple(plans)
