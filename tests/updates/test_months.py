"""Dispatch days, stray months, overlapping exports, and each month's plan through updates."""

from dataclasses import replace

import pytest

from benchmarks.cte_documents import cte
from hubnet_core import updates
from hubnet_core.errors import HubnetError
from hubnet_core.inputs import ReadOptions
from hubnet_core.month_plans import plans_by_month, turned_to
from hubnet_core.store import encoding
from hubnet_core.studies.monthly.replan import adopted, replan
from hubnet_core.studies.running.stages import plan_loads
from tests.inputs.support import cautions_of, left_out
from tests.updates.support import DEC, NOV, OCT, TERMINALS, daily_kg, october, read, shipments, update

NOVEMBER, WORKDAYS = shipments(NOV, (3, 4, 5), kg=5000), (1, 2, 5, 6, 7, 8, 9, 13, 14, 15)


def rows(text):
    return text[text.index("\n") :]


def export(numbers, numbered=True):
    """Four documents a day in October, each of its own weight."""
    lines = (f"{f'{n:06d};' * numbered}{OCT}-{n // 4 + 1:02d};SAO;BAU;{1000 + n}" for n in numbers)
    return "\n".join(["CT-e;" * numbered + "Data;Origem;Destino;Peso", *lines])


def started(**texts):
    return updates.started(read(filiais=TERMINALS, **texts)).scenario


def month_kg(scenario):
    return scenario.network.months[OCT].weight_kg.sum()


def test_a_few_saturday_shipments_count_in_the_month_but_make_no_dispatch_day():
    saturdays = shipments(OCT, (3, 10), kg=900)
    intake = read(filiais=TERMINALS, embarques=shipments(OCT, WORKDAYS) + rows(saturdays))
    assert intake.reading.month_days() == ((OCT, 10),) and len(intake.reading.dates[OCT]) == 12
    assert "is no dispatch day" in str(intake.report.notes[0])
    added = update(started(embarques=shipments(OCT, WORKDAYS)), {"repeated": "add"}, embarques=saturdays)
    for scenario in (updates.started(intake).scenario, added.scenario):
        assert (scenario.days, daily_kg(scenario, OCT)) == (10, 6_360)
    assert started(embarques=shipments(OCT, WORKDAYS) + rows(shipments(OCT, (3,), kg=1000))).days == 11


def test_a_month_of_stray_rows_is_named_and_is_not_the_one_to_plan_until_it_is_whole():
    text = shipments(OCT, WORKDAYS) + rows(shipments("2026-09", (30,), 500)) + rows(shipments(NOV, (1,), 500))
    intake = read(filiais=TERMINALS, embarques=text)
    assert "September 2026 has only 1.0 t, where a usual month has 60.0 t" in cautions_of(intake.reading)
    scenario = updates.started(intake).scenario
    assert (
        scenario.month == OCT and update(scenario, embarques=shipments(DEC, (1, 2), 90)).scenario.month == OCT
    )
    assert update(scenario, {"repeated": "add"}, embarques=NOVEMBER).scenario.month == NOV


def test_tonnes_under_a_heading_that_says_kg_get_a_warning_and_can_be_set_right():
    tonnes = shipments(NOV, (3, 4, 5), kg=5, headings="Data;Origem;Destino;Peso (kg)")
    assert "Check the unit" in str(read(october(), embarques=tonnes).report.cautions[-1])
    assert daily_kg(update(october(), options={"weight_unit": "t"}, embarques=tonnes).scenario, NOV) == 10_000
    kg = shipments(OCT, (3, 4, 5), headings="Data;Origem;Destino;Peso (t)")
    assert "look like kg" in str(read(filiais=TERMINALS, embarques=kg).report.cautions[0])
    assert not read(options={"weight_unit": "kg"}, filiais=TERMINALS, embarques=kg).report.cautions


@pytest.mark.parametrize("numbered", [True, False])
def test_shipments_that_two_exports_share_count_once(numbered):
    first, second, whole = (
        export(range(42), numbered),
        export(range(20, 80), numbered),
        sum(range(1000, 1080)),
    )
    intake = read(filiais=TERMINALS, **{"embarques 1": first, "embarques 2": second})
    if numbered:
        assert month_kg(updates.started(intake).scenario) == whole
        assert list(left_out(intake.reading)) == ["also in another file"]
    else:  # What is left of them shares a date, and nothing tells that these are other shipments.
        assert "Both this and" in str(intake.report.errors[0])
    stored, _ = encoding.import_file(encoding.export_file(started(embarques=first), None))
    added = update(stored, {"repeated": "add"}, embarques=second.replace("\n0000", "\n"))
    assert month_kg(added.scenario) == added.scenario.network.dated[OCT].weight_kg.sum() == whole
    assert "had them already: 22 rows" in str(added.changes[1])
    assert month_kg(update(added.scenario, {"repeated": "add"}, embarques=first).scenario) == whole
    assert month_kg(update(stored, {"repeated": "replace"}, embarques=second).scenario) == sum(
        range(1020, 1080)
    )


