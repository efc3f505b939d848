"""What was met in a browser, tried there."""

from dataclasses import replace

from playwright.sync_api import expect

from hubnet_core.network import Terminal
from hubnet_core.search import Budget
from hubnet_core.store import Store
from hubnet_core.studies.changes import AddTerminal
from hubnet_core.studies.hub_advice.refine import refine_hubs
from hubnet_core.studies.what_if import run_what_if
from tests.browser.server import Server
from tests.browser.support import (
    button,
    choose,
    go_to,
    map_frame,
    open_section,
    open_with,
    run_job,
    settle,
    stored_scenario,
    wait_for_job,
)
from tests.studies.support import planned
from tests.updates.support import DEC, NOV, OCT, TERMINALS, october, shipments


def send(tab, *texts):
    files = [{"name": "export.csv", "mimeType": "text/csv", "buffer": text.encode()} for text in texts]
    tab.get_by_test_id("stFileUploaderDropzoneInput").set_input_files(files)


def test_namesakes_a_wrong_unit_and_a_month_too_many_are_mended_on_the_page(tab, server):
    open_with(tab, server, october(), "Data")
    page, headings = tab.get_by_test_id("stMain"), "Data;Origem;Destino;Peso (kg)"
    send(tab, *(shipments(month, (3, 4, 5), kg=5, headings=headings) for month in (NOV, DEC)))
    expect(page).to_contain_text("December 2026 has 0.0 t, where a usual month has 24.0 t")
    settle(tab)
    page.get_by_text("tonnes", exact=True).click()
    expect(page).to_contain_text("December 2026: added, with 10.0 t a day")
    settle(tab)
    open_section(tab, "Demand")
    button(tab, "Delete a month").click()
    choose(tab, "Month", "Dec 2026")
    tab.get_by_role("button", name="Delete it").click()
    expect(tab.get_by_test_id("stToast")).to_contain_text("December 2026 was deleted.")
    assert list(stored_scenario(tab, server).network.months) == [OCT, NOV]
    go_to(tab, "Load plan")
    choose(tab, "Month", "Oct 2026")
    expect(tab.get_by_test_id("stSidebar")).to_contain_text("Plan: R$")


def test_a_first_upload_with_a_typo_saturdays_and_stray_rows_and_then_an_overlapping_one(tab, server):
    def export(numbers):
        rows = (f"{n};{OCT}-{n // 2 + 5:02d};SAO;{'BAU' if n else 'BUA'};3000" for n in numbers)
        return "\n".join(["CT-e;Data;Origem;Destino;Peso", *rows])

    tab.goto(f"{server.url}/Data")
    settle(tab)
    send(tab, TERMINALS, f"{export(range(10))}\n90;{OCT}-03;SAO;BAU;500\n91;2026-09-30;SAO;BAU;40")
    expect(tab.get_by_text("Or the same as")).to_be_visible()
    choose(tab, "Or the same as", "Bauru (BAU)")
    button(tab, "Add to the terminals").click()
    page = tab.get_by_test_id("stMain")
    expect(page).to_contain_text("Your answers about terminals (1)")
    settle(tab)
    first = stored_scenario(tab, server)
    assert (first.month, first.days, first.demand.weight_kg.sum()) == (OCT, 5, 6_100)

    send(tab, export(range(6, 14)))
    expect(page).to_contain_text("Both have the same 12.0 t, which would count once.")
    button(tab, "Add the new file's to it").click()
    expect(page).to_contain_text("the month had them already")
    settle(tab)
    assert stored_scenario(tab, server).network.months[OCT].weight_kg.sum() == 14 * 3_000 + 500
    page.get_by_text("Files and columns").click()
    button(tab, "Forget these files").click()
    expect(tab.get_by_test_id("stToast").filter(has_text="undone")).to_be_visible()
    settle(tab)
    assert stored_scenario(tab, server).network == first.network


def test_a_discarded_trial_does_not_come_back_as_the_earlier_plan(tab, server):
    trial = october()
    open_with(tab, server, trial.with_settings(loads=replace(trial.settings.loads, max_transfers=0)), "Data")
    send(tab, "terminal;destination;next\nBAU;CWB;SAO")
    expect(tab.locator(".st-key-changed")).to_contain_text("routing")
    go_to(tab, "Load plan")
    run_job(tab, "Plan the loads")
    open_section(tab, "Print and export")
    expect(button(tab, "Loading sheets")).to_be_visible()
    settle(tab)
    assert button(tab, "Change sheets").count() == 0


