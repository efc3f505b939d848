"""Trip charges, contracted prices and counted returns, from the files to the independent checker."""

import csv
import shutil

import pytest

FLEET = """type,capacity_kg,cost_per_km,cost_per_trip,empty_cost_per_km
truck,12000,5.2,540,4.8
carreta,24000,6.8,650,
hired,24000,10.5,300,0
"""
QUICK = "--iterations 1500 --quiet"


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


@pytest.fixture
def data(shared, tmp_path):
    """A carrier's month in reais, with a contract on every seventh pair."""
    folder = shutil.copytree(shared / "data" / "rules" / "2009-01", tmp_path / "data")
    pairs = rows(folder / "distances.csv")[::7]
    rates = [f"{row['origin']},{row['destination']},hired,{200 + 6 * float(row['km'])}\n" for row in pairs]
    (folder / "rates.csv").write_text("origin,destination,type,cost\n" + "".join(rates))
    (folder / "fleet.csv").write_text(FLEET)
    return folder


@pytest.mark.parametrize("returns", ["apart", "counted"])
@pytest.mark.parametrize(
    "command", ["load", "load --method tabu --iterations 20", "plan", "plan --refine --seconds 2"]
)
def test_the_checker_accepts_the_plan(hubnet, check_plan, data, command, returns):
    name, _, flags = command.partition(" ")
    result = hubnet(name, data, f"{QUICK} --hub-cost 3000 --returns {returns} {flags}")
    load, empties = result.summary["load"], result.summary["empties"]
    assert check_plan("load", data, result.out, "--returns", returns) == pytest.approx(load["cost"], abs=0.01)
    assert load["returns_cost"] == (empties["cost"] if returns == "counted" else 0)
    assert load["cost"] == pytest.approx(load["vehicle_cost"] + load["returns_cost"])
    lanes = rows(result.out / "vehicle_counts.csv")
    assert sum(int(lane["contracted_trips"]) for lane in lanes) == load["contracted_trips"] > 0
    assert "hired" not in {move["vehicle_type"] for move in rows(result.out / "empty_moves.csv")}


def test_a_replan_keeps_the_rule_and_the_prices_or_warns(hubnet, check_plan, data, tmp_path):
    first = hubnet("load", data, f"{QUICK} --returns counted", tmp_path / "first")
    other = hubnet("replan", data, f"{QUICK} --previous {first.out}")
    assert "Empty returns: shown apart, but counted in the cost in the earlier plan." in other.told
    (data / "fleet.csv").rename(tmp_path / "fleet.csv")
    same = hubnet("replan", data, f"{QUICK} --previous {first.out} --same-rules")
    (tmp_path / "fleet.csv").rename(data / "fleet.csv")
    assert same.summary["settings"]["fleet"] == first.summary["settings"]["fleet"]
    assert check_plan("load", data, same.out, "--returns", "counted") <= first.summary["load"]["cost"] + 0.01
    (data / "rates.csv").unlink()
    assert (
        "Contracted prices: none, but"
        in hubnet("replan", data, f"{QUICK} --previous {first.out} --same-rules").told
    )


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize("fleet", ["", "--fleet antt"])
def test_only_reais_are_printed_as_reais(hubnet, fleet, language):
    flags = (
        f"--iterations 50 --returns counted --lanes generated --report --xlsx --language {language} {fleet}"
    )
    result = hubnet("plan", "sample:worked_example", f"{flags} --refine --seconds 1")
    texts = {path.name: path.read_text(encoding="utf-8") for path in result.out.rglob("*.[ch]*")}
    with_sign = {name for name, text in (texts | {"printed": result.printed}).items() if "R$" in text}
    assert ("Leave empty:" if language == "en" else "Saem vazios:") in texts["loading_sheets.html"]
    if fleet:
        assert {"hubnet_report.html", "map.html", "printed"} <= with_sign
        assert "ANTT" in texts["hubnet_report.html"]
        assert result.summary["settings"]["fleet"][2]["cost_per_trip"] == 657.56
    else:
        assert with_sign == set()
