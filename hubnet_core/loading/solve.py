"""The loading stage from end to end."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from hubnet_core.language import Message
from hubnet_core.loading.assembly import assemble
from hubnet_core.loading.draft import adopt, new_draft
from hubnet_core.loading.improve import complete, improve
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Paths
from hubnet_core.loading.problem import PathTable, Problem, build_problem
from hubnet_core.loading.tabu import tabu_search
from hubnet_core.network import ONLY_MONTH, Demand, Network, Terminal
from hubnet_core.search import Budget, Search


@cache
def warm_up() -> None:
    demand = Demand.from_rows([0, 0, 1], [1, 2, 2], [3, 1, 2])
    network = Network(
        tuple(map(Terminal, "abc")), 1 - np.eye(3), np.zeros((3, 3), np.uint8), {ONLY_MONTH: demand}
    )
    problem = build_problem(network, demand, ["b"], LoadSettings())
    search = Search(Budget(iterations=1))
    paths = tabu_search(problem, search, lambda *_: None)
    assemble(
        problem, improve(problem, _completed(problem, paths), search, lambda *_: None, paths, 0.0, 1), "auto"
    )


def _completed(problem: Problem, paths: PathTable) -> PathTable:
    draft = new_draft(problem)
    adopt(draft, paths)
    complete(draft)
    return draft.paths


def price_paths(
    network: Network, demand: Demand, hubs: Sequence[str], settings: LoadSettings, paths: LoadPlan | Paths
) -> LoadPlan:
    earlier, given = (paths, paths.paths) if isinstance(paths, LoadPlan) else (None, paths)
    problem = build_problem(network, demand, hubs, settings, given)
    return assemble(problem, _completed(problem, problem.path_table(given)), "given", earlier)


def solve_loads(
    network: Network,
    demand: Demand,
    hubs: Sequence[str],
    settings: LoadSettings | None = None,
    search: Search | None = None,
    *,
    start: LoadPlan | Paths | None = None,
    change_cost: float = 0.0,
    bound: bool = True,
    workers: int = 2,
) -> LoadPlan:
    settings, search = settings or LoadSettings(), search or Search()
    with search.compiling():
        warm_up()
    earlier, given = (start, start.paths) if isinstance(start, LoadPlan) else (None, start or {})
    problem = build_problem(network, demand, hubs, settings, given)
    if not problem.loads:
        return replace(assemble(problem, problem.no_paths(), settings.method), lower_bound=0.0)
    history: list[tuple[float, float]] = []

    def report(cost: float, done: float) -> None:
        if not history or cost < history[-1][1]:
            history.append((search.elapsed, float(cost)))
        search.report(Message("Improving the plan"), float(cost), None, done)

    anchors, tabu_cost = problem.path_table(given), None
    if given:
        paths = _completed(problem, anchors)
    else:
        paths = tabu_search(
            problem, search if settings.method == "tabu" else search.part(0.05, iterations=20), report
        )
        tabu_cost = history[-1][1]
    if settings.method != "tabu":
        paths = improve(problem, paths, search.part(), report, anchors, min(float(change_cost), 1e9), workers)
    plan = assemble(problem, paths, settings.method, earlier)
    return replace(plan, solve_seconds=search.elapsed, tabu_cost=tabu_cost, history=tuple(history))
