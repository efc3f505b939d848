"""No uploaded row is lost or doubled without a word, and every answer can be changed on the page."""

import random

import pytest

from hubnet_core.studies.running.stages import plan_loads
from pages.components.data import upload as uploads
from pages.components.shell import state
from pages.components.shell.workspace import Workspace
from tests.pages.support import shown_text, workspace_of
from tests.pages.test_data_page import PAGE, scenario_of, upload
from tests.updates.support import DEC, NOV, OCT, TERMINALS, daily_kg, october, shipments

NOVEMBER, DECEMBER = shipments(NOV, (3, 4, 5), kg=5000), shipments(DEC, (1, 2, 3), kg=4000)
MISTYPED = shipments(OCT, (1, 2), pairs=("SAO;BAU", "SAO;CWB", "SAO;BUA"))


def press(app, key):
    assert not app.button(key=key).click().run().exception
    return app


def test_two_files_of_one_name_are_both_read(open_page):
    app = open_page(PAGE, october())
    app.file_uploader[0].set_value(
        [("export.csv", text.encode(), "text/csv") for text in (NOVEMBER, DECEMBER)]
    )
    assert list(scenario_of(app.run()).network.months) == [OCT, NOV, DEC]


@pytest.mark.parametrize("waiting", [shipments(OCT, (7, 8)), MISTYPED], ids=["month", "terminal"])
def test_demand_that_waits_on_a_question_outlasts_the_next_upload(open_page, waiting):
    app = upload(upload(open_page(PAGE, october()), export=waiting), export=NOVEMBER)
    assert NOV in scenario_of(app).network.months and "Not read yet" in shown_text(app)
    assert "Not read yet" not in shown_text(press(app, "take_up.0"))
    assert {"repeated.add", "add_terminals"} & {button.key for button in app.button}


@pytest.mark.parametrize("order", [1, -1])
def test_a_file_does_not_take_the_place_of_a_waiting_namesake_that_holds_another_table(open_page, order):
    app = open_page(PAGE)
    for text in (TERMINALS, NOVEMBER)[::order]:
        upload(app, export=text)
    assert scenario_of(app).network.ids == ("SAO", "BAU", "CWB") and daily_kg(scenario_of(app), NOV) == 10_000


def test_a_corrected_file_just_takes_the_place_of_the_faulty_one(open_page):
    app = upload(open_page(PAGE), filiais=TERMINALS, export=MISTYPED)
    assert "Not read yet" not in shown_text(upload(app, export=MISTYPED.replace("BUA", "BAU")))


def test_the_question_about_a_repeated_month_gives_both_sizes(open_page):
    text = shown_text(upload(open_page(PAGE, october()), export=shipments(OCT, (7, 8), kg=100)))
    assert "October 2026: 24.0 t on 4 dates in the scenario, and 0.4 t on 2 dates in the new file." in text


def test_the_unit_is_always_offered_and_overrules_the_heading(open_page):
    assert upload(open_page(PAGE, october()), export=NOVEMBER).radio(key="tonnes").value is False
    tonnes = shipments(NOV, (3, 4, 5), kg=100, headings="Data;Origem;Destino;Peso (kg)")
    app = upload(open_page(PAGE, october()), export=tonnes)
    assert "November 2026 has 0.6 t, where a usual month has 24.0 t" in shown_text(app)
    assert daily_kg(scenario_of(app.radio(key="tonnes").set_value(True).run()), NOV) == 200_000
    assert daily_kg(scenario_of(app.radio(key="tonnes").set_value(False).run()), NOV) == 200


def test_a_mistyped_terminal_of_a_first_upload_can_be_the_same_as_another_and_that_can_change(open_page):
    app = upload(open_page(PAGE), filiais=TERMINALS, export=MISTYPED)
    app.selectbox(key="new.BUA.same_as").set_value("BAU")
    assert scenario_of(press(app, "add_terminals")).demand.weight_kg.tolist() == [6000, 3000]
    app.selectbox(key="answer.BUA").set_value("CWB").run()
    assert scenario_of(app).demand.weight_kg.tolist() == [3000, 6000]
    upload(app, export=MISTYPED.replace(OCT, NOV))
    app.selectbox(key="answer.BUA").select_index(0).run()
    assert "There is no terminal" in shown_text(app) and app.selectbox(key="new.BUA.same_as").value is None


