import pandas as pd
import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.inputs import Place
from hubnet_core.inputs.samples import load_sample, sample_folder
from hubnet_core.network import RODOTREM
from hubnet_core.scenario import Scenario
from pages.components.data.towns import places_from
from tests.pages.support import shown_text, workspace_of

PAGE = "pages/1_Data.py"
TERMINALS = "Código;Cidade;UF\nA;Bauru;SP\nB;Contagem;MG"
DEMAND = "Origem;Destino;Peso\nA;B;5000\nA;A;300"


def upload(app, **files):
    contents = {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
    app.file_uploader[0].set_value(
        [(f"{name}.csv", data, "text/csv") for name, data in contents.items()]
    ).run()
    assert not app.exception
    return app


def scenario_of(app):
    return workspace_of(app).scenario


@pytest.fixture
def example():
    return Scenario(load_sample("worked_example"))


def test_an_upload_opens_and_shows_what_was_understood(open_page):
    app = upload(
        open_page(PAGE),
        **{path.stem: path.read_bytes() for path in sample_folder("worked_example").iterdir()},
    )
    assert scenario_of(app).network == load_sample("worked_example")
    for figure in (
        "Terminals: 16",
        "Loads a day: 14",
        "Freight a day: 156.0 t",
        "Estimated distances: 156 of 240",
    ):
        assert figure in shown_text(app)


def test_a_sample_opens_in_one_click(open_page):
    app = open_page(PAGE).button(key="sample.demo").click().run()
    assert scenario_of(app).made_up and "Months: 12" in shown_text(app)


def test_a_failed_upload_lists_its_problems_and_leaves_the_scenario(open_page, example):
    app = upload(open_page(PAGE, example, "pt"), filiais=TERMINALS, demanda="Origem;Destino;Peso\n**Z**;B;-1")
    assert scenario_of(app) is example
    assert 'demanda.csv, linha 2, coluna Origem**: Não existe a filial "**Z**"' in shown_text(app)
    assert '"-1" é negativo' in shown_text(app)


def test_files_may_come_one_at_a_time_and_a_new_one_takes_over_its_table(open_page):
    app = upload(open_page(PAGE), filiais=TERMINALS)
    assert scenario_of(app) is None
    assert "Local freight: 0.3 t" in shown_text(upload(app, demanda=DEMAND))
    app.radio(key="period").set_value("month").run()
    upload(app, fevereiro="Origem;Destino;Peso\nB;A;44000").button(key="repeated.replace").click().run()
    assert scenario_of(app).demand.weight_kg.tolist() == [2000]


def test_other_tables_stay_until_the_planner_starts_afresh(open_page):
    app = upload(open_page(PAGE), filiais=TERMINALS, demanda=DEMAND, distancias="Origem;Destino;km\nA;B;765")
    assert scenario_of(upload(app, filiais=TERMINALS, demanda=DEMAND)).network.km[0, 1] == 765
    assert scenario_of(app.button(key="new_scenario").click().run()) is None
    assert scenario_of(upload(app, filiais=TERMINALS, demanda=DEMAND)).network.km[0, 1] != 765
    assert len(workspace_of(app).store.working_copies()) == 2


def test_the_decimal_mark_and_date_order_are_asked_again_only_for_a_file_of_another_form(open_page):
    demand = "Origem;Destino;Peso;Data\nA;B;1.500;01/02/2009"
    app = upload(open_page(PAGE), filiais=TERMINALS, demanda=demand)
    app.radio(key="decimal").set_value("comma").run()
    assert scenario_of(app) is None
    app.radio(key="date_order").set_value("day-first").run()
    assert (scenario_of(app).settings.month, scenario_of(app).demand.weight_kg.tolist()) == (
        "2009-02",
        [1500],
    )
    assert upload(app, demanda=demand.replace("/02/", "/03/")).radio(key="decimal").value == "comma"
    assert list(scenario_of(app).network.months) == ["2009-02", "2009-03"]
    assert upload(app, demanda=demand.replace("Peso", "kg")).radio(key="decimal").value is None


def test_the_planner_says_which_table_a_file_is_and_which_column_is_which(open_page):
    app = upload(open_page(PAGE), filiais=TERMINALS, export="Saída;Destino;Peso\nA;B;5000")
    app.selectbox(key="table.1").set_value("demand").run()
    app.selectbox(key="column.demand.origin").set_value(0).run()
    assert scenario_of(app).demand.weight_kg.tolist() == [5000]


def test_weights_that_look_like_tonnes_can_be_read_as_tonnes(open_page):
    app = upload(open_page(PAGE), filiais=TERMINALS, demanda="Origem;Destino;Peso\nA;B;8,5")
    app.radio(key="tonnes").set_value(True).run()
    assert scenario_of(app).demand.weight_kg.tolist() == [8500]


def test_unplaced_towns_come_in_a_table_whose_edits_become_places(open_page):
    app = upload(open_page(PAGE), filiais=TERMINALS + "\nC;Campos;RJ", demanda=DEMAND)
    table = app.dataframe[0].value
    assert places_from(table) == {"C": Place("Campos", "RJ")}
    assert places_from(table.assign(city=pd.NA, lat="-21,750", lon="-41.3")) == {
        "C": Place("", "RJ", -21.75, -41.3)
    }
    with pytest.raises(HubnetError, match="C needs a latitude"):
        places_from(table.assign(lat="-21"))


def test_the_days_question_warns_both_ways(open_page, example):
    monthly = upload(open_page(PAGE), filiais=TERMINALS, demanda="Origem;Destino;Peso\nA;B;110000")
    assert "look like monthly totals" in shown_text(monthly)
    monthly.radio(key="period").set_value("month").run().number_input(key="days").set_value(20).run()
    assert scenario_of(monthly).demand.weight_kg.tolist() == [5500] and not monthly.warning
    assert "look like one day's" in shown_text(
        open_page(PAGE, example).radio(key="period").set_value("month").run()
    )


def open_section(app, section):
    workspace_of(app).kept["choice.data_section"] = section
    assert not app.run().exception
    return app


def test_the_fleet_is_edited_and_a_bad_edit_is_refused(open_page, example):
    app = open_section(open_page(PAGE, example), "fleet")
    app.button(key="add_rodotrem").click().run()
    app.button(key="fleet.0.remove").click().run()
    app.text_input(key="fleet.0.capacity_m3").set_value("90").run()
    app.text_input(key="fleet.0.capacity_kg").set_value("0").run()
    assert "must be above zero" in shown_text(app)
    carreta, rodotrem = scenario_of(app).network.fleet.types
    assert (carreta.name, carreta.capacity_kg, carreta.capacity_m3, rodotrem) == (
        "carreta",
        24_000,
        90,
        RODOTREM,
    )


@pytest.mark.parametrize(("section", "rows"), [("months", 12), ("terminals", 53)])
def test_the_tables_list_every_month_and_terminal(open_page, section, rows):
    app = open_section(open_page(PAGE, Scenario(load_sample("carrier")), "pt"), section)
    assert len(app.dataframe[0].value) == rows


def test_promises_and_a_routing_are_uploaded_alone_shown_and_removed(open_page):
    dated = "Data;Origem;Destino;Peso\n2026-10-01;A;B;5000\n2026-10-02;A;B;4000"
    app = upload(open_page(PAGE), filiais=TERMINALS, demanda=dated)
    upload(app, prazos="Origem;Destino;Prazo\nA;B;D+1\nB;A;D+3", roteamento="Filial;Destino;Via\nA;B;B")
    assert "Promises: 2 · With today's routing · Real days: 2" in [each.label for each in app.expander]
    assert "Promises run from D+1 to D+3." in shown_text(app)
    network = scenario_of(app.button(key="remove_promises").click().run()).network
    assert network.routing and not network.promises
    network = scenario_of(app.button(key="remove_routing").click().run()).network
    assert network.dated and not network.routing
