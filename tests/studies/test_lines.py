"""Today's lines, the planner's edits, planning around what is kept, and the changes that save most."""

from dataclasses import replace

import pytest

from hubnet_core import loading
from hubnet_core.editing import saving_by, with_cheaper_plan, with_found_plan, with_unfinished
from hubnet_core.errors import HubnetError
from hubnet_core.search import Budget, Search
from hubnet_core.store import Store
from hubnet_core.store.studies import KEEPING, LINE_CHANGES
from hubnet_core.studies.lines import edits
from hubnet_core.studies.lines.best_changes import best_line_changes
from hubnet_core.studies.lines.breaches import standing, worsened
from hubnet_core.studies.lines.differences import changes_since, line_changes
from hubnet_core.studies.lines.effect import effect_of
from hubnet_core.studies.lines.keeping import Keeping, plan_the_rest, with_the_rest
from hubnet_core.studies.lines.sheet import plan_sheet
from hubnet_core.studies.lines.today import todays_lines
from hubnet_core.studies.lines.typed import typed_line
from hubnet_core.studies.monthly.replan import replan
from hubnet_core.studies.running.stages import plan_loads
from hubnet_core.studies.todays_routing.today import against_today, todays_earlier
from hubnet_core.studies.verdicts import what_if_verdict
from hubnet_core.studies.what_if import run_what_if
from hubnet_core.timetable import ScheduledLine
from tests.sheets import LINES, TRIPS_COST, carrier


@pytest.fixture
def today():
    return edits.with_todays_lines(carrier())


@pytest.fixture(scope="module")
def planned():
    return plan_loads(carrier())


def rows(scenario):
    return {row.name: row for row in plan_sheet(scenario, scenario.load_plan)}


def kinds(scenario):
    return {breach.kind for breach in scenario.load_plan.breaches}


def test_todays_lines_are_not_compared_with_themselves(today):
    assert today.load_plan.vehicle_cost == pytest.approx(TRIPS_COST)
    assert not today.load_plan.breaches and against_today(today) is None


def test_the_verdict_tells_what_is_only_a_price(today):
    against = against_today(edits.change_line(today, "L2", departs=120))
    assert against.saving == pytest.approx(50)
    assert "50 of that saving is only that today's lines are paid more" in str(against.notes[0])


def test_the_verdict_tells_what_today_breaks():
    against = against_today(plan_loads(carrier(LINES.replace("L4,H > C,Toco,01:00,,,\n", ""))))
    assert "Loads with no way: 1, with 1,000 kg" in " ".join(map(str, against.notes))


def test_a_changed_line_is_repriced_and_undone(today):
    changed = edits.change_line(today, "L1", vehicle_type="Toco")
    assert changed.loads_current and changed.load_plan.method == "edited"
    assert changed.load_plan.vehicle_cost == pytest.approx(TRIPS_COST - 100)
    assert "takes off R$100.00 a day" in str(effect_of(today, changed).sentences[0])
    assert edits.undone(changed, today) == today
    assert edits.change_line(today, "L2", vehicle_type="Toco") is today


def test_a_removed_line_strands_freight_until_another_calls_there(today):
    without = edits.remove_line(today, "L3")
    assert kinds(without) == {"no_way"} and effect_of(today, without).is_worse
    assert str(standing(without.load_plan)[0]) == "Edited by hand."
    assert "but breaks rules" in str(against_today(without).headline)
    assert not kinds(edits.change_line(without, "L4", calls=("H", "B", "C")))
    added = edits.add_line(without, typed_line(without.network, "assis - B", "Toco", 1, "21h", "Seg a Sex"))
    assert not kinds(added) and rows(added)["L07"][1:5] == (("A", "B"), "Toco", 1, 21 * 60)


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        (("A > X", "Toco"), "does not name one terminal"),
        (("", "Toco"), "two or more terminals"),
        (("A > H > A", "Toco"), "each once"),
        (("A > H", "Toco", 1, "25:70"), "not a time of day"),
        (("A > H", "Toco", 1, "", "sometimes"), "which weekdays"),
    ],
)
def test_bad_typing_is_named(today, typed, fault):
    with pytest.raises(HubnetError, match=fault):
        typed_line(today.network, *typed)