@pytest.mark.parametrize("has_planned", [False, True])
def test_a_terminal_that_was_added_by_mistake_can_be_taken_back(open_page, has_planned):
    app = upload(open_page(PAGE), filiais=TERMINALS, export=MISTYPED)
    app.text_input(key="new.BUA.town").set_value("Bauru")
    assert "BUA" in scenario_of(press(app, "add_terminals")).network.ids
    if has_planned:
        workspace_of(app).edit(lambda now: plan_loads(now.with_settings(budget=october().settings.budget)))
    scenario = scenario_of(app.selectbox(key="answer.BUA").set_value("BAU").run())
    assert (scenario.network.ids, scenario.demand.weight_kg.tolist()) == (("SAO", "BAU", "CWB"), [6000, 3000])


def test_forgetting_files_takes_their_data_out_or_else_is_not_called_that(open_page):
    assert scenario_of(press(upload(open_page(PAGE, october()), export=NOVEMBER), "discard")) == october()
    assert scenario_of(press(upload(open_page(PAGE), filiais=TERMINALS, export=NOVEMBER), "discard")) is None
    app = upload(open_page(PAGE, october()), export=NOVEMBER).number_input(key="days").set_value(9).run()
    assert (
        app.button(key="discard").label == "Close this list" and scenario_of(press(app, "discard")).days == 9
    )


def test_a_month_can_be_deleted(open_page):
    app = (
        upload(open_page(PAGE, october()), export=NOVEMBER)
        .button_group(key="data_section")
        .set_value("months")
        .run()
    )
    app.selectbox(key="month_to_delete").set_value(NOV)
    scenario = scenario_of(press(app, "delete_month_now"))
    assert list(scenario.network.months) == [OCT] and scenario.loads_current


@pytest.mark.parametrize("seed", range(12))
def test_every_row_of_any_sequence_of_uploads_is_read_once_or_listed(monkeypatch, seed):
    """Each document weighs a power of two, so that a month's total tells which are in it."""
    workspace, draw = Workspace(), random.Random(seed)
    monkeypatch.setattr(state, "workspace", lambda: workspace)
    sent, listed, months = set(), set(), ("2026-09", OCT, NOV)

    def export(month):
        first = draw.randrange(12)
        numbers, end = range(first, first + draw.randint(3, 8)), draw.choice(["BAU", "BAU", "BUA"])
        sent.update((month, n) for n in numbers)
        rows = (
            f"{n + 1};{month}-{n // 2 + 1:02d};SAO;{end if n == 11 else 'BAU'};{2**n};"
            + ("cancelado" if n == 7 else "ok")
            for n in numbers
        )
        return "\n".join(["CT-e;Data;Origem;Destino;Peso (kg);Situação", *rows]).encode()

    def settle(answers):
        while True:
            if (files := uploads.current()).intake is None:
                uploads.read(files)
            elif not (files.is_pending and answers):
                break
            elif files.question:
                uploads.choose(repeated="add")
            else:
                assert files.intake.report.unknown_terminals == ["BUA"]
                uploads.answer(same_as={"BUA": "BAU"})
        listed.update(
            (row.cells[1][:7], int(row.cells[0]) - 1) for row in files.intake.report.left_out_rows()
        )

    for turn in range(6):
        files = {} if turn else {"filiais.csv": TERMINALS.encode()}
        for _ in range(draw.randint(1, 3)):
            files[uploads.free_name("export.csv", files)] = export(draw.choice(months))
        uploads.add(files)
        settle(answers=draw.random() < 0.5 or turn == 5)
    while uploads.set_aside():
        uploads.take_up(uploads.set_aside()[0])
        settle(answers=True)
    totals = {
        month: int(demand.weight_kg.sum()) for month, demand in workspace.scenario.network.months.items()
    }
    counted = {(month, n) for month, kg in totals.items() for n in range(32) if kg >> n & 1}
    assert counted == {each for each in sent if each[1] != 7} and sent - counted <= listed
