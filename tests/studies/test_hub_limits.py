"""Advice on hubs with transfer capacities."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.hubs_cases import with_limits
from hubnet_core import hubs
from hubnet_core.errors import HubnetError
from hubnet_core.hubs import HubSettings
from hubnet_core.studies.hub_advice.hub_moves import todays_misfit
from hubnet_core.studies.hub_advice.refine import refine_hubs
from tests.pages.scenarios import unsolved


def limited(**rules):
    """Each terminal sends 12,500 kg a day in the first month, and has room for two others."""
    scenario = unsolved().with_settings(hubs=HubSettings(hub_cost=50_000, **rules))
    return replace(scenario, network=with_limits(scenario.network, np.full(6, 25_000.0)))


def test_only_sets_that_fit_are_proposed_and_todays_is_priced_and_marked():
    refined = refine_hubs(limited(), one_month=True)
    comparison = refined.comparison
    assert not comparison.today.keeps_rules and comparison.today.mean_cost < comparison.recommended.mean_cost
    assert min(len(hub_ids) for hub_ids, _ in comparison.by_count) == len(refined.load_hubs) == 2
    assert set(hubs.spoke_kg(refined.network, refined.hub_demand, refined.hub_plan).values()) == {25_000}
    assert ["37,500 kg a day less" in str(each) for each in todays_misfit(refined)] == [True]


def test_limits_that_no_set_meets_are_refused_though_todays_hubs_keep_the_rules():
    with pytest.raises(HubnetError, match="short by at least 37,500 kg"):
        refine_hubs(limited(hub_count=1), one_month=True)
