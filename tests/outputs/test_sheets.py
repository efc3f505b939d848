"""What a terminal reads on its loading sheet and on its change sheet."""

import random
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise, permutations

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.language import Translator
from hubnet_core.outputs.for_people.change_sheets import change_sheets_html
from hubnet_core.outputs.for_people.report import loading_sheets_html
from hubnet_core.scenario import EarlierPlan, Scenario
from tests.outputs.support import KM, LOADS, PATHS, following, november, october, planned, planned_on, text_of
from tests.support import make_network

EN = Translator()


def test_loading_sheets_have_a_page_per_terminal_that_vehicles_leave():
    scenario = planned()
    assert loading_sheets_html(scenario, EN).count('class="sheet"') == 3
    page = loading_sheets_html(scenario, EN, "A")
    assert page.count('class="sheet"') == 1
    assert "V001 truck to Bauru 8,000 kg, 67% full| kg| Bauru (B)| 3,000| Cotia (C)| 5,000|" in text_of(page)
    assert "No vehicle leaves" in loading_sheets_html(scenario, EN, "D")


def test_freight_for_one_destination_is_one_row_whatever_its_origins():
    assert "kg| Cotia (C)| 11,000| Under" in text_of(loading_sheets_html(planned(), EN, "B"))


def test_origins_are_named_when_a_destination_goes_two_ways():
    network = make_network(KM, [("A", "D", 1000), ("B", "D", 2000), ("B", "C", 500)])
    paths = {("A", "D", 1): ("A", "B", "C", "D"), ("B", "D", 1): ("B", "D"), ("B", "C", 1): ("B", "C")}
    text = text_of(loading_sheets_html(planned_on(Scenario(network), ("B", "C"), paths), EN, "B"))
    assert re.search(r"to C .* C\| 500\| D from A \| 1,000\| .* to D .* D from B \| 2,000\|", text)


def test_origins_are_named_when_a_lane_has_several_vehicles():
    network = make_network(KM, [("A", "D", 20_000), ("B", "C", 11_000)])
    paths = {("A", "D", 1): ("A", "B", "C", "D"), ("B", "C", 1): ("B", "C")}
    text = text_of(loading_sheets_html(planned_on(Scenario(network), ("B", "C"), paths), EN, "B"))
    assert re.search(r"carreta to C [^V]* D from A \| 20,000", text)
    assert re.search(r"truck to C [^V]* C from B \| 11,000", text)


def sections_of(page):
    """Title -> rows of cells."""
    return {
        title: [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in re.findall(r"<tr><td.*?</tr>", table)]
        for title, table in re.findall(r"<h2>(.*?)</h2>(.*?)</section>", page, re.DOTALL)
    }


def test_a_change_sheet_holds_only_what_concerns_its_terminal():
    sheets = {terminal: sections_of(change_sheets_html(november(), EN, terminal)) for terminal in "ABC"}
    assert sheets["A"] == {
        "Changes to the vehicles that leave each day": [["Cotia", "no vehicle", "1 × truck"]],
        "Freight to load for another terminal": [["Cotia", "Assis", "Bauru", "Cotia", "5,000"]],
        "New loads": [["Duque", "Assis → Cotia → Duque", "Cotia", "2,000"]],
    }
    assert sheets["B"] == {
        "Changes to the vehicles that leave each day": [["Cotia", "1 × truck", "no vehicle"]],
        "Transit freight that no longer passes through here": [["Cotia", "Assis", "Cotia"]],
        "Loads with no freight this month": [["Cotia", "Bauru → Cotia"]],
    }
    assert sheets["C"] == {
        "Changes to the vehicles that leave each day": [["Duque", "no vehicle", "1 × truck"]],
        "Transit freight that now passes through here": [["Duque", "Assis", "Duque", "2,000"]],
    }


def test_a_terminal_with_no_change_gets_a_line_and_the_months_have_names():
    text = text_of(change_sheets_html(november(), Translator("pt")))
    assert re.findall(r"Filial (\w+): nada muda", text) == ["Duque"]
    assert "novembro de 2026 · Em comparação com outubro de 2026" in text


