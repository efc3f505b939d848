"""Advice on hubs, priced in real vehicles: keep today's, or open these and close those."""

import statistics
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from hubnet_core import hubs, loading
from hubnet_core.errors import HubnetError, require
from hubnet_core.hubs.plan import HubPlan
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import HubComparison, HubSetKind, PricedHubs, Scenario
from hubnet_core.search import Search
from hubnet_core.studies.changes import on_hubs
from hubnet_core.studies.hub_advice.busy_hubs import ByMonth, reopened
from hubnet_core.studies.hub_advice.hub_counts import cost_by_count
from hubnet_core.studies.hub_advice.hub_moves import HubSet, is_allowed
from hubnet_core.studies.hub_advice.hub_search import REFINED, HubSearch, Month, explore_hubs
from hubnet_core.studies.hub_advice.transfers import transfer_trade_off
from hubnet_core.studies.running.pricing import SEARCHES, Case, cheapest, if_measured, margin, price_evenly
from hubnet_core.studies.running.runs import improving, lent, prepare, searches_trips
from hubnet_core.studies.running.stages import HUB_SHARE, choose_hubs, plan_loads, warm_up

__all__ = [
    "REFINED",
    "Kind",
    "compare_with_today",
    "plan_and_check",
    "refine_hubs",
    "transfer_trade_off",
]

Kind = HubSetKind

_EXPLORING_SHARE, _RUN_OFF_SHARE, _MODELS_SHARE, _PRICING_SHARE = 0.48, 0.15, 0.12, 0.88
"""Each of the time that is left by then. The bound gets the rest."""
_CHECK_SHARE = 0.15
_RUN_OFF = 4
"""How many of the best sets are tried on every month."""


def refine_hubs(scenario: Scenario, search: Search | None = None, one_month: bool = False) -> Scenario:
    """Compare today's hubs, the model's and the best set found from them, and adopt the one recommended.

    Hubs last for years, so the advice is for all the scenario's months unless `one_month`. After Stop, a
    load plan that is up to date stays in use.
    """
    search = search or Search(scenario.settings.budget)
    with search.compiling():
        warm_up()
    given = scenario
    months = [scenario.settings.month] if one_month else _months_from_this(scenario)
    if len(scenario.network.months) > 1:
        scenario = scenario.with_settings(hubs_on_all_months=not one_month)
    exploring = search.part(_EXPLORING_SHARE)
    if not scenario.loads_current:
        exploring = exploring.wanting(partial(_on_plan, scenario))
    model, found = explore_hubs(scenario, months, exploring)
    named: dict[Kind, HubSet] = {"today": frozenset(scenario.network.todays_hubs)}
    named["model"] = frozenset(model.hubs if model else ())
    in_use = frozenset(scenario.load_hubs if scenario.has_hubs else ())
    finalists = found.ranked([*found.allowed()[:_RUN_OFF], *named.values(), in_use])
    if len(months) > len(found.panel):
        finalists = found.look_closely(finalists, search.part(_RUN_OFF_SHARE), months)
    allowed = [each for each in finalists if found.is_allowed(each)]
    if not allowed:
        raise found.refusal or HubnetError(Message("Choose at least one hub."))
    # The best other set is priced even when today's lead, so that keeping them is a measured answer too.
    named["refined"] = next((each for each in allowed if each != named["today"]), allowed[0])
    sets = {kind: each for kind, each in named.items() if each in finalists}
    sets, priced = _with_busy_hubs(scenario, sets, _price_finalists(found, sets, months, search))
    stopped = search.stopped  # Stop costs nothing but the bounds from here on.
    if stopped and _has_finished_comparison(given):
        return given
    comparison = _compared(scenario, sets, _with_bounds(found, sets, priced, months[0], search), stopped)
    comparison = replace(comparison, sets_priced=len(found.plans), model_plan=model)
    comparison = replace(comparison, by_count=cost_by_count(found, comparison))
    if stopped and scenario.loads_current:
        return scenario.with_comparison(comparison)
    return _adopt(scenario, comparison)


