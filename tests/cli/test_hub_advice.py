"""What the command says about hubs, and where it splits loads."""

import csv

import pytest

from tests.studies.support import MONTHS, data_folder

QUICK = "--iterations 2000 --quiet"


def test_a_plain_plan_says_when_todays_hubs_cost_less_and_what_to_run(hubnet, tmp_path):
    plain = hubnet("plan", "sample:carrier", f"--month 2009-01 {QUICK}")
    today = hubnet("load", "sample:carrier", f"--month 2009-01 {QUICK}", tmp_path / "today")
    assert today.summary["total_cost"] < plain.summary["total_cost"] and "comparison" not in plain.summary
    assert "Today's hubs      cost less" in plain.printed and "hubnet plan --refine" in plain.printed
    assert "in the hub model's own terms" in plain.printed


def test_a_plain_plan_that_beats_todays_hubs_says_nothing_of_them(hubnet, tmp_path):
    result = hubnet("plan", data_folder(tmp_path / "data", MONTHS[0]), f"--hub-cost 100000 {QUICK}")
    assert len(result.summary["hubs"]["ids"]) == 1 and "Today's hubs" not in result.printed


@pytest.mark.parametrize(("flag", "months"), [("", list(MONTHS)), ("--one-month", [])])
def test_refining_is_for_every_month_unless_told_otherwise(hubnet, tmp_path, flag, months):
    data = data_folder(tmp_path / "data", *MONTHS)
    result = hubnet("plan", data, f"--refine --month {MONTHS[1]} --iterations 200 {flag}")
    comparison = result.summary["comparison"]
    best = comparison[comparison["recommended"]]
    assert list(best["month_costs"]) == months and best["mean_cost"] <= comparison["today"]["mean_cost"]
    assert best["total_cost"] == result.summary["total_cost"] and "Verdict" in result.printed


@pytest.mark.parametrize(("flag", "warned"), [("", True), ("--hub-cost 500", False)])
def test_refining_with_real_prices_asks_for_the_hub_cost(hubnet, tmp_path, flag, warned):
    data = data_folder(tmp_path / "data", MONTHS[0])
    (data / "fleet.csv").write_text("type,capacity_kg,cost_per_km\ntruck,12000,5.2")
    assert ("give --hub-cost" in hubnet("plan", data, f"--refine --iterations 20 {flag}").told) == warned


@pytest.mark.parametrize("size", [12_000, 15_000])
def test_loads_are_split_above_the_weight_given(hubnet, tmp_path, check_plan, size):
    data = data_folder(tmp_path / "data", MONTHS[0])
    result = hubnet("load", data, f"--split-above {size} {QUICK}")
    assert check_plan("load", data, result.out, "--split-above", size) == pytest.approx(
        result.summary["load"]["cost"]
    )
    with (result.out / "routes.csv").open(encoding="utf-8-sig") as file:
        assert max(float(row["weight_kg"]) for row in csv.DictReader(file)) == size


@pytest.mark.parametrize(
    ("size", "words"), [(0, "above zero"), (30_000, "24,000 kg"), (0.001, "a plan can hold")]
)
def test_a_split_that_cannot_work_is_refused(hubnet, tmp_path, size, words):
    result = hubnet("load", data_folder(tmp_path / "data", MONTHS[0]), f"--split-above {size} {QUICK}")
    assert result.status == 2 and words in result.told
