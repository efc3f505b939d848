"""Running HiGHS under a Search: on time, stoppable, and with a status that can be believed."""

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np

from hubnet_core.network import Floats
from hubnet_core.search import Search

SCALED_COST = 1e5
"""A good plan's cost in a unit that suits the absolute tolerances of HiGHS."""
_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.25


@dataclass(frozen=True)
class MipOutcome:
    values: Floats | None = None
    """The best solution found, if any."""
    cost: float | None = None
    lower_bound: float | None = None
    optimal: bool = False
    infeasible: bool = False


Watcher = Callable[[MipOutcome], None]


def new_highs(**options: Any) -> highspy.Highs:
    """A silent solver. Always on one thread: HiGHS fails quietly when the count changes within a process."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def _finishes(worker: threading.Thread, search: Search) -> bool:
    """Start a thread unless the search is over, and wait for it no longer than the search lasts."""
    if search.over:
        return False
    worker.start()
    while worker.is_alive() and not search.over:
        worker.join(_POLL_SECONDS)
    return not worker.is_alive()


def _run(highs: highspy.Highs, search: Search) -> bool:
    """Solve until done or until the search is over. False if HiGHS is still busy: then leave it alone.

    HiGHS can go seconds without looking at its clock, so it runs on a thread that can be left behind.
    """
    worker = threading.Thread(target=highs.run, name="highs", daemon=False)
    if _finishes(worker, search):
        return True
    if worker.ident is None:
        return False
    # Cheaper than an interrupt callback, which takes the interpreter lock at each simplex iteration.
    highs.setOptionValue("time_limit", 0.0)
    worker.join(_GRACE_SECONDS)
    return not worker.is_alive()


def run_lp(highs: highspy.Highs, search: Search) -> highspy.HighsModelStatus:
    """Solve or re-solve an LP. After kTimeLimit, do not use `highs` again."""
    # The LP clock runs on from one solve to the next.
    highs.setOptionValue("time_limit", highs.getRunTime() + search.remaining)
    return highs.getModelStatus() if _run(highs, search) else highspy.HighsModelStatus.kTimeLimit


def run_mip(highs: highspy.Highs, search: Search, watch: Watcher | None = None) -> MipOutcome:
    """Solve a minimisation once. `watch` hears of each better solution or bound, on the solver's thread.

    A search with iterations and no clock ends after that many branch-and-bound nodes.
    """
    latest = MipOutcome()

    def publish(**news: Any) -> None:
        nonlocal latest
        latest = replace(latest, **news)
        if watch and not search.over:
            watch(latest)

    def on_solution(event: Any) -> None:
        publish(values=np.array(event.data_out.mip_solution), cost=event.data_out.objective_function_value)

    def on_bound(event: Any) -> None:
        bound = event.data_out.mip_dual_bound
        if math.isfinite(bound) and bound != latest.lower_bound:
            publish(lower_bound=bound)
        event.interrupt(search.over)

    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.cbMipInterrupt.subscribe(on_bound)
    highs.setOptionValue("time_limit", search.remaining)
    if search.iterations:
        highs.setOptionValue("mip_max_nodes", min(search.iterations, 2**31 - 1))
    return _final_outcome(highs) if _run(highs, search) else latest


def _final_outcome(highs: highspy.Highs) -> MipOutcome:
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return MipOutcome(infeasible=True)
    bound = info.mip_dual_bound if info.valid and math.isfinite(info.mip_dual_bound) else None
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return MipOutcome(lower_bound=bound)
    cost, optimal = info.objective_function_value, status == highspy.HighsModelStatus.kOptimal
    return MipOutcome(np.array(highs.getSolution().col_value), cost, cost if optimal else bound, optimal)


def solve_pulp(
    problem: Any, wanted: Sequence[Any], search: Search, watch: Watcher | None = None
) -> MipOutcome:
    """Solve a PuLP minimisation whose objective has no constant. `values` are those of `wanted`, in order.

    PuLP only hands the model over: version 3.3 calls a solve that ran out of time optimal.
    """
    import pulp  # Slow to import, and only the mip methods need it.

    solver = pulp.HiGHS(msg=False, threads=1, gapRel=0.0)
    if hasattr(solver, "createAndConfigureSolver"):  # PuLP 4 does this in buildSolverModel.
        solver.createAndConfigureSolver(problem)
    # Handing a large model over takes seconds and cannot be interrupted, so it too can be left behind.
    handed_over: Future[None] = Future()
    worker = threading.Thread(
        target=_hand_over, args=(solver, problem, handed_over), name="pulp", daemon=True
    )
    if not _finishes(worker, search):
        return MipOutcome()
    handed_over.result()
    column_of = {variable.name: column for column, variable in enumerate(problem.variables())}
    columns = np.array([column_of.get(variable.name, -1) for variable in wanted], int)

    def selected(outcome: MipOutcome) -> MipOutcome:
        if outcome.values is None:
            return outcome
        return replace(outcome, values=np.where(columns >= 0, outcome.values[columns], 0.0))

    return selected(
        run_mip(problem.solverModel, search, watch and (lambda outcome: watch(selected(outcome))))
    )


def _hand_over(solver: Any, problem: Any, handed_over: Future[None]) -> None:
    try:
        handed_over.set_result(solver.buildSolverModel(problem))
    except Exception as error:
        handed_over.set_exception(error)
