"""The thesis's multi-start: its draws, its options and its results."""

import numpy as np
import pytest

from benchmarks.hubs_cases import literature_cases, seeded_network
from benchmarks.thesis import until
from hubnet_core.cli import build_parser
from hubnet_core.errors import HubnetError
from hubnet_core.hubs import HubSettings, solve_hubs, thesis
from hubnet_core.hubs.problem import build_problem
from tests.hubs.cases import random_case, solve


def test_draws_never_repeat_and_reach_the_sets_that_are_unlikely_at_first():
    network, settings = random_case("asymmetric", seed=0)
    draws = thesis._Draws(build_problem(network, network.demand(), settings), np.full(6, 0.01))
    random, drawn = np.random.default_rng(0), []
    while not draws.exhausted:
        drawn += map(tuple, draws.batch(random))
    assert len(drawn) == len(set(drawn)) == 2**6 - 1


def test_the_probability_and_the_floor_are_options():
    network, settings = seeded_network(10), HubSettings(hub_cost=0, hub_probability=1.0)
    assert len(solve(network, settings, "msts1", iterations=1).hubs) == 10
    problem = build_problem(network, network.demand(), settings)
    floored = thesis.hub_probability("msts3", problem, network.km, floor=1.0)
    assert floored == pytest.approx(thesis.hub_probability("msts2", problem, network.km))
    flags = ["--hub-probability", "0.2", "--probability-floor", "0.9"]
    args = build_parser().parse_args(["hubs", "data", "--out", "out", *flags])
    assert (args.hub_probability, args.probability_floor) == (0.2, 0.9)


@pytest.mark.parametrize(
    "option", [{"hub_probability": 0}, {"hub_probability": 2}, {"probability_floor": -1}]
)
def test_they_must_be_shares(option):
    with pytest.raises(HubnetError, match="probability"):
        HubSettings(**option)


@pytest.mark.parametrize("method", ["msts1", "msts2", "msts3"])
def test_each_variant_finds_an_optimum_with_five_hubs(shared, method):
    cases = literature_cases(shared / "data" / "hub_benchmarks")
    case = next(each for each in cases if each.name == "CAB15 alpha=0.2 cost=100")
    settings = HubSettings(method, alpha=0.2, rate=1, hub_cost=100)
    plan = solve_hubs(case.network, case.network.demand(), settings, until(case.best_known))
    assert plan.hubs == ("3", "4", "7", "12", "14")
