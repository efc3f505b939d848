import re

from playwright.sync_api import expect

from hubnet_core import run_timetable
from hubnet_core.inputs.samples import sample_folder
from tests.browser.support import (
    button,
    downloaded,
    go_to,
    map_frame,
    open_section,
    run_job,
    settle,
    start_job,
    stored_scenario,
    wait_for_job,
)


def test_a_brazilian_browser_gets_the_demos_plan_in_one_click_and_nothing_leaves_loopback(
    server, new_tab, blocked, tmp_path
):
    tab = new_tab(locale="pt-BR")
    tab.goto(server.url)
    run_job(tab, "Planejar a demonstração")
    scenario = stored_scenario(tab, server)
    lanes = len({trip.calls for trip in scenario.load_plan.trips})
    cost = f"{run_timetable(scenario).cost:,.0f}"
    expect(tab.get_by_test_id("stMetricValue").first).to_have_text(f"R$ {cost.replace(',', '.')}")
    expect(map_frame(tab).locator(".lane")).to_have_count(lanes)
    expect(tab.get_by_test_id("stSidebar")).to_contain_text("Demanda fictícia")

    tab.get_by_text("English").click()
    expect(tab.get_by_test_id("stMetricValue").first).to_have_text(f"R${cost}")
    expect(tab.locator(".st-key-hub_source input")).to_have_value("Today's hubs")
    settle(tab)
    open_section(tab, "Print and export")
    report = downloaded(tab, "Report (HTML)").rename(tmp_path / "report.html")
    reader = new_tab()
    reader.goto(report.as_uri())
    expect(reader.frame_locator("iframe").first.locator(".lane")).to_have_count(lanes)
    assert blocked == []
    assert stored_scenario(tab, server) == scenario


def test_in_portuguese_the_printed_timetable_is_at_most_eight_clicks_from_the_upload(server, new_tab):
    tab = new_tab(locale="pt-BR")
    tab.add_init_script(
        "window.clicks = 0; addEventListener('click', e => window.clicks += e.isTrusted, true)"
    )
    tab.goto(server.url)
    main = tab.get_by_test_id("stMain")
    main.get_by_text("Enviar meus dados").click()
    with tab.expect_file_chooser() as choosing:
        tab.get_by_test_id("stFileUploaderDropzone").get_by_test_id("stBaseButton-secondary").click()
    choosing.value.set_files(sorted(sample_folder("scheduled").iterdir()))
    main.get_by_text("Próximo passo:").click()
    expect(main).to_contain_text("152.946,56")
    settle(tab)
    start_job(tab, "Planejar a semana")
    expect(tab.locator(".st-key-job")).to_contain_text(re.compile(r"· [3-9] s|· \d\d s"))
    button(tab, "Parar").click()  # A planner who waits for the whole minute clicks once less.
    wait_for_job(tab)
    open_section(tab, "Imprimir e exportar")
    printed = downloaded(tab, "Horários para imprimir").read_text("utf-8")
    lines = stored_scenario(tab, server).load_plan.week.lines
    assert "Guarulhos (SAO)" in printed and all(line.name in printed for line in lines)
    assert 0 < tab.evaluate("window.clicks") <= 8

    go_to(tab, "Guia")
    pictures = main.get_by_test_id("stImage").locator("img")
    expect(pictures.last).to_be_visible()
    assert pictures.first.evaluate("picture => picture.decode().then(() => picture.naturalWidth)") > 500
