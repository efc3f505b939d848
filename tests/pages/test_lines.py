"""Today's lines and the editor, on the Load plan page."""

import pytest

from hubnet_core.studies.lines import edits
from tests.pages.support import every_view, finish_job, run_job, shown_text, workspace_of
from tests.sheets import LINES, TRIPS_COST, carrier

PAGE = "pages/3_Load_plan.py"


@pytest.fixture
def editor(open_page):
    return open_page(PAGE, carrier()).button(key="edit_today").click().run()


def plan_of(app):
    assert not app.exception
    return workspace_of(app).scenario.load_plan


def field(app, label):
    return next(each for each in (*app.text_input, *app.selectbox) if each.label == label)


def pick(app, name):
    app.selectbox(key="picked_line").set_value(name).run()


def test_today_is_shown_before_any_plan(open_page):
    text = shown_text(open_page(PAGE, carrier(LINES.replace("L4,H > C,Toco,01:00,,,\n", ""))))
    assert "Today's trips cost a day: 770.00" in text.replace("R$", "")
    assert "Loads with no way: 1, with 1,000 kg" in text


def test_a_line_is_changed_removed_and_brought_back(editor):
    pick(editor, "L1")
    field(editor, "Vehicle").set_value("Toco")
    editor.button(key="apply_line").click().run()
    assert plan_of(editor).cost == pytest.approx(TRIPS_COST - 100)
    assert "The last change takes off" in shown_text(editor) and "Edited plan" in shown_text(editor)
    editor.button(key="remove_line").click().run()
    assert "Loads with no way: 2" in shown_text(editor) and "but breaks rules" in shown_text(editor)
    for cost in (TRIPS_COST - 100, TRIPS_COST):
        editor.button(key="undo_edit").click().run()
        assert plan_of(editor).cost == pytest.approx(cost)
    editor.button(key="undo_edit").click().run()
    assert plan_of(editor) is None


def test_bad_typing_loses_nothing(editor):
    before = plan_of(editor)
    editor.button(key="new_line").click().run()
    field(editor, "Calls, in order").set_value("A > Cx")
    field(editor, "Leaves at").set_value("21:15")
    editor.button(key="apply_line").click().run()
    assert "does not name one terminal" in shown_text(editor) and plan_of(editor) is before
    field(editor, "Calls, in order").set_value("A > C")
    editor.button(key="apply_line").click().run()
    assert (("A", "C"), 21 * 60 + 15) in {(trip.calls, trip.departs) for trip in plan_of(editor).trips}


def test_a_line_and_a_route_are_kept_and_the_rest_is_planned(editor):
    pick(editor, "L1")
    editor.checkbox(key="keep_line").check().run()
    editor.selectbox(key="route_at").set_value("A").run()
    editor.selectbox(key="route_for").set_value("C").run()
    editor.button(key="send_freight").click().run()
    assert "Kept: at Assis, freight for =Leme is loaded for Bauru." in shown_text(editor)
    run_job(editor, "plan_the_rest")
    assert not plan_of(editor).is_given and plan_of(editor).paths["A", "C", 1][:2] == ("A", "H")
    assert "Keeping costs about" in shown_text(editor)
    editor.button(key="undo_edit").click().run()
    assert plan_of(editor).cost == pytest.approx(TRIPS_COST)
    editor.button(key="release_route.0").click().run()
    assert workspace_of(editor).scenario.settings.loads.kept_routes == ()


def test_the_best_changes_and_a_replan_start_from_todays_lines(open_page):
    app = run_job(open_page(PAGE, carrier()), "line_changes")
    assert "These changes to today's lines save" in shown_text(app)
    app.button(key="replan_from_today").click().run()
    app.switch_page("pages/5_Months.py")
    assert "Changes, line by line" in shown_text(finish_job(app))


@pytest.mark.parametrize("left", [("L3",), ()])
def test_every_view_bears_a_plan_that_carries_nothing(open_page, left):
    scenario = edits.keep_line(edits.with_todays_lines(carrier(returns="counted")), "L6", keep=False)
    for name in {line.name for line in scenario.network.lines} - {*left}:
        scenario = edits.remove_line(scenario, name)
    app = open_page(PAGE, scenario)
    for _ in every_view(app):
        assert "Edited by hand. " in shown_text(app).replace("*", "")
