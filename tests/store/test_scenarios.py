"""Saving, reopening and sharing scenarios."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from hubnet_core.dated import Shipments
from hubnet_core.network import NextStop, PairDays
from hubnet_core.scenario import Scenario
from hubnet_core.store import Conflict, NameTaken, Store, StoreError
from hubnet_core.store.database import reading
from hubnet_core.store.scenarios import STUDIES_KEPT, WORKING_COPIES_KEPT
from hubnet_core.studies.hub_advice.sweep import Sweep, sweep
from hubnet_core.studies.monthly.earlier import EarlierPlan
from hubnet_core.studies.monthly.months import plan_months
from hubnet_core.studies.monthly.replan import trade_off
from tests.store.support import baseline, named, what_if
from tests.studies.support import MONTHS
from tests.support import make_network


@pytest.fixture
def store():
    return Store()


def names(store):
    return [entry.name for entry in store.list()]


def networks_stored(store):
    with reading(store.path) as connection:
        return connection.execute("SELECT count(*) FROM networks").fetchone()[0]


def test_the_store_is_under_hubnet_home_and_reading_does_not_make_it(tmp_path, monkeypatch):
    monkeypatch.setenv("HUBNET_HOME", str(tmp_path / "new" / "home"))
    assert (Store().list(), Store().restore("unknown"), list(tmp_path.iterdir())) == ((), None, [])
    Store().save(baseline())
    assert [path.name for path in (tmp_path / "new" / "home").iterdir()] == ["scenarios.sqlite"]


def test_a_reopened_scenario_equals_the_saved_one_and_is_current(store):
    entry = store.save(baseline())
    reopened = Store().open(entry.id).scenario
    assert reopened == baseline()
    assert reopened.hubs_current and reopened.loads_current and reopened.comparison_current
    assert store.list() == (entry,) and entry.total_cost == baseline().total_cost


def test_results_that_were_out_of_date_come_back_so(store):
    stale = baseline().with_settings(days=5)
    saved = store.open(store.save(stale).id)
    assert saved.scenario == stale and not saved.scenario.loads_current and saved.entry.total_cost is None


def test_unknown_distances_and_numpy_numbers_survive(store):
    network = make_network([[0, 0.1 + 0.2], [np.inf, 0]], [("A", "B", 1 / 3, 1e-7)])
    scenario = Scenario(network, name="Odd").with_settings(days=np.int64(3))
    assert store.open(store.save(scenario).id).scenario == scenario


def test_a_what_if_keeps_its_changes_and_its_baselines_name(store):
    entry = store.save(what_if().scenario, origin=what_if().origin)
    copies = [
        store.duplicate(entry.id),
        store.import_bytes(store.export_bytes(entry.id)),
        store.rename(entry, "New"),
    ]
    for copy in copies:
        saved = store.open(copy.id)
        assert (saved.origin, copy.baseline) == (what_if().origin, "Baseline")
        assert saved.scenario == replace(what_if().scenario, name=copy.name)
    assert names(store) == ["New", "Every change (3)", "Every change (2)"]


def test_an_export_opens_in_another_store(store, tmp_path):
    other = Store(tmp_path)
    entry = other.import_bytes(store.export_bytes(store.save(baseline()).id))
    assert other.open(entry.id).scenario == baseline()


@pytest.mark.parametrize("name", ["'); DROP TABLE scenarios; --", "../São Paulo/*%_", "007", "名前 🚚"])
def test_any_name_is_only_text(store, name):
    assert store.open(store.save(named(name)).id).scenario.name == name
    assert names(store) == [name]


def test_names_are_needed_and_unique(store):
    store.save(named("São Paulo"))
    other = store.save(named("Other"))
    for attempt in (lambda: store.save(named(" SÃO  PAULO")), lambda: store.rename(other, "são paulo")):
        with pytest.raises(NameTaken):
            attempt()
    with pytest.raises(StoreError, match="Give the scenario a name"):
        store.save(named("  "))
    assert names(store) == ["Other", "São Paulo"]


def test_a_tab_cannot_overwrite_rename_or_delete_what_it_has_not_seen(store):
    seen_by_both = store.save(baseline())
    first = baseline().with_settings(days=5)
    latest = store.save(first, over=seen_by_both)
    for attempt in (
        lambda: store.save(baseline().with_settings(days=9), over=seen_by_both),
        lambda: store.rename(seen_by_both, "Mine"),
        lambda: store.delete(seen_by_both),
    ):
        with pytest.raises(Conflict):
            attempt()
    assert store.open(latest.id).scenario == first


def test_of_many_tabs_saving_at_once_exactly_one_wins(store):
    entry = store.save(baseline())
    with ThreadPoolExecutor(6) as tabs:
        saves = [
            tabs.submit(Store().save, baseline().with_settings(days=days), entry) for days in range(1, 7)
        ]
    (winner,) = (days for days, save in enumerate(saves, 1) if not isinstance(save.exception(), Conflict))
    assert store.open(entry.id).scenario.settings.days == winner


def test_deleting_frees_a_network_only_with_its_last_scenario(store):
    first, second = store.save(named("One")), store.save(named("Two"))
    store.delete(first)
    store.delete(first)
    assert store.open(second.id).scenario == named("Two") and networks_stored(store) == 1
    store.delete(second)
    assert (store.list(), networks_stored(store)) == ((), 0)
    with pytest.raises(StoreError, match="no longer saved"):
        store.open(second.id)


def test_a_duplicated_tab_gets_its_own_working_copy(store):
    kept = store.save(baseline())
    shared = store.autosave(baseline(), saved_as=kept)
    one = store.autosave(baseline().with_settings(days=3), shared, kept)
    two = store.autosave(baseline().with_settings(days=4), shared)
    assert one.id == shared.id != two.id
    assert [store.restore(tab.id).scenario.settings.days for tab in (one, two)] == [3, 4]
    assert store.restore(one.id).saved_as == kept


def test_working_copies_are_pruned_and_never_touch_a_named_scenario(store):
    kept = store.save(baseline())
    copies = [store.autosave(what_if().scenario, over=kept) for _ in range(WORKING_COPIES_KEPT + 2)]
    assert store.working_copies() == tuple(reversed(copies[2:]))
    assert store.list() == (kept,) and store.open(kept.id).scenario == baseline()


def test_each_kind_of_study_comes_back_for_its_basis_alone(store):
    scenario = baseline()
    earlier = EarlierPlan.of(scenario.load_plan, scenario.network)
    basis = (scenario.network.fingerprint, scenario.settings.loads, scenario.load_hubs, None)
    for study in (
        what_if().run,
        plan_months(scenario),
        sweep(scenario, factors=[2]),
        trade_off(scenario, earlier),
    ):
        store.keep_study(basis, study)
        assert store.study(basis, type(study)) == study
        assert store.study(basis[1:], type(study)) is None


def test_only_the_latest_studies_are_kept(store):
    study = Sweep((), (), {})
    for number in range(STUDIES_KEPT + 1):
        store.keep_study([number], study)
    assert [store.study([number], Sweep) for number in (0, 1)] == [None, study]


def test_days_promises_routing_and_dates_survive_the_store_and_an_export(store):
    network = replace(
        baseline().network,
        lane_days=(PairDays("B", "A", 0),),
        promises=(PairDays("E", "A", 300), PairDays("A", "B", 1)),
        routing=(NextStop("A", "C", "B", 2),),
        dated={MONTHS[1]: Shipments.from_rows([739_000, 739_001], [0, 4], [1, 2], [1 / 3, 7], [0, 0.1])},
    )
    entry = store.save(Scenario(network, name="Rules"))
    for saved in (entry, store.import_bytes(store.export_bytes(entry.id))):
        reopened = store.open(saved.id).scenario.network
        assert reopened == network and reopened.routing[0].full_vehicles == 2
