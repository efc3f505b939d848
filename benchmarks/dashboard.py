"""How fast the pages draw in a real browser: idle, while another tab solves, while the solvers compile,
and with 50,000 loads.

    python -m benchmarks.dashboard [--part redraw|views|tabs|first-start|large] [--repeats N]

It needs the test extra and Chromium. Server and browser share this machine.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from playwright.sync_api import Browser, Page, expect, sync_playwright

from benchmarks.large_command import SIZE, on_the_map
from benchmarks.networks import large_network
from hubnet_core import Budget, Scenario, Settings, load_sample, plan_both
from hubnet_core.store import Store
from tests.browser import support
from tests.browser.server import Server
from tests.install.support import serving

TABS = 3
POLL_MS = 20
DRAWN = "document.querySelector('[data-test-script-state=notRunning]')"
TITLE = "document.querySelector('h1')"
WORK_PAGES = ("Data", "Hubs", "Load plan", "What-if", "Months")
MAP_DRAWN = "document.querySelector('iframe')?.contentDocument?.querySelector('.terminal')"
SECTIONS, VIEWS = '[class*="st-key-sections_"]', '[class*="st-key-"][class*="_view"]'
LARGE_PLAN_VIEWS = {
    "Cost to serve": (),
    "Vehicles and loads": ("Empty vehicles", "Each load's path", "Each vehicle's loads"),
    "Print and export": (),
}
Row = tuple[str, list[float]]


def planned_tab(browser: Browser, server: Server) -> Page:
    tab = home_tab(browser, server)
    support.run_job(tab, "Plan the demo")
    return tab


def home_tab(browser: Browser, server: Server) -> Page:
    tab = support.open_tab(browser, [])
    tab.goto(server.url)
    support.settle(tab)
    return tab


def seconds_to_show(tab: Page, click: str, condition: str) -> float:
    """From a click until a condition holds and the page is drawn, on the browser's own clock."""
    tab.locator(click).first.evaluate("element => { window.clickedAt = performance.now(); element.click(); }")
    elapsed = tab.wait_for_function(
        f"() => {condition} && {DRAWN} && performance.now() - window.clickedAt", polling=POLL_MS
    )
    return elapsed.json_value() / 1000


def seconds_to_open(tab: Page, title: str, condition: str = "true") -> float:
    """From a click on a page's link until it is drawn, and a further condition holds."""
    heading = "Hubs and truck loads for your network" if title == "Home" else title
    link = f'[data-testid="stSidebar"] [data-testid="stPageLink-NavLink"]:has-text("{title}")'
    return seconds_to_show(tab, link, f"{TITLE}?.textContent == '{heading}' && {condition}")


def by_step(case: str, visits: list[dict[str, float]]) -> Iterator[Row]:
    return ((f"{case}: {step}", [visit[step] for visit in visits]) for step in visits[0])


def open_load_plan(tab: Page, condition: str) -> float:
    support.go_to(tab, "Home")
    return seconds_to_open(tab, "Load plan", condition)


def change_rule(tab: Page, turn: int, usual: int = 2) -> float:
    """Changes a setting and back, so that the whole page is drawn again with the plan marked or unmarked."""
    box = tab.locator(".st-key-load_max_transfers").get_by_role("combobox")
    if not box.is_visible():
        support.button(tab, "How we operate").click()
    box.click()
    option = f'[role="option"]:has-text("At most {usual if turn % 2 else 1}")'
    marked = "document.body.textContent.includes('Out of date:')"
    return seconds_to_show(tab, option, f"!{marked}" if turn % 2 else marked)


