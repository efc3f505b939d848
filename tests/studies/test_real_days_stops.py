"""Replaying a plan whose trips stop."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from hubnet_core.loading.plan import Line, Outline
from hubnet_core.network import ContractedPrice, Fleet, PairDays, VehicleType
from hubnet_core.outputs.figures import real_days
from hubnet_core.studies.real_days import replay_days
from hubnet_core.studies.real_days.lines import left_at_calls, lines_of
from hubnet_core.studies.running.runs import carried_over
from tests.studies.real_days_support import NOVEMBER, dated
from tests.studies.support import planned


def on_a_line(october, november=None, network=None, **rules):
    """One truck, A > B > C, of 200 km and a stop at 30."""
    scenario = dated(october, november, network=network, stops=1, stop_cost=30, **rules)
    loads = tuple(((*pair, 1), *map("ABC".index, pair)) for pair in october)
    line = Line("truck", ("A", "B", "C"), loads)
    return scenario.with_load_plan(carried_over(scenario, Outline({}, {}, (line,))))


def test_a_line_must_hold_each_leg_and_pays_for_its_stop():
    freight = {"AB": [10_000, 1_000, 1_000], "BC": [10_000, 13_000, 1_000], "AC": [2_000, 1_000, 1_000]}
    replay = replay_days(on_a_line(freight, network={"rates": (ContractedPrice("A", "C", "truck", 1),)}))
    assert (replay.planned_cost, replay.costs.tolist()) == (230, [230, 310, 230])
    assert replay.missed_kg == pytest.approx([0, 2_000, 0], abs=0.01)
    assert real_days.lanes(replay).iloc[0][["from", "to", "line"]].tolist() == ["A", "C", "A > B > C"]


def test_freight_is_left_behind_once_at_the_call_where_it_waits():
    freight = {"AB": [15_000, 0, 1, 1], "BC": [14_000, 500, 1, 1], "AC": [0, 13_000, 1, 1]}
    assert replay_days(on_a_line(freight)).missed_kg == pytest.approx([5_000, 1_500, 0, 0], abs=0.01)


def test_scripts_can_still_ask_what_one_line_leaves():
    lines = lines_of(on_a_line({"AB": [1, 1], "AC": [1, 1], "BC": [1, 1]}).load_plan, ())
    kg, room = np.array([[15_000, 0], [0, 13_000], [14_000, 500]]), np.array([[[12_000.0]], [[np.inf]]])
    left = left_at_calls(lines, [csr_array(np.eye(3))] * 2, np.stack([kg, 0 * kg]), room)
    assert left[0] == pytest.approx([5_000, 1_500], abs=0.01)


def test_weight_and_volume_may_bind_on_different_legs():
    fleet = Fleet((VehicleType("truck", 12_000, 1, 40),))
    freight = {"AB": [(12_000, 4), (13_000, 4), (1, 1)], "BC": [(100, 40), (100, 80), (1, 0)]}
    replay = replay_days(on_a_line(freight, network={"fleet": fleet}))
    assert replay.vehicles.tolist() == [1, 2, 1]
    assert replay.missed_kg == pytest.approx([0, 1_000 + 50, 0], abs=0.01)


@pytest.mark.parametrize(("days", "lines"), [(2, ["ABC"]), (1, ["ABC", "AC"])])
def test_a_new_pair_stays_aboard_unless_that_breaks_its_promise(days, lines):
    october = {"AB": [1_000, 1_000], "BC": [1_000, 1_000]}
    promises = {"promises": (PairDays("A", "C", days),)}
    scenario = on_a_line(october, october | {"AC": [500, 500]}, promises, km_per_day=190, handling_cost=10)
    replay = replay_days(scenario, month=NOVEMBER)
    assert sorted("".join(lane.calls) for lane in replay.lanes) == lines
    assert replay.mean_cost == 230 + 180 * (len(lines) - 1)


@pytest.mark.parametrize("seed", range(6))
def test_identical_days_never_overflow_nor_cost_more_than_the_plan(seed):
    rules = {"returns": ("apart", "counted")[seed % 2], "handling_cost": 2.0 * (seed % 3)}
    scenario = planned(seed, 300, stops=1 + seed % 3, stop_cost=10.0 * seed, **rules)
    replay = replay_days(scenario, variation=0.0)
    assert scenario.load_plan.has_stops and not replay.missed_kg.any()
    assert not any(lane.overflow_share for lane in replay.lanes)
    assert 0.9 * replay.planned_cost < replay.costs.max() <= replay.planned_cost + 1e-6
