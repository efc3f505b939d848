"""hubnet replan, months and sweep, from files to files."""

import csv
import json
from collections import Counter
from dataclasses import replace
from itertools import permutations

import pytest

from hubnet_core import inputs
from hubnet_core.cli import main
from hubnet_core.cli.studies import SWEPT
from hubnet_core.inputs.cells import split_path
from hubnet_core.network import PairDays
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.outputs.folder import write_folder
from hubnet_core.outputs.network_files import network_files
from hubnet_core.studies.hub_advice.sweep import PARAMETERS
from tests.studies.support import DIRECT, MONTHS, data_folder, in_a_row, random_network


def hubnet(command, data, out, *flags):
    return main([command, str(data), "--out", str(out), "--iterations", "300", "--quiet", *map(str, flags)])


def rows(path):
    text = path.read_text(encoding="utf-8-sig")
    return list(csv.DictReader(text.splitlines(), delimiter=";" if ";" in text else ","))


def summary(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


@pytest.fixture
def january(tmp_path):
    return data_folder(tmp_path / "january", MONTHS[0])


@pytest.fixture
def february(tmp_path):
    return data_folder(tmp_path / "february", MONTHS[1])


@pytest.mark.parametrize("style", ["standard", "br"])
@pytest.mark.parametrize("command", ["load", "plan"])
def test_replan_starts_from_what_either_command_wrote(
    command, style, january, february, tmp_path, check_plan
):
    old, new = tmp_path / "old", tmp_path / "new"
    assert hubnet(command, january, old, "--csv-style", style) == 0
    assert hubnet("replan", february, new, "--previous", old, "--change-cost", 3) == 0

    result = summary(new)
    assert check_plan("load", february, new) == pytest.approx(result["load"]["cost"], abs=0.01)
    assert result["load"]["hub_ids"] == summary(old)["load"]["hub_ids"]
    assert (new / "allocation.csv").exists() == (command == "plan")
    assert result["total_cost"] == pytest.approx(
        result["load"]["cost"] + 500 * len(result["load"]["hub_ids"])
    )

    before, after = inputs.read_paths(old), inputs.read_paths(new)
    moved = {
        key: (before[key], after[key]) for key in before.keys() & after.keys() if before[key] != after[key]
    }
    changes = rows(new / "changes.csv")
    assert moved == {
        (row["origin"], row["destination"], int(row["part"])): (
            split_path(row["old_path"]),
            split_path(row["new_path"]),
        )
        for row in changes
        if row["change"] == "reroute"
    }
    assert result["replan"]["change_charge"] == 3 * len(moved) > 0

    vehicles = Counter(inputs.read_vehicle_counts(old))
    for row in changes[len(moved) :]:
        sign = {"vehicles_added": 1, "vehicles_removed": -1}[row["change"]]
        vehicles[row["from"], row["to"], row["vehicle_type"]] += sign * int(row["vehicles"])
    assert vehicles == Counter(inputs.read_vehicle_counts(new))


def test_terminals_may_come_and_go_even_hubs(january, tmp_path, check_plan, capsys):
    old, new = tmp_path / "old", tmp_path / "new"
    assert hubnet("load", january, old, "--hubs", "A,D,E") == 0
    february = data_folder(tmp_path / "february", MONTHS[1], renamed={"D": "N", "G": "O"})
    assert hubnet("replan", february, new, "--previous", old, "--change-cost", 1e9) == 0
    check_plan("load", february, new)
    counts, said = summary(new)["replan"], capsys.readouterr()
    assert summary(new)["load"]["hub_ids"] == ["A", "E"]
    assert "no longer terminals: D" in said.err and "the earlier plan's" in said.out
    assert (
        counts["rerouted_loads"] == counts["forced_reroutes"]
        and counts["new_loads"]
        and counts["ended_loads"]
    )
    assert any(
        row["from"] == "G" and row["change"] == "vehicles_removed" for row in rows(new / "changes.csv")
    )


def test_the_same_month_from_a_zip_changes_nothing(january, tmp_path):
    old, archive = tmp_path / "old", tmp_path / "plan.zip"
    assert hubnet("load", january, old) == 0
    archive.write_bytes(zip_bytes({path.name: path.read_bytes() for path in old.iterdir()}))
    assert hubnet("replan", january, tmp_path / "new", "--previous", archive, "--change-cost", 1e9) == 0
    assert [row for row in rows(tmp_path / "new" / "changes.csv") if row["change"] == "reroute"] == []
    assert summary(tmp_path / "new")["load"]["cost"] == pytest.approx(summary(old)["load"]["cost"])


@pytest.mark.parametrize(
    ("file", "content", "words"),
    [
        ("routes.csv", None, "has no routes.csv"),
        ("routes.csv", b"nothing,useful\n1,2\n", "routes.csv"),
        ("summary.json", b"[1", "summary.json"),
    ],
)
def test_a_broken_earlier_plan_is_named_and_nothing_is_written(
    file, content, words, january, tmp_path, capsys
):
    old, new = tmp_path / "old", tmp_path / "new"
    assert hubnet("load", january, old) == 0
    (old / file).write_bytes(content) if content else (old / file).unlink()
    assert hubnet("replan", january, new, "--previous", old) == 2
    assert words in capsys.readouterr().err and not new.exists()


@pytest.mark.parametrize("flags", [[], ["--choose-hubs"], ["--hubs", "D,E"]])
def test_months_writes_plans_that_check_and_that_replan_can_start_from(flags, february, tmp_path, check_plan):
    out = tmp_path / "out"
    assert hubnet("months", data_folder(tmp_path / "year", *MONTHS), out, *flags) == 0
    table = {row["month"]: row for row in rows(out / "months.csv")}
    assert list(table) == list(MONTHS)
    assert check_plan("load", february, out / MONTHS[1]) == pytest.approx(
        float(table[MONTHS[1]]["load_cost"]), abs=0.01
    )
    by_lane = {
        (r["from"], r["to"], r["vehicle_type"]): int(r[MONTHS[1]]) for r in rows(out / "lanes_by_month.csv")
    }
    assert Counter(by_lane) == Counter(inputs.read_vehicle_counts(out / MONTHS[1]))
    assert hubnet("replan", february, tmp_path / "next", "--previous", out / MONTHS[0]) == 0
    assert summary(tmp_path / "next")["load"]["hub_ids"] == summary(out)["hub_ids"]


def test_months_keeps_the_others_when_one_fails_and_exits_2_when_all_do(tmp_path, capsys):
    network, year = random_network(), data_folder(tmp_path / "year", *MONTHS[:2])
    first, second = (set(zip(*network.months[month].columns[:2], strict=True)) for month in MONTHS[:2])

    def without_a_lane_of(pairs):
        lane = ",".join(network.ids[end] for end in min(pairs))
        return hubnet("months", year, tmp_path / "out", "--max-transfers", 0, "--forbid", lane)

    assert without_a_lane_of(first & second) == 2 and not (tmp_path / "out").exists()
    assert hubnet("months", year, tmp_path / "out") == 0
    assert without_a_lane_of(first - second) == 0
    assert list(summary(tmp_path / "out")["failures"]) == [MONTHS[0]] and "failed" in capsys.readouterr().err
    assert [path.parent.name for path in (tmp_path / "out").glob("*/routes.csv")] == [MONTHS[1]]


def test_sweep_writes_a_row_per_case_and_a_count_per_hub(january, tmp_path):
    out = tmp_path / "out"
    assert hubnet("sweep", january, out, "--vary", "demand", "hub-cost", "--factors", "0.5,2") == 0
    cases = [(row["parameter"], row["factor"]) for row in rows(out / "sweep.csv")]
    assert cases == [
        (parameter, factor) for parameter in ("demand", "hub-cost") for factor in ("0.5", "1", "2")
    ]
    frequency = rows(out / "hub_frequency.csv")
    assert {row["hub"] for row in frequency if row["in_baseline"] == "yes"} == set("ABC")
    assert {row["cases"] for row in frequency} == {"5"}


def test_the_flag_offers_every_parameter():
    assert SWEPT == PARAMETERS


def test_replan_starts_from_todays_routing_and_writes_its_best_changes(tmp_path, capsys):
    data, out = tmp_path / "data", tmp_path / "out"
    write_folder(network_files(in_a_row(DIRECT).network), data)
    assert hubnet("replan", data, out) == 0
    assert (summary(out)["today_routing"]["cost"], summary(out)["load"]["cost"]) == (1000, 600)
    (change,) = rows(out / "best_changes.csv")
    assert (change["terminal"], change["destinations"], change["next"]) == ("A", "C", "B")
    assert float(change["saving"]) == 400 and change["instruction"] in capsys.readouterr().out

    (data / "routing.csv").write_bytes((out / "best_changes_routing.csv").read_bytes())
    assert hubnet("replan", data, out) == 0
    assert summary(out)["today_routing"]["cost"] == 600 and rows(out / "best_changes.csv") == []


@pytest.mark.parametrize(("flags", "told"), [((), "routing.csv"), (("--same-rules",), "Give --previous")])
def test_replan_with_nothing_to_start_from_says_what_to_give(flags, told, january, tmp_path, capsys):
    assert hubnet("replan", january, tmp_path / "out", *flags) == 2
    assert told in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_months_warns_of_each_months_late_loads(tmp_path, capsys):
    network = random_network(size=4)
    promises = tuple(PairDays(*pair, 1) for pair in permutations(network.ids, 2))
    write_folder(network_files(replace(network, promises=promises)), tmp_path / "data")
    assert hubnet("months", tmp_path / "data", tmp_path / "out", "--km-per-day", 10) == 0
    warnings = [line for line in capsys.readouterr().err.splitlines() if "late" in line]
    assert [month in line for month, line in zip(MONTHS, warnings, strict=True)] == [True] * 3
