"""The Months page: all months, and replanning from each kind of earlier plan."""

from dataclasses import replace

import pytest

from hubnet_core.network import ONLY_MONTH
from hubnet_core.outputs.export import scenario_files
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.store import Store
from hubnet_core.studies.changes import CloseHub
from hubnet_core.studies.what_if import run_what_if
from tests.pages.support import finish_job, shown_text, workspace_of
from tests.studies.support import MONTHS, planned

PAGE = "pages/5_Months.py"
QUICK = Budget(iterations=100)


def january():
    return planned().with_settings(budget=QUICK)


def february_just_uploaded():
    network = january().network
    return Scenario(replace(network, months={ONLY_MONTH: network.months[MONTHS[1]]}), Settings(budget=QUICK))


def replanning(app):
    return app.segmented_control(key="months_section").set_value("replan").run()


def test_it_says_what_is_missing(open_page):
    assert "Your demand has one month" in shown_text(open_page(PAGE, february_just_uploaded()))
    app = open_page(PAGE, Scenario(january().network, Settings(MONTHS[0])))
    assert "none is chosen yet" in shown_text(app)
    app.button(key="use_todays_hubs").click().run()
    assert app.selectbox(key="months_seconds").value == 5 * len(MONTHS)


def test_all_months_are_planned_and_outlive_a_restart(open_page):
    app = finish_job(open_page(PAGE, january()).button(key="plan_months").click().run())
    months, lanes = (table.value for table in app.dataframe)
    assert list(months["Month"]) == list(MONTHS) and len(app.get("vega_lite_chart")) == 4
    assert list(lanes[["Jan", "Feb", "Mar"]].sum()) == list(months["truck"] + months["carreta"])
    assert open_page(PAGE, january()).dataframe[0].value.equals(months)
    workspace_of(app).edit(lambda scenario: scenario.with_settings(days=2))
    assert "changed since the last run" in shown_text(app.run()) and not app.dataframe


def test_the_next_month_is_replanned_from_the_current_plan_and_adopted(open_page):
    app = replanning(open_page(PAGE, january()))
    app.text_input(key="replan.change_cost").set_value("1000000").run()
    finish_job(app.button(key="replan").click().run())
    assert "0 loads are rerouted" in shown_text(app) and workspace_of(app).scenario == january()
    next(box for box in app.selectbox if box.key.startswith("replan_option")).set_value(0.0).run()
    assert "0 loads are rerouted" not in shown_text(app)
    app.button(key="adopt_replan").click().run()
    adopted = workspace_of(app).scenario
    assert adopted.settings.month == MONTHS[1] and adopted.loads_current
    assert adopted.plan_before.figures == january().figures and "This is now the load plan" in shown_text(app)
    assert list(app.dataframe[0].value) == [" ", "January 2024", "February 2024", "Difference"]


@pytest.mark.parametrize("change", ["month", "change cost", "starting plan"])
def test_a_replan_is_withdrawn_when_what_was_asked_changes(open_page, change):
    app = finish_job(replanning(open_page(PAGE, january())).button(key="replan").click().run())
    assert "rerouted, " in shown_text(app)
    if change == "month":
        app.selectbox(key=f"replan.month.{MONTHS[1]}").set_value(MONTHS[2])
    elif change == "change cost":
        app.text_input(key="replan.change_cost").set_value("7")
    else:
        direct = planned(max_transfers=0).load_plan
        workspace_of(app).edit(lambda scenario: scenario.with_load_plan(direct))
    assert "The last run was for another" in shown_text(app.run()) and not app.dataframe


@pytest.mark.parametrize("source", ["saved", "exported"])
def test_new_data_is_replanned_on_the_earlier_plans_own_hubs(open_page, source):
    earlier = replace(run_what_if(january(), [CloseHub("B")]).scenario, name="January")
    if source == "saved":
        Store().save(earlier)
    app = replanning(open_page(PAGE, february_just_uploaded()))
    if source == "exported":
        assert app.button(key="replan").disabled
        archive = zip_bytes(scenario_files(earlier, "br"))
        app.file_uploader(key="earlier_files").set_value([("january.zip", archive, "application/zip")]).run()
    finish_job(app.button(key="replan").click().run())
    assert (
        workspace_of(app).scenario.load_plan.hubs == ("A", "C") and workspace_of(app).scenario.loads_current
    )


def test_a_file_that_is_no_plan_gets_a_message(open_page):
    app = replanning(open_page(PAGE, february_just_uploaded()))
    app.file_uploader(key="earlier_files").set_value([("notes.zip", b"notes", "application/zip")]).run()
    assert "notes.zip is damaged" in shown_text(app) and app.button(key="replan").disabled