def compare_with_today(scenario: Scenario, search: Search | None = None) -> Scenario:
    """Price today's hubs and the load plan's alike, for its month and under its rules."""
    search = search or Search(scenario.settings.budget)
    network, plan, month = scenario.network, scenario.load_plan, scenario.settings.month
    if plan is None or not scenario.loads_current:
        raise HubnetError(Message("Plan the loads first, then compare them with today's hubs."))
    require(network.todays_hubs, Message("No terminal is marked as one of today's hubs."))
    sets: dict[Kind, HubSet] = {
        "today": frozenset(network.todays_hubs),
        _kind_of(scenario): frozenset(plan.hubs),
    }
    cases = {each: Case(on_hubs(scenario.without_results(), set(each)), (plan,)) for each in sets.values()}
    priced = price_evenly(cases, search, Message("Pricing today's hubs"))
    if search.stopped and _has_finished_comparison(scenario):
        return scenario
    sets, by_month = _with_busy_hubs(scenario, sets, {each: {month: priced[each]} for each in priced})
    return scenario.with_comparison(_compared(scenario, sets, by_month, search.stopped))


def plan_and_check(scenario: Scenario, search: Search) -> tuple[Scenario, PricedHubs | None]:
    """The plan of `plan_both`, and today's hubs if a short search finds them cheaper than the model's."""
    chosen = choose_hubs(scenario.with_settings(hub_source="chosen"), search.part(HUB_SHARE))
    today, found = chosen.with_settings(hub_source="today"), None
    if today.load_hubs and today.load_hubs != chosen.load_hubs and not search.stopped:
        prepare(search, today)
        with suppress(loading.NoPath):
            cases = {"today": Case(today, lent(today, {}))}
            part = search.part(_CHECK_SHARE, quiet=True)
            found = price_evenly(cases, part, Message("Pricing today's hubs"), searches=2)["today"].plan
    planned = plan_loads(chosen, search.part())
    if found is None:
        return planned, None
    allowed = is_allowed(frozenset(found.hubs), scenario)
    priced = PricedHubs("today", found, today.with_load_plan(found).fixed_cost or 0.0, allowed)
    return planned, priced if round(priced.judged_total - (planned.judged_total or 0.0), 2) < 0 else None


def _on_plan(scenario: Scenario, plan: LoadPlan) -> Scenario:
    return on_hubs(scenario, set(plan.hubs)).with_load_plan(plan)


def _kind_of(scenario: Scenario) -> Kind:
    if scenario.settings.hub_source != "chosen" or scenario.hub_plan is None:
        return "picked"
    return "refined" if scenario.hub_plan.method == REFINED else "model"


def _months_from_this(scenario: Scenario) -> list[Month]:
    """All of them, round from the one to plan."""
    months, now = list(scenario.network.months), scenario.settings.month
    scenario.demand_of(now)  # refuses a month that is missing or unknown
    if now not in months:
        return [now]
    return [*months[months.index(now) :], *months[: months.index(now)]]


def _deciding(sets: Mapping[Kind, HubSet]) -> list[HubSet]:
    """The model's set only stands beside the answer, unless it is one of these too."""
    return list(dict.fromkeys(each for kind, each in sets.items() if kind != "model"))


