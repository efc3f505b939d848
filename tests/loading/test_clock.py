"""Departure times: worked by hand, and against brute force. HUBNET_BRUTE_SEEDS=200 tries that many cases."""

import os
from dataclasses import replace

import numpy as np
import pytest

from hubnet_core import Budget, HubnetError, LoadSettings, Search
from hubnet_core.loading import evaluate, price_paths, service_of, solve_loads, validate_plan
from hubnet_core.loading.checking.service import late_tonne_days, passages_of
from hubnet_core.loading.clock import Clock
from hubnet_core.loading.plan import Line
from hubnet_core.network import PairDays
from hubnet_core.timetable import ScheduledLine, time_text
from tests.loading.brute_force_lines import optimum_with_lines, timed_case
from tests.support import make_network

SEEDS = range(int(os.environ.get("HUBNET_BRUTE_SEEDS", "8")))
CLOCK = LoadSettings(clock=True)


def solve(network, settings, iterations=300, **options):
    search = Search(Budget(iterations=iterations))
    return solve_loads(network, network.demand(), network.todays_hubs, settings, search, **options)


def days_of(plan, network, settings):
    return {each.route.key[:2]: each.days for each in service_of(plan, network, settings).deliveries}


def by_the_hub(km=(103, 74)):
    """B's freight for C can ride the trips that B and A need anyway."""
    table = [[0, km[0], km[1]], [km[0], 0, sum(km)], [km[1], sum(km), 0]]
    network = make_network(table, [("B", "A", 5_000), ("A", "C", 5_000), ("B", "C", 7)], hubs="A")
    return replace(network, promises=tuple(PairDays(*pair, 1) for pair in ("AC", "BA", "BC")))


@pytest.mark.parametrize(
    ("km", "shift", "hours"),
    [
        (330, 10, 5.5),
        (331, 10, 6.5167),
        (600, 10, 11),
        (660, 10, 23),
        (660, 24, 12),
        (600, 5, 21),
        (1260, 10, 45),
    ],
)
def test_breaks_and_rests_lengthen_a_trip(km, shift, hours):
    network = make_network([[0, km], [km, 0]], [("A", "B", 1)])
    clock = Clock(network, replace(CLOCK, shift_hours=shift))
    assert clock.times(("A", "B")) == ((0, round(60 * hours)),)


def test_a_stop_is_work_and_listed_hours_replace_the_speed():
    network = by_the_hub((300, 60))
    hours = np.full((3, 3), np.nan)
    hours[0, 2] = 2
    assert Clock(network, CLOCK).times(("B", "A", "C"), 1200) == ((1200, 1500), (1530, 1650))
    assert Clock(replace(network, hours=hours), CLOCK).times(("B", "A", "C"))[1] == (330, 510)


@pytest.mark.parametrize("days", [0, 1, 2, 5])
def test_listed_days_stay_a_least_time(days):
    network = replace(
        make_network([[0, 60], [60, 0]], [("A", "B", 1)]), lane_days=(PairDays("A", "B", days),)
    )
    assert days_of(solve(network, CLOCK), network, CLOCK) == {("A", "B"): max(days, 1)}
    timed = replace(network, hours=np.ones((2, 2)))
    assert days_of(solve(timed, CLOCK), timed, CLOCK) == {("A", "B"): 1}


def test_a_transfer_in_the_same_night_costs_no_day():
    network = by_the_hub()
    assert len(solve(network, LoadSettings()).trips) == 3
    plan = solve(network, CLOCK)
    assert plan.cost == 177 == pytest.approx(plan.lower_bound)
    assert set(days_of(plan, network, CLOCK).values()) == {1}


def test_times_are_round_and_leave_slack_at_the_connection():
    network = by_the_hub()
    plan = solve(network, CLOCK)
    first, second = next(rides for rides in passages_of(plan, network, CLOCK) if len(rides) == 2)
    assert time_text(first.leaves) == "20:00" and second.leaves % 30 == 0
    assert 90 <= second.leaves - second.ready <= 150


