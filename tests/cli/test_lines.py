"""hubnet price, and the other commands on data that has lines."""

import csv
import json
import shutil

import pytest

from hubnet_core.studies.monthly.earlier import read_earlier_folder
from tests.sheets import FLAGS, LINES, TRIPS_COST, data_folder

SEPTEMBER = (
    "--days auto --clock --stops 2 --stop-cost 80 --handling-cost 25 --max-transfers 3 --one-next-stop "
    "--returns counted --quiet"
)
SEARCH = f"{FLAGS} --iterations 200"


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_september_costs_what_is_paid(hubnet, shared):
    result = hubnet("price", shared / "data" / "scheduled" / "september", SEPTEMBER)
    today = result.summary["today_lines"]
    assert today["trips_cost"] == pytest.approx(152_946.56, abs=0.005) and "152,946.56" in result.printed
    assert today["cost"] == result.summary["load"]["cost"]
    assert today["breaches"] == len(rows(result.out / "breaches.csv")) == 0


def test_other_lines_are_priced_with_their_breaches(hubnet, tmp_path):
    data, other = data_folder(tmp_path, LINES.replace("A > H", "A > nowhere")), tmp_path / "demand.csv"
    other.write_text(LINES.replace("L4,H > C,Toco,01:00,,,\n", ""))
    result = hubnet("price", data, f"{FLAGS} --lines {other} --report")
    assert result.summary["today_lines"] == {
        "trips_cost": TRIPS_COST - 200,
        "cost": TRIPS_COST - 200,
        "breaches": 1,
    }
    assert rows(result.out / "breaches.csv") == [{"kind": "no_way", "where": "A > C", "amount": "1000"}]
    assert "A → C: no line takes these 1,000 kg." in result.printed


def test_freight_follows_the_datas_routing_and_the_hubs_that_are_given(hubnet, tmp_path):
    data = data_folder(tmp_path, f"{LINES}L7,A > C,Toco,20:00,,,\n")

    def path(flags=""):
        routes = rows(hubnet("price", data, f"{FLAGS} {flags}").out / "routes.csv")
        return {row["destination"]: row["path"] for row in routes if row["origin"] == "A"}

    assert path() == {"B": "A > H > B", "C": "A > C"}
    elsewhere = hubnet("price", data, f"{FLAGS} --hubs B").out
    assert {(row["kind"], row["where"]) for row in rows(elsewhere / "breaches.csv")} == {("no_hub", "H")}
    (data / "routing.csv").write_text("terminal,destination,next\nA,C,H\n")
    assert path(f"--lines {data / 'lines.csv'}")["C"] == "A > H > C"
    summary = hubnet("load", data, SEARCH).summary
    assert {"today_lines", "today_routing"} <= summary.keys()


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (None, "no such folder or file"),
        (b"", "other.csv"),
        (b"calls,type\n", "other.csv"),
        (b"calls,type\nA > X,Toco\n", "row 2"),
        (b"PK\x03\x04 torn", "other.csv"),
    ],
)
def test_a_bad_sheet_is_refused(hubnet, tmp_path, content, fault):
    if content is not None:
        (tmp_path / "other.csv").write_bytes(content)
    result = hubnet("price", data_folder(tmp_path), f"--lines {tmp_path / 'other.csv'}")
    assert result.status == 2 and fault in result.told and not result.out.exists()


def test_without_lines_there_is_nothing_to_price(hubnet, tmp_path):
    result = hubnet("price", data_folder(tmp_path, ""))
    assert result.status == 2 and "has no lines" in result.told


def test_a_plan_is_headed_against_today_and_its_sheets_read_back(hubnet, tmp_path):
    data = data_folder(tmp_path)
    plan = hubnet("load", data, f"{SEARCH} --xlsx --report --language pt")
    assert plan.printed.startswith("Against today     The plan saves")
    assert "frente às linhas atuais" in (plan.out / "hubnet_report.html").read_text(encoding="utf-8")
    for sheet in (plan.out / "lines.csv", *plan.out.glob("*/linhas.xlsx")):
        again = hubnet("price", data, f"{FLAGS} --lines {sheet}", out=tmp_path / "again").summary["load"]
        assert (again["cost"], again["breaches"]) == (plan.summary["load"]["cost"], 0)
    assert sheet.suffix == ".xlsx"


