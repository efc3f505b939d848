"""A timetable over a month: weeks worked by hand, and the independent tool."""

import json
import subprocess
import sys
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from hubnet_core import HubnetError, Scenario, Settings, read_network, run_timetable
from hubnet_core.inputs import read_paths
from hubnet_core.network import Fleet, VehicleType
from hubnet_core.outputs.figures import week as wording
from hubnet_core.studies.week.runs import course_of
from hubnet_core.timetable import HOUR, ScheduledLine, Week
from hubnet_core.week import circulation
from hubnet_core.week.flowing import LATE, ON_TIME
from hubnet_core.week.simulator import Service
from tests.scheduled import RULES, with_todays_lines
from tests.support import make_network
from tests.week.support import CLOCK, WORKING, dated, random_km, random_rows

FRIDAYS = [4, 11, 18, 25]


def shuttle(departs=20, weekdays=(0, 1, 2, 3, 4), km=300, promise=1, extra=()):
    """5 t on each of the 21 working days, on a truck of 12 t that comes back empty."""
    scenario = dated([[0, km], [km, 0]], [*((day, "A", "B", 5_000) for day in WORKING), *extra], promise)
    line = ScheduledLine("L1", ("A", "B"), "truck", 1, round(HOUR * departs), weekdays)
    return run_timetable(scenario, Week((line,), (("A", "B"),)))


def late_by_day(run):
    late = run.kg_by_day - run.on_time_by_day
    return {int(day) + 1: round(late[day]) for day in np.flatnonzero(late > 1e-6)}


def test_nothing_runs_on_a_holiday_and_what_friday_leaves_waits_until_tuesday():
    run = shuttle(extra=[(4, "A", "B", 10_000)])
    assert run.cost == 21 * (300 + 300) and run.cost_by_day[6] == 0
    assert late_by_day(run) == {4: 3_000} and run.on_time == pytest.approx(1 - 3 / 115)
    assert run.blame[0] == (3_000, 0, 0, 4) and run.needed["truck"] == 1
    assert not late_by_day(shuttle(promise=2, extra=[(4, "A", "B", 10_000)]))


def test_saturdays_freight_counts_from_the_next_working_day():
    assert not late_by_day(shuttle(extra=[(5, "A", "B", 7_000)]))
    assert late_by_day(shuttle(extra=[(5, "A", "B", 8_000)])) == {8: 1_000}


def test_a_departure_after_midnight_belongs_to_the_weekday_before():
    assert not late_by_day(shuttle(departs=2))
    assert set(late_by_day(shuttle(departs=2.5))) == {*WORKING} - {*FRIDAYS}  # It is in at 07:30.
    on_mondays = shuttle(departs=2, weekdays=(0,))
    assert on_mondays.cost == 3 * 600 and on_mondays.empties[0].weekdays == (0,)


def test_fridays_freight_has_the_weekend_to_travel():
    run = shuttle(km=900)  # It takes 27 hours.
    assert set(late_by_day(run)) == {*WORKING} - {*FRIDAYS}
    assert run.blame[0][:3] == (0, 0, 17 * 5_000)


def test_a_line_on_three_days_makes_the_other_days_freight_wait():
    run = shuttle(weekdays=(0, 2, 4))
    skipped = [day for day in WORKING if date(2026, 9, day).weekday() in (1, 3)]
    assert late_by_day(run) == dict.fromkeys(skipped, 5_000) and run.blame[0].not_running == 45_000
    assert run.cost == (3 + 5 + 4) * 600 and run.runs == 3
    assert not late_by_day(shuttle(weekdays=(0, 2, 4), promise=2))


def test_the_most_urgent_boards_first_and_a_new_pair_follows_other_freight():
    rows = [(1, "A", "B", 9_000), (1, "A", "C", 9_000), (2, "B", "C", 1_000)]
    rules = replace(CLOCK, handling_cost=10)
    scenario = dated([[0, 60, 120], [60, 0, 60], [120, 60, 0]], rows, {("A", "B"): 2, ("A", "C"): 1}, rules)
    lines = (
        ScheduledLine("1", ("A", "B"), "truck", 1, 1_200),
        ScheduledLine("2", ("B", "C"), "truck", 1, 1_380),
    )
    run = run_timetable(scenario, Week(lines, (("A", "B"), ("A", "B", "C"))))
    assert run.on_time == 1 and run.cost == 2 * (60 + 60 + 120) + 90
    assert "freight with no promise is due 2 days" in str(next(wording.notes(scenario, run)))
    with pytest.raises(HubnetError, match="No line would take the freight from B to C"):
        run_timetable(scenario, Week(lines[:1], (("A", "B", "C"),)))


