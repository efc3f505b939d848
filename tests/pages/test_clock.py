"""The clock and the price of promises, on the pages."""

from dataclasses import replace

import pytest

from hubnet_core.loading.plan import LoadSettings
from hubnet_core.studies.changes import SetRules
from hubnet_core.studies.running import stages
from hubnet_core.timetable import HOUR, ScheduledLine
from pages.components.load_plan.savings import promises
from pages.components.shell import presets
from tests.nights import CLOCK, FEEDER, LONG, ONWARD, SHEET, running, unplanned, with_a_thin_line
from tests.outputs.support import AWKWARD_NAMES
from tests.pages import test_what_if_page as what_if
from tests.pages.support import as_read, open_section, run_job, shown_text, workspace_of
from tests.pages.test_load_plan_page import PAGE
from tests.pages.test_operating import rules_of


def keys(widgets):
    return {widget.key for widget in widgets}


def test_a_carriers_rules_use_the_clock_and_as_many_stops_as_todays_lines():
    lines = (FEEDER, ScheduledLine("", ("A", "B", "C", "D"), "truck"))
    before = unplanned(LoadSettings("tabu", variation=0.3), lines=lines)
    carrier = presets.applied("carrier", before)
    assert carrier.settings.loads == replace(CLOCK, extra_days=1, stops=2)
    assert presets.in_force(before) is None and presets.in_force(carrier) == "carrier"
    assert presets.for_new(before).settings.loads == replace(carrier.settings.loads, returns="counted")
    assert presets.for_new(unplanned()).settings.loads.returns == "apart"
    thesis = presets.applied("thesis", unplanned(replace(CLOCK, late_cost=9.0))).settings.loads
    assert (thesis.clock, thesis.late_cost) == (False, None)


def test_the_panel_has_the_clocks_settings_or_the_km_per_day(open_page):
    app = open_page(PAGE, unplanned())
    assert "km_per_day" not in keys(app.text_input)
    app.text_input(key="ready").set_value("21h30").run()
    app.text_input(key="sort_hours").set_value("1,5").run()
    assert rules_of(app) == replace(CLOCK, ready=21 * HOUR + 30, sort_hours=1.5)
    assert "Write the time as 22:30." in shown_text(app.text_input(key="arrive_by").set_value("soon").run())
    assert "at least 1 km/h" in shown_text(app.text_input(key="speed").set_value("0").run())
    app.toggle(key="load_clock").set_value(False).run()
    assert keys(app.text_input) & {"km_per_day", "ready"} == {"km_per_day"}


def test_lateness_is_one_choice(open_page):
    assert len(open_page(PAGE, unplanned()).selectbox(key="load_lateness").options) == 2
    app = open_page(PAGE, unplanned(lines=SHEET)).selectbox(key="load_lateness").set_value("as_today").run()
    assert rules_of(app) == replace(CLOCK, as_today=True)
    app.selectbox(key="load_lateness").set_value("priced").run().text_input(key="late_cost").set_value(
        "75"
    ).run()
    assert rules_of(app) == replace(CLOCK, late_cost=75)
    assert rules_of(app.selectbox(key="load_lateness").set_value("kept").run()) == CLOCK


@pytest.mark.parametrize(("key", "value"), [("load_variation", "stated"), ("load_method", "tabu")])
def test_what_the_clock_excludes_turns_it_off_and_says_so(open_page, key, value):
    app = open_page(PAGE, unplanned()).selectbox(key=key).set_value(value).run()
    assert not rules_of(app).clock and "Departure times were turned off" in shown_text(app)
    app.toggle(key="load_clock").set_value(True).run()
    assert rules_of(app) == CLOCK and "with that choice" in shown_text(app)


def test_real_days_lead_from_a_price_on_lateness_to_a_plan_for_varying_days(open_page):
    app = open_section(open_page(PAGE, stages.plan_loads(unplanned(LoadSettings(late_cost=5.0)))), "days")
    assert "That turns off the rules that" in shown_text(app)
    assert workspace_of(run_job(app, "plan_for_varying_days")).scenario.load_plan.expected_cost


