"""Whatever the planner does, nothing computed from other data or settings passes as up to date.

Each result is noted with the plain values that it was computed from, which owe nothing to the stamps.
"""

import random
from contextlib import suppress
from dataclasses import replace

import pytest

from hubnet_core.editing import merged
from hubnet_core.errors import HubnetError
from hubnet_core.network import Fleet
from hubnet_core.outputs.current import exportable
from hubnet_core.outputs.studies_files import sweep_files
from hubnet_core.state import freshness
from hubnet_core.store import Store
from hubnet_core.store import studies as shelves
from hubnet_core.studies.changes import ScaleDemand
from hubnet_core.studies.hub_advice import refine
from hubnet_core.studies.hub_advice.sweep import sweep
from hubnet_core.studies.monthly.months import month_scenario, plan_months
from hubnet_core.studies.monthly.replan import adopted, trade_off, with_replan
from hubnet_core.studies.running import stages
from hubnet_core.studies.what_if import WhatIf, run_what_if
from tests.updates.support import NOV, OCT, october, shipments, update


def day(scenario, demand):
    network = scenario.network
    return network.terminals, network.km.tolist(), network.fleet, [each.tolist() for each in demand.columns]


def hubs_of(scenario):
    return scenario.load_hubs if scenario.has_hubs else None


def for_hubs(scenario):
    return day(scenario, scenario.hub_demand), scenario.settings.hubs


def for_loads(scenario):
    return day(scenario, scenario.demand), scenario.settings.loads, hubs_of(scenario)


def for_both(scenario):
    return for_hubs(scenario), for_loads(scenario)


def for_months(scenario):
    return [for_loads(scenario.with_settings(month=month)) for month in scenario.network.months]


def for_what_if(scenario):
    return for_loads(scenario), scenario.load_plan and scenario.load_plan.paths, scenario.total_cost


def loads(**rules):
    return lambda scenario: scenario.with_settings(loads=replace(scenario.settings.loads, **rules))


def hubs(**rules):
    return lambda scenario: scenario.with_settings(hubs=replace(scenario.settings.hubs, **rules))


def settings(**changes):
    return lambda scenario: scenario.with_settings(**changes)


def carreta_at(cost):
    def edit(scenario):
        toco, carreta = scenario.network.fleet.types
        fleet = Fleet((toco, replace(carreta, cost_per_km=cost)))
        return replace(scenario, network=replace(scenario.network, fleet=fleet))

    return edit


def uploading(how="replace", **texts):
    return lambda scenario: update(scenario, {"repeated": how}, **texts).scenario


EDITS = [
    *(loads(max_transfers=limit) for limit in (0, 2)),
    *(loads(handling_cost=cost) for cost in (0, 30)),
    *(hubs(hub_cost=cost) for cost in (500, 5)),
    *(hubs(hub_count=count) for count in (None, 2)),
    *(settings(month=month) for month in (OCT, NOV)),
    *(settings(hub_source=source) for source in ("today", "chosen")),
    *(settings(hubs_on_all_months=mean) for mean in (True, False)),
    *(settings(month_days=((OCT, 4), (NOV, days))) for days in (3, 6)),
    *(carreta_at(cost) for cost in (7.4, 4.0)),
    settings(hub_source="picked", picked_hubs=("BAU",)),
    settings(month_days=()),
    uploading(d=shipments(NOV, (3, 4, 5), kg=5000)),
    uploading(d=shipments(OCT, (1, 2, 5, 6), kg=3500)),
    uploading("add", d=shipments(NOV, (9, 10))),
    uploading(d=shipments("2026-09", (1, 2))),
    uploading(distancias="Origem;Destino;km\nSAO;BAU;333"),
]


