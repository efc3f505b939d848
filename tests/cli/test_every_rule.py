"""Any mix of rules gives a plan that the independent checker accepts, or a clear refusal.

HUBNET_RULE_SEEDS=2000 tries that many mixes. The cases keep to what the checker covers: one month,
weight only, promises that can be kept, and vehicles that drive listed pairs.
"""

import math
import os
import random
import runpy
import sys
from itertools import combinations, pairwise, permutations

import pandas as pd
import pytest

from tests.cli.test_operating import QUICK, write_case

SEEDS = range(int(os.environ.get("HUBNET_RULE_SEEDS", "30")))
RULES = {
    "stops": (0, 1, 2, 2, 3),
    "stop-cost": (0, 15, 200),
    "extra-days": ("none", 0, 1, 2),
    "km-per-day": (400, 700),
    "returns": ("apart", "apart", "counted"),
    "handling-cost": (0, 0, 4),
    "transfer-at": ("hubs", "any"),
    "max-transfers": (0, 1, 2, 2, "none"),
    "sort-hours": (2, 0.75),
    "stop-hours": (0.5, 0, 1.2),
    "shift-hours": (10, 10, 5, 30),
    "speed": (60, 47.5),
    "split-above": (24_000, 24_000, 12_000, 15_000),
}
"""The checker takes these too."""
SOLVING = {
    "lanes": ("generated", "listed"),
    "method": ("auto",) * 12 + ("tabu", "mip"),
    "variation": (0,) * 9 + (0.3,),
    "iterations": (1, 20, 200),
}
TIMETABLE = {"clock": (False, True), "late-cost": (None, None, None, 0, 25), "lines": (False, True)}


