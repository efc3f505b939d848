"""A day's demand, and when a scenario's results are out of date."""

from dataclasses import replace

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.hubs.plan import HubSettings
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import CARRETA, Demand, Fleet
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.studies.running.stages import plan_both
from tests.support import make_network

NETWORK = make_network([[0, 9, 7], [9, 0, 4], [7, 4, 0]], [("A", "B", 264_000), ("A", "C", 500)], hubs="A")


def test_days_divide_exactly_and_all_months_is_their_mean():
    assert NETWORK.demand(days=22).weight_kg[0] == 12_000
    months = {"1": Demand.from_rows([0, 0], [1, 1], [10, 20]), "2": Demand.from_rows([1], [0], [8])}
    year = replace(NETWORK, months=months)
    assert year.demand("all", 2) == Demand.from_rows([0, 1], [1, 0], [7.5, 2])
    with pytest.raises(HubnetError, match=r"several months\. Choose one: 1, 2"):
        year.demand()


@pytest.mark.parametrize(
    ("change", "hubs_current", "loads_current"),
    [
        (lambda s: s.with_settings(budget=Budget(99)), True, True),
        (lambda s: s.with_settings(hubs=HubSettings(hub_cost=500)), True, True),
        (lambda s: s.with_settings(hubs=HubSettings(hub_cost=501)), False, True),
        (lambda s: s.with_settings(loads=LoadSettings(max_transfers=None)), True, False),
        (lambda s: s.with_settings(hub_source="picked", picked_hubs=("A", "B", "C")), True, False),
        (lambda s: s.with_settings(days=2), False, False),
        (lambda s: replace(s, network=replace(s.network, fleet=Fleet((CARRETA,)))), False, False),
    ],
)
def test_a_change_outdates_only_the_results_that_depend_on_it(change, hubs_current, loads_current):
    changed = change(plan_both(Scenario(NETWORK, Settings(budget=Budget(iterations=50)))))
    assert (changed.hubs_current, changed.loads_current) == (hubs_current, loads_current)
