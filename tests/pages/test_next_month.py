"""From a new month's file to its plan, on the pages."""

import pytest

from hubnet_core.store import Store
from tests.pages.support import finish_job, open_section, shown_text, workspace_of
from tests.pages.test_data_page import PAGE, scenario_of, upload
from tests.updates.support import NOV, OCT, TERMINALS, daily_kg, october, shipments, update

NOVEMBER = shipments(NOV, (3, 4, 5), kg=5000)


def test_dated_shipments_default_to_their_dates_and_any_page_warns_if_taken_as_one_day(open_page):
    app = upload(open_page(PAGE), filiais=TERMINALS, embarques=shipments(OCT, (1, 2, 5, 6)))
    assert "Freight a day: 6.0 t" in shown_text(app) and not app.warning
    assert "Freight a day: 4.8 t" in shown_text(app.number_input(key="days").set_value(5).run())
    app.radio(key="period").set_value("day").run()
    for page in ("pages/2_Hubs.py", "pages/3_Load_plan.py", "pages/5_Months.py", PAGE):
        assert "a month has shipments on 4 dates" in shown_text(app.switch_page(page).run())
    assert scenario_of(app.radio(key="period").set_value("dates").run()).days == 4


def test_one_click_replans_the_new_month_and_sets_it_beside_the_last(open_page):
    app = upload(open_page(PAGE, october()), embarques=NOVEMBER)
    assert "November 2026: added, with 10.0 t a day over 3 dispatch days." in shown_text(app)
    assert app.button(key="replan_next").label == "Replan from October"
    app.button(key="replan_next").click().run()
    scenario = scenario_of(finish_job(app.switch_page("pages/5_Months.py")))
    assert scenario.month == NOV and scenario.loads_current
    table = app.dataframe[0].value.set_index(" ")
    assert list(table.loc["Freight (t/day)"]) == ["6.0", "10.0", "+4.0 (+66.7%)"]
    assert list(table.loc["Cost per tonne (R$)"])[:2] == [
        f"{october().total_cost / 6:,.2f}",
        f"{scenario.total_cost / 10:,.2f}",
    ]

    restarted = Store().restore(workspace_of(app).address).scenario
    assert open_page("pages/5_Months.py", restarted).dataframe[0].value.equals(app.dataframe[0].value)
    changes = open_section(open_page("pages/3_Load_plan.py", restarted), "changes")
    assert changes.dataframe[0].value.equals(table.reset_index())


@pytest.mark.parametrize("page", ["dashboard.py", PAGE, "pages/3_Load_plan.py"])
def test_the_offer_waits_wherever_the_planner_comes_back(open_page, page):
    app = open_page(page, update(october(), embarques=NOVEMBER).scenario, "pt")
    assert app.button(key="replan_next").label == "Replanejar a partir de outubro"
    assert [button.key for button in app.main.button if button.proto.type == "primary"] == ["replan_next"]


def test_a_repeated_month_waits_for_the_planner_and_can_be_undone(open_page):
    app = upload(open_page(PAGE, october()), embarques=shipments(OCT, (6, 7), kg=1000))
    assert scenario_of(app) == october() and "already has demand for October 2026" in shown_text(app)
    assert daily_kg(scenario_of(app.button(key="repeated.add").click().run()), OCT) == 5600
    assert scenario_of(app.button(key="undo_upload").click().run()) == october()


def test_another_answer_never_adds_the_same_freight_twice(open_page):
    app = upload(open_page(PAGE, october()), embarques=shipments(OCT, (5, 6), kg="2"))
    app.button(key="repeated.add").click().run().radio(key="tonnes").set_value(True).run()
    assert daily_kg(scenario_of(app), OCT) == 8000
    app.number_input(key="days").set_value(8).run().radio(key="tonnes").set_value(False).run()
    assert daily_kg(scenario_of(app), OCT) == 4000 and app.button(key="repeated.add")


def test_demand_with_no_month_is_named(open_page):
    app = upload(open_page(PAGE, october()), demanda="Origem;Destino;Peso\nSAO;CWB;8000")
    assert app.selectbox(key="name_new").options[0] == "Nov 2026"
    assert scenario_of(app.selectbox(key="name_new").set_value(NOV).run()).month == NOV


def test_a_new_terminal_is_added_on_the_spot(open_page):
    app = upload(open_page(PAGE, october()), embarques=shipments(NOV, (3, 4), pairs=("MII;SP1",)))
    app.text_input(key="new.MII.town").set_value("Marilha")
    assert 'The town "Marilha" was not found' in shown_text(app.button(key="add_terminals").click().run())
    app.text_input(key="new.MII.town").set_value("Marília")
    app.selectbox(key="new.SP1.same_as").set_value("SAO")
    assert "Terminals added: Marília." in shown_text(app.button(key="add_terminals").click().run())
    app.button(key="replan_next").click().run()
    assert scenario_of(finish_job(app)).load_plan.paths == {("MII", "SAO", 1): ("MII", "SAO")}


def test_the_planners_own_files_never_join_a_sample(open_page):
    app = open_page(PAGE).button(key="sample.worked_example").click().run()
    upload(app, filiais=TERMINALS, embarques=NOVEMBER)
    assert scenario_of(app).network.ids == ("SAO", "BAU", "CWB") and "as a new scenario" in shown_text(app)