def random_tables(rng, rules):
    ids = list("ABCDEFG"[: rng.randint(3, 5 if rules["method"] == "mip" else 7)])
    where = {terminal: (rng.uniform(0, 900), rng.uniform(0, 500)) for terminal in ids}
    gaps = rules["lanes"] == "listed" and rng.random() < 0.6
    roads = [pair for pair in combinations(ids, 2) if not gaps or pair[0] == "A" or rng.random() < 0.5]
    lanes = [(*pair, *road(rng, where, pair)) for a, b in roads for pair in ((a, b), (b, a))]
    if rules.get("clock"):  # The checker knows no least time, and the promises below are in days.
        lanes = [(*lane[:3], None) for lane in lanes]
    pairs = permutations(ids, 2) if rules["extra-days"] == "none" else (lane[:2] for lane in lanes)
    demand = [(*pair, weight(rng)) for n, pair in enumerate(pairs) if not n or rng.random() < 0.7]
    promises = [
        (a, b, (days or math.ceil(km / rules["km-per-day"])) + rng.randint(0, 2)) for a, b, km, days in lanes
    ]
    rates = [
        (a, b, rng.choice(["truck", "carreta"]), round(km * rng.uniform(0.5, 2))) for a, b, km, _ in lanes
    ]
    fleet = [
        (name, kg, per_km, rng.choice([0, 0, 120]), rng.choice([None, 0, 0.6]))
        for name, kg, per_km in [("van", 4000, 0.6), ("truck", 12_000, 1), ("carreta", 24_000, 1.4)]
    ]
    aside = random.Random(str(where))  # so that the other tables do not depend on these
    times = [
        [aside.choice([None, *own]) for own in (("18:10", "23:59"), ("04:00", "09:35"), (0, 3.5))]
        for _ in ids
    ]
    lines = [
        (" > ".join(calls), aside.choice(["truck", "carreta"]), aside.randint(1, 2), *line_times(aside))
        for calls in (
            aside.sample(ids, min(aside.randint(2, 2 + rules.get("stops", 0)), len(ids))) for _ in range(6)
        )
        if rules.get("lines") and {*pairwise(calls)} <= {lane[:2] for lane in lanes}
    ]
    hubs = ["yes" if rng.random() < 0.4 else "no" for _ in ids]
    if rules.get("clock") and rules["late-cost"] is None:
        promises = [(a, b, 3 * days + 1) for a, b, days in promises]
    return {
        "terminals": (
            "id hub ready arrive_by sort_hours",
            [(a, b, *own) for a, b, own in zip(ids, hubs, times, strict=True)],
        ),
        "lines": ("calls type vehicles departs keep", lines),
        "distances": ("origin destination km days", lanes),
        "demand": ("origin destination weight_kg", demand),
        "fleet": ("type capacity_kg cost_per_km cost_per_trip empty_cost_per_km", fleet[rng.randint(0, 1) :]),
        "service": ("origin destination max_days", rng.sample(promises, rng.choice([0, len(lanes) // 2]))),
        "rates": ("origin destination type cost", rng.sample(rates, rng.choice([0, len(lanes) // 3]))),
    }


def road(rng, where, pair):
    """Its km, which differ by direction and may exceed those of a way round, and perhaps its days."""
    km = round((20 + math.dist(*map(where.get, pair))) * rng.uniform(1, 1.3))
    return km, rng.randint(1, 3) if rng.random() < 0.15 else None


def line_times(rng):
    return rng.choice([None, "20:00", "00:10", "13:45"]), rng.choice(["yes", "no", "no"])


def weight(rng):
    return rng.choice([*[rng.randint(50, 5000)] * 8, rng.randint(5000, 60_000), 12_000, 24_000])


def clash(rules, keeps):
    """Some words of the message, if these rules do not go together."""
    if (rules["clock"] or rules["late-cost"] is not None or keeps) and (
        rules["method"] != "auto" or rules["variation"]
    ):
        return " cannot "
    if rules["variation"] and (rules["returns"] == "counted" or rules["method"] == "mip"):
        return "varying days"
    if rules["stops"] and rules["method"] != "auto":
        return "cannot plan stops"
    return "cannot be combined with stops" if rules["stops"] and rules["variation"] else None


def with_limits(rng, tables):
    """A hired truck that goes direct keeps them, unless a kept line or a promise stands in the way."""
    (columns, terminals), (fields, fleet) = tables["terminals"], tables["fleet"]
    docks = [
        (*row, rng.choice([None, 0, 3_000, 20_000]), rng.choice([None, None, "truck"])) for row in terminals
    ]
    types = [(*row, rng.choice([None, 0, 1, 3, 8])) for row in fleet]
    return tables | {
        "terminals": (f"{columns} max_transfer_kg largest_vehicle", docks),
        "fleet": (f"{fields} available", [*types, ("spot", 12_000, 2.5, 0, 0, None)]),
    }


def write_tables(data, tables):
    data.mkdir()
    for name, (columns, rows) in tables.items():
        if rows:
            pd.DataFrame(rows, columns=columns.split()).to_csv(data / f"{name}.csv", index=False)


@pytest.fixture(scope="module")
def checker(shared):
    return runpy.run_path(str(shared / "tools" / "check_plan.py"))["main"]


@pytest.mark.parametrize("seed", SEEDS)
def test_any_rules_give_an_accepted_plan_or_a_refusal(hubnet, checker, tmp_path, monkeypatch, capsys, seed):
    rng, data = random.Random(seed), tmp_path / "data"
    rules = {flag: rng.choice(values) for flag, values in (RULES | SOLVING | TIMETABLE).items()}
    tables = random_tables(rng, rules)
    write_tables(data, tables)
    checked = [f"--{flag}={rules[flag]}" for flag in RULES] + ["--one-next-stop"] * (rng.random() < 0.4)
    checked += ["--clock"] * rules["clock"] + [f"--late-cost={rules['late-cost']}"] * (
        rules["late-cost"] is not None
    )
    solving = [f"--{flag}={rules[flag]}" for flag in SOLVING]
    result = hubnet("load", data, " ".join([*checked, *solving, f"--seed={seed} --quiet"]))

    listed = {lane[:2] for lane in tables["distances"][1]}
    all_may_go_direct = all(load[:2] in listed for load in tables["demand"][1])
    refusal = clash(rules, any(line[-1] == "yes" for line in tables["lines"][1]))
    if refusal or (result.status and not all_may_go_direct):
        assert (result.status, result.out.exists()) == (2, False)
        assert (refusal or "no allowed path") in result.told
        return
    load = result.summary["load"]
    monkeypatch.setattr(sys, "argv", ["check_plan.py", "load", str(data), str(result.out), *checked])
    checker()
    assert float(capsys.readouterr().out) == pytest.approx(load["cost"], abs=0.01)
    assert not rules["stops"] or load["cost"] <= 1.25 * (load["lower_bound"] or load["cost"])
    assert_tables_add_up(result.out, load)
    shares = pd.read_csv(result.out / "cost_to_serve.csv").filter(like="cost")
    assert shares["cost"].sum() == pytest.approx(result.summary["total_cost"], abs=0.001)
    assert (shares >= 0).all(axis=None)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_any_rules_keep_the_limits(hubnet, checker, tmp_path, monkeypatch, capsys, seed):
    rng, data = random.Random(f"limits {seed}"), tmp_path / "data"
    rules = {flag: rng.choice(values) for flag, values in (RULES | TIMETABLE).items()}
    rules |= {"clock": rng.random() < 0.8, "split-above": 12_000, "turn-hours": rng.choice([0, 2, 3.3])}
    tables = with_limits(rng, random_tables(rng, rules | {"method": "auto", "lanes": "generated"}))
    write_tables(data, tables)
    flags = [
        f"--{flag}={rules[flag]}" for flag in (*RULES, "turn-hours", "late-cost") if rules[flag] is not None
    ]
    flags += ["--one-next-stop"] * (rng.random() < 0.4) + ["--clock"] * rules["clock"]
    result = hubnet("load", data, " ".join([*flags, f"--iterations={rng.choice([1, 500])} --quiet"]))
    if result.status and any(line[-1] == "yes" for line in tables["lines"][1]):
        assert (result.status, result.out.exists()) == (2, False)
        assert "needs you to raise" in result.told or "too large for one of its terminals" in result.told
        return
    load = result.summary["load"]
    monkeypatch.setattr(sys, "argv", ["check_plan.py", "load", str(data), str(result.out), *flags])
    checker()
    assert float(capsys.readouterr().out) == pytest.approx(load["cost"], abs=0.01)
    assert ("are not applied" in result.told) == (
        not rules["clock"] and any(e[-1] is not None for e in tables["fleet"][1])
    )


def assert_tables_add_up(out, load):
    legs, lines, terminals, types, manifest = (
        pd.read_csv(out / f"{name}.csv")
        for name in ("trips", "vehicle_counts", "terminal_counts", "fleet_totals", "manifest")
    )
    vehicles = lines[list(load["vehicles"])]
    assert vehicles.sum().to_dict() == load["vehicles"]
    assert legs["vehicle"].nunique() == terminals["departures"].sum() == sum(load["vehicles"].values())
    assert len(legs) == terminals["arrivals"].sum() + load.get("stops", 0)
    km = [legs["km"], lines["km"] * vehicles.sum(axis=1), types["km"]]
    cost = [lines["cost"], terminals["cost"], types["cost"]]
    kg = [lines["weight_kg"], types["weight_kg"], terminals["sent_kg"], terminals["received_kg"]]
    for columns, total in ((km, load["km"]), (cost, load["vehicle_cost"]), (kg, manifest["weight_kg"].sum())):
        assert [column.sum() for column in columns] == pytest.approx([total] * len(columns))


def test_the_command_prints_lines_and_their_rules_come_back(hubnet, tmp_path):
    data = write_case(tmp_path / "data", volumes=True)
    first = hubnet(
        "load", data, "--iterations 200 --stops 2 --stop-cost 25 --one-next-stop", tmp_path / "first"
    )
    assert f"with {first.summary['load']['stops']} stop" in first.printed
    assert "above the best possible" in first.printed and "% → " in first.printed
    again = hubnet("replan", data, f"{QUICK} --previous {first.out} --same-rules --report --xlsx")
    rules = again.summary["settings"]["loads"]
    assert (rules["stops"], rules["stop_cost"]) == (2, 25)
    assert again.summary["load"]["cost"] <= first.summary["load"]["cost"] + 0.01
