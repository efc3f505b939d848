"""Flags, files, messages and exit statuses."""

import re
import shutil
import signal
import socket
import subprocess
import sys

import pytest

from hubnet_core import __version__
from hubnet_core.cli import flags, main, progress, session
from hubnet_core.hubs.plan import HUB_METHODS
from hubnet_core.inputs import read_paths, read_vehicle_counts
from hubnet_core.inputs.samples import load_sample, sample_folder
from hubnet_core.loading.plan import LOAD_METHODS
from tests.outputs.support import csv_rows

QUICK = "--iterations 200"


@pytest.fixture
def data(tmp_path):
    """Three terminals in a row, where the load from A to C is best sent through B."""
    folder = tmp_path / "data"
    folder.mkdir()
    (folder / "terminals.csv").write_text("id,name,hub\nA,Assis,no\nB,Bauru,yes\nC,Cotia,no\n")
    (folder / "demand.csv").write_text("origin,destination,weight_kg\nA,B,3000\nA,C,5000\nB,C,6000\n")
    (folder / "distances.csv").write_text("origin,destination,km\nA,B,100\nB,C,200\nA,C,280\n")
    return folder


@pytest.mark.parametrize(
    ("options", "cost", "total"),
    [
        ("", 300, 800),
        ("--hub-cost 20", 300, 320),
        ("--max-transfers 0", 580, 1080),
        ("--handling-cost 10", 350, 850),
        ("--hubs assis,C", 480, 1480),
        ("--hubs C --forbid Assis,B --forbid B,A", 680, 1180),
        ("--method tabu --lanes listed --forbid A,C", 300, 800),
    ],
)
def test_load_flags_change_the_plan(hubnet, data, options, cost, total):
    summary = hubnet("load", data, f"{QUICK} {options}").summary
    assert (summary["load"]["cost"], summary["total_cost"]) == pytest.approx((cost, total))


@pytest.mark.parametrize(
    ("options", "ids"),
    [("", "B"), ("--hub-count 3", "ABC"), ("--closed B,A", "C"), ("--open A --open C --closed B", "AC")],
)
def test_hub_flags_change_the_hubs(hubnet, data, options, ids):
    assert hubnet("hubs", data, f"{QUICK} {options}").summary["hubs"]["ids"] == list(ids)


def test_days_divide_the_weights(hubnet, data):
    summary = hubnet("load", data, f"{QUICK} --days 7").summary
    assert summary["load"]["weight_kg"] == pytest.approx(2000)
    assert summary["period_total_cost"] == pytest.approx(7 * summary["total_cost"])


def test_exact_needs_no_limit(hubnet, data):
    assert hubnet("hubs", data, "--method exact").summary["hubs"]["status"] == "optimal"


def test_refining_compares_with_todays_hubs_and_writes_the_recommended_set(hubnet, data):
    result = hubnet("plan", data, f"{QUICK} --refine")
    comparison = result.summary["comparison"]
    assert result.summary["total_cost"] == comparison[comparison["recommended"]]["total_cost"] == 800
    assert result.summary["hubs"]["ids"] == ["B"]
    assert "(recommended)" in result.printed
    assert "Keep today's hubs" in result.printed


def test_a_sample_brings_its_settings_and_its_label(hubnet):
    assert hubnet("load", "sample:worked_example", QUICK).summary["settings"]["loads"]["lanes"] == "listed"
    for demo in ("sample:demo", sample_folder("demo")):
        result = hubnet("hubs", demo, "--month all --method hubts --iterations 5")
        assert result.summary["made_up_demand"]
        assert "made up" in result.printed


def test_a_new_plan_leaves_no_file_of_the_old_one_and_keeps_the_users(hubnet, data):
    out = hubnet("plan", data, f"{QUICK} --xlsx --report").out
    (out / "plan.xlsx").write_text("mine")
    assert {"allocation.csv", "hubnet_tables.xlsx", "hubnet_report.html"} <= {p.name for p in out.iterdir()}
    assert "hubs" not in hubnet("load", data, QUICK).summary
    assert sorted(path.stem for path in out.iterdir()) == [
        *("cost_by_destination", "cost_by_origin", "cost_to_serve"),
        *(
            "empty_moves",
            "fleet_totals",
            "lines",
            "loading_sheet",
            "manifest",
            "map",
            "plan",
            "routes",
            "summary",
        ),
        *("terminal_counts", "trips", "vehicle_counts"),
    ]


def test_the_brazilian_style_holds_the_same_plan(hubnet, data, tmp_path):
    standard = hubnet("load", data, QUICK).out
    brazilian = hubnet("load", data, f"{QUICK} --csv-style br --language pt", tmp_path / "br").out
    assert read_paths(brazilian) == read_paths(standard)
    assert read_vehicle_counts(brazilian) == read_vehicle_counts(standard)
    assert "0,6667" in csv_rows((brazilian / "vehicle_counts.csv").read_bytes(), ";")[1]
    assert "Legenda" in (brazilian / "map.html").read_text(encoding="utf-8")


def test_an_ambiguous_number_is_refused_until_the_decimal_mark_is_named(hubnet, data):
    (data / "demand.csv").write_text("origin\tdestination\tweight_kg\nA\tB\t1.500\n")
    assert "--decimal" in hubnet("load", data, QUICK).told
    assert hubnet("load", data, f"{QUICK} --decimal comma").summary["load"]["weight_kg"] == 1500
    assert hubnet("load", data, f"{QUICK} --decimal point").summary["load"]["weight_kg"] == 1.5


def test_an_ambiguous_date_is_refused_until_the_order_is_named(hubnet, data):
    (data / "demand.csv").write_text("origin,destination,weight_kg,date\nA,B,900,01/02/2009\n")
    assert "--date-order" in hubnet("load", data, QUICK).told
    result = hubnet("load", data, f"{QUICK} --date-order day-first --month 02/2009")
    assert result.summary["settings"]["month"] == "2009-02"


