"""What each limit on transfers costs."""

from dataclasses import replace

from hubnet_core.language import Message
from hubnet_core.loading import NoPath
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search
from hubnet_core.studies.running.pricing import Case, cheapest, price_evenly
from hubnet_core.studies.running.runs import lent, prepare

LIMITS = range(4)
_SEARCHES = 2


def transfer_trade_off(
    scenario: Scenario, search: Search | None = None
) -> tuple[tuple[int, LoadPlan | None], ...]:
    """A plan for each limit of 0 to 3 transfers, or None where some load then has no path.

    A plan under one limit is lent to the next, so allowing more never costs more, unless it speeds up a late
    load or shortens a detour. Limits that Stop kept from being searched are left out.
    """
    search = search or Search(scenario.settings.budget)
    prepare(search, scenario)
    known = (scenario.load_plan,) if scenario.load_plan and scenario.loads_current else ()
    cases = {}
    for limit in LIMITS:
        limited = scenario.with_settings(loads=replace(scenario.settings.loads, max_transfers=limit))
        try:
            cases[limit] = Case(limited, (*lent(limited, {}), *known))
        except NoPath:
            if limit == LIMITS[-1] and not known:
                raise
    priced = price_evenly(cases, search, Message("Trying each transfer limit"), _SEARCHES)
    plans: list[tuple[int, LoadPlan | None]] = []
    best: LoadPlan | None = None
    for limit in LIMITS:
        if limit not in priced:
            plans.append((limit, None))
            continue
        best = cheapest(*(lent(cases[limit].scenario, best) if best else ()), priced[limit].plan)
        if priced[limit].searches:
            plans.append((limit, best))
    return tuple(plans)