def redraws(browser: Browser, server: Server, repeats: int) -> Iterator[Row]:
    def timed(measure: Callable[[], float]) -> list[float]:
        return [measure() for _ in range(repeats)]

    empty = home_tab(browser, server)
    nothing_to_show = "document.querySelector('.st-key-open_demo')"
    map_drawn = "document.querySelector('iframe')?.contentDocument?.querySelector('.lane')"
    tab, other = planned_tab(browser, server), planned_tab(browser, server)
    for load in ("idle", "another tab solving"):
        if load != "idle":
            support.set_search_time(other, "10 min", "Time for the week")
            support.start_job(other, "Plan the week")
        yield (
            f"Baseline: open the page with no data, {load}",
            timed(partial(open_load_plan, empty, nothing_to_show)),
        )
        yield (
            f"Open the demo's plan until its map is drawn, {load}",
            timed(partial(open_load_plan, tab, map_drawn)),
        )
        yield (
            f"Redraw the demo's plan after a change, {load}",
            [change_rule(tab, turn, usual=3) for turn in range(2 * repeats)],
        )
    support.button(other, "Stop").click()
    support.wait_for_job(other)


def tabs_at_once(browser: Browser, server: Server, count: int) -> Row:
    tabs = [home_tab(browser, server) for _ in range(count)]
    started = time.perf_counter()
    for tab in tabs:
        support.button(tab, "Plan the demo").click()
    seconds, costs = [], []
    for tab in tabs:
        tab.locator(".st-key-sections_load_section").wait_for(timeout=support.SOLVE_PATIENCE_MS)
        seconds.append(time.perf_counter() - started)
    for tab in tabs:
        # The store validates a plan when it reads one.
        scenario = support.stored_scenario(tab, server)
        assert scenario.loads_current
        costs.append(f"{scenario.total_cost:,.0f}")
        tab.context.close()
    return f"Plan the demo in {count} tab(s) at once: valid plans of R$ {' / '.join(costs)} a day", seconds


def first_visit(browser: Browser, planned: Scenario, compiling: bool) -> dict[str, float]:
    """`hubnet serve` has just started, and a planner goes through the pages of a stored plan."""
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"HUBNET_HOME": home} | ({"NUMBA_CACHE_DIR": home} if compiling else {})
        address, tab = Store(home).autosave(planned).id, support.open_tab(browser, [])
        with serving([sys.executable, "-m", "hubnet_core"], Path(home), environment) as url:
            started = time.perf_counter()
            tab.goto(f"{url}/?work={address}")
            drawn = tab.wait_for_function(f"() => {TITLE} && {DRAWN} && performance.now()", polling=POLL_MS)
            seconds = {"Home, with the browser's own loading": drawn.json_value() / 1000}
            seconds |= {title: seconds_to_open(tab, title) for title in WORK_PAGES}
            support.go_to(tab, "Load plan")
            support.start_job(tab, "Plan the loads")
            if compiling:  # and so it was all along
                expect(tab.locator(".st-key-job")).to_contain_text("Preparing the solvers")
            expect(tab.locator(".st-key-job")).to_contain_text(
                "best so far", timeout=support.SOLVE_PATIENCE_MS
            )
            seconds["all that, until a search is under way"] = time.perf_counter() - started
            tab.context.close()
    return seconds


def first_starts(browser: Browser, repeats: int) -> Iterator[Row]:
    planned = plan_both(Scenario(load_sample("demo"), Settings(month="2025-01", budget=Budget(5))))
    for name, compiling in (("Baseline: kernels cached", False), ("Empty kernel cache", True)):
        yield from by_step(name, [first_visit(browser, planned, compiling) for _ in range(repeats)])


def seconds_to_switch(tab: Page, view: str, within: str = '[data-testid="stMain"]') -> float:
    """To a tab of the page, or to a view within one."""
    tab.evaluate(
        """() => {
            const app = document.querySelector('[data-testid=stApp]');
            window.ran = false;
            new MutationObserver(() => window.ran = true).observe(app, {attributes: true});
        }"""
    )
    return seconds_to_show(tab, f'{within} :text-is("{view}")', "window.ran")


