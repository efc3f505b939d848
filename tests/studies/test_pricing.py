"""The measure of a search's luck."""

import math

import pytest

from hubnet_core import Scenario, Settings
from hubnet_core.studies.running.pricing import Priced, luck, margin
from hubnet_core.studies.running.runs import carried_over
from tests.support import make_network


@pytest.mark.parametrize(
    ("searches", "expected"), [((), 0), ((103,), 3), ((100, 104), 4), ((101, 101, 101, 103), 2)]
)
def test_luck_is_the_spread_of_the_searches_about_the_final_cost(searches, expected):
    assert luck(100, searches) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("searches", "expected"), [((1500, 1000), 12.5), ((1015, 1500, math.inf), 15), ((1400, 1500), 50)]
)
def test_a_search_that_ends_far_from_the_answer_does_not_measure_it(searches, expected):
    assert luck(1000, searches, built_on=True) == pytest.approx(expected)


@pytest.mark.parametrize(("searches", "expected"), [((1000, 1500, 1600), 500), ((1400, 1400), 20)])
def test_an_answer_that_no_second_fresh_search_confirms_is_doubted(searches, expected):
    assert luck(1000, searches) == pytest.approx(expected)


def test_two_searches_from_the_same_plan_that_disagree_widen_the_margin():
    assert luck(1000, (1500, 1000, 1600, 1040), built_on=True) == 40
    assert luck(1000, (1500, 1000, 1600, 1005), built_on=True) == 12.5


def test_searches_that_had_no_time_measure_nothing():
    assert luck(1000, (math.inf, math.inf)) == math.inf


def test_searches_that_agree_leave_a_margin_of_part_of_a_trip_unless_the_loads_are_few():
    def agreed(full_carretas):
        network = make_network([[0, 100], [100, 0]], [("A", "B", full_carretas * 24_000)])
        plan = carried_over(Scenario(network, Settings(hub_source="today")), {})
        return Priced(plan, (plan.cost,) * 4)

    assert margin(agreed(3), agreed(3)) == 0
    assert margin(agreed(50), agreed(50)) == pytest.approx(0.004 * 50 * 140)
    assert margin(agreed(100), agreed(100)) == pytest.approx(0.3 * 140)
