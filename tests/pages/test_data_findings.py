"""The Data page with CT-e, towns, cautions and stated periods."""

from benchmarks.cte_documents import SAO_PAULO, cte, event
from hubnet_core.language import Translator
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.outputs.wording.assumptions import assumptions
from pages.components.data.findings import left_out_table
from tests.pages.support import shown_text, workspace_of
from tests.pages.test_data_page import DEMAND, PAGE, TERMINALS, scenario_of, upload

JAU = ("3525300", "JAU", "SP")
BRANCHES = "Código;Cidade;UF\nSAO;São Paulo;SP\nBAU;Bauru;SP"
TOWNS = "Cidade;UF;Filial\nJaú;SP;SAO"


def upload_month(app, month):
    documents = {f"{day}.xml": cte(day, SAO_PAULO, JAU, day=f"2025-{month}-{day}") for day in (10, 11, 12)}
    archive = zip_bytes(documents | {"event.xml": event(12)})
    assert not app.file_uploader[0].set_value([("cte.zip", archive, "application/zip")]).run().exception
    return app


def destinations(scenario, month):
    return [scenario.network.ids[at] for at in scenario.network.months[month].destination]


def reopened(app):
    workspace = workspace_of(app)
    return workspace.store.open(workspace.save("Saved").id).scenario


def test_cte_are_tallied_and_a_corrected_towns_table_moves_their_freight_and_next_months(open_page):
    app = upload_month(upload(open_page(PAGE), filiais=BRANCHES), "03")
    assert destinations(scenario_of(app), "2025-03") == ["BAU"] and scenario_of(app).days == 2
    assert "Read: 2 rows, 2.00 t · Left out: 1 row, 1.00 t" in str(
        [each.label for each in app.expander]
    ).replace("\\", "")
    report = workspace_of(app).kept["data.upload"].intake.report
    assert left_out_table(Translator("pt"), report).iloc[0, 2:4].tolist() == ["cancelado", "cte.zip/12.xml"]
    assert "freight of 1 town is assumed" in " ".join(map(str, assumptions(reopened(app))))
    upload(app, assumed_towns=TOWNS)
    assert destinations(scenario_of(app), "2025-03") == ["SAO"] and not scenario_of(app).file_notes.assumed
    assert destinations(scenario_of(upload_month(open_page(PAGE, reopened(app)), "04")), "2025-04") == ["SAO"]


def test_after_a_restart_the_assumption_stays_until_its_month_is_read_again(open_page):
    app = open_page(PAGE, reopened(upload_month(upload(open_page(PAGE), filiais=BRANCHES), "03")))
    assert "upload that month again" in shown_text(upload(app, cidades=TOWNS))
    assert scenario_of(upload_month(app, "04")).file_notes.assumed_towns == {"Jaú/SP": "BAU"}
    upload_month(app, "03").button(key="repeated.replace").click().run()
    assert destinations(scenario_of(app), "2025-03") == ["SAO"] and not scenario_of(app).file_notes.assumed


def test_with_all_rows_read_the_title_names_the_unused_columns_and_first_those_that_matter(open_page):
    demand = "Origem;Destino;Peso;Motorista;Placa;Nota;Série;Semana\nA;B;5000;Loja;ABC1D23;7;1;12"
    app = upload(open_page(PAGE), filiais=TERMINALS, demanda=demand)
    titles = str([each.label for each in app.expander]).replace("\\", "")
    assert 'All rows were read · Columns not used: "Semana", "Motorista", "Placa", "Nota", …' in titles


def test_the_planner_picks_between_towns(open_page):
    app = upload(open_page(PAGE), filiais="Código;Cidade;UF\nA;Bauru;SP\nB;Cascavel;", demanda=DEMAND)
    assert app.selectbox(key="town.B").options == ["Cascavel/CE", "Cascavel/PR"]
    assert scenario_of(app.selectbox(key="town.B").set_value(1).run()).network.terminal("B").state == "PR"


def test_any_question_of_the_reader_is_asked(open_page):
    demand = "Origem;Destino;Peso;Situação\nA;B;5000;Autorizado\nA;B;700;Cancelado"
    app = upload(open_page(PAGE), filiais=TERMINALS, demanda=demand)
    assert scenario_of(app.radio(key="cancelled").set_value("count").run()).demand.weight_kg.tolist() == [
        5700
    ]


def test_a_heading_sets_the_days_and_monthly_costs_follow_them(open_page):
    terminals = "Código;Cidade;UF;Custo fixo mensal\nA;Bauru;SP;44000\nB;Contagem;MG;"
    app = upload(
        open_page(PAGE), filiais=terminals, demanda="Origem;Destino;Peso mensal;Mês\nA;B;110000;jan/25"
    )
    assert (scenario_of(app).days, scenario_of(app).network.terminal("A").fixed_cost) == (22, 2000)
    assert (
        scenario_of(app.number_input(key="days").set_value(20).run()).network.terminal("A").fixed_cost == 2200
    )
    scenario = scenario_of(upload(app, demanda="Origem;Destino;Peso diário;Mês\nA;B;5000;fev/25"))
    assert (scenario.days_of("2025-01"), scenario.days_of("2025-02")) == (20, 1)
    assert scenario.network.terminal("A").fixed_cost == 2200
