"""Promises, one next stop, today's routing and varying days, through the commands."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

QUICK = "--iterations 20 --quiet"
RULES = "--km-per-day 500 --extra-days 1 --max-detour 2.5 --one-next-stop --variation 0.3"
SETTINGS = {"km_per_day": 500, "extra_days": 1, "max_detour": 2.5, "one_next_stop": True, "variation": 0.3}


def write_case(folder, seed=0, volumes=False):
    """Seven terminals, three of them hubs. Most loads are light, and some fill several vehicles."""
    rng, ids = np.random.default_rng(seed), list("ABCDEFG")
    where = dict(zip(ids, rng.uniform(0, 1100, (len(ids), 2)), strict=True))
    pairs = pd.DataFrame([(a, b) for a in ids for b in ids if a != b], columns=["origin", "destination"])
    km = [round(np.linalg.norm(where[a] - where[b])) + 30 for a, b in pairs.to_numpy()]
    kg = rng.integers(200, 4000, len(pairs)) + 24_000 * rng.choice([0, 0, 0, 0, 0, 1, 2], len(pairs))
    tables = {
        "terminals": pd.DataFrame({"id": ids, "hub": ["yes"] * 3 + ["no"] * 4}),
        "distances": pairs.assign(km=km),
        "demand": pairs.assign(weight_kg=kg),
    }
    if volumes:
        tables["demand"]["volume_m3"] = kg // rng.integers(150, 400, len(pairs)) + 1
        fleet = [("truck", 12_000, 50, 1.0), ("carreta", 24_000, 90, 1.4)]
        tables["fleet"] = pd.DataFrame(fleet, columns=["type", "capacity_kg", "capacity_m3", "cost_per_km"])
    folder.mkdir()
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    return folder


@pytest.fixture
def data(tmp_path):
    return write_case(tmp_path / "data")


def rules_of(result):
    return {name: result.summary["settings"]["loads"][name] for name in SETTINGS}


def test_the_rules_come_back_with_the_earlier_plan_and_flags_turn_them_off(hubnet, data, tmp_path):
    first = hubnet("load", data, f"{QUICK} {RULES}", tmp_path / "first")
    again = f"{QUICK} --previous {first.out} --same-rules"
    assert rules_of(first) == rules_of(hubnet("replan", data, again)) == SETTINGS
    off = "--extra-days none --max-detour none --no-one-next-stop --variation 0"
    result = hubnet("replan", data, f"{again} {off}")
    assert list(rules_of(result).values()) == [500, None, None, False, 0]
    assert not (result.out / "routing.csv").exists() and not (result.out / "cost_by_day.csv").exists()


def test_a_plan_folder_from_before_these_rules_still_reads(hubnet, data, tmp_path):
    first = hubnet("load", data, f"{QUICK} --handling-cost 3", tmp_path / "first")
    summary = first.summary
    for name in SETTINGS:
        del summary["settings"]["loads"][name]
    del summary["settings"]["promises"], summary["settings"]["lane_days"]
    (first.out / "summary.json").write_text(json.dumps(summary))
    routes = pd.read_csv(first.out / "routes.csv").drop(columns=["days", "max_days"])
    routes.to_csv(first.out / "routes.csv", index=False)
    result = hubnet("replan", data, f"{QUICK} --previous {first.out} --same-rules")
    assert list(rules_of(result).values()) == [700, None, None, False, 0] and "warning" not in result.told
    assert result.summary["settings"]["loads"]["handling_cost"] == 3


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--extra-days 1.5", "neither a whole number"),
        ("--max-detour 1,5", "neither a number like 1.5 nor 'none'"),
        ("--max-detour 0.5", "at least 1"),
        ("--km-per-day 0", "at least 1"),
        ("--variation 40", "Write 40% as 0.4"),
        ("--variation nan", "Write 40% as 0.4"),
        ("--variation auto", "dates"),
        ("--variation 0.4 --returns counted", "cannot be combined"),
        ("--stops 4", "from 0 to 3 stops"),
        ("--stops 1 --stop-cost -5", "zero or more"),
    ],
)
def test_a_bad_rule_is_refused_and_nothing_is_written(hubnet, data, flags, message):
    result = hubnet("load", data, f"{QUICK} {flags}")
    assert result.status == 2 and message in result.told and not result.out.exists()


def test_a_sort_table_is_not_written_among_the_data(hubnet, data):
    result = hubnet("load", data, f"{QUICK} --one-next-stop", data)
    assert result.status == 2 and "would be read as today's routing" in result.told


@pytest.mark.parametrize(
    ("seed", "volumes", "flags"),
    [
        (1, False, ""),
        (2, False, "--handling-cost 4 --extra-days 1"),
        (3, True, "--handling-cost 2 --csv-style br"),
        (4, True, "--transfer-at any --max-transfers none"),
        (5, False, "--split-above 12000"),
        (6, True, "--forbid D,E --forbid E,D --forbid F,G --max-detour 2"),
    ],
)
def test_an_exported_routing_is_priced_at_its_plans_cost(hubnet, tmp_path, seed, volumes, flags):
    data, flags = write_case(tmp_path / "data", seed, volumes), f"{QUICK} --one-next-stop {flags}"
    first = hubnet("load", data, flags, tmp_path / "first")
    plan = first.summary["load"]
    assert plan["transfers"] and "today_routing" not in first.summary
    shutil.copy(first.out / "routing.csv", data)
    today = hubnet("load", data, f"{flags} --method tabu --iterations 1").summary["today_routing"]
    assert today["cost"] == pytest.approx(plan["cost"], abs=0.005)
    assert (today["vehicles"], today["share_by_days"]) == (plan["vehicles"], plan["share_by_days"])


def test_the_headline_is_what_the_plan_saves_on_todays_routing(hubnet, data):
    (data / "routing.csv").write_text("terminal,destination,next\nD,E,A\n")
    result = hubnet("load", data, f"{QUICK} --report")
    summary = result.summary
    saving = summary["today_routing"]["cost"] - summary["load"]["cost"]
    assert summary["today_routing"]["saving"] == pytest.approx(saving) and saving > 0
    headline = f"The plan saves {saving:,.0f} a day"
    assert headline in result.printed.splitlines()[0]
    assert f'class="lead">{headline}' in (result.out / "hubnet_report.html").read_text(encoding="utf-8")


def test_the_checker_accepts_an_extra_day_and_one_next_stop(hubnet, data, check_plan):
    rules = "--extra-days 1 --one-next-stop"
    result = hubnet("load", data, f"{QUICK} {rules}")
    cost = result.summary["load"]["cost"]
    assert check_plan("load", data, result.out, *rules.split()) == pytest.approx(cost, abs=0.01)


def test_the_checker_accepts_promises_and_listed_days(hubnet, data, check_plan):
    lanes = pd.read_csv(data / "distances.csv")
    lanes["days"] = 1 + (lanes["km"] > 450) + (lanes["km"] > 900)
    lanes.to_csv(data / "distances.csv", index=False)
    promised = lanes.assign(max_days=lanes["days"] + lanes.index % 2)[::3]
    promised[["origin", "destination", "max_days"]].to_csv(data / "service.csv", index=False)
    result = hubnet("load", data, f"{QUICK} --extra-days 2")
    cost = result.summary["load"]["cost"]
    assert check_plan("load", data, result.out, "--extra-days", 2) == pytest.approx(cost, abs=0.01)
    direct = pd.read_csv(result.out / "routes.csv").query("transfers == 0")
    both = direct.merge(lanes, on=["origin", "destination"])
    assert len(both) and both["days_x"].equals(both["days_y"])


def test_a_late_load_is_a_warning_and_its_file_goes_with_it(hubnet, data):
    farthest = pd.read_csv(data / "distances.csv").nlargest(1, "km")
    farthest.drop(columns="km").assign(max_days=1).to_csv(data / "service.csv", index=False)
    result = hubnet("load", data, QUICK)
    assert result.status == 0 and "cannot arrive in the promised days" in result.told
    late = pd.read_csv(result.out / "late_loads.csv")
    assert set(zip(late["max_days"], late["best_days"], strict=True)) == {(1, 2)}
    result = hubnet("load", data, f"{QUICK} --km-per-day 2000")
    assert "warning" not in result.told and not (result.out / "late_loads.csv").exists()


def test_a_plan_for_varying_days_has_an_expected_cost_and_no_bound(hubnet, data):
    result = hubnet("load", data, f"{QUICK} --variation 0.4 --xlsx")
    load = result.summary["load"]
    assert load["lower_bound"] is None and "bounds hold only for a fixed day" in result.printed
    assert f"Expected cost     {load['expected_cost']:,.2f}" in result.printed
    assert "simulated_day" in pd.read_csv(result.out / "cost_by_day.csv")
    assert (result.out / "for_reading" / "cost_by_simulated_day.csv").exists()


def test_dated_shipments_are_replayed(hubnet, data):
    demand = pd.read_csv(data / "demand.csv")
    dated = pd.concat(demand.assign(date=f"2026-10-{day}") for day in (13, 14))
    dated.to_csv(data / "demand.csv", index=False)
    result = hubnet("load", data, f"{QUICK} --days auto --report")
    days = pd.read_csv(result.out / "cost_by_day.csv")
    assert list(days["date"]) == ["2026-10-13", "2026-10-14"] and not days["missed_t"].any()
    assert "On the 2 shipment dates" in (result.out / "hubnet_report.html").read_text(encoding="utf-8")
