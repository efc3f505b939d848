"""Solves in a real browser: through refreshes, and in several tabs at once."""

import re

from playwright.sync_api import expect

from hubnet_core.inputs.samples import load_sample
from hubnet_core.loading import validate_plan
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget, Search
from hubnet_core.studies.running.stages import plan_loads
from tests.browser.support import (
    SOLVE_PATIENCE_MS,
    address,
    button,
    choose,
    go_to,
    map_frame,
    open_with,
    settle,
    start_job,
    stored_scenario,
    wait_for_job,
)


def demo(seconds, month=0):
    network = load_sample("demo")
    settings = Settings(list(network.months)[month], hub_source="today", budget=Budget(seconds))
    return Scenario(network, settings, made_up=True)


def expect_a_best_cost(tab):
    expect(tab.locator(".st-key-job")).to_contain_text(
        re.compile(r"best so far \d"), timeout=SOLVE_PATIENCE_MS
    )


def test_a_solve_outlasts_a_page_change_and_a_refresh_and_stop_keeps_its_plan(server, tab, new_tab):
    open_with(tab, server, demo(seconds=3600), "Load_plan")
    start_job(tab, "Plan the loads")
    expect_a_best_cost(tab)
    go_to(tab, "Home")
    tab.reload()
    expect_a_best_cost(tab)
    button(tab, "Stop").click()
    wait_for_job(tab)
    planned = stored_scenario(tab, server)
    assert planned.loads_current

    # A copy of the URL in a second tab is a copy of the work.
    second = new_tab()
    second.goto(tab.url.replace("/?", "/Load_plan?"))
    expect(map_frame(second).locator(".lane").first).to_be_attached()
    map_frame(second).locator("body").evaluate("body => body.dataset.drawnOnce = true")
    button(second, "How we operate").click()
    choose(second, "Transfers per load", "At most 1")
    expect(second.get_by_text("Out of date:")).to_be_visible()
    settle(second)
    expect(
        map_frame(second).locator("body[data-drawn-once]"), "a redraw keeps the map's view"
    ).to_be_attached()
    assert address(second) != address(tab)
    assert stored_scenario(tab, server) == planned


def test_three_tabs_solving_at_once_each_get_a_valid_plan_of_their_own(server, new_tab):
    tabs = {month: new_tab() for month in range(3)}
    for month, tab in tabs.items():
        open_with(tab, server, demo(seconds=3, month=month), "Load_plan")
    for tab in tabs.values():
        button(tab, "Plan the loads").dispatch_event("click")
    for month, tab in tabs.items():
        expect(tab.get_by_text("Cost per day, hubs included")).to_be_visible(timeout=SOLVE_PATIENCE_MS)
        settle(tab)
        asked, planned = demo(3, month), stored_scenario(tab, server)
        validate_plan(planned.load_plan, asked.network, asked.demand, asked.settings.loads)
        expect(tab.get_by_test_id("stMetricValue").first).to_have_text(f"{planned.total_cost:,.0f}")


def test_a_search_that_a_power_cut_ends_leaves_its_best_plan(server, tab):
    open_with(tab, server, demo(600), "Load_plan")
    start_job(tab, "Plan the loads")
    for _ in range(SOLVE_PATIENCE_MS // 500):
        if stored_scenario(tab, server).loads_current:
            break
        tab.wait_for_timeout(500)
    server.restart()
    tab.reload()
    settle(tab)
    expect(tab.get_by_test_id("stMain")).to_contain_text("Cost per day")
    assert stored_scenario(tab, server).loads_current


def test_a_slow_page_keeps_the_view_that_a_jobs_button_opened(server, tab):
    """The job's panel polls, and so sends the browser's old choices, before the new ones reach it."""
    held, awaited = [], set()

    def slow_line(page):
        back = page.connect_to_server()

        def to_server(frame):
            back.send(frame)
            if held:
                awaited.clear()

        def to_page(frame):
            held.append(frame)
            if not any(name in held[0] for name in awaited):
                while held:
                    page.send(held.pop(0))

        page.on_message(to_server)
        back.on_message(to_page)

    tab.route_web_socket(re.compile("_stcore/stream"), slow_line)
    planned = plan_loads(demo(3600), Search(Budget(iterations=20)))
    open_with(tab, server, planned, "Load_plan")
    button(tab, "How we operate").click()
    tab.get_by_role("button", name="What does each rule cost?").wait_for()
    settle(tab)
    awaited.add(b"load_section")
    tab.get_by_role("button", name="What does each rule cost?").click()
    expect(tab.get_by_text("Plans the loads again with one rule changed")).to_be_visible()
    button(tab, "Stop").click()
    wait_for_job(tab)
    assert not awaited, "the tabs were held back until a poll"
    expect(tab.get_by_role("radio", name="Savings")).to_be_checked(timeout=10_000)
