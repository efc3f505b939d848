"""Pricing cases well enough to compare them, and measuring how much of a difference may be luck.

One search can end in a poor valley, and searching on from there seldom leaves it. So each case gets several
independent searches, and then one that builds on those and on the other cases' plans. Luck is measured from
the searches that could have given the answer: those that end near the final plan.
"""

import math
import statistics
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from hubnet_core import loading
from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadPlan, Paths
from hubnet_core.loading.problem import BeyondCapacities
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search
from hubnet_core.studies.running.jobs import Outcomes, Workers, run_jobs
from hubnet_core.studies.running.runs import carried_over, prepare, searches_trips

Key = TypeVar("Key", bound=Hashable)
Start = LoadPlan | Paths

TOO_SHORT = Message("The search was too short to tell this from luck. Search longer.")
STOPPED = Message("The search was stopped early, so some costs may be too high. Run it again to be sure.")
SEARCHES = 4
_INDEPENDENT_SHARE = 0.7
_STOPS_SECONDS_PER_LOAD = 3e-4
"""What a search over trips takes before its first move. With less time, a fresh plan goes without stops."""
_UNSEEN_TRIPS, _MOST_UNSEEN_SHARE, _FEWEST_LOADS_TO_MISS = 0.3, 0.004, 50
"""Searches that agree may all have missed one smaller vehicle, unless the loads are few. So no margin is less
than this much of an average trip, or this share of the cost if that is less."""
_NEAR_SHARE, _RUGGED_SHARE = 0.02, 0.0125
"""Of a cost. A search that ends further above it only tells that the case has valleys that searches do not
leave. The answer may lie in one too, so its luck is then at least the second share."""
_FRESH_NEAR_SHARE = 0.05
"""In place of the first, where every search started afresh."""
_LEAST_EFFORT = 0.3
"""With less `Search.effort`, searches stay near their start, and agree however poor it is."""


@dataclass(frozen=True)
class Case:
    scenario: Scenario
    known: tuple[Start, ...] = ()
    """Plans to build on in the last search. With stops, half of the independent ones do too."""
    like: LoadPlan | None = None
    """Where it costs next to nothing, loads keep this plan's paths, so that its changes can be read."""
    group: Hashable = None
    """Cases of one group lend each other their plans."""

    @property
    def is_built_on(self) -> bool:
        return bool(self.known and searches_trips(self.scenario))


@dataclass(frozen=True)
class Priced:
    plan: LoadPlan
    searches: tuple[float, ...]
    """What each independent search reached. Fewer after Stop, and none if the plan was never searched.

    Infinite for one that had too little time to tell anything.
    """
    built_on: bool = False
    """Whether every second one built on a known plan. The fresh ones are then only a check on those."""


def luck(cost: float, searches: Sequence[float], built_on: bool = False) -> float:
    """How far single searches may leave a cost from the best. Infinite if they were all too short to tell."""
    ended = sorted(each for each in searches if each < math.inf)
    if searches and not ended:
        return math.inf
    near = [each for each in ended if each <= cost * (1 + (_NEAR_SHARE if built_on else _FRESH_NEAR_SHARE))]
    if len(near) == len(searches):  # The cost came from them, so one of them does not count.
        return math.sqrt(sum((each - cost) ** 2 for each in near) / max(len(near) - 1, 1))
    if not near:
        return max(statistics.pstdev(ended), (_RUGGED_SHARE if built_on else _NEAR_SHARE) * cost)
    peers = sum(each < math.inf for each in (searches[1::2] if built_on else searches))
    if len(near) == 1 < peers:  # One lucky search gave it, and none confirms it.
        return ended[1] - cost
    return max(math.dist(near, [cost] * len(near)) / math.sqrt(len(near)), _RUGGED_SHARE * cost)


def margin(one: Priced, other: Priced) -> float:
    """Give or take this much on the difference between two costs. Infinite if the searches cannot tell."""
    measured = math.hypot(
        *(luck(each.plan.judged_cost, each.searches, each.built_on) for each in (one, other))
    )
    unseen = other.plan.judged_cost * min(_UNSEEN_TRIPS / max(len(other.plan.trips), 1), _MOST_UNSEEN_SHARE)
    return max(measured, unseen if len(other.plan.routes) >= _FEWEST_LOADS_TO_MISS else 0.0)


