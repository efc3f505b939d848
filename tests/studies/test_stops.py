"""Replanning and the studies, where trips may stop."""

from dataclasses import replace
from functools import cache

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.inputs.cells import join_lines, split_lines
from hubnet_core.language import Translator
from hubnet_core.loading.plan import Line, LoadSettings, Outline
from hubnet_core.outputs.export import scenario_files
from hubnet_core.outputs.figures import studies_tables
from hubnet_core.outputs.figures.plan_changes import PlanChanges
from hubnet_core.outputs.for_people.change_sheets import change_sheets_html
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.state import freshness
from hubnet_core.store import Store
from hubnet_core.studies.changes import ForbidLane, SetRules
from hubnet_core.studies.compare import LaneChange, ways_of
from hubnet_core.studies.hub_advice.hub_search import HubSearch
from hubnet_core.studies.hub_advice.refine import refine_hubs
from hubnet_core.studies.monthly.earlier import read_earlier
from hubnet_core.studies.monthly.months import plan_months
from hubnet_core.studies.monthly.replan import replan, trade_off, trade_off_stamp, with_replan
from hubnet_core.studies.real_days import replay_days
from hubnet_core.studies.rule_costs import rule_costs, rule_costs_verdict, rule_rows
from hubnet_core.studies.rule_switches import switches
from hubnet_core.studies.running.runs import carried_over
from hubnet_core.studies.running.stages import plan_loads
from hubnet_core.studies.same_rules import differences
from hubnet_core.studies.todays_routing.best_changes import best_changes, best_changes_verdict
from hubnet_core.studies.todays_routing.today import today_verdict, todays_earlier
from hubnet_core.studies.what_if import run_what_if
from tests.studies.support import DIRECT, MONTHS, QUICK, in_a_row, planned
from tests.support import make_network

STYLE, ENGLISH = "standard", Translator()


@cache
def on_one_line(**rules):
    """One truck takes all three loads, A > B > C, for 600 and its stop. Without stops they cost 1,000."""
    return plan_loads(in_a_row(DIRECT, hubs="", **{"stops": 1, "stop_cost": 50} | rules))


def with_rules(scenario, **rules):
    return scenario.with_settings(loads=replace(scenario.settings.loads, **rules))


def quick(scenario, **settings):
    return scenario.with_settings(budget=QUICK, **settings)


def test_a_changed_line_is_a_change_though_no_path_changes():
    earlier = on_one_line(stops=0).as_earlier()
    result = replan(on_one_line(), earlier, change_cost=10)
    assert (earlier.lines, result.plan.paths, result.plan.cost) == ((), dict(earlier.paths), 650)
    assert (len(result.reroutes), result.forced, result.change_charge) == (3, (), 30)
    assert result.lane_changes[0] == LaneChange("A", "C", {}, {"truck": 1}, ("B",))
    assert [lane.kind for lane in result.lane_changes] == ["added", "dropped", "dropped", "dropped"]
    table = studies_tables.changes(result)
    assert list(table.columns[-3:]) == ["old_lines", "new_lines", "line"]
    assert table[["old_lines", "new_lines"]].iloc[0].tolist() == ["A > B", "A > B > C"]
    assert table["line"].dropna().tolist() == ["A > B > C", "A > B", "A > C", "B > C"]

    options = trade_off(on_one_line(), earlier, change_cost=120).options
    assert [(each.change_cost, len(each.reroutes)) for each in options[:3]] == [(0, 3), (30, 3), (120, 0)]


def test_each_terminal_is_told_its_lines():
    result = replan(on_one_line(), on_one_line(stops=0).as_earlier(), change_cost=0)
    changes = PlanChanges.between(result.earlier, result.plan).by_terminal()
    assert {name: (len(each.redirected), len(each.calling)) for name, each in changes.items()} == {
        "A": (2, 0),
        "B": (1, 1),
    }
    sheet = change_sheets_html(with_replan(on_one_line(), result), ENGLISH, "B")
    assert "vehicles that stop here" in sheet and "C (line A → B → C)" in sheet


