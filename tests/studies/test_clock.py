"""Studies under the clock: connections, what promises cost, what-ifs and what rules cost."""

from dataclasses import replace

import pytest

from hubnet_core import loading
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import PairDays
from hubnet_core.store import Store
from hubnet_core.studies import rule_costs
from hubnet_core.studies.changes import Origin, RemoveVehicle, SetRules
from hubnet_core.studies.nights import Nights
from hubnet_core.studies.outcome import LATE_CHARGES
from hubnet_core.studies.promise_costs import THOROUGH, Promise, nearly_empty, promise_costs, try_thin_lines
from hubnet_core.studies.running import stages
from hubnet_core.studies.same_rules import differences, making_way
from hubnet_core.studies.todays_routing.today import against_today
from hubnet_core.studies.verdicts import what_if_verdict
from hubnet_core.studies.what_if import run_what_if
from hubnet_core.timetable import DAY, HOUR, ScheduledLine
from tests.nights import (
    CLOCK,
    FEEDER,
    LOADS,
    LONG,
    ONWARD,
    SHEET,
    SLOW_SORT,
    running,
    unplanned,
    with_a_thin_line,
)


def nights_of(scenario):
    return Nights(scenario.load_plan, scenario.network, scenario.settings.loads)


def test_connections_have_their_slack_and_what_missing_them_would_make_late():
    found = [(e.inbound.line.name, e.outbound.line.name, *e[3:]) for e in nights_of(running()).connections]
    assert found == [("N1", "N2", 130, 10, 5000, 5000), ("N1", "N3", 23 * HOUR, 21 * HOUR, 1000, 0)]
    assert nights_of(running(promises=[("A", "C", 2)])).connections[0].at_risk_kg == 0


def test_the_wait_for_a_line_that_skips_days_is_no_slack():
    scenario = running([FEEDER, ONWARD._replace(weekdays=(0, 2, 4), vehicles=2), LONG], promises=())
    tightest = nights_of(scenario).connections[0]
    assert (tightest.outbound.line.name, tightest.slack) == ("N2", 10)
    assert tightest.outbound.weekdays_at(10) == (1, 3, 5)


def test_a_terminals_night_runs_from_the_evening_and_accounts_for_every_kg():
    visits = [(e.run.line.name, e.time, e.own_kg, e.weight_kg) for e in nights_of(running()).visits("B")]
    assert visits == [
        ("N3", 21 * HOUR, 6000, 7000),
        ("N1", 22 * HOUR, 3000, 9000),
        ("N2", DAY + 10, 4000, 9000),
    ]


@pytest.mark.parametrize(("shift", "rests", "relay"), [(10, 1, False), (13, 1, True), (100, 0, True)])
def test_a_long_trip_needs_a_rest_or_a_relay(shift, rests, relay):
    runs = nights_of(running(rules=replace(CLOCK, shift_hours=shift))).runs
    marks = {run.line.name: (run.shifts.rests, run.needs_relay) for run in runs}
    assert marks == {"N1": (0, False), "N2": (0, False), "N3": (rests, relay)}


@pytest.mark.parametrize("rules", [CLOCK, LoadSettings(), replace(CLOCK, late_cost=1e6)])
def test_easing_a_promise_saves_the_vehicle_that_runs_for_it(rules):
    scenario = with_a_thin_line(rules)
    (cost,) = nearly_empty(scenario)
    assert (cost.line.name, cost.weight_kg, cost.saving) == ("N4", 7, 300)
    assert cost.promises == (Promise("C", "A", 7, 1, 2),)
    eased = replace(scenario.network, promises=(PairDays("C", "A", 2),))
    sheet = [line for line in loading.sheet_of(scenario.load_plan, eased) if line.name != "N4"]
    without = loading.price_sheet(sheet, eased, scenario.demand, rules)
    assert not without.breaches and without.cost == scenario.load_plan.cost - cost.saving


def test_where_returns_count_the_way_back_goes_too():
    (cost,) = nearly_empty(with_a_thin_line(replace(CLOCK, returns="counted"), back=True))
    assert (cost.way_back.name, cost.saving) == ("N7", 600)


def test_a_smaller_vehicle_may_do_once_a_promise_is_eased():
    sheet = [
        ScheduledLine("N1", ("A", "B", "C"), "carreta", departs=20 * HOUR),
        ScheduledLine("N2", ("A", "C"), "truck", departs=10 * HOUR),
    ]
    scenario = running(sheet, replace(CLOCK, stops=1), loads=[("A", "B", 11_000), ("A", "C", 2000)])
    (cost,) = promise_costs(scenario)
    assert (cost.line.name, cost.smaller_type, cost.saving) == ("N1", "truck", pytest.approx(0.4 * 300))
    assert cost.promises == (Promise("A", "C", 2000, 1, 2),)


