"""What each rule costs: right on a case worked by hand, and never less for a tighter rule."""

import math
from dataclasses import replace
from functools import cache

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import PairDays
from hubnet_core.outputs.figures.studies_tables import rule_costs_table
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget, Search
from hubnet_core.store.encoding import pack, unpack
from hubnet_core.studies.rule_costs import (
    RuleCosts,
    extra_days_rows,
    rule_costs,
    rule_costs_verdict,
    rule_rows,
    validated,
)
from hubnet_core.studies.running.pricing import Priced
from pages.components.load_plan.savings.rule_costs import _difference
from tests.studies.support import MONTHS, QUICK, in_a_row, random_network


def by_rule(scenario, study=None):
    return {row.rule: row for row in rule_rows(scenario, study or rule_costs(scenario))}


@cache
def promised_in_a_day():
    scenario = in_a_row(extra_days=0)
    return scenario, rule_costs(scenario)


def test_a_promise_costs_the_truck_that_keeps_it():
    scenario, study = promised_in_a_day()
    rows = by_rule(scenario, study)
    own, unpromised = rows["own"], rows["promises"]
    assert (own.cost, own.vehicles, own.mean_days, own.late) == (1500, 3, 1, 0)
    assert (unpromised.cost, unpromised.difference, unpromised.vehicles, unpromised.late) == (
        1100,
        -400,
        2,
        1,
    )
    assert rows["more_transfers"].difference == rows["one_next_stop"].difference == 0
    assert "“No delivery promises”: R$400 a day (26.7%)" in str(rule_costs_verdict(scenario, study)[0])
    curve = extra_days_rows(scenario, study)
    assert [(row.cost, row.in_force) for row in curve] == [(1500, True), *[(1100, False)] * 4]


def test_a_pairs_own_promise_goes_with_the_promises_but_not_with_the_extra_days():
    scenario = in_a_row()
    scenario = replace(scenario, network=replace(scenario.network, promises=(PairDays("A", "C", 1),)))
    study = rule_costs(scenario)
    assert by_rule(scenario, study)["promises"].difference == -400
    assert {row.difference for row in extra_days_rows(scenario, study)} == {0}


def test_rules_that_cannot_be_priced_say_why():
    rows = by_rule(in_a_row(max_transfers=1, forbidden_lanes=(("A", "C"),)))
    assert rows["fewer_transfers"].cost is None and "no allowed road" in str(rows["fewer_transfers"].remark)
    assert rows["variation"].cost is None and "no dates" in str(rows["variation"].remark)
    table = rule_costs_table(rows.values(), Translator())
    assert list(table["rule"][table["cost"].isna()]) == ["fewer_transfers", "variation"]


def test_returns_and_varying_days_are_compared_like_with_like():
    """The same paths are best either way, so neither makes a difference but to the cost shown."""
    returns = by_rule(in_a_row())["returns"]
    assert (returns.cost, returns.difference) == (1500, 0) and "cost R$1,500" in str(returns.remark)
    rows = by_rule(in_a_row(variation=0.6))
    assert rows["own"].cost > 1100 and rows["variation"].difference == pytest.approx(0)
    assert "cannot be combined" in str(rows["returns"].remark)


@pytest.mark.parametrize("seed", range(2))
def test_after_a_poor_search_a_looser_rule_is_still_never_dearer(seed):
    rules = LoadSettings(extra_days=1, max_detour=2, one_next_stop=True, max_transfers=1, handling_cost=5)
    settings = Settings(month=MONTHS[0], hub_source="today", loads=rules)
    scenario = Scenario(random_network(seed, size=7), settings)
    study = rule_costs(scenario, Search(Budget(iterations=1, seed=seed)))
    rows = by_rule(scenario, study)
    looser = ("promises", "max_detour", "one_next_stop", "more_transfers", "transfer_at", "handling_cost")
    assert max(rows[rule].difference for rule in (*looser, "returns")) <= 1e-6
    assert rows["fewer_transfers"].difference >= -1e-6
    costs = [round(row.cost, 4) for row in extra_days_rows(scenario, study)]
    assert costs == sorted(costs, reverse=True)


def test_a_difference_below_the_margin_is_marked_and_not_advised():
    scenario, study = promised_in_a_day()
    unlucky = replace(study, own=replace(study.own, searches=(1000.0, 1500.0)))
    assert by_rule(scenario, unlucky)["promises"].within_luck
    assert not by_rule(scenario, study)["promises"].within_luck
    assert "No change of one rule" in str(rule_costs_verdict(scenario, unlucky)[0])


def test_a_stopped_study_shows_no_rule_that_it_did_not_search():
    scenario, search = in_a_row(), Search(QUICK)
    search.stop()
    study = rule_costs(scenario, search)
    assert [rule for rule, row in by_rule(scenario, study).items() if row.cost] == ["own"]
    assert "stopped early" in str(rule_costs_verdict(scenario, study)[0])


def test_a_study_is_stored_checked_and_shown_only_for_its_own_rules():
    scenario, study = promised_in_a_day()
    assert validated(scenario, unpack(RuleCosts, pack(study))) == study
    unpromised = next(each.priced for each in study.others if each.loads.extra_days is None)
    with pytest.raises(HubnetError):
        validated(scenario, replace(study, own=unpromised))
    with pytest.raises(HubnetError, match="no longer match"):
        rule_rows(in_a_row(), study)


def test_a_row_whose_search_had_no_time_says_so_and_is_not_called_equal():
    scenario, study = promised_in_a_day()
    hurried = (replace(each, priced=each.priced and Priced(study.plan, (math.inf,))) for each in study.others)
    short = replace(study, others=tuple(hurried))
    stops = by_rule(scenario, short)["stops"]
    assert stops.difference == 0 and stops.is_unmeasured and "Search longer" in str(stops.remark)
    assert _difference(Translator(), stops) == "search longer"
    assert "too short" in str(rule_costs_verdict(scenario, short)[0])
