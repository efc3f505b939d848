"""The What-if page: each kind of change, the comparison, saving, and the sweep."""

from dataclasses import replace

from hubnet_core.network import RODOTREM, VehicleType
from hubnet_core.search import Budget, Search
from hubnet_core.store import Store
from hubnet_core.studies import changes as c
from hubnet_core.studies.running.runs import carried_over
from hubnet_core.studies.what_if import run_what_if
from pages.components.shell.text import plain
from tests.pages.support import finish_job, shown_text, workspace_of
from tests.studies.support import planned

PAGE = "pages/4_What_if.py"


def baseline():
    return planned(forbidden_lanes=(("E", "F"),)).with_settings(budget=Budget(iterations=100))


def add(app, kind, **fields):
    app.selectbox(key="change.kind").set_value(kind).run()
    for name, value in fields.items():
        widgets = [*app.selectbox, *app.multiselect, *app.number_input, *app.text_input]
        next(w for w in widgets if w.key.split(".")[:2] == ["change", name]).set_value(value).run()
    app.button(key="add_change").click().run()
    assert not app.exception
    return app


def listed(app):
    return workspace_of(app).kept["what_if.changes"]


def run(app):
    return finish_job(app.button(key="run_what_if").click().run())


def figures(app):
    return {row[0]: tuple(row[1:]) for row in app.dataframe[0].value.to_numpy().tolist()}


def test_opened_too_early_it_says_what_is_missing(open_page):
    assert "needs terminals and demand" in shown_text(open_page(PAGE))
    assert "there is none yet" in shown_text(open_page(PAGE, replace(baseline(), load_plan=None)))


def test_no_change_reports_no_difference(open_page):
    app = run(open_page(PAGE, baseline()))
    assert "No difference in cost" in shown_text(app) and "vehicles change on 0 lines" in shown_text(app)
    assert {difference for _, _, difference in figures(app).values()} == {"="}


def test_every_form_adds_the_change_that_it_shows(open_page):
    app = open_page(PAGE, baseline(), "pt")
    add(app, "demand", percent=-20, places=[("state", "SP"), ("terminal", "A")], direction="to")
    add(app, "add_terminal", town="Uberaba", state="mg", like="A", share=50)
    add(app, "open_hub", open="Uberaba")
    add(app, "close_hub", close="B")
    add(app, "edit_vehicle", kg="25.000", cost="1,55")
    add(app, "add_vehicle")
    add(app, "remove_vehicle", vehicle="truck")
    add(app, "allow_lane", lane=("E", "F"))
    add(app, "forbid_lane", **{"from": "A", "to": "C"})
    add(app, "transfers", transfer_at="any", max_transfers=-1, handling="2,5")
    uberaba = listed(app)[1].terminal
    assert (uberaba.id, uberaba.state, round(uberaba.lat), round(uberaba.lon)) == ("Uberaba", "MG", -20, -48)
    assert listed(app) == (
        c.ScaleDemand(0.8, ("A",), ("SP",), "to"),
        c.AddTerminal(uberaba, "A", 0.5, takes_over=True),
        c.OpenHub("Uberaba"),
        c.CloseHub("B"),
        c.SetVehicle(VehicleType("carreta", 25_000, 1.55)),
        c.SetVehicle(RODOTREM),
        c.RemoveVehicle("truck"),
        c.AllowLane("E", "F"),
        c.ForbidLane("A", "C"),
        c.ForbidLane("C", "A"),
        c.SetTransfers("any", None, 2.5),
    )
    assert figures(run(app))["Viagens: truck"][1] == "0"
    assert workspace_of(app).scenario == baseline()


def test_the_rules_on_days_and_sorting_can_be_tried_and_their_effect_on_days_is_shown(open_page):
    app = open_page(PAGE, baseline())
    add(app, "delivery", extra_days=0, max_detour=1.5)
    add(app, "sorting")
    add(app, "variation", variation="stated", variation_percent=25)
    assert listed(app) == (
        c.SetRules(extra_days=0, max_detour=1.5),
        c.SetRules(one_next_stop=True),
        c.SetRules(variation=0.25),
    )
    assert "cannot be combined" in shown_text(add(app, "returns")) and len(listed(app)) == 3
    assert {"Mean days to deliver", "Expected total (units/day)"} <= figures(run(app)).keys()
    assert "over varying days in both" in shown_text(app)


def test_a_change_that_cannot_be_made_is_explained(open_page):
    app = add(open_page(PAGE, baseline()), "add_terminal", town="Uberaaba", like="A")
    assert "Uberaba" in app.error[0].value and listed(app) == ()
    add(add(app, "add_terminal", town="Depot 9", km="40"), "open_hub", open="Depot 9")
    app.button(key="remove_change.0").click().run()
    assert "There is no terminal Depot 9" in shown_text(app) and app.button(key="run_what_if").disabled


