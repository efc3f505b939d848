"""Planning around what is kept, and what keeping it costs."""

from dataclasses import dataclass, field, replace
from functools import partial

from hubnet_core import loading
from hubnet_core.editing import with_cheaper_plan
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message, money
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search
from hubnet_core.state import freshness
from hubnet_core.studies.running.jobs import run_jobs
from hubnet_core.studies.running.pricing import had_time
from hubnet_core.studies.running.runs import plan_on_one_core, prepare

_RUNS = 2
"""With the pins, and as many without."""
_LEAST_LUCK = 0.005
"""Of the cost. Two runs may agree by chance."""


@dataclass(frozen=True)
class Keeping:
    plan: LoadPlan
    """The best that was found around what is kept."""
    kept_costs: tuple[float, ...]
    free_costs: tuple[float, ...]
    """What each run reached, with the pins and without, as plans are judged."""
    too_short: bool = False
    """Whether some run lacked the time to get away from its start."""
    stopped: bool = False
    stamp: str = field(default="", compare=False)

    @property
    def cost(self) -> float | None:
        """Per day. None unless all the runs ended, and had time."""
        if self.stopped or self.too_short or min(len(self.kept_costs), len(self.free_costs)) < _RUNS:
            return None
        return min(self.kept_costs) - min(self.free_costs)

    @property
    def luck(self) -> float:
        """An estimate of how far runs of the same search differ."""
        spreads = [max(costs) - min(costs) for costs in (self.kept_costs, self.free_costs) if costs]
        return max(sum(spreads), -(self.cost or 0.0), _LEAST_LUCK * self.plan.judged_cost)

    @property
    def verdict(self) -> Message:
        if self.too_short and not self.stopped:
            return Message(
                "The search was too short to tell what keeping costs. Choose a longer search time under "
                "Advanced."
            )
        if self.cost is None:
            return Message("The search did not end, so what keeping costs is not known.")
        if self.cost <= self.luck:
            return Message(
                "What keeping costs is too little to tell from the search's luck, of about {luck} a day.",
                luck=money(self.luck),
            )
        return Message(
            "Keeping costs about {cost} a day, give or take {luck}, against the same search with nothing "
            "kept.",
            cost=money(self.cost),
            luck=money(self.luck),
        )


def keeps_anything(scenario: Scenario) -> bool:
    rules = scenario.settings.loads
    return bool(rules.kept_lines or rules.kept_routes or any(line.keep for line in scenario.network.lines))


def plan_the_rest(scenario: Scenario, search: Search | None = None) -> Keeping:
    """Search on from the load plan, with what is kept and without. `with_the_rest` takes the plan."""
    require(keeps_anything(scenario), Message("Nothing is kept. Keep a line or a route first."))
    search, free = search or Search(scenario.settings.budget), _released(scenario)
    prepare(search, scenario)
    start = scenario.load_plan if scenario.loads_current else None
    jobs = {
        (is_kept, run): partial(_search, scenario if is_kept else free, start, run)
        for run in range(_RUNS)
        for is_kept in (True, False)
    }
    outcomes = run_jobs(jobs, search, Message("Planning the rest"))
    kept, others = (
        [plan for (is_kept, _), (plan, _) in outcomes.results.items() if is_kept == side]
        for side in (True, False)
    )
    if not kept:
        stopped = Message("Stopped before the search began, so there is no new result.")
        raise HubnetError(next(iter(outcomes.failures.values()), stopped))
    before = loading.sheet_of(start, scenario.network) if start else ()
    return Keeping(
        loading.named_after(min(kept, key=lambda plan: plan.judged_cost), scenario.network, before),
        tuple(plan.judged_cost for plan in kept),
        tuple(plan.judged_cost for plan in others),
        not all(is_ample for _, is_ample in outcomes.results.values()),
        search.stopped,
        freshness.LOAD_PLAN.stamp(scenario),
    )


def with_the_rest(scenario: Scenario, keeping: Keeping) -> Scenario:
    """With that plan, unless the scenario has changed since, or has a cheaper one that breaks nothing."""
    if not freshness.LOAD_PLAN.holds(keeping.stamp, scenario):
        return scenario
    return with_cheaper_plan(scenario, scenario.with_load_plan(keeping.plan))


def validated(scenario: Scenario, keeping: Keeping) -> Keeping:
    loading.validate_plan(keeping.plan, scenario.network, scenario.demand, scenario.settings.loads)
    return keeping


def _released(scenario: Scenario) -> Scenario:
    lines = tuple(line._replace(keep=False) for line in scenario.network.lines)
    rules = replace(scenario.settings.loads, kept_lines=(), kept_routes=())
    return replace(scenario, network=replace(scenario.network, lines=lines)).with_settings(loads=rules)


def _search(scenario: Scenario, start: LoadPlan | None, run: int, search: Search) -> tuple[LoadPlan, bool]:
    """With whether it had time."""
    search = search.part(seed=search.seed + run).metered()
    plan = plan_on_one_core(scenario, search, start)
    return plan, had_time(search, plan)
