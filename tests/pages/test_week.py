"""The week, on the pages."""

from hubnet_core import plan_loads
from hubnet_core.studies.week import edits
from tests.pages.support import finish_job, open_section, run_job, shown_text, workspace_of
from tests.pages.test_lines import field, pick, plan_of
from tests.pages.test_load_plan_page import PAGE
from tests.week.support import branches, planned, with_october


def test_under_the_clock_the_week_takes_the_place_of_real_days(open_page):
    app = open_section(open_page(PAGE, plan_loads(branches())), "days")
    titles = app.radio(key="plan_view").options
    assert "The week" in titles and "Real days" not in titles
    assert "On the dates of September 2026" in shown_text(app) and len(app.get("vega_lite_chart")) == 2
    assert "these lines deliver only" in shown_text(app) and app.button(key="plan_week_next")
    app.number_input(key="week.on_time").set_value(100.0).run()
    run_job(app, "plan_week")
    assert plan_of(app).week.asked == 1 and "100.0% of the tonnes on time" in shown_text(app)
    assert app.radio(key="plan_view").options == titles
    for section in ("lines", "map", "counts", "money", "rules", "export"):
        assert ("is the mean day" in shown_text(open_section(app, section))) == (
            section not in ("lines", "export")
        )


def test_the_editor_changes_the_weeks_lines(open_page):
    app, week = open_page(PAGE, planned()), planned().load_plan.week
    assert {"Mon to Thu", "Fri"} <= set(app.dataframe[0].value["Days"])
    pick(app, next(line.name for line in week.lines if line.calls == ("A", "C")))
    field(app, "Weekdays").set_value("Mon to Fri")
    app.button(key="apply_line").click().run()
    assert "The month costs" in shown_text(app) and plan_of(app).week != week
    app.button(key="remove_line").click().run()
    assert "No line would take the freight" in shown_text(app)
    assert plan_of(app.button(key="undo_edit").click().run()).week == week


def test_a_new_month_tells_how_the_timetable_did_and_replans_the_week(open_page):
    app = open_page(PAGE, with_october(planned()))
    assert "On the dates of October 2026, the timetable in use" in shown_text(app)
    finish_job(app.button(key="replan_next").click().run())
    assert workspace_of(app).scenario.loads_current and plan_of(app).week
    assert "Changes, line by line" in shown_text(app) and not app.exception


def test_next_month_keeps_a_ticked_line_and_the_share_that_was_asked(open_page):
    line = planned().load_plan.week.lines[0]
    dearer = edits.change_line(planned(), line.name, vehicles=line.vehicles + 1)
    kept = edits.keep_line(dearer, line.name)
    app = finish_job(open_page(PAGE, with_october(kept)).button(key="replan_next").click().run())
    week = plan_of(app).week
    assert kept.load_plan.week.lines[0][1:] in [row[1:] for row in week.lines]
    assert week.asked == planned().load_plan.week.asked and "The earlier timetable would cost" in shown_text(
        app
    )