def test_keeping_moves_nothing_and_follows_a_change(planned):
    name = next(name for name, row in rows(planned).items() if not row.keep)
    kept = edits.keep_line(planned, name)
    assert kept.loads_current and not kept.load_plan.is_given
    assert (kept.load_plan.cost, kept.load_plan.paths) == (planned.load_plan.cost, planned.load_plan.paths)
    assert rows(kept) == rows(planned) | {name: rows(planned)[name]._replace(keep=True)}
    assert effect_of(planned, kept) is None
    changed = edits.change_line(kept, name, vehicles=2)
    assert [line.vehicles for line in changed.settings.loads.kept_lines] == [2] and not kinds(changed)
    assert edits.remove_line(changed, name).settings.loads.kept_lines == ()
    released = edits.keep_line(kept, name, keep=False)
    assert released.loads_current and released.settings == planned.settings
    assert released.load_plan.trips == planned.load_plan.trips and not released.load_plan.is_given


def test_keeping_a_new_line_renames_no_other():
    planned = plan_loads(carrier("line,calls,type\nL1,A > H,Toco\n", stops=0))
    last = list(rows(planned))[-1]
    kept = edits.keep_line(planned, last)
    assert len(rows(planned)) > 2 and list(rows(kept)) == list(rows(planned))


def test_a_line_that_the_data_keeps_must_be_released_first(planned):
    for edit in (edits.remove_line, lambda *line: edits.change_line(*line, vehicle_type="Toco")):
        with pytest.raises(HubnetError, match="Untick Keep"):
            edit(planned, "L6")
    released = edits.keep_line(planned, "L6", keep=False)
    assert released.loads_current and released.load_plan.cost == planned.load_plan.cost
    assert not any(line.keep for line in released.network.lines) and not rows(released)["L6"].keep
    assert "L6" not in rows(edits.remove_line(released, "L6"))
    assert edits.undone(released, planned) == planned


def test_a_line_that_no_plan_could_run_is_not_kept(today):
    long = edits.change_line(today, "L1", calls=("A", "H", "B", "C"))
    assert kinds(long) == {"stops"}
    with pytest.raises(HubnetError, match="cannot run"):
        edits.keep_line(long, "L1")


def test_freight_is_sent_another_way(today):
    direct = edits.add_line(today, ScheduledLine("", ("A", "C"), "Toco", departs=20 * 60))
    for onward in ("C", "H"):
        direct = edits.send_freight(direct, "A", "C", onward)
        assert edits.next_stops(direct.load_plan, "A", "C") == [onward]
        assert direct.settings.loads.kept_routes == (("A", "C", onward),)
    assert edits.release_route(direct, "A", "C").load_plan.paths == direct.load_plan.paths
    with pytest.raises(HubnetError, match="No line goes"):
        edits.send_freight(today, "A", "C", "B")


def test_a_plan_with_breaches_never_wins_by_its_cost(planned):
    broken = planned
    for name in [name for name, row in rows(planned).items() if not row.keep]:
        broken = edits.remove_line(broken, name)
    assert broken.load_plan.cost < planned.load_plan.cost and kinds(broken)
    for before, after in ((broken, planned), (planned, broken)):
        assert with_cheaper_plan(before, after).load_plan == planned.load_plan
        assert with_unfinished(before, before, after).load_plan == planned.load_plan
    assert saving_by(planned, broken.load_plan) == 0
    assert with_found_plan(planned, broken.load_plan) is planned


def test_a_cheaper_edited_plan_that_breaks_nothing_stays_as_it_is(today):
    cheaper = edits.change_line(today, "L1", vehicle_type="Toco")
    dearer = today.with_load_plan(replace(today.load_plan, method="auto", lower_bound=1.0))
    assert with_cheaper_plan(cheaper, dearer).load_plan == cheaper.load_plan


def test_the_rest_is_planned_around_what_is_kept(today):
    kept = edits.keep_line(today, "L1")
    result = plan_the_rest(edits.remove_line(kept, "L3"))
    rest = with_the_rest(edits.remove_line(kept, "L3"), result)
    assert not rest.load_plan.is_given and rows(rest)["L1"].vehicle_type == "Truck" and rows(rest)["L6"].keep
    assert result.cost >= 200 and "Keeping costs about" in str(result.verdict)
    assert with_the_rest(today, result) is today
    KEEPING.keep(Store(), rest, result)
    assert KEEPING.find(Store(), rest) == result


@pytest.mark.parametrize(
    ("kept", "free", "said"),
    [
        ((1000, 1100), (950, 990), "too little to tell"),
        ((1000, 1000), (1050, 1050), "too little to tell"),
        ((1000, 1000), (900,), "not known"),
        ((1000, 1010), (900, 905), "about R$100 a day, give or take R$15"),
    ],
)
def test_no_more_is_claimed_than_luck_allows(planned, kept, free, said):
    assert said in str(Keeping(planned.load_plan, kept, free).verdict)
    assert Keeping(planned.load_plan, kept, free, too_short=True).cost is None


