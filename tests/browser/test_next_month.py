"""A Brazilian planner's October, a restart, and November in five clicks."""

import csv

import pytest
from playwright.sync_api import expect

from hubnet_core.loading.plan import LoadSettings
from hubnet_core.outputs.figures.delivery import REASONS
from hubnet_core.outputs.names import Names
from hubnet_core.store import Store
from tests.browser.support import (
    button,
    choose,
    downloaded,
    go_to,
    run_job,
    settle,
    stored_scenario,
    wait_for_job,
)

COUNT_CLICKS = """() => {
    window.clicks = 0;
    document.addEventListener("pointerdown", () => window.clicks++, true);
}"""


def send(tab, *files):
    with tab.expect_file_chooser() as chooser:
        tab.get_by_test_id("stFileUploaderDropzone").get_by_test_id("stBaseButton-secondary").click()
    chooser.value.set_files(files)


def check_that_long_detours_are_listed(tab, scenario):
    assert scenario.settings.loads == LoadSettings(extra_days=1, one_next_stop=True, clock=True)
    network, name = scenario.network, Names(scenario.network)
    long = [
        (name(route.origin), name(route.destination), str(route.part))
        for route in scenario.load_plan.routes
        if route.km > 1.5 * network.km[network.index(route.origin), network.index(route.destination)]
    ]
    flag = tab.locator(".st-key-see_exceptions button:visible")
    expect(flag).to_contain_text(f"{len(long)} desvios longos.")
    flag.click()
    expect(tab.get_by_test_id("stDataFrame")).to_have_count(1)
    settle(tab)
    # The grid draws only the rows in sight, and its download has them all.
    text = downloaded(tab, "Baixar esta tabela").read_text(encoding="utf-8-sig")
    rows = list(csv.DictReader(text.splitlines(), delimiter=";"))
    assert sorted((row["Origem"], row["Destino"], row["Parte"]) for row in rows) == sorted(long)
    assert {row["Motivo"] for row in rows} <= {reason.render("pt") for reason in REASONS.values()}


def plan_october(tab, server, folder):
    send(tab, *sorted(folder.iterdir()))
    expect(tab.get_by_test_id("stMain")).to_contain_text("323,1 t")
    settle(tab)
    go_to(tab, "Plano de cargas")
    choose(tab, "Planejar com", "Hubs atuais")
    button(tab, "Avançado").click()
    choose(tab, "Tempo de busca", "2 s")
    button(tab, "Avançado").click()
    run_job(tab, "Planejar as cargas")
    check_that_long_detours_are_listed(tab, stored_scenario(tab, server))

    button(tab, "Como operamos").click()
    choose(tab, "Transbordos por carga", "No máximo 1")
    tab.get_by_label("Custo de manuseio (R$/t)", exact=True).fill("12,5")
    tab.keyboard.press("Enter")
    expect(tab.get_by_test_id("stMain")).to_contain_text("manuseio a R$ 12,50")
    tab.keyboard.press("Escape")
    run_job(tab, "Planejar as cargas")
    tab.get_by_test_id("stSidebar").get_by_test_id("stPopoverButton").click()
    tab.get_by_role("textbox", name="Nome do cenário").fill("Malha regional")
    tab.keyboard.press("Enter")
    expect(tab.get_by_test_id("stToast").filter(has_text="Malha regional")).to_be_visible()


def daily_kg(shipments):
    rows = [line.split(";") for line in shipments.read_text(encoding="utf-8-sig").splitlines()[1:]]
    return sum(float(row[4].replace(",", ".")) for row in rows) / len({row[1] for row in rows})


def test_november_takes_at_most_five_clicks_from_the_upload_to_the_change_sheets(server, new_tab, shared):
    regional, tab = shared / "data" / "regional", new_tab(locale="pt-BR")
    tab.goto(f"{server.url}/Data")
    settle(tab)
    plan_october(tab, server, regional / "october")
    october = stored_scenario(tab, server)
    assert (october.settings.loads.max_transfers, october.settings.loads.handling_cost) == (1, 12.5)

    server.restart()
    tab = new_tab(locale="pt-BR")
    tab.goto(server.url)
    saved = next(entry for entry in Store(server.home).list() if entry.name == "Malha regional")
    tab.locator(f".st-key-open-{saved.id} button").click()
    tab.get_by_role("link", name="Incluir o próximo mês").click()
    expect(tab).to_have_title("Dados · hubnet")
    settle(tab)

    shipments = regional / "november" / "embarques.csv"
    tab.evaluate(COUNT_CLICKS)
    send(tab, shipments)
    expect(tab.locator(".st-key-changed")).to_contain_text("347,2 t por dia em 21 dias de expedição")
    settle(tab)
    button(tab, "Replanejar a partir de outubro").click()
    expect(tab).to_have_title("Meses · hubnet")
    button(tab, "Folhas de mudanças").wait_for()
    wait_for_job(tab)
    sheets = downloaded(tab, "Folhas de mudanças").read_text(encoding="utf-8")
    assert tab.evaluate("window.clicks") + 2 <= 5  # picking the file and confirming it are two more

    november = stored_scenario(tab, server)
    assert november.month == "2026-11" and november.loads_current and november.name == "Malha regional"
    assert november.demand.weight_kg.sum() == pytest.approx(daily_kg(shipments))
    assert (november.network.fleet, november.rules) == (october.network.fleet, october.rules)
    assert [kind.cost_per_km for kind in november.network.fleet.types] == [3.9, 5.2, 7.4]
    assert november.demand_of("2026-10") == october.demand and november.plan_before.figures == october.figures
    assert Store(server.home).open(saved.id).scenario == october
    cells = tab.get_by_test_id("stDataFrame").first.locator("td")
    expect(cells.filter(has_text="347,2")).to_be_attached()
    assert {"323,1", "347,2", "Custo por tonelada (R$)"} <= set(cells.all_text_contents())
    assert "Em comparação com outubro de 2026" in sheets and "São Paulo" in sheets
