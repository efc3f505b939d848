"""HiGHS reports the truth, and ends when told to."""

import numpy as np
import pulp
import pytest

from hubnet_core.search import Budget, Search
from hubnet_core.system.highs import solve_pulp


def covering_problem(rows, columns):
    random = np.random.default_rng(1)
    problem = pulp.LpProblem("cover", pulp.LpMinimize)
    chosen = [problem.add_variable(f"x{column}", 0, 1, "Integer") for column in range(columns)]
    costs = random.integers(50, 99, columns)
    needs = np.array([random.choice(columns, 8, replace=False) for _ in range(rows)])
    problem += pulp.lpSum(int(cost) * x for cost, x in zip(costs, chosen, strict=True))
    for need in needs:
        problem += pulp.lpSum(chosen[column] for column in need) >= 1
    return problem, chosen, costs, needs


def test_values_come_in_the_order_asked_for():
    problem = pulp.LpProblem("pair", pulp.LpMinimize)
    b, a = (problem.add_variable(name, 0, None, "Integer") for name in "ba")
    problem += a + b
    problem += a >= 1.5
    problem += b >= 4.5
    outcome = solve_pulp(problem, [b, a], Search())
    assert outcome.values == pytest.approx([5, 2])
    assert (outcome.optimal, outcome.cost, outcome.lower_bound) == (True, 7, 7)


def test_an_impossible_model_has_no_values():
    problem, chosen, _, _ = covering_problem(3, 10)
    problem += pulp.lpSum(chosen) <= 0
    outcome = solve_pulp(problem, chosen, Search())
    assert outcome.infeasible and outcome.values is None


def test_a_stopped_solve_keeps_its_solution_and_is_not_optimal():
    problem, chosen, costs, needs = covering_problem(600, 200)
    search = Search(Budget(seconds=120))
    outcome = solve_pulp(problem, chosen, search, lambda news: news.values is not None and search.stop())
    assert not outcome.optimal
    assert outcome.cost == pytest.approx(costs @ outcome.values)
    assert outcome.values[needs].sum(axis=1).min() > 0.99
