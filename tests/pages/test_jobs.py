"""What happens while a solve runs, and when it ends."""

import re
import threading
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from hubnet_core.editing import fitted_to_network, merged
from hubnet_core.language import Message
from hubnet_core.search import Budget
from hubnet_core.studies.hub_advice import refine
from hubnet_core.studies.running import stages
from pages.components.shell import jobs, worker
from tests.pages.scenarios import Held, solved, unsolved
from tests.pages.support import finish_job, run_job, shown_text, workspace_of
from tests.support import make_network

OTHER_NETWORK = make_network([[0, 10], [10, 0]], [("A", "B", 100)])


@pytest.fixture
def held(monkeypatch):
    stage = Held(refine.refine_hubs)
    monkeypatch.setattr(refine, "refine_hubs", stage)
    yield stage
    stage.release.set()


@pytest.fixture
def solving(open_page, held):
    """The Load plan page, in the middle of a solve."""
    app = open_page("pages/3_Load_plan.py", unsolved()).button(key="plan_loads").click().run()
    assert held.started.wait(300)
    return app.run()


def test_the_job_follows_the_planner_to_other_pages_without_restarting(solving, held):
    assert solving.button(key="plan_loads").disabled
    solving.switch_page("pages/2_Hubs.py").run()
    assert "best so far 1,234 a day" in shown_text(solving)
    held.release.set()
    assert workspace_of(finish_job(solving)).scenario.loads_current
    assert held.runs == 1


@pytest.mark.parametrize(
    ("stage", "shown"),
    [("{title}", ""), ("{title}: 1 of 3 done", "1 of 3 done · "), ("{title} again", "{title} again · ")],
)
def test_the_progress_line_does_not_repeat_its_title(solving, stage, shown):
    job = workspace_of(solving).job
    job.search.report(Message(stage, title=job.title), cost=5.0)
    line = f"**{job.title}** · {shown.format(title=job.title)}best so far 5 a day"
    assert line in shown_text(solving.run())


def test_the_jobs_panel_is_the_only_fragment():
    """`state.is_polling` takes any fragment's run for a poll, and widgets then ignore what was entered."""
    sources = Path(jobs.__file__).parents[2].rglob("*.py")
    uses = [e.name for e in sources for _ in re.findall(r"st\.(fragment|dialog)\b", e.read_text("utf-8"))]
    assert uses == ["jobs.py"]


def test_stop_keeps_a_plan(solving):
    solving.button(key="stop").click().run()
    assert workspace_of(finish_job(solving)).scenario.loads_current
    assert "Cost per day" in shown_text(solving)


def test_an_edit_during_the_solve_is_kept_and_marks_the_result_out_of_date(solving, held):
    solving.selectbox(key="load_max_transfers").set_value(0).run()
    held.release.set()
    scenario = workspace_of(finish_job(solving)).scenario
    assert scenario.settings.loads.max_transfers == 0
    assert scenario.hubs_current and scenario.load_plan and not scenario.loads_current
    assert "Out of date" in shown_text(solving)


def test_other_data_never_gets_the_old_result(solving):
    job = workspace_of(solving).job
    solving.switch_page("dashboard.py").run().button(key="sample.worked_example").click().run()
    job.join(300)
    assert workspace_of(solving).scenario.hub_plan is None
    assert "The search on the previous data was stopped." in shown_text(solving)


def test_a_solve_waits_for_the_kernels_with_its_clock_stopped(open_page, monkeypatch):
    preparation = SimpleNamespace(ready=threading.Event(), done=0.42)
    for module in (jobs, worker):
        monkeypatch.setattr(module, "preparation", lambda: preparation)
    app = open_page("pages/2_Hubs.py", unsolved().with_settings(budget=Budget(5.0)))
    app.button(key="choose_hubs").click().run()
    assert "Preparing the solvers: 42%" in shown_text(app)
    search = workspace_of(app).job.search
    left = search.remaining
    app.run()
    assert search.remaining == left

    preparation.ready.set()
    assert workspace_of(finish_job(app)).scenario.hubs_current


def test_an_unexpected_failure_is_a_message_and_keeps_the_earlier_plan(open_page, monkeypatch):
    app = open_page("pages/3_Load_plan.py", solved())
    monkeypatch.setattr(stages, "plan_loads", lambda scenario, search: 1 / 0)
    assert "Something went wrong" in shown_text(run_job(app, "plan_loads"))
    assert workspace_of(app).scenario == solved()


def test_planning_again_never_loses_a_cheaper_plan_for_the_same_settings(open_page, monkeypatch):
    dearer = replace(solved().load_plan, handling_cost=1000.0, lower_bound=None)
    monkeypatch.setattr(stages, "plan_loads", lambda scenario, search: scenario.with_load_plan(dearer))
    app = run_job(open_page("pages/3_Load_plan.py", solved()), "plan_loads")
    assert workspace_of(app).scenario.load_plan == solved().load_plan

    run_job(app.selectbox(key="month").set_value("2025-02").run(), "plan_loads")
    assert workspace_of(app).scenario.load_plan == dearer


def test_a_setting_changed_by_the_job_yields_to_the_planners():
    before = unsolved().with_settings(hub_source="today")
    after = solved()
    assert merged(before, before, after).settings.hub_source == "chosen"
    assert merged(before.with_settings(hub_source="picked"), before, after).settings.hub_source == "picked"


def test_results_and_rules_about_terminals_that_are_gone_are_dropped():
    before = solved().with_settings(picked_hubs=("A", "F"))
    before = before.with_settings(
        loads=replace(before.settings.loads, forbidden_lanes=(("A", "B"), ("A", "F")))
    )
    after = fitted_to_network(replace(before, network=OTHER_NETWORK), before.network)
    assert (after.hub_plan, after.load_plan) == (None, None)
    assert (after.settings.picked_hubs, after.settings.loads.forbidden_lanes) == (("A",), (("A", "B"),))
    assert len(after.demand) == 1
    assert merged(after, unsolved(), solved()) == after
