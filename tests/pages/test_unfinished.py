"""A search that is running when the server stops leaves its best plan in the store."""

import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from hubnet_core import Budget, Scenario, Search, Settings, load_sample
from hubnet_core.editing import with_unfinished
from hubnet_core.store import Store
from hubnet_core.studies.hub_advice import refine
from hubnet_core.studies.running import stages
from pages.components.shell import worker
from pages.components.shell.workspace import Workspace
from tests.pages.scenarios import solved
from tests.support import REPOSITORY

DEMO = Scenario(load_sample("demo"), Settings(month="2025-01", hub_source="today", budget=Budget(600)))


@pytest.mark.parametrize("work", [stages.plan_loads, stages.plan_both, refine.refine_hubs])
def test_the_store_has_a_plan_while_the_search_still_runs(work, monkeypatch):
    monkeypatch.setattr(worker, "KEEPING_SECONDS", 0.05)
    workspace, kept = Workspace(), threading.Event()
    workspace.open(DEMO)

    def merge(*scenarios):
        merged = with_unfinished(*scenarios)
        if merged.loads_current:
            kept.set()
        return merged

    workspace.start(None, work, lambda *_: None, merge_unfinished=merge)
    job = workspace.job
    try:
        assert kept.wait(120)
        workspace.edit(lambda scenario: replace(scenario, name="Renamed meanwhile"))
        stored = Store().restore(workspace.address).scenario
        assert workspace.job is job and workspace.scenario.load_plan is None
        assert stored.loads_current and stored.name == "Renamed meanwhile"
    finally:
        job.search.stop()
        job.join()


def test_hubs_can_be_asked_for_while_they_are_chosen():
    asked = []
    search = Search(Budget(iterations=2_000), lambda _: asked.append(search.best_so_far()))
    final = stages.choose_hubs(DEMO, search)
    costs = [each.hub_plan.cost for each in asked if each and each.hubs_current]
    assert len(costs) > 1 and costs == sorted(costs, reverse=True) and costs[-1] == final.hub_plan.cost


def test_an_unfinished_plan_displaces_a_finished_one_only_if_it_is_cheaper():
    cheap = solved()
    dear = cheap.with_load_plan(replace(cheap.load_plan, handling_cost=1000.0))
    assert with_unfinished(cheap, cheap, dear) == with_unfinished(dear, dear, cheap) == cheap


ENDS_DURING_A_JOB = """
import time
from hubnet_core.studies.stages import plan_loads
from pages.components.shell.workspace import Workspace
from tests.pages.test_unfinished import DEMO

workspace = Workspace()
workspace.open(DEMO)
workspace.start(None, plan_loads, lambda _, planned: workspace.put(planned))
while not (progress := workspace.job.search.progress) or progress.lower_bound is None:
    time.sleep(0.05)
"""


def test_a_server_that_is_asked_to_end_stops_its_jobs_and_keeps_their_results():
    result = subprocess.run(
        [sys.executable, "-c", ENDS_DURING_A_JOB], cwd=REPOSITORY, capture_output=True, timeout=400
    )
    assert (result.returncode, result.stderr) == (0, b"")
    (entry,) = Store().working_copies()
    assert Store().restore(entry.id).scenario.loads_current