def test_a_load_in_several_parts_says_which_part_changes():
    lighter = following(october(), [*LOADS[:3], ("C", "A", 20_000)], PATHS)
    assert sections_of(change_sheets_html(lighter, EN, "C"))["Loads with no freight this month"] == [
        ["Assis (part 2)", "Cotia → Assis"]
    ]


def test_a_terminal_that_has_closed_keeps_its_id_and_gets_no_sheet():
    earlier = EarlierPlan(
        ((("A", "B", 1), ("A", "Z", "B")),), ((("A", "Z", "truck"), 1), (("Z", "B", "truck"), 1))
    )
    page = change_sheets_html(replace(planned(), earlier=earlier), EN)
    assert "Bauru| Assis| Z| Bauru| 3,000|" in text_of(page)
    assert "Compared with the earlier plan" in page and "<h1>Z</h1>" not in page


def test_change_sheets_need_an_earlier_plan_a_current_one_and_a_real_terminal():
    with pytest.raises(HubnetError, match="Replan first"):
        change_sheets_html(planned(), EN)
    with pytest.raises(HubnetError, match="no longer match"):
        change_sheets_html(november().with_settings(days=22), EN)
    with pytest.raises(HubnetError, match="no terminal Z"):
        change_sheets_html(november(), EN, "Z")


def random_month(rng):
    pairs = rng.sample(list(permutations("ABCD", 2)), rng.randint(1, 12))
    paths = {
        (a, b, 1): (a, *rng.sample([via for via in "ABCD" if via not in (a, b)], rng.randint(0, 2)), b)
        for a, b in pairs
    }
    return [(*pair, rng.randint(1, 20_000)) for pair in pairs], paths


def dispatches(plan):
    """(terminal, origin, destination) -> the next terminal, and (from, to, type) -> vehicles."""
    legs = {(start, r.origin, r.destination): end for r in plan.routes for start, end in pairwise(r.path)}
    return legs, Counter((*trip.lane, trip.vehicle_type) for trip in plan.trips)


def follow_sheet(sheet, here, legs, vehicles):
    """Do as the sheet says, checking whatever it says of the earlier plan."""

    def counted(text, end):
        return Counter({(here, end, kind): int(count) for count, kind in re.findall(r"(\d+) × (\w+)", text)})

    def each_origin(title):
        for destination, origins, *rest in sheet.get(title, []):
            yield from (((here, origin, destination), *rest) for origin in origins.split(", "))

    for end, before, now in sheet.get("Changes to the vehicles that leave each day", []):
        assert counted(before, end) == {key: n for key, n in (+vehicles).items() if key[:2] == (here, end)}
        assert before != now
        vehicles.subtract(counted(before, end))
        vehicles.update(counted(now, end))
    for load, before, now, _ in each_origin("Freight to load for another terminal"):
        assert legs[load] == before != now
        legs[load] = now
    for load, now, _ in each_origin("Transit freight that now passes through here"):
        assert load not in legs
        legs[load] = now
    for load, before in each_origin("Transit freight that no longer passes through here"):
        assert legs.pop(load) == before
    for destination, _, now, _ in sheet.get("New loads", []):
        assert (here, here, destination) not in legs
        legs[here, here, destination] = now
    for destination, path in sheet.get("Loads with no freight this month", []):
        assert legs.pop((here, here, destination)) == path.split(" → ")[1]


@pytest.mark.parametrize("seed", range(30))
def test_terminals_that_follow_their_printed_sheets_run_the_new_plan(seed):
    rng, hubs = random.Random(seed), tuple("ABCD")
    loads, paths = random_month(rng)
    before = planned_on(Scenario(make_network(KM, loads)), hubs, paths)
    now = following(before, *random_month(rng), hubs)
    legs, vehicles = dispatches(before.load_plan)
    for terminal in hubs:
        follow_sheet(sections_of(change_sheets_html(now, EN, terminal)), terminal, legs, vehicles)
    assert (legs, +vehicles) == dispatches(now.load_plan)
