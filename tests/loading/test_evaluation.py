"""A plan is priced exactly as it is given, and has a breach just when the validator refuses it.

HUBNET_RULE_SEEDS=2000 tries that many networks.
"""

import random
import re
import runpy
import sys
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise, permutations

import pandas as pd
import pytest

from hubnet_core import (
    Budget,
    HubnetError,
    Line,
    LoadSettings,
    Scenario,
    Search,
    Settings,
    evaluate,
    read_network,
    write_plan,
)
from hubnet_core.loading import NoPath, solve_loads, validate_plan
from hubnet_core.network import Fleet, PairDays, VehicleType
from hubnet_core.rules.rule import Breach
from tests.cli.test_every_rule import SEEDS, random_tables
from tests.loading.test_path_rules import crowded
from tests.support import REPOSITORY, make_network

AC, BC = ("A", "C", 1), ("B", "C", 1)
KM = [[0, 600, 800], [600, 0, 200], [800, 200, 0]]
NETWORK = make_network(KM, [("A", "C", 9_000, 50), ("B", "C", 8_000, 10)], hubs="B")
THROUGH = Line("carreta", ("A", "B", "C"), ((AC, 0, 2), (BC, 1, 2)))
BY_HUB = [Line("truck", ("A", "B"), ((AC, 0, 1),)), Line("carreta", ("B", "C"), ((AC, 0, 1), (BC, 0, 1)))]
DIRECT = [Line("truck", ("A", "C"), ((AC, 0, 1),)), Line("truck", ("B", "C"), ((BC, 0, 1),))]


def evaluated(trips, network=NETWORK, hubs=None, **rules):
    return evaluate(trips, network, network.demand(), LoadSettings(**rules), hubs)


def test_a_line_with_a_stop_gets_its_cost_by_leg_and_its_loads_their_days():
    found = evaluated([THROUGH], stops=1, stop_cost=80)
    assert found.breaches == () and found.plan.cost == pytest.approx(800 * 1.4 + 80)
    assert found.leg_costs == (pytest.approx((900, 300)),)
    assert [leg.weight_kg for leg in found.plan.trips[0].legs] == [9_000, 17_000]
    assert [each.days for each in found.deliveries] == [2, 2]


def test_a_wasteful_vehicle_is_not_swapped_and_handling_and_returns_are_added():
    found = evaluated(
        [BY_HUB[0]._replace(vehicle_type="carreta"), BY_HUB[1]], handling_cost=10, returns="counted"
    )
    assert found.breaches == () and found.plan.cost == pytest.approx(2 * 800 * 1.4 + 9 * 10)


@pytest.mark.parametrize(
    ("trips", "given", "breach"),
    [
        ([THROUGH], {}, Breach("stops", ("A", "B", "C"), 1)),
        ([THROUGH._replace(vehicle_type="truck")], {"stops": 1}, Breach("weight", ("B", "C"), 5_000)),
        ([THROUGH], {"stops": 1, "extra_days": 0}, Breach("late", ("B", "C"), 1, BC)),
        (BY_HUB, {"max_transfers": 0}, Breach("transfers", ("A", "C"), 1, AC)),
        (BY_HUB, {"hubs": "A"}, Breach("no_hub", ("B",), 1, AC)),
        (BY_HUB, {"hubs": "", "transfer_at": "any"}, Breach("no_lane", ("A", "B"))),
        (BY_HUB, {"forbidden_lanes": (("A", "B"),)}, Breach("forbidden_lane", ("A", "B"))),
        (DIRECT[:1], {}, Breach("no_way", ("B", "C"), 8_000, BC)),
        ([*DIRECT, DIRECT[0]], {}, Breach("spare_rides", ("A", "C"), 1, AC)),
        ([*DIRECT, Line("truck", ("C", "B"), ())], {"lanes": "listed"}, Breach("idle_calls", ("C", "B"), 2)),
    ],
)
def test_each_breach_says_where_and_by_how_much(trips, given, breach):
    found = evaluated(trips, **given)
    assert [each for each in found.breaches if each.kind != "no_lane" or breach.kind == "no_lane"] == [breach]
    assert [(trip.vehicle_type, trip.calls) for trip in found.plan.trips] == [trip[:2] for trip in trips]