class Desk:
    """A scenario, the studies run on it, and what each result was really computed from."""

    def __init__(self, seed):
        self.random, self.store = random.Random(seed), Store()
        self.scenario = update(october(), d=shipments(NOV, (3, 4, 5), kg=5000)).scenario.with_settings(
            month=OCT
        )
        self.sources = {"load_plan": for_loads(self.scenario)}
        self.studies, self.verdicts = {}, set()

    def step(self):
        action = self.random.choice([self.edit] * 4 + [self.solve] * 3 + [self.study] * 2 + [self.restart])
        with suppress(HubnetError):
            action()

    def edit(self):
        self.scenario = self.random.choice(EDITS)(self.scenario)

    def solve(self):
        """As a background job: the planner may edit the scenario before the result arrives."""
        solver = self.random.choice(
            [
                stages.choose_hubs,
                stages.plan_loads,
                stages.plan_both,
                refine.refine_hubs,
                refine.compare_with_today,
            ]
        )
        before, after = self.scenario, solver(self.scenario)
        if self.random.random() < 0.3:
            self.edit()
        self.scenario = merged(self.scenario, before, after)
        for result, source in (("hub_plan", for_hubs), ("load_plan", for_loads), ("comparison", for_both)):
            if getattr(after, result) is not getattr(before, result):
                self.sources[result] = source(after)

    def study(self):
        scenario, name = self.scenario, self.random.choice(["months", "sweep", "what_if", "replan"])
        if name == "months":
            self.keep(shelves.MONTHS, plan_months(scenario), for_months)
        elif name == "sweep":
            self.keep(shelves.SWEEPS, sweep(scenario, ["demand"], [1.5]), for_both)
        elif name == "what_if":
            self.keep(shelves.WHAT_IFS, run_what_if(scenario, [ScaleDemand(2)]).run, for_what_if)
        elif earlier := scenario.as_earlier():
            result = trade_off(scenario, earlier)
            self.keep(shelves.REPLANS, result, for_loads)
            if self.random.random() < 0.5:
                self.scenario = adopted(scenario, result.asked_for, result.month)
                self.sources["load_plan"] = for_loads(scenario)

    def keep(self, shelf, result, source):
        shelf.keep(self.store, self.scenario, result)
        self.studies.setdefault(shelf, []).append((result, source, source(self.scenario)))

    def restart(self):
        restored = self.store.restore(self.store.autosave(self.scenario).id).scenario
        assert restored == self.scenario
        self.scenario = restored

    def check(self):
        scenario = self.scenario
        try:
            exported = exportable(scenario)
        except HubnetError as error:
            assert error.message == freshness.OUT_OF_DATE
            exported = scenario.without_results()
        for result, current, source in (
            ("hub_plan", scenario.hubs_current, for_hubs),
            ("load_plan", scenario.loads_current, for_loads),
            ("comparison", scenario.comparison_current, for_both),
        ):
            self.verdicts.add((result, current))
            if current or getattr(exported, result):
                assert current and self.sources[result] == source(scenario), result
        for shelf, runs in self.studies.items():
            self.check_studies(shelf, runs)

    def check_studies(self, shelf, runs):
        scenario = self.scenario
        for result, source, computed_from in runs:
            current = self.can_be_exported(shelf, result)
            self.verdicts.add((shelf.kind.__name__, current))
            assert not current or computed_from == source(scenario), shelf.kind
        found = shelf.find(self.store, scenario)
        if found and shelf is shelves.REPLANS:
            earlier = scenario.as_earlier()
            if not found.answers(scenario, earlier, None):
                return
            assert found.asked_for.earlier.paths == earlier.paths and not found.answers(
                scenario, earlier, 1e6
            )
        assert not found or any(found == result and then == source(scenario) for result, source, then in runs)

    def can_be_exported(self, shelf, result):
        scenario = self.scenario
        export = {
            shelves.MONTHS: lambda: (
                scenario.has_hubs
                and scenario.load_hubs == result.hubs
                and month_scenario(scenario, result, OCT)
            ),
            shelves.SWEEPS: lambda: sweep_files(scenario, result, "standard"),
            shelves.WHAT_IFS: lambda: WhatIf.of(scenario, result),
            shelves.REPLANS: lambda: with_replan(scenario, result.asked_for),
        }
        try:
            return bool(export[shelf]())
        except HubnetError as error:
            assert error.message == freshness.OUT_OF_DATE
            return False


def test_nothing_from_other_data_or_settings_passes_as_current():
    verdicts = set()
    for seed in range(12):
        desk = Desk(seed)
        for _ in range(30):
            desk.step()
            desk.check()
        verdicts |= desk.verdicts
        desk.store.path.unlink(missing_ok=True)
    kinds = ("hub_plan", "load_plan", "comparison", "MonthlyPlans", "Sweep", "WhatIfRun", "TradeOff")
    assert verdicts == {(kind, current) for kind in kinds for current in (True, False)}


@pytest.mark.parametrize("compare", [refine.refine_hubs, refine.compare_with_today])
def test_a_comparison_is_not_exported_once_the_load_plan_is_on_other_hubs(compare):
    compared = compare(stages.plan_loads(october().with_settings(hub_source="picked", picked_hubs=("BAU",))))
    assert exportable(compared).comparison
    other = stages.plan_loads(compared.with_settings(hub_source="picked", picked_hubs=("BAU", "CWB", "SAO")))
    assert other.loads_current and not other.comparison_current and exportable(other).comparison is None


def test_a_replan_answers_only_its_own_start_month_hubs_and_change_cost():
    november = update(october(), d=shipments(NOV, (3, 4, 5), kg=9000)).scenario
    earlier = november.replan_from
    result = trade_off(november, earlier, 40)
    assert result.answers(november, earlier, 40.0)
    assert not any(
        result.answers(*asked)
        for asked in (
            (november, earlier, None),
            (november, replace(earlier, paths=earlier.paths[1:]), 40),
            (november.with_settings(month=OCT), earlier, 40),
            (november.with_settings(hub_source="picked", picked_hubs=("CWB",)), earlier, 40),
        )
    )