def test_every_summary_has_todays_lines(hubnet, tmp_path):
    data = data_folder(tmp_path)
    assert hubnet("hubs", data, "--iterations 20").summary["today_lines"]["trips_cost"] == TRIPS_COST
    out = hubnet("months", data, SEARCH).out
    summaries = [json.loads(path.read_bytes()) for path in out.rglob("summary.json")]
    assert [each["today_lines"]["trips_cost"] for each in summaries] == [TRIPS_COST] * 2


@pytest.mark.parametrize("lines", [LINES, ""])
def test_no_lines_csv_is_written_to_the_data(hubnet, tmp_path, lines):
    data = data_folder(tmp_path, lines)
    for command in ("load", "load", "hubs"):
        result = hubnet(command, data, SEARCH if command == "load" else "--iterations 20", out=data)
        assert ("today_lines" in result.summary) == bool(lines)
        assert ("lines.csv is not written" in result.told) == (command == "load")
        assert [path.read_text() for path in data.glob("lines.csv")] == [lines] * bool(lines)


def test_the_planners_own_lines_csv_stays_in_the_folder(hubnet, tmp_path):
    data, own = data_folder(tmp_path), tmp_path / "out" / "lines.csv"
    own.parent.mkdir()
    own.write_text("mine")
    assert "not as a plan wrote it" in hubnet("price", data, FLAGS).told
    assert hubnet("hubs", data, "--iterations 20").status == 0 and own.read_text() == "mine"


def test_replanning_starts_from_todays_lines(hubnet, tmp_path):
    data = data_folder(tmp_path)
    result = hubnet("replan", data, f"{SEARCH} --report --xlsx")
    assert "L5" in {row["old_name"] for row in rows(result.out / "line_changes.csv")}
    assert "Change 1 " in result.printed and "Line changes" in result.printed
    saving = float(rows(result.out / "best_changes.csv")[-1]["total_saving"])
    after = hubnet(
        "price", data, f"{FLAGS} --lines {result.out / 'best_changes_lines.csv'}", tmp_path / "after"
    )
    assert after.summary["load"]["cost"] == pytest.approx(TRIPS_COST - saving)
    assert (
        hubnet("replan", data, f"{SEARCH} --previous {after.out}").summary["replan"]["continuing_loads"] == 5
    )


def test_a_line_that_skips_days_drives_its_share_of_the_km(hubnet, tmp_path):
    result = hubnet("price", data_folder(tmp_path), FLAGS)
    totals = sum(float(row["km"]) for row in rows(result.out / "fleet_totals.csv"))
    assert result.summary["load"]["km"] == totals == 4 * 100 + 200 + 200 * 3 / 5


@pytest.mark.parametrize("style", ["standard", "br"])
def test_lines_keep_their_names_from_month_to_month(hubnet, tmp_path, style):
    data, flags = data_folder(tmp_path, ""), f"--clock --quiet --iterations 200 --csv-style {style}"
    before = shutil.copytree(hubnet("load", data, flags).out, tmp_path / "before")
    names = {line.calls: line.name for line in read_earlier_folder(before).sheet}
    demand = data / "demand.csv"
    demand.write_text(demand.read_text().replace("A,B,1000\nA,C,1000\n", "B,H,100\nH,B,900\n"))
    out = hubnet("replan", data, f"{flags} --previous {before} --change-cost 999").out
    now = {line.calls: line.name for line in read_earlier_folder(out).sheet}
    assert names.keys() - now.keys() and names.keys() & now.keys() and (out / "line_changes.csv").exists()
    assert all(
        names[calls] == name if calls in names else name not in names.values() for calls, name in now.items()
    )
    (before / "lines.csv").write_text(LINES)
    assert read_earlier_folder(before).sheet == ()