def test_seed_and_iterations_give_the_same_bytes_in_another_process(hubnet, tmp_path):
    month = next(iter(load_sample("carrier").months))
    options = f"--month {month} --seed 7 --iterations 100 --xlsx --report"
    first, second = hubnet("plan", "sample:carrier", options).out, tmp_path / "again"
    command = [sys.executable, "-m", "hubnet_core", "plan", "sample:carrier", "--out", second]
    subprocess.run([*command, *options.split()], check=True, capture_output=True)

    def untimed(folder):
        files = {path.name: path.read_bytes() for path in folder.rglob("*.*")}
        return {name: re.sub(rb'"solve_seconds": [\d.]+', b"", content) for name, content in files.items()}

    expected, found = untimed(first), untimed(second)
    assert [name for name in expected | found if expected.get(name) != found.get(name)] == []


@pytest.mark.parametrize(
    ("command", "options", "told"),
    [
        ("hubs", "--open A --closed A", "A"),
        ("hubs", "--hub-count 9", "9"),
        ("hubs", "--open Z", "no terminal Z"),
        ("hubs", "--alpha nan", "alpha"),
        ("hubs", "--alpha 0,7", "not a number"),
        ("hubs", "--method best", "invalid choice"),
        ("load", "--days 0", "dispatch days"),
        ("load", "--seconds 0", "time limit"),
        ("load", "--seed -1", "seed"),
        ("load", "--month 2009-01", "no months"),
        ("load", "--max-transfers -1", "whole number"),
        ("load", "--forbid A", "FROM,TO"),
        ("load", "--forbid A,Z", "no terminal Z"),
        ("load", "--forbid A,C --max-transfers 0", "A → C"),
        ("plan", "--month all", "one month"),
    ],
)
def test_bad_flags_and_impossible_rules_exit_2_and_write_nothing(hubnet, data, command, options, told):
    result = hubnet(command, data, f"{QUICK} {options}")
    assert (result.status, result.printed, result.out.exists()) == (2, "", False)
    assert told in result.told


@pytest.mark.parametrize(
    ("source", "told"),
    [("nowhere", "nowhere"), ("sample:x", "worked_example"), ("sample:carrier", "2009-12")],
)
def test_data_that_gives_no_day_to_plan_is_refused(hubnet, source, told):
    result = hubnet("plan", source)
    assert (result.status, result.out.exists()) == (2, False)
    assert told in result.told


def test_a_bad_row_is_named_and_the_earlier_plan_stays(hubnet, data, tmp_path):
    before = shutil.copytree(hubnet("load", data, QUICK).out, tmp_path / "before")
    (data / "demand.csv").write_text("origin,destination,weight_kg\nA,B,3000\nA,C,-5\n")
    result = hubnet("load", data, QUICK)
    assert result.status == 2
    assert "demand.csv, row 3" in result.told
    assert all(path.read_bytes() == (result.out / path.name).read_bytes() for path in before.iterdir())


def test_an_unwritable_folder_is_found_before_solving(hubnet, data, monkeypatch):
    monkeypatch.setattr(session, "solving", lambda *_: pytest.fail("solved first"))
    result = hubnet("plan", data, out=data / "demand.csv" / "out")
    assert result.status == 2
    assert "Cannot write" in result.told


def test_progress_goes_to_standard_error_unless_quiet(hubnet, data):
    assert re.search(r"\d s +\d+%", hubnet("load", data, QUICK).told)
    assert not re.search(r"\d s +\d+%", hubnet("load", data, f"{QUICK} --quiet").told)


def test_ctrl_c_keeps_the_best_plan(hubnet, monkeypatch):
    interrupts = [signal.SIGINT]

    def interrupt_once(self, report):
        if report.cost is not None and interrupts:
            signal.raise_signal(interrupts.pop())

    monkeypatch.setattr(progress.ProgressLines, "__call__", interrupt_once)
    handler = signal.getsignal(signal.SIGINT)
    result = hubnet("load", "sample:carrier", "--month 2009-01 --iterations 1000000000")
    assert result.summary["load"]["status"] == "feasible"
    assert "Stopped early" in result.told
    assert signal.getsignal(signal.SIGINT) is handler


def test_the_flags_offer_every_method():
    assert (flags.HUB_METHODS, flags.LOAD_METHODS) == (HUB_METHODS, LOAD_METHODS)


def test_help_imports_no_heavy_library():
    script = "import sys, hubnet_core.cli as cli; cli.build_parser().format_help(); print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert not {"numba", "pandas", "folium", "streamlit"} & set(modules.split())


def test_a_port_in_use_is_refused_with_advice(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--port", str(taken.getsockname()[1])]) == 2
    assert "Choose another with --port" in capsys.readouterr().err


def test_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"hubnet {__version__}\n"


@pytest.mark.parametrize("command", ["hubs", "load", "plan"])
@pytest.mark.parametrize("terminals", ["A,-23.5,-46.6", "A,,", "A,40.7,-74.0\nB,51.5,-0.1"])
def test_a_network_with_nothing_to_move_still_gets_every_file(hubnet, tmp_path, command, terminals):
    (tmp_path / "terminals.csv").write_text(f"id,lat,lon\n{terminals}\n")
    (tmp_path / "demand.csv").write_text("origin,destination,weight_kg\nA,A,900\n")
    result = hubnet(command, tmp_path, f"{QUICK} --hub-cost 0 --xlsx --report")
    assert result.summary["hubs" if command == "hubs" else "load"]["cost"] == 0
    assert (result.out / "hubnet_report.html").exists()
