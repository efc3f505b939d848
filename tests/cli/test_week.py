"""--week on the command line, checked by the independent tools."""

import shutil

import pandas as pd
import pytest

from hubnet_core.outputs.network_files import network_files
from tests.week.support import branches
from tests.week.test_running import by_the_tool

WEEK = "--clock --week --iterations 300"
SCHEDULED = "--stops 2 --max-transfers 3 --one-next-stop --returns counted --clock"
PRICES = "--stop-cost 80 --handling-cost 25"


@pytest.fixture
def data(tmp_path):
    (folder := tmp_path / "data").mkdir()
    for name, content in network_files(branches().network).items():
        (folder / name).write_bytes(content)
    return folder


def test_a_week_is_written_replaced_replanned_and_removed(hubnet, data, tmp_path):
    first = hubnet("load", data, f"{WEEK} --on-time 100")
    lines = first.out / "week" / "lines.csv"
    assert first.summary["week"]["on_time"] == 1 and first.summary["settings"]["days"] == 21
    assert "100.0% of the tonnes on time" in first.printed and "fri" in (before := lines.read_text("utf-8"))

    again = hubnet("replan", data, f"{WEEK} --on-time 100 --previous {first.out}", tmp_path / "next")
    assert again.summary["earlier_on_dates"]["cost"] == first.summary["week"]["cost"]
    assert again.summary["week"]["cost"] <= first.summary["week"]["cost"] and "Earlier lines" in again.printed

    assert hubnet("plan", data, f"{WEEK} --on-time 60").summary["week"]["asked"] == 0.6
    assert lines.read_text("utf-8") != before
    daily = hubnet("load", data, "--clock --days auto --iterations 50")
    assert (
        "week" not in daily.summary and daily.summary["on_dates"]["on_time"] < 1 and not lines.parent.exists()
    )


def test_without_dates_the_week_is_for_simulated_days(hubnet):
    result = hubnet("load", "sample:worked_example", WEEK)
    assert result.summary["week"]["simulated"] and "simulated weeks (assumed" in result.printed


def test_the_weeks_own_sheet_reads_back_as_todays_lines(hubnet, data, tmp_path):
    planned = hubnet("load", data, WEEK)
    priced = hubnet(
        "price", data, f"--clock --week --lines {planned.out}/week/lines.csv", tmp_path / "priced"
    )
    for name in ("cost", "on_time"):
        assert priced.summary["week"][name] == planned.summary["week"][name]


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--week", "Add --clock"),
        ("--clock --on-time 98", "needs --week"),
        (f"{WEEK} --on-time 0.98", "like 98.5"),
    ],
)
def test_flags_that_make_no_week_are_refused(hubnet, data, flags, reason):
    result = hubnet("load", data, flags)
    assert result.status == 2 and reason in result.told and not result.out.exists()


def test_the_scheduled_carriers_week_is_what_the_independent_tool_finds(hubnet, shared, check_plan, tmp_path):
    folder = shared / "data" / "scheduled"
    result = hubnet("load", folder / "september", f"{SCHEDULED} {PRICES} --week --seconds 4")
    found = by_the_tool(
        shared, folder / "clean", result.out / "week", folder / "dated" / "september.csv", PRICES
    )
    week = result.summary["week"]
    assert week["cost"] == pytest.approx(found["cost"], rel=1e-4)
    assert week["on_time"] == pytest.approx(found["on_time"], abs=0.002)
    assert week["cost"] <= 1.005 * week["today_lines"]["cost"] and week["on_time"] >= week["asked"] - 1e-3
    for tables in ("clean", "limits"):
        shutil.copytree(folder / tables, tmp_path / "data", dirs_exist_ok=True, copy_function=shutil.copyfile)
    shipments = pd.read_csv(folder / "dated" / "september.csv").drop(columns="date")
    (shipments.groupby(["origin", "destination"]).sum() / 21).to_csv(tmp_path / "data" / "demand.csv")
    checked = check_plan("load", tmp_path / "data", result.out, *SCHEDULED.split(), *PRICES.split())
    assert checked == pytest.approx(result.summary["load"]["cost"], abs=0.01)
