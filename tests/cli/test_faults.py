"""The small inputs of the reference data on which figures were once wrong."""

import pytest

from hubnet_core import inputs
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.studies.real_days import replay_days
from hubnet_core.studies.running.stages import plan_loads


def test_freight_over_three_lanes_is_left_behind_once(shared):
    reading = inputs.read_network(shared / "data" / "faults" / "left-behind", inputs.ReadOptions(days=None))
    settings = Settings(month_days=reading.month_days(), hub_source="today", budget=Budget(iterations=200))
    replay = replay_days(plan_loads(Scenario(reading.network, settings)))
    assert replay.missed_kg.sum() == pytest.approx(30_000, rel=0.1) and replay.missed_share < 1


def test_a_proved_plans_routing_costs_the_same_and_no_change_saves(shared, hubnet):
    flags = (
        "--iterations 300 --one-next-stop --returns counted --transfer-at any --extra-days 0 "
        "--max-detour 1.6 --handling-cost 5 --lanes listed"
    )
    printed = hubnet("replan", shared / "data" / "faults" / "routing-with-returns", flags).printed
    assert (
        "Today's routing   5,496.80 per day" in printed
        and "No change to today's routing was found" in printed
    )
