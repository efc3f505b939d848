"""A plan's sheet of lines, and how the outputs bear plans that no search made."""

import csv
import io
import json

import openpyxl
import pytest

from hubnet_core.inputs import read_files
from hubnet_core.language import Translator
from hubnet_core.outputs.export import lines_workbook_name, scenario_files, write_plan
from hubnet_core.outputs.figures.line_sheet import run_lines
from hubnet_core.outputs.for_people.readable_lines import lines_workbook
from hubnet_core.studies.lines import edits
from hubnet_core.studies.real_days import replay_days
from hubnet_core.timetable import ScheduledLine
from tests.sheets import LINES, carrier, data_folder


def table(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


@pytest.fixture
def today():
    return edits.with_todays_lines(carrier(LINES.replace("H > C", "H > B > C")))


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_readable_sheet_is_edited_and_read_back(today, language):
    t = Translator(language)
    name, content = lines_workbook_name(t), lines_workbook(today, today.load_plan, t)
    assert read_files({name: content}, onto=carrier().network).network.lines == today.network.lines
    book, edited = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    assert all(cell.data_type != "f" for row in book.active for cell in row)
    if language == "pt":
        assert [cell.value for cell in book.active[1]][:10] == [
            *("Linha", "Origem", "Paradas", "Destino", "Horário de saída", "Veículo", "Quantidade"),
            *("Dias da semana", "Preço próprio", "Manter"),
        ]
    book.active["F2"], book.active["E2"] = "Toco", "21:30"
    book.save(edited)
    first, *others = read_files({"new (1).xlsx": edited.getvalue()}, onto=today.network).network.lines
    assert first == today.network.lines[0]._replace(vehicle_type="Toco", departs=21 * 60 + 30)
    assert tuple(others) == today.network.lines[1:]


@pytest.mark.parametrize("style", ["standard", "br"])
def test_lines_csv_reads_back_with_what_is_kept(today, style):
    files = scenario_files(edits.keep_line(today, "L1"), style)
    lines = read_files({"lines.csv": files["lines.csv"]}, onto=today.network).network.lines
    assert lines == (today.network.lines[0]._replace(keep=True), *today.network.lines[1:])


def test_a_line_that_skips_days_is_as_full_as_its_longest_gap_makes_it():
    scenario = edits.with_todays_lines(carrier(returns="counted"))
    runs = {run.line.name: run for run in run_lines(scenario, scenario.load_plan)}
    assert runs["L5"].fills == (2 * 1500 / 6000,) and runs["L5"].arrivals == ["23:20"]
    files = scenario_files(scenario, report=True)
    assert "2" in {row["days_a_week"] for row in table(files["empty_moves.csv"])}
    assert "L5 runs Mon/Wed/Fri" in files["loading_sheets.html"].decode()


def test_real_days_pay_lines_as_listed_and_hold_their_longest_gap():
    scenario = edits.with_todays_lines(carrier(LINES.replace("Truck", "Toco")))
    assert replay_days(scenario, variation=1e-9).mean_cost == pytest.approx(scenario.load_plan.cost)
    weekly = replay_days(edits.change_line(scenario, "L5", weekdays=(0,)), variation=1e-9)
    assert weekly.skips_days and weekly.mean_missed_kg == pytest.approx(1500 - 6000 / 5, rel=1e-3)


@pytest.mark.parametrize("left", [("L1", "L2", "L4"), ("L4",), ()])
def test_every_file_bears_empty_trips_and_idle_calls_and_says_that_it_was_edited(today, left):
    scenario = edits.keep_line(today, "L6", keep=False)
    if left:
        scenario = edits.add_line(scenario, ScheduledLine("<i>idle</i>", ("C", "B"), "Toco"))
    for name in {line.name for line in today.network.lines} - {*left}:
        scenario = edits.remove_line(scenario, name)
    assert bool(scenario.load_plan.routes) == ("L1" in left)
    files = scenario_files(scenario, xlsx=True, report=True)
    load = json.loads(files["summary.json"])["load"]
    assert load["method"] == "edited" and load["breaches"] == len(table(files["breaches.csv"])) > 0
    for name in ("hubnet_report.html", "loading_sheets.html", "map.html", "for_reading/assumptions.csv"):
        text = files[name].decode()
        assert "Edited by hand" in text and "<b>Jaú" not in text and "<i>idle" not in text


def test_a_lines_csv_that_no_plan_wrote_stays(today, tmp_path):
    path = tmp_path / "lines.csv"
    write_plan(today, tmp_path, "br")
    write_plan(edits.remove_line(today, "L3"), tmp_path)
    assert b"L3" not in path.read_bytes()
    path.write_bytes(own := path.read_bytes().replace(b"Truck", b"Toco"))
    with pytest.warns(UserWarning, match="not as a plan wrote it"):
        write_plan(today, tmp_path)
    assert path.read_bytes() == own


def test_a_script_that_writes_among_its_data_adds_no_lines_to_them(today, tmp_path):
    data = data_folder(tmp_path, lines="")
    with pytest.warns(UserWarning, match="beside the data"):
        write_plan(today, data)
    assert (data / "routes.csv").exists() and not (data / "lines.csv").exists()
