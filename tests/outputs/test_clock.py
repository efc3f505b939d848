"""A plan's times in tables, prints and words."""

from dataclasses import replace

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.export import scenario_files
from hubnet_core.outputs.figures import delivery, departures, promises, studies_tables, tables
from hubnet_core.outputs.figures.plan_changes import PlanChanges
from hubnet_core.outputs.for_people.branch_pages import branch_pages_html
from hubnet_core.outputs.for_people.change_sheets import change_sheets_html
from hubnet_core.outputs.for_people.sort_tables import sort_tables_html
from hubnet_core.outputs.names import Names
from hubnet_core.outputs.wording.assumptions import assumptions
from hubnet_core.outputs.wording.display import proof_text
from hubnet_core.outputs.wording.findings import findings
from hubnet_core.studies.lines.edits import keep_line
from hubnet_core.studies.monthly.replan import Replan
from hubnet_core.studies.nights import Nights
from hubnet_core.studies.outcome import lateness
from hubnet_core.studies.promise_costs import nearly_empty
from hubnet_core.studies.running import stages
from hubnet_core.timetable import HOUR, ScheduledLine
from tests.nights import CLOCK, FEEDER, LONG, ONWARD, SHEET, SLOW_SORT, running, unplanned, with_a_thin_line
from tests.outputs.support import AWKWARD_NAMES, text_of

T = Translator()
STOPPING = ScheduledLine("N1", ("A", "B", "C"), "carreta", departs=20 * HOUR)


def timetable(scenario):
    nights = Nights(scenario.load_plan, scenario.network, scenario.settings.loads)
    table = departures.timetable(nights, T, Names(scenario.network))
    return [[" ".join(str(cell).split()) for cell in row] for row in table.to_numpy().tolist()]


def after(earlier, sheet):
    return replace(running(sheet), earlier=earlier.as_earlier())


def test_the_timetable_has_each_line_in_the_order_of_the_night():
    assert timetable(running()) == [
        ["N1", "20:00", "A", "B", "22:00", "truck", "0.75", ""],
        ["N3", "21:00", "B", "D", "00:00 (+2)", "truck", "0.5833", "1 rest"],
        ["N2", "00:10", "B", "C", "03:10", "truck", "0.75", ""],
    ]


def test_stops_weekdays_and_a_chosen_time_are_in_the_timetable():
    other = LONG._replace(departs=None, weekdays=(0, 2, 4), vehicles=2)
    rows = {row[0]: row for row in timetable(running([STOPPING, other], replace(CLOCK, stops=1)))}
    assert rows["N1"][3:6] == ["Bauru 22:00", "C", "01:30 (+1)"]
    assert rows["N3"][6] == "2 × truck" and rows["N3"][-1] == "1 rest; time chosen by hubnet; Mon/Wed/Fri"


def test_a_hubs_page_reads_in_the_order_of_its_night():
    text = text_of(branch_pages_html(running(), T, "B"))
    rest = text
    for part in [
        "1 arrival and 2 departures. To transfer: 6,000 kg, with 2 h to sort.",
        "20:00| This terminal's own freight is ready",
        "21:00 Leaves | N3 to Duque 00:00 (+2) truck · V003 Whole trip: 1 rest.",
        "Load 7,000 kg Own freight 6,000 Transit, already sorted 1,000",
        "22:00 Arrives | N1 from Assis",
        "Unload 9,000 kg For delivery here 3,000 Goes on by 00:10 N2 Cotia ▲ 5,000",
        "Stays for the next night 21:00 N3 Duque 1,000",
        "After midnight",
        "00:10 Leaves | N2 to Cotia 03:10",
        "Own freight 4,000 Just in by 22:00 N1 Assis ▲ 5,000",
        "07:00| Cut-off",
        "▲ Sort this first",
    ]:
        assert part in rest, text
        rest = rest.partition(part)[2]


def test_a_stops_page_says_what_stays_aboard_and_what_is_past_the_cut_off():
    scenario = running([STOPPING._replace(departs=6 * HOUR), LONG], replace(CLOCK, stops=1))
    text = text_of(branch_pages_html(scenario, T, "B"))
    assert "Leaves again at 08:30. 5,000 kg stay aboard." in text
    assert "For here, to deliver tomorrow 3,000" in text


def test_each_terminal_has_a_page_on_which_names_stay_text():
    page = branch_pages_html(running(names=AWKWARD_NAMES), Translator("pt"))
    assert page.count('<main class="sheet night">') == 4 and "<img" not in page
    assert all(name in text_of(page) for name in AWKWARD_NAMES) and "Descarregar 9.000 kg" in page
    with pytest.raises(HubnetError, match="with departure times"):
        branch_pages_html(running(rules=LoadSettings()), T)


