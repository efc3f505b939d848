"""Choosing each line's weekdays and vehicles, editing the week, and the sheets that tell of it."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from hubnet_core import (
    HubnetError,
    ScheduledLine,
    Store,
    Translator,
    plan_sheet,
    plan_week,
    remove_line,
    run_timetable,
    run_what_if,
)
from hubnet_core.editing import saving_by
from hubnet_core.loading.clock import Clock
from hubnet_core.network import CARRETA, TRUCK, Fleet
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.export import PLAN_FILES, scenario_files
from hubnet_core.outputs.figures import week as wording
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.outputs.for_people.branch_pages import branch_pages_html
from hubnet_core.outputs.for_people.change_sheets import change_sheets_html
from hubnet_core.outputs.for_people.report import what_if_report_html
from hubnet_core.studies.changes import ForbidLane, ScaleDemand
from hubnet_core.studies.lines.edits import send_freight
from hubnet_core.studies.monthly.earlier import read_earlier
from hubnet_core.studies.running.stages import plan_loads
from hubnet_core.studies.week import edits
from hubnet_core.timetable import time_text
from hubnet_core.week.faults import breaches
from tests.limited import SPOT, with_available, with_terminal
from tests.week.support import CLOCK, branches, dated, planned, random_km, random_rows, with_october


def lines_of(scenario, *calls):
    return [line for line in scenario.load_plan.week.lines if line.calls == calls]


def types_by_day(scenario, *calls):
    lines = lines_of(scenario, *calls)
    return [
        sorted(e.vehicle_type for e in lines if day in e.weekdays for _ in range(e.vehicles))
        for day in range(5)
    ]


def test_a_heavy_day_gets_a_larger_vehicle_and_a_thin_line_skips_days():
    scenario = planned()
    run = run_timetable(scenario)
    assert types_by_day(scenario, "A", "B") == [["truck"]] * 4 + [["carreta"]]
    assert [len(line.weekdays) for line in lines_of(scenario, "A", "C")] == [2]
    assert run.on_time == pytest.approx(1) and not run.empties and not list(wording.warnings(run))
    assert (run.cost, run.on_time) in run.week.curve and scenario.loads_current
    assert plan_week(branches(), on_time=1.0).load_plan.week == run.week


def test_asking_for_less_costs_no_more():
    assert run_timetable(plan_week(branches(), on_time=0.6)).cost < run_timetable(planned()).cost


def test_kept_lines_and_limits_hold():
    kept = ScheduledLine("K", ("A", "C"), "truck", 1, 1_260, (0, 2, 4), keep=True)
    scenario = branches(replace(CLOCK, kept_lines=(kept,)))
    network = replace(scenario.network, fleet=Fleet((TRUCK, CARRETA, SPOT)))
    network = with_terminal(with_available(network, truck=3), "B", largest_vehicle="truck")
    scenario = replace(scenario, network=network)
    run = run_timetable(result := plan_week(scenario, on_time=1.0))
    assert lines_of(result, "A", "C") == [kept] and run.on_time == pytest.approx(1)
    assert (
        run.needed["truck"] <= 3
        and run.needed["carreta"] == 0
        and len(types_by_day(result, "A", "B")[4]) == 2
    )


def test_a_share_that_cannot_be_reached_is_said_to_be_missed():
    scenario = branches()
    scenario = replace(scenario, network=with_available(scenario.network, truck=3, carreta=0))
    run = run_timetable(plan_week(scenario, on_time=1.0))
    assert run.on_time < 0.99 and "No timetable was found" in str(next(wording.warnings(run)))


@pytest.mark.parametrize(
    ("scenario", "on_time", "reason"),
    [
        (branches(replace(CLOCK, clock=False)), None, "needs departure times"),
        (branches().with_settings(days=1), None, "21 dispatch days, but the setting is 1"),
        (branches(), 98, "at most 100%"),
    ],
)
def test_what_cannot_be_planned_is_refused(scenario, on_time, reason):
    with pytest.raises(HubnetError, match=reason):
        plan_week(scenario, on_time=on_time)


@pytest.mark.parametrize("seed", range(8))
def test_under_any_mix_of_rules_the_week_is_in_balance_and_exports(seed):
    random = np.random.default_rng(seed)
    rules = replace(
        CLOCK,
        stops=seed % 3,
        one_next_stop=seed % 2 == 0,
        returns="apart" if seed % 4 == 1 else "counted",
        handling_cost=20 * (seed > 3),
        late_cost=50 if seed == 5 else None,
        split_above=1_000 if seed == 6 else None,
    )
    fleet = Fleet((TRUCK, CARRETA, SPOT))
    scenario = dated(
        random_km(random, 4), random_rows(random, 4, 300), [2, 3, 0][seed % 3], rules, "AB", fleet
    )
    if seed % 2:
        scenario = replace(scenario, network=with_available(scenario.network, truck=4, carreta=1))
    run = run_timetable(result := plan_week(scenario, on_time=0.95))
    surplus = Counter()
    moves = [(e.vehicle_type, e.calls[0], e.calls[-1], e) for e in run.week.lines]
    for kind, start, end, each in [*moves, *((*e[:3], e) for e in run.empties)]:
        count = each.vehicles * len(each.weekdays) * (kind != "spot")
        surplus.update({(kind, start): -count, (kind, end): count})
    assert not any(surplus.values()) and not list(breaches(run)) and run.on_time >= 0.95 - 1e-6
    assert len({line.name for line in run.week.lines}) == len(run.week.lines)
    assert set(scenario_files(result, xlsx=seed < 2, report=True)) <= set(PLAN_FILES)


def test_an_edit_changes_the_week_and_one_that_strands_freight_is_refused():
    scenario = planned()
    friday = next(line for line in lines_of(scenario, "A", "B") if line.vehicle_type == "carreta")
    smaller = edits.change_line(scenario, friday.name, vehicle_type="truck")
    assert run_timetable(smaller).on_time < 0.97 and smaller.loads_current
    assert "on time instead of 100.0%" in str(edits.effect(scenario, smaller))
    added = edits.add_line(smaller, friday._replace(name="", vehicle_type="truck"))
    assert run_timetable(added).on_time == pytest.approx(1)
    with pytest.raises(HubnetError, match="No line would take the freight from A to C"):
        edits.remove_line(scenario, lines_of(scenario, "A", "C")[0].name)
    with pytest.raises(HubnetError, match="needs a departure time"):
        edits.add_line(scenario, ScheduledLine("", ("B", "C"), "truck"))
    rerouted = edits.with_week_of(scenario, send_freight(scenario, "A", "B", "B"))
    assert rerouted.load_plan.week.lines == scenario.load_plan.week.lines


def test_a_line_that_is_kept_in_the_week_outlasts_the_next_search():
    name = lines_of(planned(), "A", "C")[0].name
    scenario = edits.keep_line(edits.change_line(planned(), name, weekdays=(0, 1, 2, 3)), name)
    with pytest.raises(HubnetError, match="Untick Keep"):
        edits.remove_line(scenario, name)
    again = plan_week(edits.with_pins(scenario), on_time=1.0)
    assert lines_of(again, "A", "C") == lines_of(scenario, "A", "C")
    released = edits.with_pins(edits.keep_line(again, name, keep=False))
    assert not released.settings.loads.kept_lines


def test_a_cheaper_mean_day_is_not_offered_in_place_of_a_week():
    assert saving_by(planned(), replace(plan_loads(branches()).load_plan, trips=())) == 0


def test_branch_pages_give_each_weekdays_vehicles():
    page = branch_pages_html(planned(), Translator(), "B")
    assert "Mon to Thu: 1 × truck; Fri: 1 × carreta" in page and "5 arrivals and 5 departures a week." in page
    assert "Tue to Fri: 1 × truck; Sat: 1 × carreta" in page  # It arrives after midnight.


def test_the_week_is_stored_and_read_back_from_its_files(tmp_path):
    store, week = Store(tmp_path), planned().load_plan.week
    opened = store.open(store.save(replace(planned(), name="Week")).id).scenario
    assert opened.loads_current and opened.load_plan.week == week
    earlier = read_earlier({"plan.zip": zip_bytes(scenario_files(planned(), "br"))})
    assert earlier.week[:3] == week[:3]
    broken = replace(planned().load_plan, week=week._replace(lines=week.lines[:1]))
    with pytest.raises(HubnetError, match="No line would take"):
        Checked.of(planned().with_load_plan(broken))


def test_next_month_first_tells_how_the_timetable_did_and_then_what_to_change():
    scenario = with_october(planned())
    said = " ".join(map(str, wording.how_it_did(scenario, scenario.replan_from)))
    assert said.startswith("On the dates of October 2026, the timetable in use") and "most of it late" in said
    replanned = plan_week(scenario, earlier=scenario.earlier)
    assert replanned.load_plan.week.asked == 1 and run_timetable(replanned).on_time >= 0.99
    (thin,) = (at for at, line in enumerate(replanned.load_plan.week.lines) if line.calls == ("A", "C"))
    assert run_timetable(replanned).blame[thin].not_running == 0
    sheet = change_sheets_html(replanned, Translator(), "B")
    assert "Changes to the lines that call here" in sheet and "Drop L01 (A → B, 1 × truck)" in sheet
    assert "vehicles that leave each day" not in sheet and "no longer calls" in sheet


def test_a_line_that_the_mean_day_does_not_need_is_extra_room():
    edited = edits.add_line(planned(), ScheduledLine("N", ("A", "B"), "truck", 1, 600, (4,)))
    nights = Checked.of(edited).nights
    assert [
        run.line.name for run in nights.runs if nights.is_extra_room(run) and run.line.calls[0] == "A"
    ] == ["N"]
    assert "Extra room" in branch_pages_html(edited, Translator(), "A")


def test_a_line_that_loses_one_of_its_vehicles_still_calls():
    before = edits.add_line(planned(), ScheduledLine("N", ("A", "C"), "carreta", 2, 600, (4,)))
    after = replace(edits.change_line(before, "N", vehicles=1), earlier=before.as_earlier())
    sheet = change_sheets_html(after, Translator(), "C")
    assert "1 vehicle fewer" in sheet and "no longer calls" not in sheet


def test_a_terminal_that_some_of_a_lines_vehicles_leave_out_loses_only_those():
    before = edits.add_line(planned(), ScheduledLine("N", ("A", "B", "C"), "carreta", 3, 600, (4,)))
    direct = ScheduledLine("M", ("A", "C"), "carreta", 2, 600, (4,))
    after = edits.add_line(edits.change_line(before, "N", vehicles=1), direct)
    sheet = change_sheets_html(replace(after, earlier=before.as_earlier()), Translator(), "B")
    assert "2 of its vehicles: leave out B" in sheet and '<section class="line-changes">' in sheet
    assert "2 vehicles fewer" in sheet and "no longer calls" not in sheet


def test_a_change_sheet_gives_a_lines_days_and_times_at_its_own_terminal():
    scenario = with_october(planned())
    replanned = plan_week(scenario, earlier=scenario.earlier)
    late = ScheduledLine("N", ("A", "B"), "truck", 1, 23 * 60 + 30, (4,))
    edited = edits.add_line(replanned, late)
    [(_, arrives)] = Clock(edited.network, edited.settings.loads).times(late.calls, late.departs)
    assert "leaves Fri at 23:30" in change_sheets_html(edited, Translator(), "A")
    assert f"arrives Sat at {time_text(arrives)}" in change_sheets_html(edited, Translator(), "B")


@pytest.mark.parametrize("change", [ForbidLane("B", "C"), ScaleDemand(1.1)])
def test_a_what_if_on_a_week_is_for_the_mean_day(change):
    result = run_what_if(planned(), [change])
    assert result.scenario.load_plan.week is None and planned().load_plan.week
    assert result.on_cheaper_baseline().effect == pytest.approx(result.effect)
    assert "What-if" in what_if_report_html(result, Translator())


@pytest.mark.parametrize("days", [(5, 6, 12), (1, 30)])
def test_a_month_of_weekends_or_of_two_dates_gets_a_week(days):
    scenario = plan_week(dated([[0, 300], [300, 0]], [(day, "A", "B", 4_000) for day in days]))
    assert run_timetable(scenario).on_time == 1 and "week/lines.csv" in scenario_files(scenario, report=True)


def test_a_plan_whose_every_line_was_removed_delivers_nothing():
    scenario = plan_loads(branches())
    for line in plan_sheet(scenario, scenario.load_plan):
        scenario = remove_line(scenario, line.name)
    run = run_timetable(scenario)
    assert (run.cost, run.on_time) == (0, 0) and "late_lines.csv" in scenario_files(scenario, report=True)