def test_a_promise_that_no_path_keeps_is_no_breach_but_the_load_is_late():
    found = evaluated(DIRECT, replace(NETWORK, promises=(PairDays("A", "C", 1),)))
    assert found.breaches == () and [each.is_late for each in found.deliveries] == [True, False]


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"vehicle_type": "barge"}, "no type barge"),
        ({"calls": ("A", "Z", "C")}, "two or more of the terminals"),
        ({"calls": ("A", "B", "A")}, "each once"),
        ({"calls": ("A",)}, "two or more"),
        ({"loads": ((("C", "A", 1), 0, 1),)}, "not in the demand"),
        ({"loads": ((AC, 2, 1),)}, "to a later one"),
    ],
)
def test_a_trip_that_cannot_be_priced_is_named(changes, complaint):
    with pytest.raises(HubnetError, match=f"Trip 2 cannot be priced.*{complaint}"):
        evaluated([DIRECT[0], THROUGH._replace(**changes)])


def test_no_trips_cost_nothing_and_carry_nothing():
    found = evaluated([], returns="counted", extra_days=0)
    assert found.plan.cost == 0 and [each.kind for each in found.breaches] == ["no_way"] * 2


CHOICES = {
    "stops": (0, 0, 1, 2, 3),
    "stop_cost": (0, 15),
    "extra_days": (None, None, 0, 1),
    "max_detour": (None, None, 1.0, 1.3),
    "km_per_day": (400, 700),
    "one_next_stop": (False, True),
    "returns": ("apart", "counted"),
    "handling_cost": (0, 4),
    "transfer_at": ("hubs", "any"),
    "max_transfers": (0, 1, 2, None),
    "lanes": ("generated", "listed"),
}


def spoiled(rng, lines, network):
    lines, ids = list(lines), network.ids
    line = lines.pop(rng.randrange(len(lines)))
    kind, calls, loads, *_ = line
    other = rng.choice([each for each in ids if each not in calls] or [None])
    later = tuple((key, on, off + (off == len(calls) - 1)) for key, on, off in loads)
    key, on, off = loads[0] if loads else (None, 0, 0)
    round_about = pairwise([calls[on], other, calls[off]] if key and other else [])
    changed = [
        [],
        [line, line],
        [Line(rng.choice(network.fleet.types).name, calls, loads)],
        [Line(kind, calls, loads[1:])],
        [Line(kind, calls, loads[:1]), Line(kind, calls, loads[1:])],
        [Line(kind, calls[::-1], loads)],
        [Line(kind, calls, loads[1:]), *(Line(kind, key[:2], ((key, 0, 1),)) for _ in loads[:1])],
        [Line(kind, calls, loads[1:]), *(Line(kind, leg, ((key, 0, 1),)) for leg in round_about)],
        [Line(kind, (*calls[:-1], other, calls[-1]), later) if other else line],
    ]
    return lines + rng.choice(changed)