def test_the_docks_tables_have_times():
    scenario = running()
    assert "Cotia (C) | Cotia| 00:10 N2 · 1 × truck" in text_of(sort_tables_html(scenario, T, "B"))
    sheet = tables.loading_sheet(scenario.load_plan, "B")
    assert dict(zip(sheet["to"], sheet["departs"], strict=True)) == {"C": "00:10", "D": "21:00"}
    assert list(tables.trips(scenario.load_plan)["arrives_h"]) == pytest.approx([22, 3.1667, 48])
    assert tables.trips(scenario.load_plan, binding=True)["arrives"][1] == "03:10"


def test_a_line_that_only_leaves_at_another_time_is_on_both_its_terminals_sheets():
    scenario = after(running(), [FEEDER, ONWARD._replace(departs=HOUR), LONG])
    changes = PlanChanges.between(scenario.earlier, scenario.load_plan)
    assert not changes.lanes and len(changes.rerouted) == 2 and set(changes.by_terminal()) == {"B", "C"}
    hub, end = (text_of(change_sheets_html(scenario, T, terminal)) for terminal in "BC")
    assert "Bauru → Cotia| leaves 00:10| leaves 01:00|" in hub and "Freight to load" not in hub
    assert "Bauru → Cotia| arrives 03:10| arrives 04:00|" in end


def test_a_new_line_is_on_the_sheets_with_its_times():
    scenario = after(running([FEEDER, ONWARD]), SHEET)
    assert "no vehicle| 1 × truck: leaves 21:00|" in text_of(change_sheets_html(scenario, T, "B"))
    assert "no vehicle| 1 × truck: arrives 00:00|" in text_of(change_sheets_html(scenario, T, "D"))


def test_the_table_of_changes_has_the_times_that_change():
    scenario = after(running(), [FEEDER, ONWARD._replace(departs=HOUR), LONG])
    replan = Replan(scenario.load_plan, scenario.earlier, 0.0, ())
    table = studies_tables.changes(replan)
    assert table[["old_departs", "new_departs"]].to_numpy().tolist() == [
        ["20:00, 00:10", "20:00, 01:00"],
        ["00:10", "01:00"],
        ["00:10", "01:00"],
    ]
    assert table.iloc[-1][["change", "from", "to"]].tolist() == ["time_changed", "B", "C"]


def test_the_notice_and_the_table_say_what_a_promise_costs():
    scenario = with_a_thin_line()
    costs = nearly_empty(scenario)
    assert str(promises.notice(costs, Names(scenario.network))) == (
        "Cotia → Assis runs with 7 kg. Easing Cotia → Assis (D+1 to D+2) saves R$300 a day."
    )
    (row,) = promises.promise_costs_table(costs, T).to_dict("records")
    assert (row["saving"], row["promises"], row["how"]) == (
        300,
        "C → A (D+1 to D+2)",
        "One truck fewer on N4.",
    )
    assert promises.notice([]) is None


def test_loads_that_are_late_by_choice_are_not_said_to_be_at_their_fastest():
    scenario = stages.plan_loads(with_a_thin_line(replace(SLOW_SORT, late_cost=100.0)).without_results())
    plan, rules, checked = scenario.load_plan, scenario.settings.loads, Checked.of(scenario)
    said = " ".join(map(str, findings(checked)))
    assert "saves more than its charge" in said and "fastest" not in said
    assert "best_days" not in delivery.late_table(checked.service, lateness(plan, rules))
    assert "late at a price" in proof_text(plan, T, rules)


def test_under_the_clock_there_is_a_bound_and_no_km_a_day():
    scenario = stages.plan_loads(unplanned())
    assert "No bound" not in proof_text(scenario.load_plan, T, CLOCK)
    assert not any("km a day" in str(each) for each in assumptions(scenario))


def test_a_plan_folder_has_the_times_and_calls_each_line_by_one_name():
    today = [FEEDER._replace(name="L07"), ONWARD._replace(name="L30", calls=("C", "B"))]
    scenario = stages.plan_loads(unplanned(lines=tuple(today)))
    new = next(row.name for row in Checked.of(scenario).sheet if row.name == "L32")
    kept = keep_line(scenario, new)
    names = [row.name for row in Checked.of(scenario).sheet]
    assert [row.name for row in Checked.of(kept).sheet] == names
    assert sorted(run.line.name for run in Checked.of(kept).nights.runs) == names
    files = scenario_files(kept, xlsx=True, report=True)
    for name in ("branch_pages.html", "lines.csv", "for_reading/timetable.csv"):
        assert all(line in files[name].decode() for line in names)
    assert b"To spare (min)" in files["for_reading/connections.csv"]
    assert "20:00 · truck to Bauru" in text_of(
        scenario_files(running(), report=True)["loading_sheets.html"].decode()
    )