@pytest.mark.parametrize("rules", [{"stops": 0}, {"forbidden_lanes": (("B", "C"),)}])
def test_leaving_a_line_that_can_no_longer_run_is_forced(rules):
    scenario = with_rules(on_one_line(), **rules).with_settings(hub_source="picked", picked_hubs=("A",))
    result = replan(scenario, on_one_line().as_earlier(), change_cost=1e6)
    assert len(result.forced) == len(result.reroutes) == 3


def test_a_new_load_forces_no_stop_on_others():
    scenario = on_one_line()
    earlier = replace(scenario.as_earlier(), paths=((("A", "C", 1), ("A", "C")),), vehicles=(), lines=())
    assert replan(scenario, earlier, change_cost=1e6).reroutes == ()
    assert [each.forced for each in replan(scenario, earlier, change_cost=1).reroutes] == [False]


@pytest.mark.parametrize(
    "rules", [{}, {"returns": "counted", "stop_cost": 20}, {"one_next_stop": True, "extra_days": 1}]
)
def test_the_same_month_at_a_high_change_cost_changes_nothing(rules):
    scenario = planned(1, 500, stops=2, **rules)
    earlier = read_earlier(scenario_files(scenario, STYLE))
    assert earlier.has_stops and earlier == scenario.as_earlier() and earlier.rules == scenario.rules
    result = replan(quick(scenario), earlier, change_cost=1e6)
    assert (result.reroutes, result.forced) == ((), ())
    assert result.plan.cost <= scenario.load_plan.cost + 1e-6


def test_stops_survive_the_store_and_its_exports(tmp_path):
    january = planned(1, 500, stops=2)
    scenario, store = replace(january, earlier=january.as_earlier()), Store(tmp_path)
    store.import_bytes(store.export_bytes(store.save(scenario).id))
    for opened in (store.open(entry.id).scenario for entry in store.list()):
        assert (opened.load_plan, opened.earlier) == (scenario.load_plan, scenario.earlier)
        assert opened.loads_current and freshness.WHAT_IF.stamp(opened) == freshness.WHAT_IF.stamp(scenario)


def test_next_month_trades_changes_for_cost():
    january = planned(1, 500, stops=2)
    options = trade_off(quick(january, month=MONTHS[1]), january.as_earlier()).options
    moved, costs = [len(each.reroutes) for each in options], [each.plan.cost for each in options]
    assert moved == sorted(moved, reverse=True) and costs == sorted(costs) and moved[0] > moved[-1]
    assert all(len(each.forced) == sum(r.forced for r in each.reroutes) for each in options)


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("trips.csv", None, None, "has no trips.csv"),
        ("trips.csv", b"truck,B,C", b"truck,A,C", "not in driving order"),
        ("manifest.csv", b"truck,B,C", b"truck,C,B", "does not drive between"),
        ("manifest.csv", b"truck,B,C", b"truck,A,C", "disagree"),
    ],
)
def test_an_earlier_plan_never_loses_its_stops_in_silence(file, old, new, said):
    files = scenario_files(on_one_line(), STYLE)
    content = files.pop(file)
    with pytest.raises(HubnetError, match=said):
        read_earlier(files | ({file: content.replace(old, new)} if old else {}))


def test_lines_read_back_whatever_their_ids():
    lines = (("a | b", "c\\|", "> d"), ("|", "e\\"), ("f", "g"))
    assert split_lines(join_lines(lines)) == lines and split_lines("") == ()


def test_stamps_tell_apart_plans_that_differ_only_in_their_lines():
    km = [[0 if one == other else 100 for other in range(3)] for one in range(3)]
    network = make_network(km, [("A", "B", 100), ("A", "C", 100)], "")
    scenario = Scenario(network, Settings(hub_source="today", loads=LoadSettings(stops=1)))

    def dropping_at(first, last):
        line = Line("truck", ("A", first, last), ((("A", first, 1), 0, 1), (("A", last, 1), 0, 2)))
        return scenario.with_load_plan(carried_over(scenario, Outline({}, {}, (line,))))

    one, other = dropping_at("B", "C"), dropping_at("C", "B")
    assert (one.total_cost, one.load_plan.paths) == (other.total_cost, other.load_plan.paths)
    assert freshness.WHAT_IF.stamp(one) != freshness.WHAT_IF.stamp(other)
    alike = (replace(each.as_earlier(), vehicles=()) for each in (one, other))
    assert len({trade_off_stamp(scenario, each, None) for each in alike}) == 2


