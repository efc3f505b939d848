"""The changes to today's sort table keep the rules, and save what they say."""

from contextlib import suppress
from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pytest

from hubnet_core import loading
from hubnet_core.errors import HubnetError
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import NextStop
from hubnet_core.outputs.studies_files import best_changes_files
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Search
from hubnet_core.store.encoding import pack, unpack
from hubnet_core.studies.todays_routing.best_changes import (
    BestChanges,
    best_changes,
    best_changes_verdict,
    validated,
)
from tests.studies.support import BY_B, DIRECT, MONTHS, QUICK, in_a_row, random_network
from tests.support import make_network


def on_today(network, routing, month=None, **rules):
    settings = Settings(month=month, hub_source="today", loads=LoadSettings(**rules), budget=QUICK)
    return Scenario(replace(network, routing=tuple(routing)), settings)


def through_own_hubs(seed, size=7, **rules):
    """Each terminal sends everything to its nearest hub, and that to the destination's."""
    network = random_network(seed, size)
    km, at = network.km, network.positions
    hub = {each: min("ABC", key=lambda hub: km[at[each], at[hub]]) for each in network.ids}
    routing = (
        NextStop(here, end, hub[here] if here != hub[here] else end if hub[end] == here else hub[end])
        for here, end in permutations(network.ids, 2)
    )
    return on_today(network, routing, MONTHS[0], **rules)


def priced(scenario, routing):
    return loading.price_routing(scenario.network, scenario.demand, scenario.settings.loads, routing)


def test_one_row_takes_a_truck_off_the_road_and_costs_a_day():
    study = best_changes(in_a_row(DIRECT))
    (change,) = study.changes
    assert (
        str(change.describe()) == "At A, load freight for C on the vehicle to B instead of sending it direct."
    )
    assert (change.saving, change.vehicles, str(change.days_effect)) == (400, -1, "3,000 kg arrive later")
    assert study.routing == BY_B and not study.cut_short
    assert "saves R$400 a day, 40.0%" in str(best_changes_verdict(study)[0])


@pytest.mark.parametrize(
    "rules",
    [
        {"extra_days": 0},
        {"max_detour": 1.4},
        {"max_transfers": 0},
        {"handling_cost": 140},
        {"hubs": ""},
        {"forbidden_lanes": (("B", "C"),)},
    ],
    ids=str,
)
def test_a_rule_can_leave_nothing_to_change(rules):
    study = best_changes(in_a_row(DIRECT, **rules))
    assert study.changes == () and "No change" in str(*best_changes_verdict(study))


def test_rows_of_several_next_stops_together_pay_for_a_new_lane():
    """A's three loads go direct, 1,000 km each. A truck to the hub B costs 2,500, and B's have room."""
    km = 100 * (1 - np.eye(5))
    km[0] = km[:, 0] = [0, 2500, 1000, 1000, 1000]
    network = make_network(km, [(start, end, 2000) for start in "AB" for end in "CDE"], hubs="B")
    (change,) = best_changes(on_today(network, DIRECT)).changes
    assert (change.next, change.destinations, change.saving, change.vehicles) == ("B", tuple("CDE"), 500, -2)


def test_full_vehicles_that_went_direct_still_do():
    scenario = in_a_row(DIRECT)
    heavy = make_network(scenario.network.km, [("A", "B", 3000), ("B", "C", 3000), ("A", "C", 27_000)], "B")
    study = best_changes(on_today(heavy, DIRECT))
    assert (study.routing, study.saving) == (BY_B, 400)


@pytest.mark.parametrize(
    "rules", [{}, {"extra_days": 1, "max_transfers": 1}, {"max_detour": 1.5, "handling_cost": 8}], ids=str
)
@pytest.mark.parametrize("seed", range(2))
def test_each_change_saves_what_it_says_and_breaks_no_rule_by_more(seed, rules):
    scenario = through_own_hubs(seed, **rules)
    network, loads = scenario.network, scenario.settings.loads
    study, table = best_changes(scenario, count=4), {row[:2]: row for row in network.routing}
    plan = today = priced(scenario, table.values())
    changed = [(change.terminal, each) for change in study.changes for each in change.destinations]
    assert len(set(changed)) == len(changed) > 0
    for change in study.changes:
        for destination, old in change.rows:
            assert table[change.terminal, destination].next == old != change.next
            table[change.terminal, destination] = NextStop(change.terminal, destination, change.next)
        before, plan = plan, priced(scenario, table.values())
        assert change.saving == pytest.approx(before.cost - plan.cost) and change.saving > 0
        assert change.total_saving == pytest.approx(today.cost - plan.cost)
        services = (loading.service_of(each, network, loads).deliveries for each in (before, plan))
        for old, new in zip(*services, strict=True):
            assert new.days <= max(old.days, new.max_days or new.days)
            assert new.route.km <= max(old.route.km, (loads.max_detour or 1e9) * new.direct_km) + 1e-6
            assert new.route.transfers <= max(old.route.transfers, loads.max_transfers)
            assert set(new.route.path[1:-1]) <= set("ABC")
    assert {row for row in study.routing if row[:2] not in study.idle_rows} == {
        row for key, row in table.items() if key not in study.idle_rows
    }
    removed = {trip.lane for trip in today.trips} - {trip.lane for trip in plan.trips}
    assert removed and not removed & {(row.terminal, row.next) for row in study.routing}
    assert priced(scenario, study.routing).paths == plan.paths
    assert study.late == len(loading.service_of(plan, network, loads).late)


@pytest.mark.parametrize("seed", range(2))
def test_the_first_change_is_the_best_of_all_instructions(seed):
    scenario = through_own_hubs(seed, size=5, lanes="listed", transfer_at="any", max_transfers=None)
    ids, table = scenario.network.ids, {row[:2]: row for row in scenario.network.routing}
    costs = [today := priced(scenario, table.values()).cost]
    for here, end in permutations(ids, 2):
        rows = [NextStop(here, each, end) for each in ids if each != here and table[here, each].next != end]
        for chosen in (each for size in range(len(rows)) for each in combinations(rows, size + 1)):
            with suppress(HubnetError):  # a loop
                costs.append(priced(scenario, (table | {row[:2]: row for row in chosen}).values()).cost)
    assert best_changes(scenario, count=1).saving == pytest.approx(today - min(costs)) != 0


def test_a_row_that_no_freight_uses_is_never_made_part_of_a_loop():
    scenario = in_a_row((NextStop("B", "C", "A"),), hubs="AB")
    network = make_network(scenario.network.km, [("A", "B", 3000), ("A", "C", 3000)], "AB")
    assert best_changes(on_today(network, scenario.network.routing)).changes == ()


def test_stop_keeps_the_changes_found_so_far():
    def stop_at_the_third(progress):
        if progress.stage.values["number"] == 3:
            search.stop()

    scenario, search = through_own_hubs(0), Search(QUICK, stop_at_the_third)
    study = best_changes(scenario, search)
    assert study.cut_short and study.changes == best_changes(scenario, count=2).changes


def test_a_study_is_stored_checked_and_exported_only_for_its_own_routing():
    scenario = in_a_row(DIRECT)
    study = best_changes(scenario)
    assert validated(scenario, unpack(BestChanges, pack(study))) == study
    with pytest.raises(HubnetError):
        validated(scenario, replace(study, routing=DIRECT))
    files = best_changes_files(scenario, study, "standard", Translator("pt"))
    assert "Em A, embarque a carga para C" in files["best_changes.csv"].decode()
    with pytest.raises(HubnetError, match="no longer match"):
        best_changes_files(in_a_row(BY_B), study, "standard", Translator())