def demo_visit(tab: Page) -> Iterator[tuple[str, float]]:
    """Every page, each of its tabs and each of their views, in a session that has only planned the demo."""

    def closed(within: str, choice: str) -> list[str]:
        return tab.locator(f"{within} {choice}").all_inner_texts()

    def views(place: str) -> Iterator[tuple[str, float]]:
        for view in closed(VIEWS, "[role=radiogroup] label:not(:has(:checked))"):
            yield f"{place}, {view}", seconds_to_switch(tab, view, VIEWS)

    for title in (*WORK_PAGES, "Guide", "Home"):
        yield title, seconds_to_open(tab, title)
        support.settle(tab)
        yield from views(title)
        for section in closed(SECTIONS, "button:not([aria-checked=true], [kind$=Active])"):
            yield f"{title}, {section}", seconds_to_switch(tab, section, SECTIONS)
            support.settle(tab)
            yield from views(f"{title}, {section}")
    tab.context.close()


def demo_views(browser: Browser, server: Server, repeats: int) -> Iterator[Row]:
    return by_step("The demo", [dict(demo_visit(planned_tab(browser, server))) for _ in range(repeats)])


def large_visit(tab: Page) -> Iterator[tuple[str, float]]:
    """From the home page through the others, and then the views of the load plan."""
    for title in ("Data", "Hubs", "What-if", "Load plan"):
        yield title, seconds_to_open(tab, title, "true" if title == "What-if" else MAP_DRAWN)
    for section, views in LARGE_PLAN_VIEWS.items():
        yield from ((view, seconds_to_switch(tab, view)) for view in (section, *views))
        if views:  # back to its first view, for the next visit
            tab.get_by_test_id("stMain").get_by_test_id("stRadio").locator("label:visible").first.click()
            support.settle(tab)
    yield "Map", seconds_to_switch(tab, "The plan")
    yield from (("Redraw after a change", change_rule(tab, turn)) for turn in range(2))
    support.go_to(tab, "Home")


def large_pages(browser: Browser, planned: Scenario, repeats: int) -> Iterator[Row]:
    """The first visit is the slowest, since later ones find maps and tables kept."""
    with tempfile.TemporaryDirectory() as home, Server(home) as server:
        address, tab = Store(home).autosave(planned).id, home_tab(browser, server)
        tab.goto(f"{server.url}/?work={address}")
        drawn = tab.wait_for_function(f"() => {TITLE} && {DRAWN} && performance.now()", polling=POLL_MS)
        yield "50,000 loads: Home, from the store", [drawn.json_value() / 1000]
        yield from by_step("50,000 loads", [dict(large_visit(tab)) for _ in range(repeats)])
        tab.context.close()


def rows(browser: Browser, part: str | None, repeats: int) -> Iterator[Row]:
    if part in (None, "large"):
        large = Scenario(on_the_map(large_network(*SIZE)), Settings(budget=Budget(30)))
        yield from large_pages(browser, plan_both(large), repeats)
    if part in (None, "first-start"):
        yield from first_starts(browser, repeats)
    if part in ("first-start", "large"):
        return
    with tempfile.TemporaryDirectory() as home, Server(home) as server:
        if part in (None, "views"):
            yield from demo_views(browser, server, repeats)
        if part == "views":
            return
        if part != "tabs":
            yield from redraws(browser, server, repeats)
        else:
            planned_tab(browser, server)  # so that no solve below waits for the kernels
        for context in browser.contexts:
            context.close()
        if part != "redraw":
            yield from (tabs_at_once(browser, server, count) for count in (1, TABS))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", choices=("redraw", "views", "tabs", "first-start", "large"))
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=support.find_chromium(), args=support.CHROMIUM_FLAGS
        )
        print("| case | median s | slowest s |\n|---|--:|--:|")
        for case, seconds in rows(browser, arguments.part, arguments.repeats):
            print(f"| {case} | {statistics.median(seconds):.2f} | {max(seconds):.2f} |", flush=True)


if __name__ == "__main__":
    main()
