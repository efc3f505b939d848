"""Small inputs, and the worked example saved in other ways."""

import csv
import io

import pytest
import xlsxwriter

from hubnet_core.inputs import InputError, ReadOptions, read_files
from hubnet_core.inputs.samples import sample_folder

TERMINALS = (
    "id,name,lat,lon\nA,Bauru,-22.3147,-49.0606\nB,Vitória,-20.3194,-40.3378\nC,Contagem,-19.9317,-44.0536\n"
)
DEMAND = "origin,destination,weight_kg\nA,B,5000\n"


def read(options=None, **tables):
    """Three terminals and one load, but for the tables that are given as text or bytes."""
    tables = {"terminals": TERMINALS, "demand": DEMAND} | tables
    files = {f"{name}.csv": text.encode() if isinstance(text, str) else text for name, text in tables.items()}
    return read_files(files, ReadOptions(**options or {}))


def refusal(options=None, **tables):
    with pytest.raises(InputError) as caught:
        read(options, **tables)
    return caught.value


def warnings_of(reading):
    return "\n".join(map(str, reading.report.warnings))


def loads(reading, month=None):
    network = reading.network
    origin, destination, weight, _ = network.demand(month).columns
    return {
        (network.ids[a], network.ids[b]): kg for a, b, kg in zip(origin, destination, weight, strict=True)
    }


def tonnes_by_month(reading):
    return {month: demand.weight_kg.sum() / 1000 for month, demand in reading.network.months.items()}


def example():
    """The worked example: table -> its rows, header first."""
    return {
        path.stem: list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
        for path in sorted(sample_folder("worked_example").iterdir())
    }


def as_csv(rows, separator=",", encoding="utf-8", before="", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **dialect).writerows(rows)
    return (before + text.getvalue()).encode(encoding)


def as_xlsx(sheets, numbers=True, corner=(0, 0)):
    data = io.BytesIO()
    with xlsxwriter.Workbook(
        data, {"strings_to_numbers": numbers, "default_date_format": "dd/mm/yyyy"}
    ) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(corner[0] + number, corner[1], row)
    return data.getvalue()


def cautions_of(reading):
    return "\n".join(map(str, reading.report.cautions))


def freight(reading):
    """Month -> "origin>destination" -> kg."""
    return {
        month: {f"{a}>{b}": kg for (a, b), kg in loads(reading, month).items()}
        for month in reading.network.months
    }


def km(reading, origin, destination):
    network = reading.network
    return network.km[network.index(origin), network.index(destination)]


def left_out(reading, table="demand"):
    """Reason -> (rows, kg)."""
    return {str(reason): tuple(count) for reason, count in reading.report.tallies[table].by_reason.items()}