def test_a_load_that_cannot_be_on_time_takes_a_fastest_way():
    """Two drivers are quicker than one who must rest."""
    table = [[0, 330, 330], [330, 0, 660], [330, 660, 0]]
    network = replace(make_network(table, [("B", "C", 500)], hubs="A"), promises=(PairDays("B", "C", 0),))
    rules = replace(CLOCK, arrive_by=9 * 60, handling_cost=10)
    plan = solve(network, rules)
    assert plan.routes[0].path == ("B", "A", "C") and days_of(plan, network, rules) == {("B", "C"): 1}
    direct = [Line("truck", ("B", "C"), ((("B", "C", 1), 0, 1),), 1200)]
    found = evaluate(direct, network, network.demand(), rules)
    assert [breach[:3] for breach in found.breaches] == [("late", ("B", "C"), 1)]
    with pytest.raises(HubnetError, match="more days"):
        validate_plan(found.plan, network, network.demand(), rules)


def test_the_validator_refuses_wrong_and_missing_times():
    network = by_the_hub()
    plan = solve(network, CLOCK)
    start, end = plan.trips[0].times[0]
    for times in (), ((start, end - 2),):
        wrong = replace(plan, trips=(replace(plan.trips[0], times=times), *plan.trips[1:]))
        with pytest.raises(HubnetError, match="times of line"):
            validate_plan(wrong, network, network.demand(), CLOCK)


@pytest.mark.parametrize("clock", [False, True])
@pytest.mark.parametrize(("price", "late"), [(0, 0.007), (1_000, 0.007), (1e6, 0)])
def test_a_load_is_late_only_where_that_saves_more_than_its_price(clock, price, late):
    network, rules = by_the_hub((300, 240)), LoadSettings(clock=clock, late_cost=price, sort_hours=4)
    plan = solve(network, rules)
    assert late_tonne_days(service_of(plan, network, rules).deliveries) == pytest.approx(late)
    assert plan.cost == (540 if late else 1_080) and plan.lower_bound is None
    assert plan.judged_cost == pytest.approx(plan.cost + price * late)


def test_no_worse_than_today_allows_only_the_days_that_todays_lines_take():
    lines = (
        ScheduledLine("in", ("B", "A"), "truck", departs=1200),
        ScheduledLine("out", ("A", "C"), "truck", departs=1200),
    )
    network, rules = replace(by_the_hub((300, 240)), lines=lines), replace(CLOCK, sort_hours=4)
    assert solve(network, rules).cost == 1_080
    plan = solve(network, eased := replace(rules, as_today=True))
    assert plan.cost == 540
    assert days_of(plan, network, eased) == {("A", "C"): 1, ("B", "A"): 1, ("B", "C"): 2}


def test_a_replan_keeps_odd_times_unless_a_change_is_free():
    network = by_the_hub()
    lines = [line._replace(departs=line.departs + 7) for line in solve(network, CLOCK).lines]
    earlier = evaluate(lines, network, network.demand(), CLOCK).plan
    assert solve(network, CLOCK, start=earlier, change_cost=1.0).lines == earlier.lines
    assert all(trip.departs % 30 == 0 for trip in solve(network, CLOCK, start=earlier).trips)


def test_a_plan_without_times_is_carried_over_to_the_clock():
    network = by_the_hub()
    untimed = solve(replace(network, promises=()), LoadSettings())
    plan = price_paths(network, network.demand(), network.todays_hubs, CLOCK, untimed)
    assert plan.paths == untimed.paths and set(days_of(plan, network, CLOCK).values()) == {1}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "case",
    [{}, {"late_cost": 40.0}, {"keeps": True}, {"keeps": True, "clock": False}],
    ids=["clock", "late cost", "kept lines", "kept lines without the clock"],
)
def test_small_cases_agree_with_brute_force(seed, case):
    network, settings = timed_case(seed, **case)
    plan = solve(network, settings, 8_000)
    optimum = optimum_with_lines(network, settings, plan.judged_cost + 1)
    assert plan.judged_cost == pytest.approx(optimum)
    assert (plan.lower_bound or 0.0) <= optimum + 1e-6