def test_going_back_to_october_costs_november_nothing(tab, server):
    open_with(tab, server, october(), "Data")
    send(tab, shipments(NOV, (3, 4, 5), kg=9000))
    button(tab, "Replan from October").click()
    button(tab, "Change sheets").wait_for()
    wait_for_job(tab)
    november = stored_scenario(tab, server).load_plan
    go_to(tab, "Load plan")
    choose(tab, "Month", "Oct 2026")
    run_job(tab, "Plan the loads")
    choose(tab, "Month", "Nov 2026")
    expect(tab.get_by_test_id("stSidebar")).to_contain_text("Plan: R$", timeout=20_000)
    settle(tab)
    assert stored_scenario(tab, server).load_plan == november


def test_on_a_phone_a_message_is_as_wide_as_the_page(tab, server):
    open_with(tab, server, october(), "Data")
    send(tab, shipments(OCT, (7, 8)))
    expect(button(tab, "Keep it as it is")).to_be_visible()
    settle(tab)
    send(tab, shipments(NOV, (3, 4)))
    expect(button(tab, "Read it now")).to_be_visible()
    tab.set_viewport_size({"width": 390, "height": 800})
    for text in ("Not read yet", "November 2026: added"):
        message = tab.get_by_test_id("stMarkdownContainer").filter(has_text=text).element_handle()
        tab.wait_for_function("message => Math.abs(message.clientWidth - 320) < 70", arg=message)


def test_the_hub_model_alone_opens_its_own_result(tab, server):
    open_with(tab, server, refine_hubs(planned().with_settings(budget=Budget(iterations=30))), "Hubs")
    button(tab, "Advanced").click()
    alone = tab.get_by_role("button", name="Run the hub model alone")
    alone.click()
    expect(tab.get_by_test_id("stToast")).to_contain_text("Running the hub model: done.")
    expect(tab.get_by_text("Hubs in the model")).to_be_visible(timeout=10_000)
    expect(alone).to_be_hidden(timeout=10_000)


def test_a_saved_scenario_is_compared_by_name_with_the_terminal_that_it_lacks(tab, server):
    baseline = planned().with_settings(budget=Budget(iterations=30))
    grown = run_what_if(baseline, [AddTerminal(Terminal("Novo", lat=-19.0, lon=-44.0), "A", 0.5)]).scenario
    entry = Store(server.home).save(replace(baseline, name="As it was"))
    open_with(tab, server, replace(grown, name="With Novo"), "What_if")
    open_section(tab, "Compare with saved scenarios")
    expect(map_frame(tab).get_by_text("Only in the first plan")).to_be_visible()
    headings = tab.get_by_test_id("stDataFrame").first.locator("th")
    expect(headings).to_contain_text(["With Novo", "As it was"])
    Store(server.home).delete(entry)


def test_a_stopped_rerun_leaves_the_finished_study(tab, server):
    open_with(tab, server, planned().with_settings(budget=Budget(2)), "Months")
    choose(tab, "Search time", "2 s")
    run_job(tab, "Plan all 3 months")
    finished = stored_scenario(tab, server)
    choose(tab, "Search time", "10 min")
    button(tab, "Plan all 3 months").click()
    button(tab, "Stop").click()
    expect(tab.get_by_test_id("stMain")).to_contain_text("the last finished result stays")
    expect(tab.get_by_test_id("stMain")).not_to_contain_text("stopped early")
    assert stored_scenario(tab, server) == finished


def test_the_csv_style_outlasts_a_restart(new_tab, tmp_path):
    with Server(tmp_path) as server:
        (tab := new_tab()).goto(server.url)
        settle(tab)
        choose(tab, "CSV downloads", "Brazilian Excel: 1234,5")
        server.restart()
        (tab := new_tab()).goto(server.url)
        box = tab.get_by_test_id("stSelectbox").filter(has_text="CSV downloads").get_by_role("combobox")
        expect(box).to_have_value("Brazilian Excel: 1234,5", timeout=30_000)


def test_a_closed_panel_does_not_undo_what_another_has_changed(tab, server):
    open_with(tab, server, planned(), "Load_plan")
    main = tab.get_by_test_id("stMain")
    button(tab, "How we operate").click()
    choose(tab, "Transfers per load", "At most 1")
    button(tab, "How we operate").click()
    button(tab, "Advanced").click()
    tab.get_by_text("The thesis's rules", exact=True).click()
    expect(main).not_to_contain_text("1 transfer")
    button(tab, "Advanced").click()
    open_section(tab, "Print and export")
    expect(main).to_contain_text("before you export")
    settle(tab)
    assert stored_scenario(tab, server).settings.loads.max_transfers is None
