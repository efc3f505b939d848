"""Finished plans and studies outlast other months, reruns and Stop."""

import json
import random
from dataclasses import replace
from functools import partial

import pytest

from hubnet_core.editing import with_cheaper_plan
from hubnet_core.language import Message, Translator
from hubnet_core.month_plans import plans_by_month
from hubnet_core.outputs.studies_files import months_files
from hubnet_core.search import Budget, Search
from hubnet_core.studies import changes as c
from hubnet_core.studies.hub_advice.refine import refine_hubs
from hubnet_core.studies.monthly.months import plan_months, with_months
from hubnet_core.studies.running.stages import plan_loads
from pages.components.months import all_months
from pages.components.shell import jobs, large_files, state
from pages.components.shell.workspace import Workspace
from tests.pages import test_what_if_page as what_if
from tests.pages.support import finish_job, open_section, run_job, shown_text, workspace_of
from tests.studies.support import MONTHS, planned
from tests.updates.support import NOV, OCT, october
from tests.updates.test_months import replanned_november

LOADS, QUICK = "pages/3_Load_plan.py", Budget(iterations=30)


def stopped(work):
    def run(scenario, search):
        search.stop()
        return work(scenario, search)

    return run


def test_going_back_to_october_shows_its_plan_and_keeps_novembers(open_page):
    november = replanned_november()
    app = open_page(LOADS, november).selectbox(key="month").set_value(OCT).run()
    assert workspace_of(app).scenario.load_plan == october().load_plan
    assert "replan_next" not in [button.key for button in app.button]
    run_job(app, "plan_loads").selectbox(key="month").set_value(NOV).run()
    assert workspace_of(app).scenario.load_plan == november.load_plan
    table = (
        app.switch_page("pages/5_Months.py").run().button_group(key="months_section").set_value("all").run()
    )
    assert len(table.dataframe[0].value) == 2


def test_the_plans_of_all_months_are_those_of_the_load_plan_page(open_page):
    app = open_page("pages/5_Months.py", planned().with_settings(budget=QUICK))
    totals = finish_job(app.button(key="plan_months").click().run()).dataframe[0].value["Total (units/day)"]
    app.switch_page(LOADS).run()
    for month, total in zip(MONTHS, totals, strict=True):
        scenario = workspace_of(app.selectbox(key="month").set_value(month).run()).scenario
        assert scenario.loads_current and scenario.total_cost == pytest.approx(total, abs=0.5)


@pytest.mark.parametrize(("one_month", "month"), [(True, MONTHS[0]), (False, MONTHS[1])])
def test_a_stopped_rerun_leaves_the_finished_advice(one_month, month):
    advise = partial(refine_hubs, one_month=one_month)
    advised = advise(planned().with_settings(budget=QUICK)).with_settings(month=month)
    assert stopped(advise)(advised, Search(QUICK)).advice is advised.comparison


def test_the_files_of_a_stopped_study_say_so():
    study = plan_months(planned(), Search(QUICK))
    for is_stopped in (False, True):
        files = months_files(planned(), replace(study, stopped=is_stopped), "standard", Translator())
        assert json.loads(files["summary.json"]).get("stopped", False) is is_stopped
        assert (b"stopped" in files["months.csv"]) is is_stopped


@pytest.mark.parametrize("seed", range(6))
def test_no_sequence_of_edits_runs_and_stops_loses_a_finished_plan_or_study(monkeypatch, seed):
    """The planner may replace a month's plan by planning it, and a study by running one to its end."""
    workspace, draw = Workspace(), random.Random(seed)
    monkeypatch.setattr(state, "workspace", lambda: workspace)
    workspace.open(planned().with_settings(budget=QUICK))
    rules = workspace.scenario.settings.loads
    costs, study = {MONTHS[0]: planned().load_plan.cost}, None

    def turn():
        state.change_settings(month=draw.choice(MONTHS))

    def run(start, work):
        is_stopped = draw.random() < 0.5
        with workspace.lock:  # so that the job cannot deliver before the month is turned
            start(stopped(work) if is_stopped else work)
            job = workspace.job
            if draw.random() < 0.3:
                turn()
        job.join()
        return is_stopped

    for step in draw.choices(["turn", "rule", "plan", "months", "restart"], k=14):
        if step == "turn":
            turn()
        elif step == "rule":
            state.change_settings(loads=replace(rules, max_transfers=0))
            turn()
            state.change_settings(loads=rules)
        elif step == "plan":
            run(
                partial(jobs.solve, Message("Planning the loads")),
                lambda s, search: with_cheaper_plan(s, plan_loads(s, search)),
            )
        elif step == "months":
            if not run(lambda work: all_months.STUDY.start(work, QUICK, with_months), plan_months):
                study = all_months.STUDY.result(workspace.scenario)
        else:
            address, workspace = workspace.address, Workspace()
            workspace.restore(address)
        now = {month: plan.cost for month, plan in plans_by_month(workspace.scenario).items()}
        assert all(now[month] <= cost for month, cost in costs.items()), step
        assert workspace.scenario.loads_current == (workspace.scenario.month in now)
        assert study is None or all_months.STUDY.result(workspace.scenario) == study
        costs = now


def test_a_change_may_come_again_after_its_opposite(open_page):
    app = open_page(what_if.PAGE, what_if.baseline())
    for kind in ("close", "open", "close"):
        what_if.add(app, f"{kind}_hub", **{kind: "B"})
    assert what_if.listed(app) == (c.CloseHub("B"), c.OpenHub("B"), c.CloseHub("B"))
    what_if.add(what_if.add(app, "prices"), "prices")
    assert what_if.listed(app)[3:] == (c.ScaleVehiclePrices(1.1),) and "not added again" in shown_text(app)


def test_a_job_makes_a_large_file_before_it_is_offered(open_page, monkeypatch):
    monkeypatch.setattr(large_files, "MOST_LOADS_ON_A_CLICK", 5)
    app = open_section(open_page(LOADS, planned()), "export")
    assert not app.get("download_button")
    key = next(
        button.key
        for button in app.button
        if button.label.startswith("Prepare") and "workbook" in button.label
    )
    assert len(finish_job(app.button(key=key).click().run()).get("download_button")) == 1
    assert workspace_of(app).kept["outcome.large_file"].value[1].startswith(b"PK")