def _price_finalists(
    found: HubSearch, sets: Mapping[Kind, HubSet], months: Sequence[Month], search: Search
) -> dict[HubSet, ByMonth]:
    """The two that decide the advice get most of the time, and the same effort each."""
    deciding, searches = _deciding(sets), max(2, SEARCHES // len(months))
    priced = {}
    if "model" in sets and sets["model"] not in deciding:
        part = search.part(_MODELS_SHARE)
        priced = _price(found, [sets["model"]], months, part, searches // 2, lenders=deciding)
    share = 1.0 if searches_trips(found.scenario) else _PRICING_SHARE
    return priced | _price(found, deciding, months, search.part(share), searches)


def _with_bounds(
    found: HubSearch,
    sets: Mapping[Kind, HubSet],
    priced: Mapping[HubSet, ByMonth],
    month: Month,
    search: Search,
) -> dict[HubSet, ByMonth]:
    """With a lower bound on that month's plan of each set that may be adopted, unless trips may stop."""
    deciding, bounded = _deciding(sets), dict(priced)
    if searches_trips(found.scenario):
        return bounded
    for position, each in enumerate(deciding):
        search.report(Message("Proving how good the plans are"))
        own, part = priced[each][month], search.part(1 / (len(deciding) - position), quiet=True)
        plan = _with_bound(found.case(each, month), own.plan, part)
        bounded[each] = {**priced[each], month: replace(own, plan=plan)}
    return bounded


def _price(
    found: HubSearch,
    sets: Sequence[HubSet],
    months: Sequence[Month],
    search: Search,
    searches: int,
    lenders: Sequence[HubSet] = (),
) -> dict[HubSet, ByMonth]:
    def case(hub_set: HubSet, month: Month) -> Case:
        known = tuple(found.plans[each][month] for each in (hub_set, *lenders))
        return Case(found.case(hub_set, month), known, group=month)

    cases = {(each, month): case(each, month) for month in months for each in sets}
    priced = price_evenly(cases, search, Message("Pricing the best hub sets in vehicles"), searches)
    return {each: {month: priced[each, month] for month in months} for each in sets}


def _with_bound(case: Scenario, plan: LoadPlan, search: Search) -> LoadPlan:
    rules = improving(case.settings.loads)
    return loading.solve_loads(case.network, case.demand, case.load_hubs, rules, search, start=plan)


def _compared(
    scenario: Scenario, sets: Mapping[Kind, HubSet], priced: Mapping[HubSet, ByMonth], stopped: bool
) -> HubComparison:
    rules, month = scenario.settings.hubs, scenario.settings.month

    def option(kind: Kind, hub_set: HubSet) -> PricedHubs:
        plan, by_month = priced[hub_set][month].plan, priced[hub_set]
        costs = tuple(
            (each, by_month[each].plan.judged_cost) for each in scenario.network.months if each in by_month
        )
        today = priced.get(sets.get("today", hub_set), by_month)
        measured = statistics.fmean(margin(by_month[each], today[each]) for each in by_month)
        return PricedHubs(
            kind,
            plan,
            scenario.network.fixed_cost_of(plan.hubs, rules.hub_cost),
            is_allowed(hub_set, scenario),
            costs if len(costs) > 1 else (),
            None if stopped else if_measured(measured),
        )

    options = tuple(option(kind, hub_set) for kind, hub_set in sets.items())
    return HubComparison(options, len(priced), month=month, stopped=stopped)


def _with_busy_hubs(
    scenario: Scenario, sets: Mapping[Kind, HubSet], priced: Mapping[HubSet, ByMonth]
) -> tuple[dict[Kind, HubSet], dict[HubSet, ByMonth]]:
    """Sets that become the same share their cheapest plans."""
    wholes: dict[Kind, HubSet] = {}
    best: dict[HubSet, ByMonth] = {}
    for kind, each in sets.items():
        wholes[kind], own = reopened(scenario, each, priced[each])
        known = best.get(wholes[kind], own)
        best[wholes[kind]] = {
            month: replace(known[month], plan=cheapest(known[month].plan, own[month].plan)) for month in own
        }
    return wholes, best


def _has_finished_comparison(scenario: Scenario) -> bool:
    return scenario.advice is not None and not scenario.advice.stopped


def _adopt(scenario: Scenario, comparison: HubComparison) -> Scenario:
    """Hubs that the model cannot tie every terminal to are adopted all the same, as picked ones."""
    model, plan = comparison.model_plan, comparison.recommended.plan
    adopted = on_hubs(scenario.with_hub_plan(model) if model else scenario, set(plan.hubs))
    with suppress(HubnetError):
        chosen = model if model and model.hubs == plan.hubs else _allocated(scenario, plan.hubs, model)
        adopted = scenario.with_hub_plan(chosen).with_settings(hub_source="chosen")
    # A replan keeps last month's paths on purpose, so a cheaper plan is only offered.
    keeps_its_plan = scenario.plan_before is not None and adopted.loads_current
    return (adopted if keeps_its_plan else adopted.with_load_plan(plan)).with_comparison(comparison)


def _allocated(scenario: Scenario, hub_ids: Sequence[str], model: HubPlan | None) -> HubPlan:
    chosen = hubs.allocate(scenario.network, scenario.hub_demand, scenario.settings.hubs, hub_ids)
    bound = None if model is None or model.lower_bound is None else min(model.lower_bound, chosen.cost)
    return replace(
        chosen, lower_bound=bound, method=REFINED, solve_seconds=model.solve_seconds if model else 0.0
    )