def test_rows_with_no_number_that_are_only_alike_by_chance_all_count():
    other = export(range(40), False).replace("1\n", "1.5\n").replace("4\n", "4.5\n")
    added = update(started(embarques=export(range(40), False)), {"repeated": "add"}, embarques=other)
    assert month_kg(added.scenario) == 2 * sum(range(1000, 1040)) + 8 * 0.5


def test_a_document_that_was_weighed_again_is_still_the_same():
    reweighed = export(range(4, 12)).replace("1005", "1050")
    added = update(started(embarques=export(range(8))), {"repeated": "add"}, embarques=reweighed)
    assert month_kg(added.scenario) == sum(range(1000, 1012))


def test_exports_of_other_forms_for_the_same_dates_are_still_not_added_up():
    other = export(range(8)).replace("CT-e", "Chave de acesso").replace("\n0", "\n35")
    intake = read(filiais=TERMINALS, **{"embarques 1": export(range(8)), "embarques 2": other})
    assert "Both this and" in str(intake.report.errors[0])


def test_the_digests_that_scenarios_keep_stay_the_same():
    assert dict(started(embarques=export([1])).file_notes.documents) == {OCT: "fhetMCzEzRc="}


def test_a_cte_that_the_month_has_is_not_added_again():
    def taken(numbers, scenario=None):
        files = {f"{n}.xml": cte(n) for n in numbers} | (
            {} if scenario else {"filiais.csv": TERMINALS.encode()}
        )
        return updates.take_in(files, ReadOptions(days=None), scenario)

    first, whole = (updates.started(taken(numbers)).scenario for numbers in ((1, 2), (1, 2, 3)))
    added = updates.updated(first, taken((2, 3), first), updates.MonthChoices("add"))
    assert added.scenario.network.months == whole.network.months


def replanned_november():
    waiting = update(october(), embarques=NOVEMBER).scenario
    return adopted(waiting, replan(waiting, waiting.earlier), NOV)


def test_each_month_keeps_its_plan_through_later_uploads_and_the_store():
    november = replanned_november()
    plans = {OCT: october().load_plan, NOV: november.load_plan}
    december = update(november, embarques=shipments(DEC, (1, 2, 3))).scenario
    stored, _ = encoding.import_file(encoding.export_file(december, None))
    assert stored == december and plans_by_month(stored) == plans
    back = turned_to(turned_to(stored, OCT), NOV)
    assert back.loads_current and back.load_plan == plans[NOV] and back.plan_before.month == OCT
    assert turned_to(back, DEC).replan_from.month == NOV
    from_october = update(turned_to(november, OCT), embarques=shipments(DEC, (1, 2, 3))).scenario
    assert (from_october.month, from_october.replan_from.month) == (DEC, NOV)
    assert plans_by_month(plan_loads(november.with_settings(month=OCT)))[NOV] == plans[NOV]


def test_a_new_terminal_leaves_earlier_months_their_plans():
    grown = update(october(), filiais=TERMINALS + "\nJAU;Jaú;SP;Não", embarques=NOVEMBER).scenario
    back = turned_to(grown, OCT)
    assert back.loads_current and back.load_plan.trips == october().load_plan.trips


def test_a_deleted_month_takes_only_its_own_plan_along():
    left = updates.without_month(replanned_november(), NOV)
    assert (left.month, left.loads_current, left.load_plan) == (OCT, True, october().load_plan)
    assert (left.network, left.file_notes.dates, left.month_plans) == (
        october().network,
        october().file_notes.dates,
        (),
    )
    assert list(plans_by_month(updates.without_month(replanned_november(), OCT))) == [NOV]
    with pytest.raises(HubnetError, match="at least one month"):
        updates.without_month(left, OCT)


def test_a_trial_that_the_planner_moved_on_from_is_no_earlier_plan():
    ruled = october().with_settings(loads=replace(october().settings.loads, max_transfers=0))
    routed = update(ruled, routing="terminal;destination;next\nBAU;CWB;SAO").scenario
    assert routed.replan_from is None and plan_loads(routed).plan_before is None


def test_a_plan_that_new_data_puts_aside_is_an_earlier_plan_only_if_it_is_replanned_from():
    corrected = update(october(), {"repeated": "replace"}, embarques=shipments(OCT, (1, 2), kg=9000)).scenario
    assert plan_loads(corrected).plan_before is None
    assert adopted(corrected, replan(corrected, corrected.replan_from), OCT).plan_before is not None
