"""Things that a reader must be told, in the place where they look."""

from dataclasses import replace

from hubnet_core.inputs import antt
from hubnet_core.language import Translator
from hubnet_core.network import Terminal
from hubnet_core.outputs.for_people.readable import csv_files
from hubnet_core.outputs.maps import map_html
from hubnet_core.outputs.maps.studies import change_map
from hubnet_core.outputs.wording.assumptions import rules_line
from hubnet_core.studies.changes import AddTerminal, apply_changes
from hubnet_core.studies.compare import lane_changes, vehicle_counts
from hubnet_core.studies.running.runs import carried_over
from tests.studies.support import planned


def test_the_line_of_rules_counts_the_forbidden_lanes():
    rules = replace(planned().settings.loads, forbidden_lanes=(("A", "B"), ("B", "A")))
    assert "2 forbidden lanes" in str(rules_line(planned().with_settings(loads=rules)))
    assert "forbidden" not in str(rules_line(planned()))


def test_the_tables_start_with_the_total():
    files = csv_files(planned(), Translator())
    first_row = files["summary.csv"].decode("utf-8-sig").splitlines()[1].split(",")
    assert first_row[0].startswith("Total") and float(first_row[1]) == round(planned().total_cost)


def test_the_price_of_an_empty_km_is_not_called_antts():
    assert "92% of a loaded one, is hubnet's assumption" in str(antt.LIMITS)


def test_a_terminal_that_only_one_of_two_plans_has_is_marked_on_their_map():
    grown = apply_changes(planned(), [AddTerminal(Terminal("Novo", lat=-19.0, lon=-44.0), "A", 0.5)])
    plans = [(planned().network, planned().load_plan), (grown.network, carried_over(grown, {}))]
    for ((then, old), (now, new)), mark in ((plans, "New terminal"), (plans[::-1], "Only in the first plan")):
        lanes = lane_changes(vehicle_counts(old), vehicle_counts(new))
        page = map_html(change_map(now, new, lanes, Translator(), earlier_network=then))
        assert "Novo" in page and mark in page