def random_cases(seed, folder):
    """A solved plan, as it is or spoiled, under its own rules or others. The folder gets the network."""
    rng = random.Random(seed)
    rules = {name: rng.choice(values) for name, values in CHOICES.items()}
    asked = {"method": "auto", "lanes": rules["lanes"], "extra-days": "none", "km-per-day": 1_500}
    tables = random_tables(rng, asked)
    folder.mkdir()
    for name, (columns, rows) in tables.items():
        if rows and name != "service":
            pd.DataFrame(rows, columns=columns.split()).to_csv(folder / f"{name}.csv", index=False)
    network = replace(
        read_network(folder).network, promises=tuple(PairDays(*row) for row in tables["service"][1])
    )
    rules["split_above"] = rng.choice([None, 12_000, 15_000])
    lanes = list(permutations(network.ids, 2))
    with suppress(NoPath):
        search = Search(Budget(iterations=100))
        plan = solve_loads(
            network, network.demand(), network.todays_hubs, LoadSettings(**rules), search, bound=False
        )
        for _ in range(12):
            lines, hubs = plan.lines, plan.hubs if rng.random() < 0.9 else plan.hubs[1:]
            others = {
                name: rng.choice(CHOICES[name]) for name in rng.sample(list(CHOICES), rng.randint(0, 3))
            }
            others["forbidden_lanes"] = tuple(rng.sample(lanes, rng.choice([0, 0, 0, 1, len(lanes) // 2])))
            for _ in range(rng.choice([0, 0, 1, 2])):
                lines = spoiled(rng, lines or plan.lines, network)
            settings = LoadSettings(**rules | others)
            yield network, settings, evaluate(lines, network, network.demand(), settings, hubs)


def is_refused(plan, network, settings):
    try:
        validate_plan(plan, network, network.demand(), settings)
    except HubnetError:
        return True
    return False


def test_on_random_plans_there_is_a_breach_exactly_when_the_validator_refuses(tmp_path):
    alone = Counter()
    for seed in range(3 * len(SEEDS)):
        for network, settings, found in random_cases(seed, tmp_path / str(seed)):
            kinds = {breach.kind for breach in found.breaches}
            assert bool(kinds) == is_refused(found.plan, network, settings), (seed, found.breaches)
            alone[kinds.pop() if len(kinds) == 1 else len(kinds)] += 1
    # Each of these was a plan's only kind of breach, so that no other could hide a disagreement.
    rules = {"late", "detour", "transfers", "no_hub", "no_lane", "forbidden_lane", "stops"}
    assert alone.keys() >= rules | {"no_way", "spare_rides", "idle_calls", "weight"} and alone[0] > 200


@pytest.mark.parametrize(
    ("network", "rules", "kind"),
    [
        (replace(NETWORK, fleet=Fleet((VehicleType("carreta", 24_000, 1.4, 55),))), {}, "volume"),
        (NETWORK, {"returns": "counted", "forbidden_lanes": (("C", "A"), ("C", "B"))}, "no_road_back"),
    ],
)
def test_the_validator_also_refuses_the_breaches_that_random_plans_lack(network, rules, kind):
    found = evaluated([THROUGH], network, stops=1, **rules)
    assert [breach.kind for breach in found.breaches] == [kind]
    assert is_refused(found.plan, network, LoadSettings(stops=1, **rules))


@pytest.mark.parametrize("seed", range(6))
def test_sort_tables_that_disagree_are_a_breach_exactly_when_the_validator_refuses(seed):
    """Networks of a few terminals seldom have them."""
    network, strict = crowded(seed)
    free = replace(strict, extra_days=None, max_detour=None, one_next_stop=False)
    plan = solve_loads(network, network.demand(), "ABC", free, Search(Budget(iterations=500)), bound=False)
    rules = replace(free, one_next_stop=True)
    found = evaluate(plan.lines, network, network.demand(), rules)
    assert {breach.kind for breach in found.breaches} == (
        {"next_stops"} if is_refused(found.plan, network, rules) else set()
    )
    assert found.breaches or seed % 2 == 0


def test_the_cost_is_the_independent_checkers_also_where_rules_are_broken(
    shared, tmp_path, monkeypatch, capsys
):
    """The checker prices only what it accepts, so it is told rules that allow anything."""
    checker, checked = runpy.run_path(str(shared / "tools" / "check_plan.py"))["main"], Counter()
    loosest = {
        "stops": 3,
        "transfer_at": "any",
        "max_transfers": None,
        "extra_days": None,
        "max_detour": None,
    }
    for seed in SEEDS:
        data, out = tmp_path / str(seed), tmp_path / "out"
        for network, settings, found in random_cases(seed, data):
            rules, free = replace(settings, **loosest, one_next_stop=False), replace(network, promises=())
            if (
                (checked[seed] < 2 or found.breaches)
                and not rules.forbidden_lanes
                and not is_refused(found.plan, free, replace(rules, lanes="listed"))
            ):
                picked = Settings(loads=rules, hub_source="picked", picked_hubs=found.plan.hubs)
                write_plan(Scenario(free, picked).with_load_plan(found.plan), out)
                flags = f"--stops=3 --transfer-at=any --max-transfers=none --returns={rules.returns}"
                flags += f" --stop-cost={rules.stop_cost}"
                flags += f" --handling-cost={rules.handling_cost} --split-above={rules.split_above or 24_000}"
                monkeypatch.setattr(
                    sys, "argv", ["check_plan.py", "load", str(data), str(out), *flags.split()]
                )
                checker()
                assert float(capsys.readouterr().out) == pytest.approx(found.plan.cost, abs=0.01), seed
                checked.update([seed, "broken" if found.breaches else "valid"])
    assert min(checked["broken"], checked["valid"]) > 10


def test_every_kind_of_breach_is_in_the_manual():
    sources = [
        *REPOSITORY.glob("hubnet_core/rules/*.py"),
        REPOSITORY / "hubnet_core/loading/checking/evaluation.py",
    ]
    kinds = {kind for path in sources for kind in re.findall(r'Breach\("(\w+)"', path.read_text("utf-8"))}
    manual = (REPOSITORY / "docs" / "python.md").read_text("utf-8")
    assert len(kinds) > 12 and [kind for kind in kinds if f"`{kind}`" not in manual] == []
