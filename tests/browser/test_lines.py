"""In Portuguese, from a carrier's own files to an edited plan that outlasts a restart."""

import re

from playwright.sync_api import expect

from hubnet_core.search import Budget
from hubnet_core.store import Store
from hubnet_core.studies.lines.sheet import plan_sheet
from tests.browser.server import Server
from tests.browser.support import button, choose, go_to, run_job, settle, stored_scenario, wait_for_job
from tests.scheduled import RULES

WHAT_KEEPING_COSTS = re.compile("custo de manter|custa manter|Manter custa")


def sheet_of(scenario):
    return {row.name: row for row in plan_sheet(scenario, scenario.load_plan)}


def test_todays_lines_are_priced_planned_edited_kept_and_found_again(shared, new_tab, tmp_path):
    tab = new_tab("pt-BR")
    main, sidebar = tab.get_by_test_id("stMain"), tab.get_by_test_id("stSidebar")
    with Server(tmp_path) as server:
        tab.goto(f"{server.url}/Data")
        settle(tab)
        files = sorted((shared / "data" / "scheduled" / "september").iterdir())
        tab.get_by_test_id("stFileUploaderDropzoneInput").set_input_files(files)
        expect(sidebar).to_contain_text("Sem plano de cargas")
        settle(tab)
        go_to(tab, "Plano de cargas")
        expect(main).to_contain_text("152.946,56")

        uploaded = stored_scenario(tab, server)
        ruled = uploaded.with_settings(loads=RULES, hub_source="today", budget=Budget(seconds=2))
        tab.goto(f"{server.url}/Load_plan?lang=pt&work={Store(server.home).autosave(ruled).id}")
        expect(main).to_contain_text("nenhuma regra é descumprida")
        settle(tab)
        button(tab, "Avançado").click()
        tab.get_by_role("button", name="Planejar só o dia médio").click()
        tab.keyboard.press("Escape")
        expect(main).to_contain_text("Viagens por dia:")
        wait_for_job(tab)
        large = {each.id for each in ruled.network.terminals if each.largest_vehicle == "Carreta"}
        line = next(
            row
            for row in sheet_of(stored_scenario(tab, server)).values()
            if row.vehicle_type == "Truck" and not row.keep and large.issuperset(row.calls)
        )

        choose(tab, "Linha a alterar", f"{line.name} · {' → '.join(line.calls)}")
        choose(tab, "Veículo", "Carreta")
        button(tab, "Alterar").click()
        expect(main).to_contain_text("A última mudança acrescenta")
        expect(sidebar).to_contain_text(re.compile("Editado|Com falhas"))  # It may be one carreta too many.
        settle(tab)
        tab.locator(".st-key-keep_line").get_by_text("Manter").click()
        expect(main).not_to_contain_text("A última mudança")
        settle(tab)
        run_job(tab, "Planejar o restante")
        expect(main).to_contain_text(WHAT_KEEPING_COSTS)

        sidebar.get_by_test_id("stPopoverButton").click()
        tab.get_by_label("Nome do cenário", exact=True).fill("Setembro")
        tab.get_by_test_id("stPopoverBody").get_by_role("button", name="Salvar").click()
        expect(sidebar).to_contain_text("Setembro")
        settle(tab)
        before, url = stored_scenario(tab, server), tab.url

        server.restart()
        tab.goto(url)
        expect(main).to_contain_text(WHAT_KEEPING_COSTS)
        settle(tab)
        store = Store(server.home)
        (entry,) = store.list()
        for found in (stored_scenario(tab, server), store.open(entry.id).scenario):
            assert found.loads_current and found.load_plan == before.load_plan
            assert sheet_of(found)[line.name] == line._replace(vehicle_type="Carreta", cost=None, keep=True)
        assert "Traceback" not in server.log.read_text()