@pytest.mark.parametrize(
    ("before", "change", "effect", "searched"),
    [
        ({"stops": 0}, SetRules(stops=1), -350, True),
        ({"stops": 0, "method": "tabu"}, SetRules(stops=1), -350, True),
        ({"stops": 0}, SetRules(stop_cost=10), 0, False),
        ({}, SetRules(stops=0), 350, True),
        ({}, SetRules(stop_cost=80), 30, True),
        ({}, SetRules(max_detour=1.2), 350, True),
        ({}, ForbidLane("C", "A"), 0, False),
        ({"stops": 2}, SetRules(stops=1), 0, False),
    ],
)
def test_what_ifs(before, change, effect, searched):
    result = run_what_if(on_one_line(**before), [change])
    assert (result.effect, result.run.searched) == (pytest.approx(effect), searched)


def test_stops_are_set_against_varying_days_on_the_same_days():
    baseline = on_one_line(stops=0, variation=0.8)
    result = run_what_if(baseline, [SetRules(variation=0, stops=1)])
    replays = (replay_days(each, variation=0.8).mean_cost for each in (baseline, result.scenario))
    assert result.compared_costs == pytest.approx(tuple(replays)) and result.compared_costs[1] > 650


@pytest.mark.parametrize(
    ("stops", "label", "difference"), [(0, "One stop per trip", -350), (1, "No stops", 350)]
)
def test_what_stops_cost_or_save(stops, label, difference):
    scenario = on_one_line(stops=stops, max_transfers=0)
    study = rule_costs(scenario)
    rows = {row.rule: row for row in rule_rows(scenario, study)}
    assert (str(rows["stops"].label), rows["stops"].difference) == (label, difference)
    assert str(rows["stops"].remark) == "A stop is taken to cost R$50.00."
    assert ("R$50.00" in str(rule_costs_verdict(scenario, study)[0])) == (not stops)
    assert ("with stops" in str(rows["variation"].remark)) == bool(stops)


def test_stops_are_left_out_of_the_rule_costs_of_varying_days():
    (switch,) = (each for each in switches(in_a_row(variation=0.4)) if each.rule == "stops")
    assert switch.variant is None and "varying days" in str(switch.why_not)


def test_todays_routing_is_said_to_have_no_stops():
    scenario = on_one_line()
    headline = str(today_verdict(scenario)[0])
    assert "saves R$350" in headline and "priced without stops" in headline
    assert "without stops" in str(best_changes_verdict(best_changes(scenario))[-1])
    assert "stops" not in str(today_verdict(on_one_line(stops=0))[0])
    (difference,) = differences(todays_earlier(scenario).rules, scenario.rules)
    assert str(difference) == "Stops per trip: 1, but 0 in the earlier plan."


def test_advice_and_months_keep_the_stops():
    scenario = quick(planned(1, 500, stops=2))
    plan, hubs = scenario.load_plan, frozenset(scenario.load_hubs)
    found = HubSearch(scenario, MONTHS[:1])
    (start,) = found._starts(hubs | {"D"}, MONTHS[0], hubs)
    assert ways_of(carried_over(found.case(hubs | {"D"}, MONTHS[0]), start)) == ways_of(plan)
    assert refine_hubs(on_one_line()).comparison.recommended.plan.cost == 600  # it changes vehicle at B

    study = plan_months(scenario, months=MONTHS[:2])
    assert study.plans[MONTHS[0]].cost <= plan.cost + 1e-6
    table = studies_tables.lanes_by_month(study)
    assert table[MONTHS[1]].sum() == len(study.plans[MONTHS[1]].trips)
    assert set(table["line"]) == {" > ".join(t.calls) for each in study.plans.values() for t in each.trips}
