"""One month and the next, in two commands."""

import json

import pytest

from tests.updates.support import DEC, FLEET, NOV, OCT, TERMINALS, shipments

QUICK = "--iterations 200 --quiet"


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texts = {
        "data/filiais.csv": TERMINALS,
        "data/frota.csv": FLEET,
        "data/embarques.csv": shipments(OCT, (1, 2, 5, 6)),
        "embarques.csv": shipments(NOV, (3, 4, 5), kg=5000),
        "more.csv": shipments(NOV, (5, 6), kg=3000),
        "december.csv": shipments(DEC, (1, 2)),
        "totals.csv": "Origem;Destino;Peso\nSAO;CWB;8000",
    }
    (tmp_path / "data").mkdir()
    for name, text in texts.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


def test_the_regional_carriers_october_and_november(hubnet, shared, tmp_path):
    data, november = shared / "data/regional/october", shared / "data/regional/november/embarques.csv"
    old = hubnet("load", data, f"--days auto --handling-cost 20 --max-transfers 1 {QUICK}", tmp_path / "old")
    new = hubnet("replan", data, f"--demand {november} --previous {old.out} --same-rules {QUICK}")
    rows = [line.split(";") for line in november.read_text(encoding="utf-8-sig").splitlines()[1:]]
    daily_kg = sum(float(row[4].replace(",", ".")) for row in rows) / len({row[1] for row in rows})
    load, settings = new.summary["load"], new.summary["settings"]
    assert load["weight_kg"] + load["local_kg"] == pytest.approx(daily_kg)
    assert (old.summary["settings"]["days"], settings["days"], new.summary["month"]) == (22, 21, NOV)
    assert all(settings[name] == old.summary["settings"][name] for name in ("loads", "fleet"))
    assert f"{old.summary['total_cost']:,.2f} per day" in new.printed and "earlier plan" not in new.told


@pytest.mark.parametrize(
    ("flags", "kg", "days"),
    [
        ("", 6000, 4),
        ("--demand embarques.csv", 10_000, 3),
        ("--demand embarques.csv --demand ./embarques.csv", 10_000, 3),
        ("--demand embarques.csv --demand more.csv", 10_500, 4),
        ("--demand december.csv --demand embarques.csv --month dez/26", 6000, 2),
    ],
)
def test_demand_files_stand_in_for_the_folders_own(hubnet, files, flags, kg, days):
    result = hubnet("load", "data", f"--days auto {flags} {QUICK}")
    assert (result.summary["load"]["weight_kg"], result.summary["settings"]["days"]) == (kg, days)
    assert result.summary["period_total_cost"] == pytest.approx(days * result.summary["total_cost"])
    assert ("were added up" in result.told) == ("more.csv" in flags)


def test_every_month_of_a_study_has_its_own_days(hubnet, files):
    result = hubnet("months", "data", f"--days auto --demand embarques.csv --demand december.csv {QUICK}")
    assert [(month["month"], month["tonnes"]) for month in result.summary["months"]] == [(NOV, 10), (DEC, 6)]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--days auto --demand totals.csv", "needs a date on every shipment"),
        ("--demand totals.csv --demand embarques.csv", "names no month"),
        ("--demand missing.csv", "no such folder or file"),
        ("--demand data/frota.csv", "frota.csv"),
        ("--days often", "neither a whole number"),
    ],
)
def test_what_cannot_work_is_refused(hubnet, files, flags, words):
    result = hubnet("load", "data", f"{flags} {QUICK}")
    assert result.status == 2 and words in result.told and not result.out.exists()


@pytest.fixture
def october(hubnet, files):
    rules = "--days auto --handling-cost 20 --max-transfers 1 --forbid CWB,SAO --hub-cost 80"
    return hubnet("load", "data", f"{rules} {QUICK}", files / "october")


def test_flags_override_the_same_rules_and_the_fleet_is_the_earlier_plans(hubnet, files, october):
    (files / "data/frota.csv").write_text(FLEET.replace("7,4", "9"), encoding="utf-8")
    result = hubnet(
        "replan", "data", f"--previous october --same-rules --max-transfers none --days 8 {QUICK}"
    )
    settings, before = result.summary["settings"], october.summary["settings"]
    assert settings["loads"] == before["loads"] | {"max_transfers": None}
    assert (settings["days"], settings["hubs"]["hub_cost"], settings["fleet"]) == (8, 80, before["fleet"])
    assert "frota.csv: This fleet is not used" in result.told
    assert "Most transfers per load: no limit, but 1" in result.told


def test_each_rule_that_differs_gets_a_warning(hubnet, files, october):
    (files / "data/frota.csv").unlink()
    told = hubnet("replan", "data", f"--previous october --days 4 --transfer-at any {QUICK}").told
    assert [line.split(":")[1].strip() for line in told.splitlines() if "in the earlier plan" in line] == [
        "Most transfers per load",
        "Transfers",
        "Handling cost per tonne",
        "Forbidden lanes",
        "Assumed hub cost",
        "Dispatch days",
        "Fleet",
    ]
    assert "Handling cost per tonne: 0, but 20 in the earlier plan." in told


def test_same_rules_needs_a_summary_that_gives_them(hubnet, files, october):
    summary = october.summary
    summary["settings"]["loads"]["max_transfers"] = "many"
    (october.out / "summary.json").write_text(json.dumps(summary), encoding="utf-8")
    result = hubnet("replan", "data", f"--previous october --same-rules {QUICK}")
    assert result.status == 2 and "does not give its rules" in result.told
    assert hubnet("replan", "data", f"--previous october {QUICK}").status == 0