def if_measured(amount: float) -> float | None:
    """A margin as results keep it."""
    return amount if amount < math.inf else None


def price_evenly(
    cases: Mapping[Key, Case], search: Search, stage: Message, searches: int = SEARCHES
) -> dict[Key, Priced]:
    """Every case gets the same effort. Raises HubnetError if one has no plan, or a run fails."""
    outcomes = try_pricing(cases, search, stage, searches)
    if outcomes.failures:
        raise HubnetError(next(iter(outcomes.failures.values())))
    return outcomes.results


def try_pricing(
    cases: Mapping[Key, Case], search: Search, stage: Message, searches: int, workers: Workers | None = None
) -> Outcomes[Key, Priced]:
    """The same, but a case that fails leaves the others their prices."""
    prepare(search, *(case.scenario for case in cases.values()))
    independent = {
        (key, turn): partial(_independently, case, turn=turn + 1)
        for turn in range(searches)
        for key, case in cases.items()
    }
    first = run_jobs(independent, search.part(_INDEPENDENT_SHARE), stage, workers)
    failures = {key: reason for (key, _), reason in first.failures.items()}
    found: dict[Key, list[LoadPlan]] = {key: [] for key in cases if key not in failures}
    reached: dict[Key, list[float]] = {key: [] for key in found}
    for (key, _), (plan, had_time) in first.results.items():
        if key in found:
            found[key] += [plan] if plan else []
            reached[key].append(plan.judged_cost if plan and had_time else math.inf)

    def starts(key: Key) -> tuple[Start, ...]:
        others = (found[other] for other in found if other != key and cases[other].group == cases[key].group)
        return *found[key], *cases[key].known, *(cheapest(*plans) for plans in others if plans)

    final = {
        key: partial(search_afresh, cases[key].scenario, starts=starts(key), like=cases[key].like)
        for key in found
    }
    last = run_jobs(final, search.part(), stage, workers)
    priced = {}
    for key in (key for key in found if key not in last.failures):
        # After Stop, a case that was not reached makes do with the plans at hand.
        unsearched = (carried_over(cases[key].scenario, start) for start in starts(key) or [{}])
        plan = last.results.get(key) or cheapest(*unsearched)
        priced[key] = Priced(plan, tuple(reached[key]), cases[key].is_built_on)
    return Outcomes(priced, failures | last.failures)


def _independently(case: Case, search: Search, turn: int) -> tuple[LoadPlan | None, bool]:
    """With whether it had time to move. A short fresh search over trips seldom matches a known plan."""
    search, builds_on = search.metered(), case.is_built_on and turn % 2 == 0
    try:
        plan = search_afresh(case.scenario, search, turn, case.known if builds_on else ())
    except BeyondCapacities:  # Another search may keep them, and the last one says so if none does.
        return None, False
    return plan, had_time(search, plan)


def had_time(search: Search, plan: LoadPlan) -> bool:
    """Whether a metered search could get away from its start."""
    return search.effort >= _LEAST_EFFORT or len(plan.routes) < _FEWEST_LOADS_TO_MISS


def search_afresh(
    scenario: Scenario,
    search: Search,
    turn: int = 0,
    starts: Sequence[Start] = (),
    like: LoadPlan | None = None,
) -> LoadPlan:
    """On one core. Each `turn` has random numbers of its own, which no neighbouring seed shares."""
    rules, demand = scenario.settings.loads, scenario.demand
    is_short = not starts and search.remaining < _STOPS_SECONDS_PER_LOAD * len(demand)
    skips_stops = (
        rules.stops and is_short and not searches_trips(scenario.with_settings(loads=replace(rules, stops=0)))
    )
    plan = loading.solve_broadly(
        scenario.network,
        demand,
        scenario.load_hubs,
        replace(rules, stops=0) if skips_stops else rules,
        search.part(seed=(search.seed + turn * 1_000_003) % 2**63),
        starts=starts,
        like=like,
    )
    if skips_stops:
        search.note_effort(0.0)
    return plan


def cheapest(*plans: LoadPlan) -> LoadPlan:
    """Of plans under the same rules. The first, on a tie."""
    return min(plans, key=lambda plan: round(plan.judged_cost, 6))