def test_a_result_is_kept_for_its_baseline_and_marked_when_the_list_changes(open_page):
    before = figures(run(add(open_page(PAGE, baseline()), "close_hub", close="A")))
    assert before["Hubs"] == ("3", "2", "−1")
    restarted = open_page(PAGE, baseline())
    assert figures(restarted) == before and listed(restarted) == (c.CloseHub("A"),)
    assert "Your list has changed" in shown_text(add(restarted, "demand"))
    assert not open_page(PAGE, planned(seed=1)).dataframe


def test_a_saved_what_if_can_be_compared_later(open_page):
    app = run(add(open_page(PAGE, baseline()), "close_hub", close="A"))
    before = figures(app)
    app.button(key="save_what_if_now").click().run()
    (entry,) = Store().list()
    assert (entry.name, entry.baseline) == ("Base · Close the hub at A", "Base")
    app.segmented_control(key="what_if_section").set_value("saved").run()
    assert figures(app) == before and "A what-if on Base, with: Close the hub at A." in shown_text(app)


def test_a_name_that_looks_like_markdown_stays_text(open_page):
    name = "**a** [b](c) $d$"
    app = open_page(PAGE, replace(baseline(), name=name))
    add(app, "add_terminal", town=name, like="A", km="40")
    assert plain(name) in app.button(key="remove_change.0").label
    assert plain(name) in app.main.caption[0].value


def test_a_damaged_store_costs_only_the_saving(open_page):
    Store().path.write_bytes(b"not a database" * 100)
    app = run(add(open_page(PAGE, baseline()), "close_hub", close="A"))
    assert figures(app)["Hubs"] == ("3", "2", "−1")
    app.button(key="save_what_if_now").click().run()
    assert "damaged" in app.error[0].value and not app.exception


def test_the_sweep_takes_one_click(open_page):
    app = open_page(PAGE, baseline())
    app.segmented_control(key="what_if_section").set_value("sweep").run()
    finish_job(app.button(key="run_sweep").click().run())
    assert "In how many of the 13 cases" in shown_text(app) and len(app.get("vega_lite_chart")) == 4


def test_a_cheaper_baseline_is_offered_and_the_result_stays(open_page):
    direct = carried_over(baseline(), {key: key[:2] for key in baseline().load_plan.paths})
    app = open_page(PAGE, baseline().with_load_plan(direct))
    finish_job(app.button(key="add_change").click().run().button(key="run_what_if").click().run())
    assert "A baseline plan was found" in shown_text(app)
    text = shown_text(app.button(key="use_cheaper").click().run())
    assert (
        workspace_of(app).scenario.load_plan.cost < direct.cost and workspace_of(app).scenario.loads_current
    )
    assert "A baseline plan was found" not in text and figures(app)


def test_up_to_four_saved_scenarios_stand_in_one_table(open_page):
    names = ["Baseline", "Two", "Three", "Four"]
    saved = [replace(planned(seed), name=name) for seed, name in enumerate(names)]
    ids = [Store().save(scenario).id for scenario in saved]
    app = open_page(PAGE, baseline()).segmented_control(key="what_if_section").set_value("saved").run()
    table = app.multiselect(key="compare_with").set_value(ids).run().dataframe[0].value
    assert [title.strip() for title in table.columns[1:]] == ["Baseline", *names]
    assert list(table.iloc[0, 2:]) == [f"{scenario.total_cost:,.0f}" for scenario in saved]
    assert app.multiselect(key="compare_with").max_selections == 4


def test_a_search_that_was_too_short_offers_a_longer_one(open_page, monkeypatch):
    budgets = []

    def too_short(scenario, changes, search):
        budgets.append(search.remaining)
        result = run_what_if(scenario, changes, Search(Budget(iterations=10)))
        return replace(result, run=replace(result.run, margin=None if len(budgets) == 1 else 1.0))

    monkeypatch.setattr("pages.components.what_if.changes.run_what_if", too_short)
    app = run(add(open_page(PAGE, baseline().with_settings(budget=Budget(5))), "demand", percent=40))
    assert "seem to cost" in shown_text(app) and "give or take" not in shown_text(app)
    app = finish_job(app.button(key="longer.what_if_seconds").click().run())
    assert budgets[1] > 2.5 * budgets[0] and "give or take" in shown_text(app)
    assert "longer.what_if_seconds" not in [button.key for button in app.button]