def test_a_plan_opens_on_its_timetable_and_connections_and_has_each_terminals_night(open_page):
    app = open_page(PAGE, running())
    timetable, connections = (table.value for table in app.dataframe)
    assert list(timetable["Leaves at"]) == ["20:00", "00:10", "21:00"]
    assert list(timetable["Remarks"]) == ["", "", "1 rest"] and "the driver's 11 h" in shown_text(app)
    assert connections.iloc[0].tolist() == [
        "Bauru (B)",
        "N1 from Assis",
        "22:00",
        "N2 to Cotia",
        "00:10",
        10,
        5000,
        5000,
    ]
    open_section(app, "night")
    assert app.selectbox(key="night_terminal").value == "B" and app.get("vega_lite_chart")
    app.text_input(key="speed").set_value("70").run()
    assert "A terminal's night" not in app.radio(key="plan_view").options and not app.exception


def test_the_map_has_a_loads_journey_and_a_terminals_times(open_page):
    app = open_section(open_page(PAGE, running(names=AWKWARD_NAMES)), "map")
    app.selectbox(key="map_terminal").set_value("B").run()
    assert "N1 · arrives 22:00" in shown_text(app) and "N3 · leaves 21:00 · 1 rest" in shown_text(app)
    app.selectbox(key="map_load").set_value(("A", "C", 1)).run()
    assert "N2 · 00:10 (+1) → 03:10 (+1)" in " ".join(shown_text(app).split()) and app.get("vega_lite_chart")


@pytest.mark.parametrize("rules", [CLOCK, LoadSettings()])
def test_a_nearly_empty_vehicle_is_never_sent_without_its_promises_price(open_page, rules):
    app = open_page(PAGE, with_a_thin_line(rules))
    assert "runs with 7 kg. Easing Cotia → Assis (D+1 to D+2) saves 300 a day." in shown_text(app)
    (row,) = app.button(key="see_promises").click().run().table[0].value.map(as_read).to_numpy().tolist()
    assert (row[0], row[-1]) == ("300", "One truck fewer on N4.")
    assert "more_promises" not in keys(app.button)
    assert "see_promises" not in keys(open_page(PAGE, running(rules=rules)).button)


def test_what_promises_cost_draws_after_a_few_trials_and_makes_more_when_asked(open_page, monkeypatch):
    monkeypatch.setattr(promises, "QUICK", 0)
    app = open_page(PAGE, with_a_thin_line()).button(key="see_promises").click().run()
    assert as_read(app.table[0].value.iloc[0, 0]) == "?" and "Only the first few" in shown_text(app)
    app.button(key="more_promises").click().run()
    assert as_read(app.table[0].value.iloc[0, 0]) == "300" and "more_promises" not in keys(app.button)
    assert "More lines were tried" in shown_text(app)


def test_what_changed_lists_the_new_times(open_page):
    scenario = replace(running([FEEDER, ONWARD._replace(departs=HOUR), LONG]), earlier=running().as_earlier())
    app = open_section(open_page(PAGE, scenario), "changes")
    assert "departure time changes on 1 line." in shown_text(app)
    assert [["Bauru → Cotia", "00:10", "01:00"]] in [each.value.to_numpy().tolist() for each in app.dataframe]


def test_what_ifs_change_times_and_lateness_and_make_way_for_varying_days(open_page):
    app = open_page(what_if.PAGE, stages.plan_loads(unplanned()))
    what_if.add(app, "times", ready="22:30")
    what_if.add(app, "lateness", late_cost="50")
    assert what_if.listed(app) == (SetRules(ready=22 * HOUR + 30), SetRules(late_cost=50))
    assert "departure time changes on" in shown_text(what_if.run(app))
    what_if.add(app, "variation")
    assert what_if.listed(app)[-1] == SetRules(variation=0.4, clock=False, late_cost=None)
    what_if.add(app, "times")
    assert what_if.listed(app)[-1] == SetRules(variation=0.0, clock=True)


def test_lines_that_come_later_bring_their_stops_unless_the_planner_has_set_the_rules():
    lines = (ScheduledLine("", ("A", "B", "C"), "truck"),)
    for before, stops in ((presets.for_new(unplanned()), 1), (unplanned(replace(CLOCK, max_transfers=1)), 0)):
        after = replace(before, network=replace(before.network, lines=lines))
        assert presets.once_lines_come(before, after).settings.loads.stops == stops
