"""What-ifs that add or remove a client, and its quote."""

from dataclasses import replace

import numpy as np
import pytest

from hubnet_core import (
    Budget,
    HubnetError,
    Scenario,
    Settings,
    Store,
    Translator,
    plan_loads,
    quote,
    run_what_if,
)
from hubnet_core.outputs.figures import money
from hubnet_core.outputs.for_people.report import what_if_report_html
from hubnet_core.studies.changes import AddClient, RemoveClient, ScaleDemand, apply_changes
from hubnet_core.studies.client_changes import ClientFreight, client_options
from hubnet_core.updates import take_in
from tests.money.support import FORMULA, ROWS, by_client, shipments, with_clients
from tests.money.test_shares import BOX, KM, with_random_clients
from tests.studies.support import MONTHS, random_network
from tests.support import make_network
from tests.updates.support import NOV, OCT, update


def from_file(name, text, scenario, days=None):
    files = {"cliente.csv": text.encode()}
    intake = take_in(files, client_options(files), scenario)
    assert not intake.report.cautions
    return AddClient.of(name, intake.reading, days)


def test_removing_a_client_and_adding_its_file_back_gives_the_same_data():
    scenario = with_clients()
    without = apply_changes(scenario, [RemoveClient(FORMULA)])
    assert by_client(without.network.sales[OCT]) == {"Alfa": (8_500, 6_080)} and len(without.demand) == 2
    assert without.network.dated[OCT].weight_kg.sum() == 8_500
    back = from_file(FORMULA, shipments(ROWS[1], ROWS[3]), without)
    assert back.apply(without).network == scenario.network


@pytest.mark.parametrize("seed", range(3))
def test_the_two_effects_agree_within_their_margins(seed):
    network = random_network(seed)
    network, _ = with_random_clients(
        replace(network, months={"": network.months[MONTHS[0]]}), np.random.default_rng(seed)
    )
    baseline = plan_loads(Scenario(network, Settings(hub_source="today", budget=Budget(iterations=3_000))))
    sales = network.sales[""]
    removed = run_what_if(baseline, [RemoveClient("X")])
    added = run_what_if(
        removed.scenario, [AddClient.of_sales("X", {"": sales.only(sales.of_client("X"))}, network.ids)]
    )
    assert added.scenario.network.sales == network.sales
    assert np.allclose(added.scenario.demand.columns, baseline.demand.columns, rtol=1e-12)
    assert added.effect > 0 and abs(added.effect + removed.effect) <= added.margin + removed.margin + 0.01
    for result, effect in ((added, added.effect), (removed, -removed.effect)):
        lanes = quote(result).lanes
        assert lanes["added_cost"].sum() == pytest.approx(effect) and (lanes["added_cost"] >= 0).all()
        assert lanes["in_spare_room_kg"].between(0, lanes["weight_kg"]).all()


def test_a_quote_by_hand():
    """5 t join the box from A to B, which has room. 2 t from C to B need a box of their own, for 400."""
    network = make_network(KM, [("A", "B", 15_000)], fleet=BOX)
    baseline = plan_loads(Scenario(network, Settings(hub_source="today", budget=Budget(iterations=50))))
    change = AddClient(FORMULA, (ClientFreight("A", "B", 5_000, revenue=250), ClientFreight("C", "B", 2_000)))
    result = run_what_if(baseline, [change])
    found = quote(result)
    columns = ["weight_kg", "in_spare_room_kg", "added_cost", "added_cost_per_kg", "shared_cost"]
    assert found.lanes[columns].to_numpy().tolist() == [[5_000, 5_000, 0, 0, 300], [2_000, 0, 400, 0.2, 400]]
    said = " ".join(map(str, money.quote_text(found)))
    assert "7,000 kg a day add R$400 (R$0.057 per kg). Their shared cost is R$700 (R$0.100 per kg)" in said
    assert "71% of that freight rides in room" in said and "no revenue" in said
    report = what_if_report_html(result, Translator())
    assert "The quote, lane by lane" in report and "<b>*x*" not in report
    mixed = quote(run_what_if(baseline, [change, ScaleDemand(1.01)]))
    assert "includes the other changes" in str(money.quote_text(mixed)[0])
    assert quote(run_what_if(baseline, [ScaleDemand(1.01)])) is None


def test_a_file_of_another_period_is_spread_over_each_months_days():
    scenario = update(with_clients(), embarques=shipments(*ROWS).replace("/10/", "/11/")).scenario
    text = "Data;Origem;Destino;Peso\n07/08/2026;CWB;SAO;600\n21/08/2026;CWB;SAO;400"
    for days, daily in ((None, 500), (10, 100)):
        changed = apply_changes(scenario, [from_file("Nova", text, scenario, days)])
        for month in (OCT, NOV):
            dated = changed.network.dated[month]
            assert dated.weight_kg[dated.origin == 2].tolist() == [daily, daily]
            assert dated.dates == scenario.network.dated[month].dates
            assert changed.demand_of(month).weight_kg.sum() == 6_250 + daily


def test_clients_that_came_without_dates_leave_each_pairs_days_in_proportion():
    network = with_clients().network
    scenario = replace(with_clients(), network=replace(network, sales={OCT: network.sales[OCT].undated()}))
    dated = apply_changes(scenario, [RemoveClient("Alfa")]).network.dated[OCT]
    assert dated.weight_kg.tolist() == pytest.approx([5_000 / 9, 4_000 / 9, 3_000])


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (lambda: [RemoveClient("Gama")], "no freight in this month"),
        (lambda: [RemoveClient("Alfa"), RemoveClient(FORMULA)], "nothing would be left"),
        (lambda: [AddClient("Alfa", (ClientFreight("SAO", "BAU", 1),))], "a client already"),
        (lambda: [AddClient("Gama", (ClientFreight("SAO", "RIO", 1),))], "no terminal RIO"),
        (lambda: [AddClient("Gama", ())], "no freight"),
        (lambda: [AddClient("", (ClientFreight("SAO", "BAU", 1),))], "a name"),
    ],
)
def test_changes_that_cannot_be_made_say_why(changes, said):
    with pytest.raises(HubnetError, match=said):
        apply_changes(with_clients(), changes())


def test_a_saved_what_if_keeps_its_client(tmp_path):
    result = run_what_if(with_clients(), [AddClient("Nova", (ClientFreight("CWB", "SAO", 900, 2, 70.5),), 2)])
    store = Store(tmp_path)
    opened = store.open(store.save(replace(result.scenario, name="Nova"), origin=result.origin).id)
    assert opened.origin == result.origin and opened.scenario.network == result.scenario.network