def test_without_dates_the_days_are_simulated_and_say_so():
    scenario = Scenario(make_network([[0, 300], [300, 0]], [("A", "B", 10_000)]), Settings(loads=CLOCK))
    run = run_timetable(scenario, Week((ScheduledLine("L1", ("A", "B"), "truck", 1, 1_200),), (("A", "B"),)))
    assert run.kg_by_day.sum() == pytest.approx(20 * 10_000) and run.cost == 20 * 600
    assert "simulated weeks (assumed: each load varies by 40%" in str(wording.headline(scenario, run))
    assert "date" not in wording.by_day(scenario, run)


@pytest.mark.parametrize("seed", range(30))
def test_every_kg_is_delivered_or_still_waiting(seed):
    random = np.random.default_rng(seed)
    fleet = Fleet((VehicleType("van", 1_500, 1.0, 9), VehicleType("truck", 12_000, 2.0, 45)))
    rows = random_rows(random, 5, 150)
    scenario = dated(random_km(random, 5), rows, int(random.integers(1, 4)), fleet=fleet)
    lines = [
        ScheduledLine(
            str(number),
            tuple(map(str, random.choice(list("ABCDE"), random.integers(2, 5), replace=False))),
            str(random.choice(["van", "truck"])),
            int(random.integers(1, 3)),
            int(random.integers(24 * HOUR)),
            tuple(sorted(set(random.integers(7, size=4).tolist()))),
        )
        for number in range(random.integers(1, 9))
    ]
    run = run_timetable(scenario, Week(tuple(lines), ()))
    tally, kg = run.outcome.tally, sum(row[3] for row in rows)
    assert tally.by_day[[ON_TIME, LATE]].sum() + run.outcome.waiting_kg == pytest.approx(kg)
    assert (tally.by_day[[ON_TIME, LATE]].sum(axis=0) <= run.kg_by_day + 1e-6).all()
    assert sum(sum(each[:3]) for each in run.blame) <= run.outcome.late_kg + 1e-6
    assert all(0 <= fill <= 1 + 1e-9 for fills in run.fills for fill in fills)
    assert wording.by_day(scenario, run)["cost"].sum() == pytest.approx(run.cost, abs=0.2)


@pytest.mark.parametrize(("month", "cost", "share"), [(9, 3_376_062.48, 0.9927), (10, 3_388_012.26, 0.9034)])
def test_todays_lines_get_the_reference_figures(shared, month, cost, share):
    folder = shared / "data" / "scheduled"
    shipments = folder / "dated" / ("september.csv" if month == 9 else "october.csv")
    network = read_network(folder / "clean", demand=[shipments]).network
    paths = {key[:2]: path for key, path in sorted(read_paths(folder / "today_plan").items())}
    week = Week(with_todays_lines(shared).lines, tuple(paths.values()))
    run = run_timetable(Scenario(network, Settings(days=21, loads=RULES)), week)
    assert run.cost == pytest.approx(cost, rel=1e-5) and run.on_time == pytest.approx(share, abs=0.005)


def by_the_tool(shared, data, plan, shipments, flags=""):
    command = [sys.executable, shared / "tools" / "run_week.py", data, plan, shipments, *flags.split()]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


@pytest.mark.parametrize("seed", range(5))
def test_the_quick_count_of_vehicles_has_as_few_empty_km_and_no_fewer_vehicles(seed, monkeypatch):
    random = np.random.default_rng(seed)
    course = course_of(dated(random_km(random, 6), random_rows(random, 6, 20)))
    ends = [tuple(map(str, random.choice(list("ABCDEF"), 2, replace=False))) for _ in range(25)]
    services = [Service(calls, int(random.integers(24 * HOUR))) for calls in ends]
    fleet = circulation.Circulation(course.network, CLOCK, course.clock, services)
    exact = fleet.of(vehicles := random.integers(2, size=(25, 7)))
    monkeypatch.setattr(circulation, "_MOST_ASSIGNED", 0)
    quick = fleet.of(vehicles)
    assert sorted(quick.turns["after"]) == list(range(vehicles.sum()))
    assert quick.empty_km == pytest.approx(exact.empty_km)
    assert exact.needed <= quick.needed <= 1.5 * exact.needed
