"""The commands reach known costs, and a checker that shares no code with them accepts their files."""

import numpy as np
import pandas as pd
import pytest


def write_ap_case(folder, source, size, costs):
    """A case of the Australia Post benchmark as input tables."""
    numbers = np.array((source / f"ap{size}.txt").read_text().split()[1:], float)
    where, flows = numbers[: 2 * size].reshape(size, 2), numbers[2 * size :][: size**2]
    fixed = np.array((source / f"{costs}.{size}").read_text().split(), float)
    ids = np.arange(1, size + 1)
    pairs = pd.DataFrame({"origin": ids.repeat(size), "destination": np.tile(ids, size)})
    km = np.linalg.norm(where[:, None] - where, axis=2).ravel() / 1000
    folder.mkdir()
    pd.DataFrame({"id": ids, "fixed_cost": fixed}).to_csv(folder / "terminals.csv", index=False)
    pairs.assign(weight_kg=flows).to_csv(folder / "demand.csv", index=False)
    pairs.assign(km=km).to_csv(folder / "distances.csv", index=False)
    return folder


def test_the_worked_example_costs_its_optimum(hubnet, shared, check_plan):
    data = shared / "data" / "worked_example"
    result = hubnet("load", data, "--lanes listed --iterations 5000")
    assert result.summary["load"]["cost"] == pytest.approx(11_416)
    assert check_plan("load", data, result.out) == 11_416
    assert "11,416.00" in result.printed


def test_hubts_reaches_the_optimum_of_ap50_loose(hubnet, shared, check_plan, tmp_path):
    data = write_ap_case(tmp_path / "ap50", shared / "data" / "hub_benchmarks" / "ap", 50, "FcostL")
    factors = "--alpha 0.75 --chi 3 --delta 2 --rate 1"
    result = hubnet("hubs", data, f"--method hubts --iterations 1000000 {factors}")
    assert result.summary["hubs"]["cost"] == pytest.approx(237_421.98, abs=0.05)
    assert check_plan("hubs", data, result.out, *factors.split()) == pytest.approx(237_421.98, abs=0.05)


@pytest.mark.parametrize("month", range(1, 13))
def test_each_carrier_month_gets_a_plan_that_the_checker_accepts(hubnet, shared, check_plan, month):
    data = shared / "data" / "patrus" / f"2009-{month:02}"
    rules = "--transfer-at any --max-transfers none" if month % 2 else ""
    result = hubnet("load", data, f"--lanes listed --iterations 200 {rules}")
    cost = result.summary["load"]["cost"]
    assert check_plan("load", data, result.out, *rules.split()) == pytest.approx(cost, abs=0.01)
