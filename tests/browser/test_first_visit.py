from playwright.sync_api import expect

from tests.browser.support import downloaded, map_frame, open_section, run_job, settle, stored_scenario


def test_a_brazilian_browser_gets_the_demos_plan_in_one_click_and_nothing_leaves_loopback(
    server, new_tab, blocked, tmp_path
):
    tab = new_tab(locale="pt-BR")
    tab.goto(server.url)
    run_job(tab, "Planejar a demonstração")
    scenario = stored_scenario(tab, server)
    lanes = len({trip.lane for trip in scenario.load_plan.trips})
    cost = f"{scenario.total_cost:,.0f}"
    expect(tab.get_by_test_id("stMetricValue").first).to_have_text(f"R$ {cost.replace(',', '.')}")
    expect(map_frame(tab).locator(".lane")).to_have_count(lanes)
    expect(tab.get_by_test_id("stSidebar")).to_contain_text("Demanda fictícia")

    tab.get_by_text("English").click()
    expect(tab.get_by_test_id("stMetricValue").first).to_have_text(f"R${cost}")
    expect(tab.locator(".st-key-hub_source input")).to_have_value("Chosen hubs")
    settle(tab)
    open_section(tab, "Export")
    report = downloaded(tab, "Report (HTML)").rename(tmp_path / "report.html")
    reader = new_tab()
    reader.goto(report.as_uri())
    expect(reader.frame_locator("iframe").first.locator(".lane")).to_have_count(lanes)
    assert blocked == []
    assert stored_scenario(tab, server) == scenario
