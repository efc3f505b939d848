"""Jobs share a budget, report progress, stop, and fail one at a time."""

import threading
from concurrent.futures import Future
from dataclasses import replace
from types import SimpleNamespace

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.network import Demand
from hubnet_core.search import Budget, Search
from hubnet_core.studies.hub_advice.sweep import sweep, varied
from hubnet_core.studies.monthly.months import month_scenario, plan_months
from hubnet_core.studies.running.jobs import local_workers, run_jobs
from tests.studies.support import MONTHS, planned, untimed

STAGE = Message("Planning the months")


def fail_with(error):
    def job(search):
        raise error

    return job


def test_a_failure_of_any_kind_loses_no_other_job():
    refusal = Message("Give the scenario a name.")
    jobs = {
        1: lambda _: "one",
        2: fail_with(HubnetError(refusal)),
        3: fail_with(MemoryError()),
        4: lambda _: "four",
    }
    reports = []
    outcomes = run_jobs(jobs, Search(Budget(iterations=1), reports.append), STAGE)
    assert outcomes.results == {1: "one", 4: "four"}
    assert outcomes.failures[2] == refusal and "MemoryError" in str(outcomes.failures[3])
    assert (str(reports[-1].stage), reports[-1].fraction) == ("Planning the months: 4 of 4 done", 1)


def test_stop_keeps_what_is_finished_or_running_and_skips_the_rest():
    search = Search(Budget(iterations=1))

    def press_stop(own):
        search.stop()
        while not own.stopped:
            threading.Event().wait(0.01)
        return "best so far"

    with local_workers(1) as workers:
        outcomes = run_jobs({1: lambda _: "done", 2: press_stop, 3: lambda _: "late"}, search, STAGE, workers)
    assert (outcomes.results, outcomes.failures) == ({1: "done", 2: "best so far"}, {})


def test_each_round_of_jobs_shares_the_time_that_is_left():
    jobs = dict.fromkeys(range(6), lambda search: search.budget.seconds)
    with local_workers(2) as workers:
        seconds = run_jobs(jobs, Search(Budget(seconds=6000)), STAGE, workers).results
    assert list(seconds.values()) == pytest.approx([2000, 2000, 3000, 3000, 6000, 6000], rel=0.05)


def test_the_overhead_of_the_first_jobs_does_not_starve_the_last(monkeypatch):
    now = [1.0]
    monkeypatch.setattr("hubnet_core.search.time", SimpleNamespace(monotonic=lambda: now[0]))

    def submit(job, budget):
        now[0] += budget.seconds + 6
        future = Future()
        future.set_result(budget.seconds)
        return future

    workers = SimpleNamespace(slots=1, submit=submit)
    seconds = run_jobs(dict.fromkeys(range(5)), Search(Budget(seconds=50)), STAGE, workers).results
    assert list(seconds.values()) == [10, 2.5, 2.5, 2.5, 2.5]


def test_every_month_is_planned_on_the_same_hubs_however_many_cores_there_are():
    scenario = planned()
    with local_workers(1) as one, local_workers(3) as three:
        serial, parallel = plan_months(scenario, workers=one), plan_months(scenario, workers=three)
    assert list(serial.plans) == list(MONTHS)
    for month, plan in serial.plans.items():
        assert untimed(plan) == untimed(parallel.plans[month])
        assert plan.hubs == scenario.load_hubs
        assert plan.weight_kg == pytest.approx(scenario.network.months[month].weight_kg.sum())
        assert month_scenario(scenario, serial, month).loads_current


def test_the_month_that_has_a_plan_never_comes_out_dearer():
    scenario = planned()
    study = plan_months(scenario, Search(Budget(iterations=1)))
    assert study.plans[scenario.settings.month].cost <= scenario.load_plan.cost


def test_a_month_with_no_possible_plan_loses_no_other():
    scenario = planned()
    months = {"2024-01": Demand.from_rows([0], [1], [500]), "2024-02": Demand.from_rows([3], [4], [500])}
    rules = replace(scenario.settings.loads, max_transfers=0, forbidden_lanes=(("A", "B"),))
    study = plan_months(
        replace(scenario, network=replace(scenario.network, months=months)).with_settings(loads=rules)
    )
    assert (list(study.plans), list(study.failures)) == (["2024-02"], ["2024-01"])


@pytest.fixture(scope="module")
def swept():
    return sweep(planned(), factors=(0.01, 30), search=Search(Budget(iterations=100)))


def test_a_sweep_has_the_unchanged_case_on_every_curve_and_counts_it_once(swept):
    unchanged = [point for point in swept.points if point.factor == 1]
    assert len(unchanged) == 3 and len({(p.chosen_hubs, p.cost_on_baseline) for p in unchanged}) == 1
    assert unchanged[0].cost_on_baseline <= planned().total_cost
    assert len(swept.choices) == 7 and not swept.failures
    assert swept.times_chosen == {
        hub: sum(hub in chosen for chosen in swept.choices) for hub in set().union("ABC", *swept.choices)
    }


def test_dearer_hubs_mean_fewer_and_change_nothing_else(swept):
    cheap, usual, dear = (point for point in swept.points if point.parameter == "hub-cost")
    assert len(cheap.chosen_hubs) > len(dear.chosen_hubs)
    assert dear.cost_on_baseline - usual.cost_on_baseline == pytest.approx(29 * 3 * 500)


@pytest.mark.parametrize("parameter", ["demand", "carreta-cost"])
def test_cost_rises_with_demand_and_with_the_carretas_cost(swept, parameter):
    low, usual, high = (point.cost_on_baseline for point in swept.points if point.parameter == parameter)
    assert low < usual < high


def test_a_terminals_own_fixed_cost_is_swept_too():
    scenario = planned()
    terminals = (replace(scenario.network.terminals[0], fixed_cost=80), *scenario.network.terminals[1:])
    doubled = varied(replace(scenario, network=replace(scenario.network, terminals=terminals)), "hub-cost", 2)
    assert list(doubled.network.fixed_costs(doubled.settings.hubs.hub_cost)[:2]) == [160, 1000]
