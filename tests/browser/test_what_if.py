"""A baseline and its what-if outlive the server."""

from playwright.sync_api import expect

from hubnet_core.store import Store
from hubnet_core.studies.changes import CloseHub, Origin
from tests.browser.support import button, choose, go_to, map_frame, open_section, open_with, run_job, settle
from tests.studies.support import planned


def save(tab, popover, name):
    popover.click()
    form = tab.get_by_test_id("stPopoverBody")
    form.get_by_label("Name of the scenario", exact=True).fill(name)
    form.get_by_role("button", name="Save", exact=True).click()
    expect(tab.get_by_test_id("stToast").filter(has_text=f"Saved as {name}.")).to_be_visible()
    tab.keyboard.press("Escape")
    expect(form).to_have_count(0)


def expect_the_comparison(tab):
    expect(map_frame(tab).locator(".map-legend")).to_contain_text("Hub closed")
    expect(map_frame(tab).locator(".lane-dropped").first).to_be_attached()
    settle(tab)
    cells = tab.get_by_test_id("stDataFrame").first.locator("td")
    expect(cells.filter(has_text="Transfers a day")).to_be_attached()
    return cells.all_text_contents()


def test_a_baseline_and_its_closed_hub_are_whole_after_a_restart(server, tab):
    baseline = planned()
    stops = [stop for route in baseline.load_plan.routes for stop in route.path[1:-1]]
    hub = max(baseline.load_hubs, key=stops.count)
    open_with(tab, server, baseline, "What_if")
    save(tab, tab.get_by_test_id("stSidebar").get_by_test_id("stPopoverButton"), "Base")
    choose(tab, "What changes", "Close a hub")
    choose(tab, "Hub", hub)
    button(tab, "Add change").click()
    expect(button(tab, f"Close the hub at {hub}")).to_be_visible()
    run_job(tab, "Run and compare")
    figures = expect_the_comparison(tab)
    assert f"{baseline.total_cost:,.0f}" in figures
    save(tab, button(tab, "Save the what-if"), "One hub fewer")

    server.restart()
    tab.reload()
    assert expect_the_comparison(tab) == figures
    open_section(tab, "Compare with saved scenarios")
    expect(tab.get_by_test_id("stMain")).to_contain_text(f"A what-if on Base, with: Close the hub at {hub}.")
    assert expect_the_comparison(tab) == figures
    go_to(tab, "Home")
    for name in ("Base", "One hub fewer"):
        expect(tab.get_by_test_id("stMain").get_by_text(name, exact=True).last).to_be_visible()

    store = Store(server.home)
    saved = {entry.name: store.open(entry.id) for entry in store.list()}
    what_if = saved["One hub fewer"]
    assert saved["Base"].scenario == baseline
    assert what_if.origin == Origin("Base", (CloseHub(hub),)) and what_if.scenario.loads_current
    assert f"{what_if.scenario.total_cost:,.0f}" in figures and hub not in what_if.scenario.load_plan.hubs