def test_a_nearly_empty_vehicle_is_named_even_with_no_known_saving():
    thin = ScheduledLine("N4", ("C", "A"), "truck", departs=20 * HOUR)
    data = {"loads": [*LOADS, ("C", "A", 7)], "promises": [("C", "A", 1)]}
    (cost,) = nearly_empty(running([*SHEET, thin], **data))
    assert (cost.saving, cost.was_tried, cost.cost) == (None, True, 300)
    assert cost.promises == (Promise("C", "A", 7, 1),)
    (untried,) = promise_costs(with_a_thin_line(), trials=0)
    assert (untried.saving, untried.was_tried) == (None, False)
    assert nearly_empty(running([*SHEET, thin._replace(keep=True)], **data)) == []
    assert nearly_empty(running([*SHEET, thin], **data | {"promises": ()})) == []


def test_the_trials_tell_whether_they_ran_out():
    scenario = with_a_thin_line()
    assert try_thin_lines(scenario, 0).ran_out
    assert try_thin_lines(scenario, THOROUGH) == (promise_costs(scenario), False)


def test_rules_that_exclude_each_other_make_way():
    priced = replace(CLOCK, late_cost=5.0)
    assert making_way(priced, {"variation": 0.3}) == {"clock": False, "late_cost": None}
    assert making_way(CLOCK, {"method": "tabu"}) == {"clock": False}
    assert making_way(LoadSettings("tabu", variation=0.3), {"clock": True}) == {
        "variation": 0,
        "method": "auto",
    }
    assert making_way(priced, {"speed": 70}) == making_way(priced, {"variation": 0.0}) == {}


def test_settings_with_no_effect_are_no_difference_of_rules():
    def told(loads, **changes):
        return list(map(str, differences(unplanned(loads).rules, unplanned(replace(loads, **changes)).rules)))

    assert told(CLOCK, km_per_day=500) == told(LoadSettings(), speed=70) == []
    assert told(CLOCK, ready=21 * HOUR) == ["Freight is ready at: 21:00, but 20:00 in the earlier plan."]


def test_a_what_if_on_times_moves_them_and_is_stored_whole(tmp_path):
    baseline = stages.plan_loads(unplanned())
    change = SetRules(ready=22 * HOUR + 30)
    result = run_what_if(baseline, [change])
    assert str(change.describe()) == "Freight is ready at: 22:30"
    assert any("departure time changes on" in str(each) for each in what_if_verdict(result))
    store = Store(tmp_path)
    assert store.open(
        store.save(replace(result.scenario, name="Later"), origin=result.origin).id
    ).origin == Origin("", (change,))


def test_a_what_if_says_whether_the_charge_for_lateness_is_in_its_figures():
    firm = stages.plan_loads(with_a_thin_line(SLOW_SORT).without_results())
    result = run_what_if(firm, [SetRules(late_cost=100.0)])
    assert result.run.plan.late_charge > 0 > result.effect
    assert result.compared_costs[1] == pytest.approx(result.scenario.total_cost)
    assert any("without the charge for lateness" in str(each) for each in what_if_verdict(result))
    assert LATE_CHARGES in what_if_verdict(run_what_if(result.scenario, [SetRules(speed=65.0)]))


def test_a_what_if_may_swap_the_clock_for_varying_days():
    result = run_what_if(stages.plan_loads(unplanned()), [SetRules(variation=0.3, clock=False)])
    assert result.run.plan.expected_cost and min(result.compared_costs) > 0


def test_rules_are_priced_under_the_clock_and_a_price_on_lateness():
    scenario = stages.plan_loads(with_a_thin_line(replace(SLOW_SORT, late_cost=100.0)).without_results())
    study = rule_costs.rule_costs(scenario)
    rows = {row.rule: row for row in rule_costs.rule_rows(scenario, study)}
    assert rows["clock"].cost and rows["promises"].difference <= 0
    assert "cannot be combined" in str(rows["variation"].remark)
    assert LATE_CHARGES in rule_costs.rule_costs_verdict(scenario, study)


def test_no_worse_than_today_outlasts_a_vehicle_type_of_todays_lines():
    lines = (FEEDER, ONWARD, LONG._replace(vehicle_type="carreta"))
    baseline = stages.plan_loads(unplanned(replace(CLOCK, as_today=True), lines=lines))
    plan = run_what_if(baseline, [RemoveVehicle("carreta")]).scenario.load_plan
    assert list(plan.vehicle_counts) == ["truck"]


def test_a_saving_on_todays_lines_names_the_returns_that_it_leaves_out():
    lines = (*SHEET, FEEDER._replace(name="N4", calls=("C", "A")))
    notes = against_today(stages.plan_loads(unplanned(lines=lines))).notes
    assert any(str(note).startswith("Neither cost has the empty returns") for note in notes)
