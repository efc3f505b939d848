"""How fast the demo's load plan redraws in a real browser, idle and while another tab solves.

    python -m benchmarks.dashboard [--part redraw|tabs] [--repeats N]

It needs the test extra and Chromium. Server and browser share this machine.
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial

from playwright.sync_api import Browser, Page, expect, sync_playwright

from tests.browser import support
from tests.browser.server import Server

TABS = 3
POLL_MS = 20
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
    drawn = "document.querySelector('[data-test-script-state=notRunning]')"
    elapsed = tab.wait_for_function(
        f"() => {condition} && {drawn} && performance.now() - window.clickedAt", polling=POLL_MS
    )
    return elapsed.json_value() / 1000


def open_load_plan(tab: Page, condition: str) -> float:
    support.go_to(tab, "Home")
    return seconds_to_show(tab, '[data-testid="stSidebar"] a[href*="Load_plan"]', condition)


def change_rule(tab: Page, turn: int) -> float:
    """Changes a setting and back, so that the whole page is drawn again with the plan marked or unmarked."""
    tab.locator(".st-key-max_transfers").get_by_role("combobox").click()
    option = f'[role="option"]:has-text("At most {2 if turn % 2 else 3}")'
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
            support.set_search_time(other, "10 min")
            support.start_job(other, "Plan the loads")
            expect(other.locator(".st-key-job")).to_contain_text("best so far")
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
            [change_rule(tab, turn) for turn in range(2 * repeats)],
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


def rows(browser: Browser, server: Server, part: str | None, repeats: int) -> Iterator[Row]:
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
    parser.add_argument("--part", choices=("redraw", "tabs"))
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=support.find_chromium(), args=support.CHROMIUM_FLAGS
        )
        print("| case | median s | slowest s |\n|---|--:|--:|")
        for case, seconds in rows(browser, server, arguments.part, arguments.repeats):
            print(f"| {case} | {statistics.median(seconds):.2f} | {max(seconds):.2f} |", flush=True)


if __name__ == "__main__":
    main()