def test_an_edited_plan_is_saved_with_its_breaches_and_replanned(today):
    edited = edits.keep_line(edits.remove_line(today, "L3"), "L1")
    opened = Store().open(Store().save(edited).id).scenario
    assert opened.loads_current and opened.load_plan == edited.load_plan and rows(opened)["L1"].keep
    assert ("A", "B", 1) in replan(opened, opened.as_earlier()).plan.paths


def test_a_what_if_is_not_blamed_for_mending_an_edited_plan(today):
    result = run_what_if(edits.remove_line(edits.remove_line(today, "L1"), "L4"), [])
    assert result.difference > 0 and result.effect == pytest.approx(0)
    assert "not chosen by a search" in " ".join(map(str, what_if_verdict(result)))


def test_the_best_changes_add_up_and_leave_kept_lines_alone():
    scenario = carrier()
    study = best_line_changes(scenario)
    told = " ".join(str(sentence) for step in study.steps for sentence in step.describe())
    assert "instead of the Truck" in told
    assert "Drop L" in told and "add " in told and "L6" not in told
    assert sum(step.saving for step in study.steps) == pytest.approx(study.saving) and study.saving >= 200
    again = loading.price_sheet(study.sheet, scenario.network, scenario.demand, scenario.settings.loads)
    assert again.cost == pytest.approx(study.plan.cost) and not again.breaches
    LINE_CHANGES.keep(Store(), scenario, study)
    assert LINE_CHANGES.find(Store(), scenario) == study


def test_the_best_changes_worsen_no_breach_and_keep_to_their_budget():
    scenario = carrier(LINES.replace("L4,H > C,Toco,01:00,,,\n", ""))
    study = best_line_changes(scenario)
    assert study.steps and not worsened(todays_lines(scenario).plan.breaches, study.plan.breaches)
    assert best_line_changes(scenario, Search(Budget(iterations=1))).cut_short


def test_a_line_and_its_way_back_change_together_where_returns_count():
    pairs = (f"{a}{b},{a} > {b},Truck,20:00\n" for end in "ABC" for a, b in (("H", end), (end, "H")))
    study = best_line_changes(
        carrier("line,calls,type,departs\n" + "".join(pairs), returns="counted", stops=0)
    )
    assert {change.line.name for change in study.steps[0].changes} == {"HC", "CH"}
    assert study.saving == pytest.approx(800)


def test_changes_are_told_line_by_line():
    before = carrier().network.lines
    l1, l2, _, l4, l5, l6 = before
    after = [
        l1._replace(vehicle_type="Toco", departs=21 * 60),
        l2._replace(name="L9", cost=None),
        l4._replace(calls=("H", "B", "C")),
        l5.daily,
        l6._replace(vehicles=2),
    ]
    assert [str(change.describe()) for change in line_changes(before, after)] == [
        "L1 (A → H): run a Toco instead of the Truck; leave at 21:00 instead of 20:00.",
        "L4 (H → C): add B, to go H → B → C.",
        "L5 (C → H): run Mon to Fri instead of Mon/Wed/Fri.",
        "Drop L3 (H → B, 1 × Toco).",
        "Add 1 × Truck to L6 (B → H).",
    ]


def test_replanning_starts_from_todays_lines():
    scenario = carrier()
    earlier = todays_earlier(scenario)
    changes = changes_since(earlier, replan(scenario, earlier, 0.0).plan, scenario.network)
    assert earlier.is_today and changes and "L6" not in {change.line.name for change in changes}


def test_lines_keep_their_names_when_the_rest_is_planned_and_in_the_store():
    planned = plan_loads(carrier("line,calls,type\nL1,A > H,Toco\n", stops=0))
    detour = edits.add_line(planned, ScheduledLine("Night", ("C", "B"), "Toco"))
    *_, last = (row for name, row in rows(planned).items() if name != "L1")
    renamed = edits.add_line(edits.remove_line(detour, last.name), last._replace(name="Mine"))
    kept = edits.keep_line(renamed, "Night")
    rest = kept.with_load_plan(plan_the_rest(kept).plan)
    before, now = ({row.calls: name for name, row in rows(each).items()} for each in (kept, rest))
    assert len(now.keys() & before.keys()) > 1 and all(
        before.get(calls, name) == name for calls, name in now.items()
    )
    assert rows(Store().open(Store().save(rest).id).scenario) == rows(rest)
